/**
 * Pivoted Cholesky decomposition of the two-electron integrals (Beebe and Linderberg, Int. J. Quantum Chem. 12, 683,
 * 1977). Each round finds its pivots first, within the small block of the largest remaining diagonals, and only then
 * computes their full rows and turns them into vectors by one triangular solve. No row is computed in vain.
 */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { pivotedCholesky } from "../../math/cholesky.ts";
import { identity, pickColumns, transpose } from "../../math/matrix.ts";
import { solveTriangular } from "../../math/triangular.ts";
import { largestMagnitude, range, smallestIndices, sum } from "../../math/vector.ts";
import { CholeskyVectors, pickedColumns } from "./cholesky-vectors.ts";

/** A positive semidefinite matrix over pairs of functions, whose rows can be computed on demand. */
export interface PairMatrix {
  /** The two functions of each pair. */
  first: readonly number[];
  second: readonly number[];
  diagonal(): Float64Array;
  /** One row of `out` for each pair in `rows`; pair p goes to column `columns[p]`, unless that is negative. */
  fillRows(rows: readonly number[], columns: Int32Array, screening: number, out: Float64Array): void;
}

/** A round takes no pivot below this fraction of the largest diagonal: smaller ones would magnify rounding errors. */
const SPAN = 0.01;
const MOST_CANDIDATES = 800;
const MOST_PIVOTS = 400;
const BLOCK_ELEMENTS = 2 ** 22;
const SOLVE_ROWS = 96;

/** The vectors so far, in blocks of one size. */
class VectorStore {
  private readonly full: Tensor[] = [];
  private count = 0;
  private readonly blockRows: number;

  constructor(
    private readonly owner: Scope,
    readonly columns: number,
  ) {
    this.blockRows = Math.min(columns, Math.max(128, Math.floor(BLOCK_ELEMENTS / columns)));
  }

  get blocks(): Tensor[] {
    return this.full.map((block, index) =>
      block.slice(0, 0, Math.min(this.blockRows, this.count - index * this.blockRows)),
    );
  }

  /** Zeroed room for up to `most` more vectors. */
  append(most: number): Tensor {
    const start = this.count % this.blockRows;
    if (start === 0) this.full.push(this.owner.empty([this.blockRows, this.columns]));
    const rows = this.full[this.full.length - 1].slice(0, start, Math.min(this.blockRows, start + most));
    this.count += rows.shape[0];
    rows.data.fill(0);
    return rows;
  }
}

function removeSquares(residual: Float64Array, vectors: Float64Array): void {
  for (let start = 0; start < vectors.length; start += residual.length) {
    for (let column = 0; column < residual.length; column++)
      residual[column] -= vectors[start + column] * vectors[start + column];
  }
}

export interface PairVectors {
  /** Each is [vector, column]. Column 0 is zero. */
  blocks: Tensor[];
  /** The column of each pair, or -1 for one that is negligible. */
  columns: Int32Array;
  /** Each vector's pair, and the diagonal that it removed there. */
  pivots: number[];
  pivotSizes: number[];
  /** The sum of the diagonals that are left. */
  residualTrace: number;
}

