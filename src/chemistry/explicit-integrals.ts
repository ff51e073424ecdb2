/** Hamiltonians whose integrals are given as numbers, as in an FCIDUMP file. */
import { ResolventError } from "../compute/errors.ts";
import type { Scope } from "../compute/scope.ts";
import { pivotedCholesky } from "../math/cholesky.ts";
import { pairIndex } from "../math/combinatorics.ts";
import { at, combine, identity, type Matrix, tabulate, transposeTimes } from "../math/matrix.ts";
import { largestMagnitude, range } from "../math/vector.ts";
import type { ActiveHamiltonian } from "./active-hamiltonian.ts";
import type { Hamiltonian, OrbitalSpace } from "./hamiltonian.ts";
import { CholeskyVectors } from "./integrals/cholesky-vectors.ts";
import type { PointGroup } from "./symmetry/point-group.ts";

export function explicitSpace({ irreps }: ActiveHamiltonian, group: PointGroup): OrbitalSpace {
  const overlap = identity(irreps.length);
  return {
    overlap,
    group,
    orthonormal: { coefficients: overlap, irreps: irreps.map((irrep) => (group.irreps.length > 1 ? irrep : 0)) },
  };
}

/** Rounded integrals are not quite positive, and a pivot below their rounding magnifies it, so the best threshold is sought. */
function bestVectors(two: Matrix): { vectors: Matrix; pivots: number[]; error: number } {
  let best: ReturnType<typeof bestVectors> | undefined;
  for (let threshold = 1e-11; threshold < 1e-4 && !(best && best.error < 10 * threshold); threshold *= 100) {
    const { vectors, pivots } = pivotedCholesky(two, threshold);
    const error = largestMagnitude(combine([1, two], [-1, transposeTimes(vectors, vectors)]).data);
    if (!best || error < best.error) best = { vectors, pivots, error };
  }
  return best as ReturnType<typeof bestVectors>;
}

/** The vectors belong to `owner`. Their `threshold` is the error measured, which is large if the integrals are not positive. */
export function explicitHamiltonian(integrals: ActiveHamiltonian, space: OrbitalSpace, owner: Scope): Hamiltonian {
  const n = integrals.irreps.length;
  const { vectors, pivots, error } = bestVectors(integrals.two);
  const block = tabulate(Math.max(1, vectors.rows), vectors.columns + 1, (P, column) =>
    column > 0 && P < vectors.rows ? at(vectors, P, column - 1) : 0,
  );
  const columnOf = Int32Array.from(range(0, n * n), (pq) => 1 + pairIndex(Math.floor(pq / n), pq % n));
  const sizes = range(0, block.rows).map((P) => at(block, P, 1 + (pivots[P] ?? 0)) ** 2);
  return {
    ...space,
    constant: integrals.constant,
    oneElectron: integrals.one,
    twoElectron: new CholeskyVectors(n, columnOf, owner.table(columnOf), [owner.matrix(block)], sizes, error),
    explicit: integrals.two,
  };
}

/** Orbitals are optimised through the Cholesky vectors, which exist only for integrals that repel. */
export function hasPositiveIntegrals({ explicit, twoElectron }: Hamiltonian): boolean {
  return !explicit || twoElectron.threshold < 1e-4;
}

export function requirePositiveIntegrals(hamiltonian: Hamiltonian): void {
  if (hasPositiveIntegrals(hamiltonian)) return;
  throw new ResolventError(
    `These two-electron integrals are not positive definite (the best factorisation errs by ${hamiltonian.twoElectron.threshold.toExponential(1)}), ` +
      "as happens when electrons attract. So there is no Hartree-Fock step and no orbital optimisation; fci, casci, doci " +
      "and the density-matrix methods work in the given orbitals.",
  );
}

/** 2J - K of a density, from packed integrals. */
export function explicitMeanField(two: Matrix, density: Matrix): Matrix {
  const n = density.rows;
  const field = tabulate(n, n, () => 0);
  density.data.forEach((weight, rs) => {
    const [r, s] = [Math.floor(rs / n), rs % n];
    for (let p = 0; p < n && weight !== 0; p++) {
      for (let q = 0; q < n; q++) {
        field.data[p * n + q] +=
          weight * (2 * at(two, pairIndex(r, s), pairIndex(p, q)) - at(two, pairIndex(p, r), pairIndex(q, s)));
      }
    }
  });
  return field;
}

/** The matrix that takes packed pairs of functions to packed pairs of orbitals. */
export function pairTransformation(orbitals: Matrix): Matrix {
  const [from, to] = [orbitals.rows, orbitals.columns].map((n) =>
    range(0, n).flatMap((p) => range(0, p + 1).map((q) => [p, q])),
  );
  return tabulate(from.length, to.length, (x, y) => {
    const [[m, n], [t, u]] = [from[x], to[y]];
    return at(orbitals, m, t) * at(orbitals, n, u) + (m === n ? 0 : at(orbitals, n, t) * at(orbitals, m, u));
  });
}
