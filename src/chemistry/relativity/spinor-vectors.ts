/**
 * The electrons' interaction between spinors, as sums (pq|rs) = ±Σ A_pq A_rs over matrices A of quaternions. Each A is
 * made as it is needed from a real Cholesky vector, whose columns are products of functions and their derivatives.
 */
import { cpu } from "../../compute/cpu/runtime.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Storage } from "../../compute/storage.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { pick } from "../../math/matrix.ts";
import { type QuaternionMatrix, rightFactor } from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";

/** The part of A between two components, which start at these rows. Only `units` occur in it. */
export interface Quadrant {
  row: number;
  column: number;
  units: number[];
  /** [μ, ν, place in `units`]: the vector's column, negated if the element is minus that. Column 0 is zero. */
  columns: Int32Array;
  table: Storage;
}

export interface SpinorVectors {
  /** Of one component. */
  functions: number;
  /** Each is [vector, column]. */
  blocks: readonly Tensor[];
  /** Each vector gives one A for each entry. Its quadrants lie in different rows. */
  matrices: Quadrant[][];
  /** The sign of the sum. */
  sign: number;
  /** Charges are Hermitian. Currents are odd under time reversal, so A is i times theirs, and is not. */
  isHermitian: boolean;
}

/** The most numbers in a batch of unpacked or half-transformed vectors. */
const BATCH_ELEMENTS = 2 ** 20;

function unpack(scope: Scope, vectors: Tensor, { table, columns }: Quadrant, functions: number): Tensor {
  const [count, width] = vectors.shape;
  const out = scope.empty([count, functions, columns.length / functions]);
  cpu().pool.run("unpackSigned", count, vectors.address, width, table.address, columns.length, out.address);
  return out;
}

/** A C in batches of [A, row, pair, unit]. Each lasts until the next, and `work` is its scope. */
export function* halfTransformed(
  owner: Scope,
  { functions, blocks, matrices }: SpinorVectors,
  spinors: QuaternionMatrix,
): Generator<{ half: Tensor; work: Scope }> {
  using scope = owner.child();
  const { rows, columns: pairs } = spinors;
  const whole = rightFactor(spinors);
  const factorOf = ({ column, units }: Quadrant): Tensor => {
    const kept = range(column, column + functions).flatMap((nu) => units.map((unit) => 4 * nu + unit));
    return scope.matrix(pick(whole, kept, range(0, 4 * pairs)));
  };
  const size = Math.max(8, Math.floor(BATCH_ELEMENTS / (4 * Math.max(functions ** 2, rows * pairs))));
  for (const quadrants of matrices) {
    const factors = quadrants.map(factorOf);
    for (const block of blocks) {
      for (let start = 0; start < block.shape[0]; start += size) {
        using work = scope.child();
        const vectors = block.slice(0, start, Math.min(block.shape[0], start + size));
        const half = work.zeros([rows, vectors.shape[0], 4 * pairs]);
        quadrants.forEach((quadrant, index) => {
          const target = half.slice(0, quadrant.row, quadrant.row + functions);
          work.addEinsum(target, 1, "Pmx,xy->mPy", unpack(work, vectors, quadrant, functions), factors[index]);
        });
        yield { half: half.reshape([rows, vectors.shape[0], pairs, 4]).transpose([1, 0, 2, 3]), work };
      }
    }
  }
}

export function matrixCount({ blocks, matrices }: SpinorVectors): number {
  return matrices.length * blocks.reduce((count, { shape }) => count + shape[0], 0);
}
