/** Seniority zero: every orbital is empty or holds a pair, so the pairs are hard-core bosons b†_i with numbers n_i. */
import { type ActiveHamiltonian, activeIntegrals, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { closedShellFock, densityOf } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import type { Orbitals } from "../../chemistry/orbitals.ts";
import type { Scope } from "../../compute/scope.ts";
import { pairCount, pairIndex } from "../../math/combinatorics.ts";
import {
  at,
  combine,
  diagonalMatrix,
  diagonalOf,
  inBasis,
  type Matrix,
  readMatrix,
  tabulate,
  zeros,
} from "../../math/matrix.ts";
import { dot, scale } from "../../math/vector.ts";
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

function fromIntegrals(constant: number, one: Matrix, coulomb: Matrix, exchange: Matrix): PairHamiltonian {
  return {
    constant,
    monopole: combine([2, coulomb], [-1, exchange], [2, diagonalMatrix(diagonalOf(one))]),
    pairing: combine([1, exchange], [-1, diagonalMatrix(diagonalOf(exchange))]),
  };
}

/** The part of a Hamiltonian that acts among paired determinants. */
export function pairHamiltonian(integrals: ActiveHamiltonian): PairHamiltonian {
  const { constant, one } = integrals;
  const coulomb = tabulate(one.rows, one.rows, (i, j) => twoElectronIntegral(integrals, i, i, j, j));
  const exchange = tabulate(one.rows, one.rows, (i, j) => twoElectronIntegral(integrals, i, j, i, j));
  return fromIntegrals(constant, one, coulomb, exchange);
}

/** The same for orbitals above a closed core, without the four-index integrals that it does not need. */
export async function pairHamiltonianIn(
  owner: Scope,
  hamiltonian: Hamiltonian,
  core: Matrix,
  active: Orbitals,
): Promise<PairHamiltonian> {
  using scope = owner.child();
  if (hamiltonian.explicit)
    return pairHamiltonian((await activeIntegrals(scope, hamiltonian, core, active)).hamiltonian);
  const { coefficients } = active;
  const fock = await closedShellFock(scope, hamiltonian, core);
  const coreEnergy = dot(densityOf(core).data, combine([1, hamiltonian.oneElectron], [1, fock]).data);
  const vectors = hamiltonian.twoElectron.transform(scope, coefficients, coefficients);
  const coulomb = await readMatrix(scope, scope.einsum("Pii,Pjj->ij", vectors, vectors));
  const exchange = await readMatrix(scope, scope.einsum("Pij,Pij->ij", vectors, vectors));
  return fromIntegrals(hamiltonian.constant + coreEnergy, inBasis(fock, coefficients), coulomb, exchange);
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
