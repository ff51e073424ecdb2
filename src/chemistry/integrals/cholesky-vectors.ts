import { GemmPlan } from "../../compute/gemm-plan.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Storage } from "../../compute/storage.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { type Matrix, tabulate } from "../../math/matrix.ts";
import { norm, range, sum } from "../../math/vector.ts";

/** Combined vectors are transformed to whole matrices, so few are taken at a time. */
const COMBINED_ROWS = 32;
const PARTIAL_SUMS = 16;

/** [vector, column] for a few columns of blocks of vectors on the CPU. */
export function pickedColumns(scope: Scope, blocks: readonly Tensor[], columns: readonly number[]): Tensor {
  const picked = scope.empty([sum(blocks.map(({ shape }) => shape[0])), columns.length]);
  const out = picked.data;
  let to = 0;
  for (const { data, shape } of blocks) {
    for (let start = 0; start < data.length; start += shape[1]) {
      for (let index = 0; index < columns.length; index++) out[to++] = data[start + columns[index]];
    }
  }
  return picked;
}

/** All the vectors with one index transformed: a tensor [P, k, μ] for each block. */
export class HalfTransformed {
  constructor(private readonly halves: readonly Tensor[]) {}

  /** Visits each block. `rows` cuts that block's part from a tensor whose first index runs over all the vectors. */
  forEach(visit: (half: Tensor, rows: (whole: Tensor) => Tensor, index: number) => void): void {
    let start = 0;
    this.halves.forEach((half, index) => {
      const [first, end] = [start, (start += half.shape[0])];
      visit(half, (whole) => whole.slice(0, first, end), index);
    });
  }

  /** Transforms the other index: [P, k, l]. */
  finish(scope: Scope, orbitals: Tensor): Tensor {
    const out = scope.zeros([
      sum(this.halves.map(({ shape }) => shape[0])),
      this.halves[0].shape[1],
      orbitals.shape[1],
    ]);
    this.forEach((half, rows) => scope.addEinsum(rows(out), 1, "Pkm,ml->Pkl", half, orbitals));
    return out;
  }
}

/**
 * The two-electron integrals, (μν|λσ) = Σ_P L[P, μν] L[P, λσ]. A vector stores each pair of functions once and omits
 * negligible pairs; matrix products unpack it through an index table as they read it. The vectors come in blocks small
 * enough for any GPU buffer, and methods work block by block.
 */
export class CholeskyVectors {
  constructor(
    readonly functions: number,
    /** The column of each (μ, ν). Column 0 is zero in every vector, and stands for the omitted pairs. */
    readonly columnOf: Int32Array,
    readonly table: Storage,
    /** Each is [vector, column]. */
    readonly blocks: readonly Tensor[],
    /** For each vector, the diagonal that it removed: about the largest error of all the vectors before it. */
    private readonly pivotSizes: readonly number[],
    /** The largest error that all the vectors leave. */
    readonly threshold: number,
    /** The sum of the diagonals that all the vectors leave, over the pairs μ ≥ ν. */
    private readonly residualTrace: number = 0,
    /** The two functions of each vector's pivot, if the vectors are a basis's whole decomposition. */
    readonly pivots: readonly (readonly [number, number])[] = [],
  ) {}

  get count(): number {
    return this.pivotSizes.length;
  }

  /** The first vectors alone, which give the integrals to the stated error: enough for a Hessian or a guess. */
  leading(error: number): CholeskyVectors {
    const count =
      1 +
      Math.max(
        0,
        this.pivotSizes.findLastIndex((size) => size > error),
      );
    const blocks: Tensor[] = [];
    for (let index = 0, start = 0; start < count; start += this.blocks[index++].shape[0]) {
      blocks.push(this.blocks[index].slice(0, 0, Math.min(this.blocks[index].shape[0], count - start)));
    }
    return new CholeskyVectors(
      this.functions,
      this.columnOf,
      this.table,
      blocks,
      this.pivotSizes.slice(0, count),
      Math.max(error, this.threshold),
    );
  }

  /** The number of vectors at which the sum of the remaining diagonals falls below `trace`, or all of them. */
  countForTrace(trace: number): number {
    const removed = this.blocks.flatMap((block) => range(0, block.shape[0]).map((P) => norm(block.at(P).data) ** 2));
    let count = removed.length;
    for (let left = this.residualTrace; count > 1 && (left += removed[count - 1]) < trace;) count--;
    return count;
  }

