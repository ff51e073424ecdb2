/** The orbitals of a series: their names, their energies, and improved virtuals. */
import { densityOf, exchangeMatrices } from "../../chemistry/fock.ts";
import { diagonaliseWithin } from "../../chemistry/orbitals.ts";
import { ResolventError } from "../../compute/errors.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import {
  combine,
  diagonalOf,
  identity,
  inBasis,
  type Matrix,
  multiply,
  pick,
  pickColumns,
  place,
} from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Calculation, OrbitalSetOutput } from "../method.ts";
import { viewsOf } from "../scf/determinant.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock, type ScfSolution } from "../scf/solve.ts";
import type { ProblemOptions } from "./options.ts";

export interface SeriesOrbitals {
  reference: ScfSolution;
  set: OrbitalSetOutput;
  /** Such as "3a1". */
  labels: string[];
  /** For a virtual orbital, the eigenvalue of the V(N-1) operator that has its rank in its irrep. */
  improvedEnergies: number[];
  /** Its eigenvectors, in terms of the canonical orbitals. */
  improvement: Matrix;
}

function otherState(calculation: Calculation, from: NonNullable<ProblemOptions["orbitalsFrom"]>): Calculation {
  const { system, settings } = calculation;
  const { multiplicity = system.multiplicity, occupation } = from;
  const [alpha, beta] = spinCounts(system.electrons, multiplicity);
  if (!Number.isInteger(beta) || beta < settings.frozenCore || alpha > system.space.orthonormal.irreps.length) {
    throw new ResolventError(
      `orbitalsFrom: ${system.electrons} electrons cannot have multiplicity ${multiplicity} in this basis and frozen core.`,
    );
  }
  return {
    ...calculation,
    system: { ...system, multiplicity },
    settings: { ...settings, scf: { ...settings.scf, occupation } },
    step: (name, inputs, work) => calculation.step(name, [multiplicity, inputs], work),
  };
}

export async function seriesOrbitals(calculation: Calculation, options: ProblemOptions): Promise<SeriesOrbitals> {
  const { orbitalsFrom, ivoSpin } = options;
  const { twoElectron } = await calculation.hamiltonian();
  const reference = await hartreeFock(orbitalsFrom ? otherState(calculation, orbitalsFrom) : calculation, "restricted");
  const [canonical] = scfOrbitalSets(reference);
  const [{ fock }] = viewsOf(reference);
  const [occupied] = reference.counts;

  // An improved virtual feels one electron fewer in the highest occupied orbital: F - J, and + 2K for a singlet.
  using scope = calculation.task.scope();
  const hole = pickColumns(canonical.coefficients, [occupied - 1]);
  const [exchange] = await exchangeMatrices(scope, twoElectron, [hole]);
  const coulomb = await twoElectron.coulomb(scope, densityOf(hole));
  const change = inBasis(combine([-1, coulomb], [ivoSpin === "singlet" ? 2 : 0, exchange]), canonical.coefficients);
  const improved = diagonaliseWithin(canonical, combine([1, fock], [1, change]), [[occupied, fock.rows]]);

  const labelsOf = (irreps: number[]): string[] =>
    irreps.map((irrep, p) => {
      const rank = irreps.slice(0, p + 1).filter((other) => other === irrep).length;
      const name = reference.group.irreps[irrep].toLowerCase();
      return /^\d/.test(name) ? `${rank}.${name}` : `${rank}${name}`;
    });
  const roles = canonical.roles.map((role, p) => (p < calculation.settings.frozenCore ? "frozen" : role));
  const [labels, improvedLabels] = [labelsOf(canonical.irreps), labelsOf(improved.orbitals.irreps)];
  const places = labels.map((label) => improvedLabels.indexOf(label));
  return {
    reference,
    set: { ...canonical, roles },
    labels,
    improvedEnergies: places.map((own, p) => (p < occupied ? canonical.energies[p] : improved.values[own])),
    improvement: pickColumns(improved.rotation, places),
  };
}

/** The empty valence orbitals become improved virtuals, and the other virtuals are made canonical among themselves. */
export function withImprovedValence(orbitals: SeriesOrbitals, valence: number[]): SeriesOrbitals {
  const { set, improvement, reference } = orbitals;
  const [{ fock }] = viewsOf(reference);
  const improvedFock = inBasis(fock, improvement);
  const others = range(reference.counts[0], fock.rows).filter((p) => !valence.includes(p));
  const mixing = identity(fock.rows);
  for (const irrep of new Set(set.irreps)) {
    const members = others.filter((p) => set.irreps[p] === irrep);
    place(mixing, members, members, symmetricEigen(pick(improvedFock, members)).vectors);
  }
  const coefficients = multiply(set.coefficients, improvement, mixing);
  const energies = diagonalOf(inBasis(improvedFock, mixing));
  return { ...orbitals, set: { ...set, title: "Hartree-Fock and improved virtual orbitals", coefficients, energies } };
}
