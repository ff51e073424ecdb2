import type { Scope } from "../compute/scope.ts";
import { combine, joinColumns, type Matrix, multiply, readMatrix, transpose } from "../math/matrix.ts";
import { explicitMeanField } from "./explicit-integrals.ts";
import type { Hamiltonian } from "./hamiltonian.ts";
import type { CholeskyVectors } from "./integrals/cholesky-vectors.ts";

/** The density C Cᵀ of a set of orbitals. Scale a column by the root of its occupation to weight it. */
export function densityOf(orbitals: Matrix): Matrix {
  return multiply(orbitals, transpose(orbitals));
}

/** K[μ, ν] = Σ_k (μk|kν) for each set of orbitals, in one pass over the integrals. */
export async function exchangeMatrices(
  owner: Scope,
  vectors: CholeskyVectors,
  sets: readonly Matrix[],
): Promise<Matrix[]> {
  using scope = owner.child();
  const orbitals = scope.matrix(joinColumns(sets));
  const totals = sets.map(() => scope.zeros([vectors.functions, vectors.functions]));
  for (const block of vectors.blocks) {
    using work = scope.child();
    const half = vectors.halfTransform(work, block, orbitals);
    let start = 0;
    sets.forEach(({ columns }, set) => {
      const slice = half.slice(1, start, (start += columns));
      const own = slice.isContiguous ? slice : work.copy(slice);
      if (columns > 0) work.addEinsum(totals[set], 1, "Pkm,Pkn->mn", own, own);
    });
  }
  return await Promise.all(totals.map((total) => readMatrix(scope, total)));
}

/** h + 2J - K for doubly occupied orbitals. */
export async function closedShellFock(scope: Scope, hamiltonian: Hamiltonian, occupied: Matrix): Promise<Matrix> {
  const { oneElectron, twoElectron } = hamiltonian;
  if (occupied.columns === 0) return oneElectron;
  if (hamiltonian.explicit)
    return combine([1, oneElectron], [1, explicitMeanField(hamiltonian.explicit, densityOf(occupied))]);
  const [exchange] = await exchangeMatrices(scope, twoElectron, [occupied]);
  return combine([1, oneElectron], [2, await twoElectron.coulomb(scope, densityOf(occupied))], [-1, exchange]);
}
