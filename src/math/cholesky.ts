import { Arena } from "../compute/cpu/arena.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { Block, PANEL } from "./block.ts";
import { type Matrix, transpose } from "./matrix.ts";
import { solveTriangularInPlace } from "./triangular.ts";

/**
 * Overwrites the upper triangle with U, where Uᵀ U is the matrix, and says whether that was positive definite. With a
 * `floor`, each diagonal element grows by that part of itself, and no pivot is less than that part, so a matrix that
 * rounding has made singular still gives a preconditioner.
 */
export function choleskyInPlace(upper: Block, floor = 0): boolean {
  return [...choleskyPanels(upper, floor)].every(Boolean);
}

/** The same a panel at a time, so that a long factorisation can be cancelled. It ends with false if a panel fails. */
export function* choleskyPanels(upper: Block, floor: number): Generator<boolean, void, void> {
  using arena = new Arena();
  const order = upper.rows;
  const floors = arena.float64(order);
  for (let j = 0; j < order; j++) {
    floors[j] = floor * (Math.abs(upper.get(j, j)) || 1);
    upper.set(j, j, upper.get(j, j) + floors[j]);
  }
  const panel = order > 1000 ? 4 * PANEL : 2 * PANEL;
  for (let start = 0; start < order; start += panel) {
    const end = Math.min(order, start + panel);
    const [done, corner] = [upper.part(0, start, start), upper.part(start, end, start, end)];
    upper.part(start, end, start).addProduct(-1, done.part(0, start, 0, end - start).transposed, done);
    cpu().kernels.factoriseUpper(
      corner.address,
      corner.rows,
      8 * upper.rowStride,
      floor && floors.byteOffset + 8 * start,
    );
    if (!(upper.get(end - 1, end - 1) > 0)) return yield false;
    solveTriangularInPlace(corner.transposed, "lower", upper.part(start, end, end));
    yield true;
  }
}

/** Overwrites `right` with (Uᵀ U)⁻¹ right. */
export function solveCholeskyInPlace(upper: Block, right: Block): void {
  solveTriangularInPlace(upper.transposed, "lower", right);
  solveTriangularInPlace(upper, "upper", right);
}

/** The lower triangle L with L Lᵀ = matrix, or nothing if the matrix is not positive definite. */
export function cholesky(matrix: Matrix): Matrix | undefined {
  using arena = new Arena();
  const order = matrix.rows;
  const upper = Block.copyOf(arena, matrix);
  if (!choleskyInPlace(upper)) return undefined;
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
