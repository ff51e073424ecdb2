/**
 * An isoelectronic series (section III). Multiplying every exponent by s² multiplies the kinetic energy by s² and each Coulomb
 * integral by s, so the ions need no integrals of their own.
 */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { kineticMatrix } from "../../chemistry/integrals/one-electron.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { combine, type Matrix } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Calculation, System } from "../method.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock } from "../scf/solve.ts";
import { atomicSpace, radialFunctions } from "./atom.ts";
import type { Relaxation } from "./relaxation.ts";
import type { RdmIon } from "./result.ts";

/** The one-electron operator of an ion in the scaled basis, divided by the scale. */
function scaledOneElectron(
  { basis, atoms }: System,
  { oneElectron }: Hamiltonian,
  charge: number,
  scale: number,
): Matrix {
  const attraction = charge / atoms[0].element;
  return combine([scale - attraction, kineticMatrix(basis)], [attraction, oneElectron]);
}

/** The 2p level less the 2s for a nuclear charge of 1, in a basis that is scaled for it and then by `extra`. */
export function hydrogenicGap(system: System, hamiltonian: Hamiltonian, extra = 1): number {
  const scale = extra / system.atoms[0].element;
  const operator = scaledOneElectron(system, hamiltonian, 1, scale);
  const [s, p] = [0, 1].map((l) => radialFunctions(system.basis, hamiltonian.overlap, operator, l).values);
  return scale * (p[0] - s[1]);
}

/**
 * The further scale that closes that gap (figure 2). There may be several, and the nearest below 1 is preferred: for beryllium
 * in cc-pVDZ it gives nearly the exact slope of the correlation energy, and the one above 1 gives four times that.
 */
export function degenerateScale(system: System, hamiltonian: Hamiltonian): number {
  const sign = (extra: number): number => Math.sign(hydrogenicGap(system, hamiltonian, extra));
  const atOne = sign(1);
  const trials = [0.98, 1.02].flatMap((ratio) => range(1, 50).map((step) => ratio ** step));
  let far = atOne ? trials.find((extra) => sign(extra) !== atOne) : undefined;
  if (far === undefined) {
    throw new ResolventError(
      'No scale makes the 2s and 2p levels of this basis meet. Set "scaling" to "charge", or choose another basis.',
    );
  }
  for (let near = 1; Math.abs(far - near) > 1e-12;) {
    const middle: number = (near + far) / 2;
    if (sign(middle) === atOne) near = middle;
    else far = middle;
  }
  return far;
}

/** `relaxation` is the atom's own. */
export async function solveIon(
  calculation: Calculation,
  nuclearCharge: number,
  extra: number,
  relaxation: Relaxation,
  task: Task,
): Promise<RdmIon> {
  const { system, settings } = calculation;
  const scale = (extra * nuclearCharge) / system.atoms[0].element;
  const own = await calculation.hamiltonian();
  const hamiltonian = { ...own, oneElectron: scaledOneElectron(system, own, nuclearCharge, scale) };
  const ion: Calculation = {
    ...calculation,
    hamiltonian: async () => hamiltonian,
    step: (_name, _inputs, work) => work(task.quiet()),
  };
  const reference = await hartreeFock(ion, "restricted");
  const space = await atomicSpace(system.basis, hamiltonian, scfOrbitalSets(reference)[0], settings.frozenCore, task);
  const { irreps, constant, one, two } = space.hamiltonian;
  const scaled: ActiveHamiltonian = {
    irreps,
    constant: scale * constant,
    one: combine([scale, one]),
    two: combine([scale, two]),
  };
  if (space.shells.some(({ l }, index) => l !== relaxation.sector.shells[index]?.l)) {
    throw new ResolventError(
      `With a nuclear charge of ${nuclearCharge} the core has other shells than the atom's. Freeze fewer orbitals.`,
    );
  }
  const minimum = await relaxation.minimise(scaled, task);
  return {
    nuclearCharge,
    scale,
    energy: minimum.dual,
    referenceEnergy: scale * reference.energy,
    converged: minimum.converged && reference.converged,
    levels: relaxation.describeLevels(minimum),
  };
}
