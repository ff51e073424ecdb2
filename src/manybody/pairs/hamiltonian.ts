/** Seniority zero: every orbital is empty or holds a pair, so the pairs are hard-core bosons b†_i with numbers n_i. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { pairCount, pairIndex } from "../../math/combinatorics.ts";
import { at, diagonalMatrix, diagonalOf, type Matrix, tabulate, zeros } from "../../math/matrix.ts";
import { scale } from "../../math/vector.ts";
import type { SymmetricDensities } from "../active-space-solver.ts";

/** H = constant + Σ_ij (monopole[i, j] n_i n_j + pairing[i, j] b†_i b_j). The levels' energies are monopole's diagonal. */
export interface PairHamiltonian {
  constant: number;
  monopole: Matrix;
  /** Its diagonal is zero. */
  pairing: Matrix;
}

/** Both are symmetric, and have the pair occupations ρ on their diagonals. */
export interface PairDensities {
  /** D[i, j] = ⟨n_i n_j⟩ */
  correlation: Matrix;
  /** Π[i, j] = ⟨b†_i b_j⟩ */
  transfer: Matrix;
}

/** The part of a Hamiltonian that acts among paired determinants. */
export function pairHamiltonian(integrals: ActiveHamiltonian): PairHamiltonian {
  const { constant, one } = integrals;
  const coulomb = (i: number, j: number): number => twoElectronIntegral(integrals, i, i, j, j);
  const exchange = (i: number, j: number): number => twoElectronIntegral(integrals, i, j, i, j);
  return {
    constant,
    monopole: tabulate(
      one.rows,
      one.rows,
      (i, j) => 2 * coulomb(i, j) - exchange(i, j) + (i === j ? 2 * at(one, i, i) : 0),
    ),
    pairing: tabulate(one.rows, one.rows, (i, j) => (i === j ? 0 : exchange(i, j))),
  };
}

/** The electrons' own densities. */
export function electronDensities({ correlation, transfer }: PairDensities): SymmetricDensities {
  const two = zeros(pairCount(transfer.rows));
  for (let i = 0; i < transfer.rows; i++) {
    for (let j = 0; j < transfer.rows; j++) {
      const [d, pi] = [at(correlation, i, j), at(transfer, i, j)];
      two.data[pairIndex(i, j) * (two.columns + 1)] = pi - d;
      two.data[pairIndex(i, i) * two.columns + pairIndex(j, j)] = (i === j ? 2 : 4) * d;
    }
  }
  return { one: diagonalMatrix(scale(diagonalOf(transfer), 2)), two };
}
