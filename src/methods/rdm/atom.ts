/** An atom's shells, and orbitals that share one radial function within each. */
import { type ActiveHamiltonian, activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import type { Basis } from "../../chemistry/basis/basis.ts";
import { closedShellFock } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { diagonaliseWithin, symmetryAdaptedBasis } from "../../chemistry/orbitals.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import {
  columnOf,
  combine,
  inBasis,
  type Matrix,
  pick,
  pickColumns,
  scaleColumns,
  stackRows,
  transpose,
  transposeTimes,
} from "../../math/matrix.ts";
import { ascendingOrder, largestMagnitude, range, sum } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { splitOrbitals } from "../casscf/point.ts";
import type { OrbitalSetOutput } from "../method.ts";
import type { Shell } from "./levels.ts";

export interface AtomicSpace extends ActiveSpace {
  /** The correlated shells. */
  shells: Shell[];
  hamiltonian: ActiveHamiltonian;
}

/** The shells in the order in which neutral atoms fill them, as n and l. */
const FILLING_ORDER = range(1, 9).flatMap((total) =>
  range(0, Math.ceil(total / 2))
    .reverse()
    .map((l) => [total - l, l]),
);

/** The L of the determinant that fills the lowest shells from the highest m. Beyond a single charge, 3d lies below 4s. */
export function hundsAngularMomentum(electrons: number, multiplicity: number, charge: number): number {
  const shells = charge > 1 ? FILLING_ORDER.toSorted(([n, l], [m, k]) => n - m + 0.4 * (l - k)) : FILLING_ORDER;
  const ms = shells.flatMap(([, l]) => range(-l, l + 1).reverse());
  return sum(spinCounts(electrons, multiplicity).map((count) => sum(ms.slice(0, count))));
}

/** The basis functions with given l and m. A p shell stores x, y, z. */
function functionsOf(basis: Basis, l: number, m: number): number[] {
  return basis.shells
    .filter((shell) => shell.l === l)
    .flatMap(({ offset, contractions }) =>
      contractions.map((_, k) => offset + k * (2 * l + 1) + (l === 1 ? (m + 2) % 3 : m + l)),
    );
}

/** The eigenfunctions of an operator's spherical average with one l, lowest first, over the functions of any one m. */
export function radialFunctions(
  basis: Basis,
  overlap: Matrix,
  operator: Matrix,
  l: number,
): { values: Float64Array; vectors: Matrix } {
  const average = combine(
    ...range(-l, l + 1).map((m) => [1 / (2 * l + 1), pick(operator, functionsOf(basis, l, m))] as const),
  );
  const orthonormal = symmetryAdaptedBasis(pick(overlap, functionsOf(basis, l, 0)));
  const { values, orbitals } = diagonaliseWithin(orthonormal, inBasis(average, orthonormal.coefficients));
  return { values, vectors: orbitals.coefficients };
}

/** The shells of the determinant's spherically averaged mean field, of which the lowest hold the frozen core. */
export async function atomicSpace(
  basis: Basis,
  hamiltonian: Hamiltonian,
  determinant: OrbitalSetOutput,
  frozenCore: number,
  task: Task,
): Promise<AtomicSpace> {
  const { overlap, orthonormal } = hamiltonian;
  using scope = task.scope();
  const weights = Array.from(determinant.occupations, (n) => Math.sqrt(n / 2)).filter((weight) => weight > 0);
  const fock = await closedShellFock(
    scope,
    hamiltonian,
    scaleColumns(pickColumns(determinant.coefficients, range(0, weights.length)), weights),
  );
  const found = [...new Set(basis.shells.map(({ l }) => l))].flatMap((l) => {
    const { values, vectors } = radialFunctions(basis, overlap, fock, l);
    return Array.from(values, (energy, k) => ({ l, irrep: l % 2, n: l + k + 1, energy, radial: columnOf(vectors, k) }));
  });
  const all = ascendingOrder(found.map(({ energy }) => energy)).map((index) => found[index]);
  const edges = range(0, all.length).map((count) => sum(all.slice(0, count).map(({ l }) => 2 * l + 1)));
  if (!edges.includes(frozenCore)) {
    throw new ResolventError(
      `An atom's frozen core is made of whole shells, so frozenCore may be ${edges.slice(0, 5).join(", ")}, ...; ${frozenCore} was given.`,
    );
  }
  const core = all.splice(0, edges.indexOf(frozenCore));
  const correlated = all.sort((left, right) => left.l - right.l);
  const columns = [...core, ...correlated].flatMap(({ l, radial }) =>
    range(-l, l + 1).map((m) => {
      const column = new Float64Array(basis.size);
      functionsOf(basis, l, m).forEach((place, k) => (column[place] = radial[k]));
      return column;
    }),
  );
  const coefficients = transpose(stackRows(columns));
  const parts = transposeTimes(orthonormal.coefficients, overlap, coefficients);
  const irreps = columns.map((_, orbital) => {
    const sizes = columnOf(parts, orbital).map(Math.abs);
    return orthonormal.irreps[sizes.indexOf(largestMagnitude(sizes))];
  });
  const electrons = Math.round(sum(determinant.occupations)) - 2 * frozenCore;
  const space = {
    orbitals: { coefficients, irreps },
    inactive: frozenCore,
    active: columns.length - frozenCore,
    electrons,
  };
  const shells = correlated.map(({ l, irrep, n }) => ({ l, irrep, n }));
  return {
    ...space,
    shells,
    hamiltonian: (await activeIntegrals(scope, hamiltonian, ...splitOrbitals(space))).hamiltonian,
  };
}
