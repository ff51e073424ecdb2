/** The symmetric eigenproblem: blocked reduction to tridiagonal form, then implicit QR (Golub and Van Loan, 8.3). */
import { Arena } from "../compute/cpu/arena.ts";
import { Block } from "./block.ts";
import { copyScaled, DeferredMatrix, Reflections } from "./householder.ts";
import { at, type Matrix, multiply, pick, scaleColumns, tabulate, transpose } from "./matrix.ts";
import { RowRotations, wilkinsonShift } from "./rotations.ts";
import { ascendingOrder, range } from "./vector.ts";

export interface Eigensystem {
  /** Ascending. */
  values: Float64Array;
  /** One vector a column. */
  vectors: Matrix;
}

function tridiagonalise(arena: Arena, matrix: Block, diagonal: Float64Array, beside: Float64Array): Reflections {
  const order = matrix.rows;
  const reflections = new Reflections(arena, Math.max(0, order - 1), order, 1);
  const current = DeferredMatrix.over(arena, matrix);
  const work = Block.zeros(arena, 1, order);
  for (let j = 0; j < order; j++) {
    current.readRow(j, work.row(0, j));
    diagonal[j] = work.get(0, j);
    if (j === order - 1) break;
    const [v, w] = [reflections.vector(j), work.row(0, j + 1)];
    v.assign(w);
    beside[j] = reflections.annihilate(j);
    const weight = reflections.weights[j];
    current.timesVector(weight, v, w);
    let overlap = 0;
    for (let index = 0; index < v.columns; index++) overlap += v.get(0, index) * w.get(0, index);
    for (let index = 0; index < v.columns; index++) {
      w.set(0, index, w.get(0, index) - 0.5 * weight * overlap * v.get(0, index));
    }
    current.subtract(v, w);
    current.subtract(w, v);
  }
  return reflections;
}

/** One shifted QR step on rows `first` to `last`, chasing the bulge down the diagonal. */
function chaseBulge(d: Float64Array, e: Float64Array, first: number, last: number, rotations: RowRotations): void {
  let x = d[first] - wilkinsonShift(d[last - 1], e[last - 1], d[last]);
  let z = e[first];
  for (let k = first; k < last; k++) {
    const length = Math.sqrt(x * x + z * z);
    const c = length > 0 ? x / length : 1;
    const s = length > 0 ? z / length : 0;
    if (k > first) e[k - 1] = length;
    const transfer = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * transfer;
    d[k + 1] -= s * transfer;
    x = e[k] = c * transfer - e[k];
    if (k + 1 < last) {
      z = s * e[k + 1];
      e[k + 1] *= c;
    }
    rotations.add(k, k + 1, c, s);
  }
}

function diagonalise(d: Float64Array, e: Float64Array, rotations: RowRotations): void {
  // The matrix is of order one, so the fixed term lets a cluster of zeros split too.
  const isNegligible = (k: number): boolean => Math.abs(e[k]) <= 1e-16 * (Math.abs(d[k]) + Math.abs(d[k + 1])) + 1e-20;
  for (let last = d.length - 1, steps = 0; last > 0;) {
    let first = last;
    while (first > 0 && !isNegligible(first - 1)) first--;
    if (first > 0) e[first - 1] = 0;
    if (first === last) last--;
    else chaseBulge(d, e, first, last, rotations);
    if (++steps > 50 * d.length) throw new Error("The symmetric eigensolver did not converge.");
  }
}

export function symmetricEigen(matrix: Matrix): Eigensystem {
  using arena = new Arena();
  const order = matrix.rows;
  const symmetric = tabulate(order, order, (row, column) => (at(matrix, row, column) + at(matrix, column, row)) / 2);
  const [work, size] = copyScaled(arena, order, order, symmetric.data);
  const [diagonal, beside] = [new Float64Array(order), new Float64Array(order)];
  const reflections = tridiagonalise(arena, work, diagonal, beside);
  const rotations = new RowRotations(arena, reflections.columnsAsRows(arena, order));
  diagonalise(diagonal, beside, rotations);
  const ascending = ascendingOrder(diagonal);
  return {
    values: Float64Array.from(ascending, (index) => size * diagonal[index]),
    vectors: transpose(pick(rotations.finish().toMatrix(), ascending, range(0, order))),
  };
}

/** f(matrix) for a symmetric matrix. */
export function matrixFunction(matrix: Matrix, f: (eigenvalue: number) => number): Matrix {
  const { values, vectors } = symmetricEigen(matrix);
  return multiply(scaleColumns(vectors, values.map(f)), transpose(vectors));
}
