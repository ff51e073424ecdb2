/** Strided views of matrices in the WebAssembly heap: the working form inside a factorisation. */
import type { Arena } from "../compute/cpu/arena.ts";
import { PARALLEL_FLOPS, runGemmPlan } from "../compute/cpu/backend.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { GEMM_FLAGS, GemmPlan } from "../compute/gemm-plan.ts";
import type { Matrix } from "./matrix.ts";

/** Columns that a blocked factorisation treats together before it updates the rest by a matrix product. */
export const PANEL = 32;

export class Block {
  constructor(
    readonly data: Float64Array,
    readonly rows: number,
    readonly columns: number,
    readonly rowStride: number = columns,
    readonly columnStride: number = 1,
    readonly offset: number = 0,
  ) {}

  static zeros(arena: Arena, rows: number, columns: number): Block {
    return new Block(arena.zeros(rows * columns), rows, columns);
  }

  static identity(arena: Arena, rows: number, columns = rows): Block {
    const block = Block.zeros(arena, rows, columns);
    for (let index = 0; index < Math.min(rows, columns); index++) block.set(index, index, 1);
    return block;
  }

  static copyOf(arena: Arena, matrix: Matrix): Block {
    return new Block(arena.copyFloat64(matrix.data), matrix.rows, matrix.columns);
  }

  get address(): number {
    return this.data.byteOffset + 8 * this.offset;
  }

  get transposed(): Block {
    return new Block(this.data, this.columns, this.rows, this.columnStride, this.rowStride, this.offset);
  }

  get(row: number, column: number): number {
    return this.data[this.offset + row * this.rowStride + column * this.columnStride];
  }

  set(row: number, column: number, value: number): void {
    this.data[this.offset + row * this.rowStride + column * this.columnStride] = value;
  }

  /** Rows [row, rowEnd) and columns [column, columnEnd). */
  part(row: number, rowEnd: number, column = 0, columnEnd: number = this.columns): Block {
    const offset = this.offset + row * this.rowStride + column * this.columnStride;
    return new Block(this.data, rowEnd - row, columnEnd - column, this.rowStride, this.columnStride, offset);
  }

  /** One row from a column onwards. */
  row(row: number, column = 0): Block {
    return this.part(row, row + 1, column);
  }

  /** this = factor source */
  assign(source: Block, factor = 1): void {
    for (let row = 0; row < this.rows; row++) {
      for (let column = 0; column < this.columns; column++) this.set(row, column, factor * source.get(row, column));
    }
  }

  /** this += factor a b */
  addProduct(factor: number, a: Block, b: Block): void {
    this.multiply(factor, a, b, true);
  }

  /** this = factor a b */
  setProduct(factor: number, a: Block, b: Block): void {
    this.multiply(factor, a, b, false);
  }

  toMatrix(): Matrix {
    const { rows, columns, offset } = this;
    const data = new Float64Array(rows * columns);
    if (this.columnStride === 1 && this.rowStride === columns)
      data.set(this.data.subarray(offset, offset + data.length));
    else new Block(data, rows, columns).assign(this);
    return { rows, columns, data };
  }

  private multiply(factor: number, a: Block, b: Block, accumulate: boolean): void {
    const { rows: m, columns: n, rowStride: cRow } = this;
    const k = a.columns;
    if (a.rows !== m || b.columns !== n || b.rows !== k) {
      throw new Error(`Cannot multiply ${a.rows} x ${k} by ${b.rows} x ${b.columns} into ${m} x ${n}.`);
    }
    if (m === 0 || n === 0) return;
    if (this.columnStride !== 1 && n > 1)
      return this.transposed.multiply(factor, b.transposed, a.transposed, accumulate);
    const { rowStride: aRow, columnStride: aColumn } = a;
    const { rowStride: bRow, columnStride: bColumn } = b;
    if (2 * m * n * k >= PARALLEL_FLOPS) {
      const task = { m, n, k, a: 0, aRow, aColumn, b: 0, bRow, bColumn, c: 0, cRow, factor };
      return runGemmPlan(new GemmPlan([task], { accumulate }), a.address, b.address, this.address);
    }
    const runtime = cpu();
    const flags = accumulate ? GEMM_FLAGS.accumulate : 0;
    const { kernels, pool } = runtime;
    // prettier-ignore
    kernels.gemmDirect(
      pool.scratch, m, n, k, factor, a.address, aRow, aColumn, b.address, bRow, bColumn, this.address, cRow, flags,
    );
    runtime.productFlops += 2 * m * n * k;
  }
}
