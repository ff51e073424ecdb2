/** Common solvents near room temperature, the most polar first. */

export interface Solvent {
  name: string;
  epsilon: number;
  /** The square of the refractive index. */
  opticalEpsilon: number;
  /** In hartree for each electron outside the cavity. */
  repulsion: number;
  alias?: string;
}

/** `density` is in g/cm³. The repulsion is Amovilli and Mennucci's, J. Phys. Chem. B 101, 1051 (1997). */
function solvent(
  name: string,
  epsilon: number,
  index: number,
  density: number,
  molarMass: number,
  valence: number,
  alias?: string,
): Solvent {
  const repulsion = (0.063 * density * valence) / molarMass;
  return { name, epsilon, opticalEpsilon: Math.min(epsilon, index ** 2), repulsion, alias };
}

export const SOLVENTS: Solvent[] = [
  solvent("water", 78.3553, 1.3328, 1.0, 18.015, 8, "h2o"),
  solvent("dimethyl sulfoxide", 46.826, 1.4783, 1.1, 78.13, 26, "dmso"),
  solvent("dimethylformamide", 37.219, 1.4305, 0.944, 73.09, 30, "dmf"),
  solvent("acetonitrile", 35.688, 1.3442, 0.7899, 41.05, 16, "mecn"),
  solvent("methanol", 32.613, 1.3288, 0.791, 32.04, 14, "meoh"),
  solvent("ethanol", 24.852, 1.3611, 0.789, 46.07, 20, "etoh"),
  solvent("acetone", 20.493, 1.3588, 0.79, 58.08, 24),
  solvent("dichloromethane", 8.93, 1.4242, 1.326, 84.93, 20, "dcm"),
  solvent("tetrahydrofuran", 7.4257, 1.405, 0.889, 72.11, 30, "thf"),
  solvent("chloroform", 4.7113, 1.4459, 1.489, 119.38, 26, "chcl3"),
  solvent("diethyl ether", 4.24, 1.3526, 0.714, 74.12, 32, "ether"),
  solvent("toluene", 2.3741, 1.4961, 0.867, 92.14, 36),
  solvent("benzene", 2.2706, 1.5011, 0.877, 78.11, 30),
  solvent("carbon tetrachloride", 2.228, 1.4601, 1.594, 153.82, 32, "ccl4"),
  solvent("cyclohexane", 2.0165, 1.4266, 0.779, 84.16, 36),
  solvent("hexane", 1.8819, 1.3749, 0.659, 86.18, 38, "nhexane"),
];

/** Letter case, spaces and hyphens do not count. */
export function findSolvent(given: string): Solvent | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s,_-]/g, "");
  return SOLVENTS.find(({ name, alias }) => plain(name) === plain(given) || alias === plain(given));
}

/** Those whose wave function comes from `hartreeFock` or `solveReference`, with nothing on top that needs the field. */
export const SOLVATED_METHODS = ["hf", "uhf", "fci", "casci", "casscf", "dmrg", "t3ns", "cipsi", "shci"];
