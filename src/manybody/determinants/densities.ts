/** Reduced density matrices between two determinant vectors over the same strings. */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import type { Precision } from "../../compute/operations.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { pairCount, pairIndex } from "../../math/combinatorics.ts";
import { at, combine, type Matrix, place, readMatrix, transpose, zeros } from "../../math/matrix.ts";
import { addScaled, range } from "../../math/vector.ts";
import type { SymmetricDensities } from "../active-space-solver.ts";
import { IRREPS } from "./counting.ts";
import { type DeterminantSpace, determinantSpace, uploadSpace } from "./space.ts";

export interface DeterminantVector {
  space: DeterminantSpace;
  vector: Float64Array;
}

const BATCH_ELEMENTS = 2 ** 21;

export function oneBodyDensities(bra: DeterminantVector, ket: DeterminantVector): { alpha: Matrix; beta: Matrix } {
  using arena = new Arena();
  const n = ket.space.alpha.orbitalIrreps.length;
  const pieces = ket.space.size > 5000 ? 16 : 1;
  const parts = arena.zeros(2 * pieces * n * n);
  const upload = ({ space, vector }: DeterminantVector): [number, number] => [
    uploadSpace(arena, space),
    arena.copyFloat64(vector).byteOffset,
  ];
  cpu().pool.run("oneBodyDensity", pieces, pieces, ...upload(bra), ...upload(ket), parts.byteOffset);
  const [alpha, beta] = [zeros(n), zeros(n)];
  for (let part = 0; part < 2 * pieces; part++)
    addScaled((part % 2 ? beta : alpha).data, 1, parts.subarray(part * n * n));
  return { alpha, beta };
}

export function spinSummed(bra: DeterminantVector, ket: DeterminantVector): Matrix {
  const { alpha, beta } = oneBodyDensities(bra, ket);
  return combine([1, alpha], [1, beta]);
}

/**
 * M[label(p, q), label(r, s)] = ⟨bra| E_pq E_sr |ket⟩, summed where pairs share a label. It inserts a sum over
 * determinants K between the operators, which makes M a matrix product.
 */
async function pairProducts(
  bra: DeterminantVector,
  ket: DeterminantVector,
  label: (p: number, q: number) => number,
  task: Task,
  precision: Precision,
): Promise<Matrix> {
  const { alpha, beta } = ket.space;
  const irreps = alpha.orbitalIrreps;
  const n = irreps.length;
  const labelsByIrrep: number[][] = range(0, IRREPS).map(() => []);
  const rowOfLabel = new Map<number, number>();
  const rows = range(0, n * n).map((pq) => {
    const [p, q] = [Math.floor(pq / n), pq % n];
    if (!rowOfLabel.has(label(p, q)))
      rowOfLabel.set(label(p, q), labelsByIrrep[irreps[p] ^ irreps[q]].push(label(p, q)) - 1);
    return rowOfLabel.get(label(p, q)) as number;
  });
  using arena = new Arena();
  const rowTable = arena.copyInt32(rows).byteOffset;
  const sides = (bra === ket ? [ket] : [bra, ket]).map(({ space, vector }) => {
    return { irrep: space.irrep, space: uploadSpace(arena, space), vector: arena.copyFloat64(vector).byteOffset };
  });
  const result = zeros(rowOfLabel.size);
  for (const irrep of range(0, IRREPS)) {
    const [braLabels, ketLabels] = [bra, ket].map(({ space }) => labelsByIrrep[space.irrep ^ irrep]);
    if (braLabels.length * ketLabels.length === 0) continue;
    using scope = task.scope(precision);
    const total = scope.zeros([braLabels.length, ketLabels.length]);
    for (const block of determinantSpace(alpha, beta, irrep).blocks) {
      const perBatch = Math.ceil(BATCH_ELEMENTS / ketLabels.length / block.columns);
      for (let first = 0; first < block.rows; first += perBatch) {
        using work = scope.child();
        const count = Math.min(perBatch, block.rows - first);
        const excited = sides.map((side): Tensor => {
          const out = work.zeros([labelsByIrrep[side.irrep ^ irrep].length, count * block.columns]);
          const string = alpha.starts[block.alphaIrrep] + first;
          cpu().pool.run(
            "excitedVectors",
            count,
            side.space,
            side.vector,
            string,
            block.betaIrrep,
            rowTable,
            out.address,
            out.shape[1],
          );
          return out;
        });
        work.addEinsum(total, 1, "xK,yK->xy", excited[0], excited[excited.length - 1]);
        await task.checkpoint();
      }
    }
    place(result, braLabels, ketLabels, await readMatrix(scope, total));
  }
  return result;
}

/** [p, q, r, s] = ⟨bra| E_pq E_rs - δ_qr E_ps |ket⟩ */
export async function twoBodyDensity(
  bra: DeterminantVector,
  ket: DeterminantVector,
  task: Task,
): Promise<Float64Array> {
  const n = ket.space.alpha.orbitalIrreps.length;
  const one = spinSummed(bra, ket);
  const products = await pairProducts(bra, ket, (p, q) => p * n + q, task, "exact");
  return products.data.map((_, index) => {
    const pq = Math.floor(index / (n * n));
    const [p, q, r, s] = [Math.floor(pq / n), pq % n, Math.floor(index / n) % n, index % n];
    return at(products, pq, s * n + r) - (q === r ? at(one, p, s) : 0);
  });
}

/** The parts of the densities that real integrals see, for a quarter of the work. */
export async function symmetricDensities(
  bra: DeterminantVector,
  ket: DeterminantVector,
  task: Task,
  precision: Precision = "exact",
): Promise<SymmetricDensities> {
  const n = ket.space.alpha.orbitalIrreps.length;
  const plain = spinSummed(bra, ket);
  const one = combine([0.5, plain], [0.5, transpose(plain)]);
  const products = await pairProducts(bra, ket, pairIndex, task, precision);
  const pairs = range(0, n).flatMap((p) => range(0, p + 1).map((q) => [p, q]));
  const contracted = (a: number, b: number, c: number, d: number): number => (b === c ? at(one, a, d) : 0);
  const two = zeros(pairCount(n));
  pairs.forEach(([p, q], x) =>
    pairs.forEach(([r, s], y) => {
      const average = (at(products, x, y) + at(products, y, x)) / ((p === q ? 2 : 4) * (r === s ? 1 : 2));
      const reordering =
        contracted(p, q, r, s) + contracted(q, p, r, s) + contracted(p, q, s, r) + contracted(q, p, s, r);
      two.data[x * two.columns + y] = average - reordering / 4;
    }),
  );
  return { one, two };
}

export function weightedDensities(terms: readonly (readonly [number, SymmetricDensities])[]): SymmetricDensities {
  const total = (rank: keyof SymmetricDensities): Matrix =>
    combine(...terms.map(([weight, term]) => [weight, term[rank]] as const));
  return { one: total("one"), two: total("two") };
}
