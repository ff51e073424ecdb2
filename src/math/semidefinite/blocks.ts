/** Block-diagonal matrices. Each is one array in the heap, with its square blocks end to end. */
import type { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { GEMM_FLAGS } from "../../compute/gemm-plan.ts";
import { sum } from "../vector.ts";

const PLACE_BYTES = 12;
const WORK_PER_PIECE = 30000;

/** The longest step t for which 1 + t X stays positive semidefinite, from the eigenvalues of X. */
export function reachOf(eigenvalues: Float64Array): number {
  return 1 / eigenvalues.reduce((most, value) => Math.max(most, -value), 0);
}

/** The arithmetic of all matrices with the same blocks. Results must not be written over operands. */
export class BlockAlgebra {
  /** The number of rows. */
  readonly order: number;
  readonly size: number;
  /** Where each block starts. */
  readonly offsets: number[] = [];
  /** For each stored number: its row and column in the whole matrix, and where its mirror image lies. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly mirrors: Int32Array;
  /** Where each row's diagonal element lies. */
  readonly diagonal: Int32Array;
  private readonly runs: Int32Array;
  private readonly work: Float64Array;
  private readonly values: Float64Array;

  constructor(
    private readonly arena: Arena,
    orders: readonly number[],
  ) {
    this.order = sum(orders);
    this.size = sum(orders.map((n) => n * n));
    [this.rows, this.columns, this.mirrors] = [0, 1, 2].map(() => new Int32Array(this.size));
    this.diagonal = new Int32Array(this.order);
    const places: number[] = [];
    const edges: number[] = [];
    for (let block = 0, offset = 0, first = 0, work = Infinity; block < orders.length; block++) {
      const n = orders[block];
      if (work > WORK_PER_PIECE) [edges[edges.length], work] = [block, 0];
      work += n ** 3 + 50;
      places.push(n, 8 * offset, 8 * first);
      this.offsets.push(offset);
      for (let i = 0; i < n; i++) {
        this.diagonal[first + i] = offset + i * n + i;
        for (let j = 0, k = offset + i * n; j < n; j++, k++) {
          this.rows[k] = first + i;
          this.columns[k] = first + j;
          this.mirrors[k] = offset + j * n + i;
        }
      }
      offset += n * n;
      first += n;
    }
    const address = arena.copyInt32(places).byteOffset;
    this.runs = arena.copyInt32([...edges, orders.length].map((block) => address + PLACE_BYTES * block));
    this.work = this.zeros();
    this.values = arena.float64(this.order);
  }

  zeros(): Float64Array {
    return this.arena.zeros(this.size);
  }

  dot(a: Float64Array, b: Float64Array): number {
    return cpu().kernels.dot(a.byteOffset, b.byteOffset, this.size);
  }

  /** out += factor a */
  add(out: Float64Array, factor: number, a: Float64Array): Float64Array {
    cpu().kernels.addScaled(out.byteOffset, factor, a.byteOffset, this.size);
    return out;
  }

  addDiagonal(out: Float64Array, value: (row: number) => number): Float64Array {
    this.diagonal.forEach((place, row) => (out[place] += value(row)));
    return out;
  }

  /** matrix ← diag(left) matrix diag(right) */
  scale(matrix: Float64Array, left: Float64Array, right?: Float64Array): Float64Array {
    const { rows, columns, size } = this;
    if (right) for (let k = 0; k < size; k++) matrix[k] *= left[rows[k]] * right[columns[k]];
    else for (let k = 0; k < size; k++) matrix[k] *= left[rows[k]];
    return matrix;
  }

  /** out = (a + aᵀ) / 2 */
  symmetrise(out: Float64Array, a: Float64Array): Float64Array {
    const { mirrors, size } = this;
    for (let k = 0; k < size; k++) out[k] = (a[k] + a[mirrors[k]]) / 2;
    return out;
  }

  /** out = a b */
  multiply(out: Float64Array, a: Float64Array, b: Float64Array): Float64Array {
    return this.product(out, a, 0, b, 0, 0);
  }

  /** out = aᵀ a */
  gram(out: Float64Array, a: Float64Array): Float64Array {
    return this.product(out, a, 1, a, 0, GEMM_FLAGS.symmetric);
  }

  /** out = g x gᵀ for a symmetric x, which `out` may be. */
  transform(out: Float64Array, g: Float64Array, x: Float64Array): Float64Array {
    return this.product(out, this.multiply(this.work, g, x), 0, g, 1, GEMM_FLAGS.symmetric);
  }

  /** out = gᵀ x g for a symmetric x, which `out` may be. */
  transformBack(out: Float64Array, g: Float64Array, x: Float64Array): Float64Array {
    return this.product(out, g, 1, this.multiply(this.work, x, g), 0, GEMM_FLAGS.symmetric);
  }

  /** The upper triangle U with Uᵀ U = matrix. A block that is not positive definite gives NaN. */
  factorise(out: Float64Array, matrix: Float64Array): Float64Array {
    out.set(matrix);
    cpu().pool.run("factoriseBlocks", this.runs.length - 1, this.runs.byteOffset, out.byteOffset);
    return out;
  }

  /** The eigenvalues, block by block. Overwrites the matrix with one eigenvector a row. */
  diagonalise(matrix: Float64Array): Float64Array {
    return this.eigen(matrix, 1);
  }

  /** The eigenvalues, block by block, of the matrix with its rows and columns multiplied by `scales`. */
  eigenvalues(matrix: Float64Array, scales?: Float64Array): Float64Array {
    this.work.set(matrix);
    return this.eigen(scales ? this.scale(this.work, scales, scales) : this.work, 0);
  }

  private eigen(matrix: Float64Array, wantsVectors: number): Float64Array {
    const { runs, values } = this;
    cpu().pool.run(
      "diagonaliseBlocks",
      runs.length - 1,
      runs.byteOffset,
      matrix.byteOffset,
      values.byteOffset,
      wantsVectors,
    );
    return values.slice();
  }

  private product(
    out: Float64Array,
    a: Float64Array,
    turnA: number,
    b: Float64Array,
    turnB: number,
    flags: number,
  ): Float64Array {
    const { runs } = this;
    // prettier-ignore
    cpu().pool.run(
      "multiplyBlocks", runs.length - 1, runs.byteOffset, a.byteOffset, turnA, b.byteOffset, turnB, out.byteOffset, flags,
    );
    return out;
  }
}
