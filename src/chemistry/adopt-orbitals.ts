/** Makes orbitals from elsewhere (a file, or a neighbouring geometry) orthonormal, symmetric and complete. */

import {
  at,
  combine,
  joinColumns,
  type Matrix,
  multiply,
  pickColumns,
  tabulate,
  transposeTimes,
  zeros,
} from "../math/matrix.ts";
import { lowdin } from "../math/orthogonalisation.ts";
import { range } from "../math/vector.ts";
import { densityOf } from "./fock.ts";
import type { OrbitalSpace } from "./hamiltonian.ts";
import { diagonaliseWithin, type Orbitals } from "./orbitals.ts";

/** The orbitals over the space's orthonormal basis, and for each its main irrep and the share that lies outside it. */
function analyse(
  { orthonormal, overlap, group }: OrbitalSpace,
  coefficients: Matrix,
): { vectors: Matrix; irreps: number[]; impurity: number } {
  const vectors = transposeTimes(orthonormal.coefficients, overlap, coefficients);
  let impurity = 0;
  const irreps = range(0, vectors.columns).map((orbital) => {
    const weights = group.irreps.map(() => 0);
    orthonormal.irreps.forEach((irrep, k) => (weights[irrep] += at(vectors, k, orbital) ** 2));
    const largest = Math.max(...weights);
    impurity = Math.max(impurity, 1 - largest / weights.reduce((a, b) => a + b));
    return weights.indexOf(largest);
  });
  return { vectors, irreps, impurity };
}

/** True if each orbital belongs to one irrep, as nearly as a file's few digits can show. */
export function haveIrreps(space: OrbitalSpace, coefficients: Matrix): boolean {
  return analyse(space, coefficients).impurity < 1e-7;
}

/**
 * The classes that end at `edges` are made orthonormal in turn, each by Löwdin's method, which moves them least. Orbitals
 * after the last edge are dropped, and the rest of the space follows in no particular order.
 */
export function adoptOrbitals(space: OrbitalSpace, coefficients: Matrix, edges: readonly number[]): Orbitals {
  const { orthonormal } = space;
  const { vectors, irreps } = analyse(space, coefficients);
  const pure = (matrix: Matrix, first: number): Matrix =>
    tabulate(matrix.rows, matrix.columns, (k, j) =>
      orthonormal.irreps[k] === irreps[first + j] ? at(matrix, k, j) : 0,
    );
  let done = zeros(vectors.rows, 0);
  for (const edge of edges) {
    const own = pure(pickColumns(vectors, range(done.columns, edge)), done.columns);
    const rest = combine([1, own], [-1, multiply(done, transposeTimes(done, own))]);
    done = joinColumns([done, pure(lowdin(rest), done.columns)]);
  }
  const { orbitals } = diagonaliseWithin(orthonormal, densityOf(done));
  const others = range(0, vectors.rows - done.columns);
  return {
    coefficients: joinColumns([multiply(orthonormal.coefficients, done), pickColumns(orbitals.coefficients, others)]),
    irreps: [...irreps.slice(0, done.columns), ...others.map((index) => orbitals.irreps[index])],
  };
}
