import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { combine } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { type DeterminantVector, oneBodyDensities } from "./densities.ts";
import { determinantSpace, uploadSpace } from "./space.ts";

/** [p, q, r, s] = ⟨E_pq Q_rs⟩ with Q = Eα - Eβ: the spin density between the vector E_qp |c⟩ and |c⟩. */
export function chargeSpinProducts(state: DeterminantVector): Float64Array {
  const { alpha, beta } = state.space;
  const irreps = alpha.orbitalIrreps;
  const n = irreps.length;
  const irrepAfter = (pq: number): number => state.space.irrep ^ irreps[Math.floor(pq / n)] ^ irreps[pq % n];
  const products = new Float64Array(n ** 4);
  for (const irrep of new Set(range(0, n * n).map(irrepAfter))) {
    using arena = new Arena();
    const space = determinantSpace(alpha, beta, irrep);
    const pairs = range(0, n * n).filter((pq) => irrepAfter(pq) === irrep);
    const rows = arena.copyInt32(range(0, n * n).map((pq) => pairs.indexOf(pq))).byteOffset;
    const source = [uploadSpace(arena, state.space), arena.copyFloat64(state.vector).byteOffset] as const;
    const excited = arena.zeros(pairs.length * space.size);
    for (const block of space.blocks) {
      const [first, out] = [alpha.starts[block.alphaIrrep], excited.byteOffset + 8 * block.start];
      cpu().pool.run("excitedVectors", block.rows, ...source, first, block.betaIrrep, rows, out, space.size);
    }
    pairs.forEach((pq, row) => {
      const one = oneBodyDensities(
        { space, vector: excited.subarray(row * space.size, (row + 1) * space.size) },
        state,
      );
      products.set(combine([1, one.alpha], [-1, one.beta]).data, pq * n * n);
    });
  }
  return products;
}
