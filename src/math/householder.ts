/** Householder reflections H = 1 - weight v vᵀ, and the two ways of applying many of them by matrix products. */
import { Arena } from "../compute/cpu/arena.ts";
import { Block, PANEL } from "./block.ts";

/** A sequence of reflections. Vector j is row j of `vectors`, and is zero before column j + `lag`. */
export class Reflections {
  readonly vectors: Block;
  readonly weights: Float64Array;

  constructor(
    arena: Arena,
    count: number,
    length: number,
    private readonly lag: number = 0,
  ) {
    this.vectors = Block.zeros(arena, count, length);
    this.weights = new Float64Array(count);
  }

  /** The part of vector j that may differ from zero. */
  vector(j: number): Block {
    return this.vectors.row(j, j + this.lag);
  }

  /** Turns `vector(j)` into the reflection that would leave only its first element, and returns what that becomes. */
  annihilate(j: number): number {
    const { data, offset, columns } = this.vector(j);
    const x = data.subarray(offset, offset + columns);
    let tail = 0;
    for (let index = 1; index < columns; index++) tail += x[index] * x[index];
    const head = x[0];
    // Callers scale their matrices to order one, so a tail this small is nothing, and its square root is unsafe.
    if (tail < 1e-280) return head;
    const result = -(head < 0 ? -1 : 1) * Math.sqrt(head * head + tail);
    this.weights[j] = (result - head) / result;
    for (let index = 1; index < columns; index++) x[index] /= head - result;
    x[0] = 1;
    return result;
  }

  /** target ← H(start) ... H(end - 1) target, or the reverse product, as 1 - Vᵀ T V (Schreiber and Van Loan, 1989). */
  applyRange(start: number, end: number, target: Block, reversed = false): void {
    using arena = new Arena();
    const count = end - start;
    const vectors = this.vectors.part(start, end, start + this.lag);
    const affected = target.part(start + this.lag, target.rows);
    const [overlaps, triangle] = [0, 1].map(() => Block.zeros(arena, count, count));
    overlaps.setProduct(1, vectors, vectors.transposed);
    for (let j = 0; j < count; j++) {
      const weight = this.weights[start + j];
      triangle.part(0, j, j, j + 1).setProduct(-weight, triangle.part(0, j, 0, j), overlaps.part(0, j, j, j + 1));
      triangle.set(j, j, weight);
    }
    const [projected, mixed] = [0, 1].map(() => Block.zeros(arena, count, target.columns));
    projected.setProduct(1, vectors, affected);
    mixed.setProduct(1, reversed ? triangle.transposed : triangle, projected);
    affected.addProduct(-1, vectors.transposed, mixed);
  }

  /** The first `count` columns of the product of all the reflections, stored as rows. */
  columnsAsRows(arena: Arena, count: number): Block {
    const rows = Block.identity(arena, count, this.vectors.columns);
    for (let end = this.weights.length; end > 0; end -= PANEL) {
      const start = Math.max(0, end - PANEL);
      this.applyRange(start, end, rows.part(Math.min(count, start + this.lag), count).transposed);
    }
    return rows;
  }
}

/** A matrix less a growing sum of rank-one terms, which are subtracted a panel at a time by one matrix product. */
export class DeferredMatrix {
  private constructor(
    private readonly base: Block,
    private readonly left: Block,
    private readonly right: Block,
    private readonly work: Block,
    private readonly pending: { count: number },
  ) {}

  static over(arena: Arena, base: Block): DeferredMatrix {
    const [left, right] = [base.rows, base.columns].map((length) => Block.zeros(arena, 2 * PANEL, length));
    return new DeferredMatrix(base, left, right, Block.zeros(arena, 1, 2 * PANEL), { count: 0 });
  }

  get transposed(): DeferredMatrix {
    return new DeferredMatrix(this.base.transposed, this.right, this.left, this.work, this.pending);
  }

  /** Writes the end of a row into `out`. */
  readRow(row: number, out: Block): void {
    const { count } = this.pending;
    const column = this.base.columns - out.columns;
    out.assign(this.base.row(row, column));
    out.addProduct(-1, this.left.part(0, count, row, row + 1).transposed, this.right.part(0, count, column));
  }

  /** out = factor (trailing block) vector, for row vectors that reach to the last row and column. */
  timesVector(factor: number, vector: Block, out: Block): void {
    const { count } = this.pending;
    const [row, column] = [this.base.rows - out.columns, this.base.columns - vector.columns];
    const overlaps = this.work.part(0, 1, 0, count);
    out.setProduct(factor, vector, this.base.part(row, this.base.rows, column).transposed);
    overlaps.setProduct(1, vector, this.right.part(0, count, column).transposed);
    out.addProduct(-factor, overlaps, this.left.part(0, count, row));
  }

  /** Subtracts leftᵀ right from the trailing block. Rows and columns before it must not be read again. */
  subtract(left: Block, right: Block): void {
    const [row, column] = [this.base.rows - left.columns, this.base.columns - right.columns];
    this.left.row(this.pending.count, row).assign(left);
    this.right.row(this.pending.count, column).assign(right);
    const count = ++this.pending.count;
    if (count < this.left.rows) return;
    const trailing = this.base.part(row, this.base.rows, column);
    trailing.addProduct(-1, this.left.part(0, count, row).transposed, this.right.part(0, count, column));
    this.pending.count = 0;
  }
}

/** A copy scaled by a power of two to order one, which keeps squares in range, and the factor that undoes that. */
export function copyScaled(arena: Arena, rows: number, columns: number, data: Float64Array): [Block, number] {
  let largest = 0;
  for (let index = 0; index < data.length; index++) largest = Math.max(largest, Math.abs(data[index]));
  if (!Number.isFinite(largest)) throw new Error("Cannot factorise a matrix that holds NaN or infinity.");
  const size = largest > 1e-300 ? 2 ** Math.floor(Math.log2(largest)) : 1;
  const block = new Block(arena.copyFloat64(data), rows, columns);
  block.assign(block, 1 / size);
  return [block, size];
}