  /** Σ_P weights[P, k] L[P] as the vectors k. With transformed vectors as weights, these are the integrals (k|μν). */
  combined(owner: Scope, weights: Tensor): CholeskyVectors {
    const count = weights.shape[1];
    const out = owner.zeros([count, this.blocks[0].shape[1]]);
    let start = 0;
    for (const block of this.blocks)
      owner.addEinsum(out, 1, "Pk,Px->kx", weights.slice(0, start, (start += block.shape[0])), block);
    const blocks = range(0, Math.ceil(count / COMBINED_ROWS)).map((index) =>
      out.slice(0, index * COMBINED_ROWS, Math.min(count, (index + 1) * COMBINED_ROWS)),
    );
    return new CholeskyVectors(this.functions, this.columnOf, this.table, blocks, new Array(count).fill(0), 0);
  }

  /** [P, k, μ] = Σ_ν C[ν, k] L[P, νμ] for one block. */
  halfTransform(scope: Scope, block: Tensor, orbitals: Tensor): Tensor {
    const [count, columns] = block.shape;
    const [n, m] = orbitals.shape;
    const [aColumn, aRow] = orbitals.strides;
    const out = scope.empty([count, m, n]);
    const tasks = range(0, count).map((P) => {
      return { m, n, k: n, a: 0, aRow, aColumn, b: P * columns, bRow: 1, bColumn: n, c: P * m * n, cRow: n };
    });
    scope.gemm(new GemmPlan(tasks, { gather: "elements" }), orbitals, block, out, this.table);
    return out;
  }

  halfTransformAll(scope: Scope, orbitals: Tensor): HalfTransformed {
    return new HalfTransformed(this.blocks.map((block) => this.halfTransform(scope, block, orbitals)));
  }

  /** [P, i, j] = Σ left[μ, i] L[P, μν] right[ν, j] over all vectors. It is cheaper if `left` is the narrower. */
  transform(owner: Scope, left: Matrix, right: Matrix): Tensor {
    const out = owner.empty([this.count, left.columns, right.columns]);
    using scope = owner.child();
    const [first, second] = [scope.matrix(left), scope.matrix(right)];
    let start = 0;
    for (const block of this.blocks) {
      using work = scope.child();
      const part = work.einsum("Pim,mj->Pij", this.halfTransform(work, block, first), second);
      work.assign(out.slice(0, start, (start += block.shape[0])), part);
    }
    return out;
  }

  /** [k, μ] = Σ_Pν weights[P, k, ν] L[P, νμ], the reverse of a half transformation. */
  contractHalves(owner: Scope, weights: Tensor): Tensor {
    const [, m, n] = weights.shape;
    const out = owner.zeros([m, n]);
    let start = 0;
    for (const block of this.blocks) {
      using work = owner.child();
      const [count, columns] = block.shape;
      // Several partial sums keep all the threads busy.
      const parts = work.empty([Math.min(count, PARTIAL_SUMS), m, n]);
      const tasks = range(0, count).map((P) => {
        const [a, c] = [(start + P) * m * n, (P % PARTIAL_SUMS) * m * n];
        return { m, n, k: n, a, aRow: n, aColumn: 1, b: P * columns, bRow: 1, bColumn: n, c, cRow: n };
      });
      work.gemm(new GemmPlan(tasks, { gather: "elements" }), weights, block, parts, this.table);
      work.addEinsum(out, 1, "xkm->km", parts);
      start += count;
    }
    return out;
  }

  /** [P, J] = L[P] at the pivot of vector J. It is upper triangular. The vectors must be on the CPU. */
  atPivots(owner: Scope): Tensor {
    const columns = this.pivots.map(([first, second]) => this.columnOf[first * this.functions + second]);
    return pickedColumns(owner, this.blocks, columns);
  }

  /** [P] = Σ L[P, μν] D[μ, ν] */
  traces(owner: Scope, density: Matrix): Tensor {
    using scope = owner.child();
    const { columnOf } = this;
    const packed = new Float64Array(this.blocks[0].shape[1]);
    for (let pair = 0; pair < columnOf.length; pair++) packed[columnOf[pair]] += density.data[pair];
    const [source, out] = [scope.tensor(packed), owner.zeros([this.count])];
    let start = 0;
    for (const block of this.blocks)
      scope.addEinsum(out.slice(0, start, (start += block.shape[0])), 1, "Px,x->P", block, source);
    return out;
  }

  /** Σ_P weights[P] L[P] */
  async weighted(owner: Scope, weights: Tensor): Promise<Matrix> {
    using scope = owner.child();
    const { functions, columnOf } = this;
    const values = await scope.read(this.combined(scope, weights.reshape([this.count, 1])).blocks[0]);
    return tabulate(functions, functions, (row, column) => values[columnOf[row * functions + column]]);
  }

  /** J[μ, ν] = Σ (μν|λσ) D[λ, σ] */
  async coulomb(owner: Scope, density: Matrix): Promise<Matrix> {
    using scope = owner.child();
    return await this.weighted(scope, this.traces(scope, density));
  }
}