/** The vectors belong to `owner`, which must be a scope on the CPU. No diagonal above `threshold` is left. */
export async function decomposePairs(
  matrix: PairMatrix,
  threshold: number,
  owner: Scope,
  task: Task,
): Promise<PairVectors> {
  const diagonal = matrix.diagonal();
  const initial = largestMagnitude(diagonal);
  // By the Schwarz inequality, no integral of an omitted pair exceeds a tenth of the threshold.
  const kept = range(0, diagonal.length).filter((pair) => diagonal[pair] * initial > (0.1 * threshold) ** 2);
  const pairOfColumn = [-1, ...kept];
  const columnsFor = (pairs: readonly number[]): Int32Array => {
    const columns = new Int32Array(diagonal.length).fill(-1);
    pairs.forEach((pair, column) => pair >= 0 && (columns[pair] = column));
    return columns;
  };
  const allColumns = columnsFor(pairOfColumn);
  const residual = Float64Array.from(pairOfColumn, (pair) => diagonal[pair] ?? 0);
  const screening = 1e-5 * threshold;
  const store = new VectorStore(owner, residual.length);
  const pivotSizes: number[] = [];
  const pivotPairs: number[] = [];

  for (let largest = initial; largest > threshold; largest = residual.reduce((a, b) => Math.max(a, b))) {
    await task.fraction((Math.log(initial / largest) / Math.log(initial / threshold)) ** 2);
    using scope = new Scope();
    const floor = Math.max(threshold, SPAN * largest);
    const candidates = smallestIndices(
      residual.map((value) => -value),
      MOST_CANDIDATES,
    )
      .filter((column) => residual[column] > floor)
      .sort((left, right) => left - right);
    const pairs = candidates.map((column) => pairOfColumn[column]);
    const square = scope.empty([pairs.length, pairs.length]);
    matrix.fillRows(pairs, columnsFor(pairs), screening, square.data);
    const earlier = pickedColumns(scope, store.blocks, candidates);
    scope.addEinsum(square, -1, "Pi,Pj->ij", earlier, earlier);
    candidates.forEach((column, index) => (residual[column] = square.data[index * (pairs.length + 1)]));
    const found = pivotedCholesky({ rows: pairs.length, columns: pairs.length, data: square.data }, floor, MOST_PIVOTS);
    if (found.pivots.length === 0) continue;

    const pivots = found.pivots.map((index) => candidates[index]);
    const rows = scope.empty([pivots.length, store.columns]);
    matrix.fillRows(
      pivots.map((column) => pairOfColumn[column]),
      allColumns,
      screening,
      rows.data,
    );
    const atPivots = pickedColumns(scope, store.blocks, pivots);
    let done = 0;
    for (const block of store.blocks) {
      await task.checkpoint();
      scope.addEinsum(rows, -1, "Pi,Px->ix", atPivots.slice(0, done, (done += block.shape[0])), block);
    }
    const triangle = transpose(pickColumns(found.vectors, found.pivots));
    const inverse = scope.matrix(solveTriangular(triangle, "lower", identity(pivots.length)));
    for (let start = 0; start < pivots.length;) {
      const vectors = store.append(Math.min(SOLVE_ROWS, pivots.length - start));
      const end = start + vectors.shape[0];
      scope.addEinsum(vectors, 1, "ij,jx->ix", inverse.slice(0, start, end).slice(1, 0, end), rows.slice(0, 0, end));
      removeSquares(residual, vectors.data);
      start = end;
    }
    pivots.forEach((column, index) => {
      residual[column] = 0;
      pivotPairs.push(pairOfColumn[column]);
      pivotSizes.push(triangle.data[index * (pivots.length + 1)] ** 2);
    });
  }
  if (pivotSizes.length === 0) pivotSizes.push(store.append(1).data[0]);
  return { blocks: store.blocks, columns: allColumns, pivots: pivotPairs, pivotSizes, residualTrace: sum(residual) };
}

/** The same for the products of a basis's functions. */
export async function decompose(
  matrix: PairMatrix,
  functions: number,
  threshold: number,
  owner: Scope,
  task: Task,
): Promise<CholeskyVectors> {
  const { first, second } = matrix;
  const { blocks, columns, pivots, pivotSizes, residualTrace } = await decomposePairs(matrix, threshold, owner, task);
  const columnOf = new Int32Array(functions * functions);
  columns.forEach((column, pair) => {
    if (column > 0)
      columnOf[first[pair] * functions + second[pair]] = columnOf[second[pair] * functions + first[pair]] = column;
  });
  const pivotPairs = pivots.map((pair) => [first[pair], second[pair]] as const);
  const table = owner.table(columnOf);
  return new CholeskyVectors(functions, columnOf, table, blocks, pivotSizes, threshold, residualTrace, pivotPairs);
}
