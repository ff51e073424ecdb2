import { Arena } from "../compute/cpu/arena.ts";
import { Block, PANEL } from "./block.ts";
import { type Matrix, transpose } from "./matrix.ts";
import { solveTriangularInPlace } from "./triangular.ts";

/** The lower triangle L with L Lᵀ = matrix, or nothing if the matrix is not positive definite. */
export function cholesky(matrix: Matrix): Matrix | undefined {
  using arena = new Arena();
  const order = matrix.rows;
  const upper = Block.copyOf(arena, matrix);
  for (let start = 0; start < order; start += PANEL) {
    const end = Math.min(order, start + PANEL);
    const done = upper.part(0, start, start);
    upper.part(start, end, start).addProduct(-1, done.part(0, start, 0, end - start).transposed, done);
    for (let j = start; j < end; j++) {
      const row = upper.part(j, j + 1, j, end);
      row.addProduct(-1, upper.part(start, j, j, j + 1).transposed, upper.part(start, j, j, end));
      if (!(row.get(0, 0) > 0)) return undefined;
      row.assign(row, 1 / Math.sqrt(row.get(0, 0)));
    }
    solveTriangularInPlace(upper.part(start, end, start, end).transposed, "lower", upper.part(start, end, end));
  }
  for (let row = 1; row < order; row++) upper.data.fill(0, row * order, row * order + row);
  return transpose(upper.toMatrix());
}

export interface PivotedCholesky {
  pivots: number[];
  /** One vector a row: vectorsᵀ vectors approximates the matrix. */
  vectors: Matrix;
}

/** Takes the largest remaining diagonal of a positive semidefinite matrix as pivot until none exceeds `threshold`. */
export function pivotedCholesky(matrix: Matrix, threshold: number, mostVectors: number = matrix.rows): PivotedCholesky {
  using arena = new Arena();
  const order = matrix.rows;
  const vectors = Block.zeros(arena, Math.min(order, mostVectors), order);
  const diagonal = Float64Array.from({ length: order }, (_, index) => matrix.data[index * (order + 1)]);
  const pivots: number[] = [];
  for (let count = 0; count < vectors.rows; count++) {
    // Equal diagonals differ by rounding; taking the first of them keeps the choice the same on every machine.
    let pivot = 0;
    for (let index = 1; index < order; index++) if (diagonal[index] > diagonal[pivot] * (1 + 1e-6)) pivot = index;
    if (!(diagonal[pivot] > threshold)) break;
    const values = vectors.data.subarray(count * order, (count + 1) * order);
    values.set(matrix.data.subarray(pivot * order, (pivot + 1) * order));
    vectors.row(count).addProduct(-1, vectors.part(0, count, pivot, pivot + 1).transposed, vectors.part(0, count));
    const factor = 1 / Math.sqrt(diagonal[pivot]);
    for (const earlier of pivots) values[earlier] = 0;
    for (let index = 0; index < order; index++) diagonal[index] -= (values[index] *= factor) ** 2;
    diagonal[pivot] = 0;
    pivots.push(pivot);
  }
  return { pivots, vectors: vectors.part(0, pivots.length).toMatrix() };
}
