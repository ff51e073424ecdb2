/** Singular values: blocked reduction to bidiagonal form, then the Golub-Kahan iteration (Golub and Van Loan, 8.6). */
import { Arena } from "../compute/cpu/arena.ts";
import { Block } from "./block.ts";
import { copyScaled, DeferredMatrix, Reflections } from "./householder.ts";
import { type Matrix, multiply, pickColumns, scaleColumns, transpose } from "./matrix.ts";
import { qr } from "./qr.ts";
import { RowRotations, wilkinsonShift } from "./rotations.ts";
import { ascendingOrder } from "./vector.ts";

/** matrix = left diag(values) rightᵀ, with min(rows, columns) values in descending order. */
export interface SingularSystem {
  left: Matrix;
  values: Float64Array;
  right: Matrix;
}

/** An upper bidiagonal matrix with diagonal d and superdiagonal e, and the vectors that bring it back. */
interface Bidiagonal {
  d: Float64Array;
  e: Float64Array;
  left: RowRotations;
  right: RowRotations;
}

/** Matrices are scaled to order one, so this is below their rounding error. */
const NEGLIGIBLE = 1e-17;

function bidiagonalise(arena: Arena, matrix: Block): Bidiagonal {
  const { rows, columns } = matrix;
  const [d, e] = [new Float64Array(columns), new Float64Array(columns)];
  const left = new Reflections(arena, columns, rows);
  const right = new Reflections(arena, Math.max(0, columns - 1), columns, 1);
  const current = DeferredMatrix.over(arena, matrix);
  const [rowWork, columnWork] = [columns, rows].map((length) => Block.zeros(arena, 1, length));
  for (let j = 0; j < columns; j++) {
    current.transposed.readRow(j, left.vector(j));
    d[j] = left.annihilate(j);
    if (j === columns - 1) break;
    current.transposed.timesVector(left.weights[j], left.vector(j), rowWork.row(0, j + 1));
    current.subtract(left.vector(j), rowWork.row(0, j + 1));
    current.readRow(j, right.vector(j));
    e[j] = right.annihilate(j);
    current.timesVector(right.weights[j], right.vector(j), columnWork.row(0, j + 1));
    current.subtract(columnWork.row(0, j + 1), right.vector(j));
  }
  const rotating = (side: Reflections): RowRotations => new RowRotations(arena, side.columnsAsRows(arena, columns));
  return { d, e, left: rotating(left), right: rotating(right) };
}

function chaseBulge({ d, e, left, right }: Bidiagonal, first: number, last: number): void {
  const above = last - 1 > first ? e[last - 2] ** 2 : 0;
  const shift = wilkinsonShift(d[last - 1] ** 2 + above, d[last - 1] * e[last - 1], d[last] ** 2 + e[last - 1] ** 2);
  let x = d[first] ** 2 - shift;
  let z = d[first] * e[first];
  for (let k = first; k < last; k++) {
    let length = Math.sqrt(x * x + z * z);
    let c = length > 0 ? x / length : 1;
    let s = length > 0 ? z / length : 0;
    if (k > first) e[k - 1] = length;
    right.add(k, k + 1, c, s);
    x = c * d[k] + s * e[k];
    z = s * d[k + 1];
    const upper = c * e[k] - s * d[k];
    const lower = c * d[k + 1];

    d[k] = length = Math.sqrt(x * x + z * z);
    c = length > 0 ? x / length : 1;
    s = length > 0 ? z / length : 0;
    left.add(k, k + 1, c, s);
    x = e[k] = c * upper + s * lower;
    d[k + 1] = c * lower - s * upper;
    if (k + 1 < last) {
      z = s * e[k + 1];
      e[k + 1] *= c;
    }
  }
}

/** A zero on the diagonal stalls the iteration; rotating its neighbour in e away splits the matrix there instead. */
function splitAtZero({ d, e, left, right }: Bidiagonal, zero: number, first: number, last: number): void {
  const downwards = zero < last;
  const start = downwards ? zero : zero - 1;
  let stray = e[start];
  d[zero] = e[start] = 0;
  for (let k = downwards ? zero + 1 : zero - 1; k >= first && k <= last && stray !== 0; k += downwards ? 1 : -1) {
    const length = Math.hypot(d[k], stray);
    const [c, s] = [d[k] / length, stray / length];
    d[k] = length;
    (downwards ? left : right).add(k, zero, c, s);
    const next = downwards ? k : k - 1;
    if (next < first || next >= last) break;
    stray = -s * e[next];
    e[next] *= c;
  }
}

function diagonalise(bidiagonal: Bidiagonal): void {
  const { d, e } = bidiagonal;
  const isNegligible = (k: number): boolean =>
    Math.abs(e[k]) <= 1e-16 * (Math.abs(d[k]) + Math.abs(d[k + 1])) + NEGLIGIBLE;
  for (let last = d.length - 1, steps = 0; last > 0;) {
    let first = last;
    while (first > 0 && !isNegligible(first - 1)) first--;
    if (first > 0) e[first - 1] = 0;
    const zero = d.subarray(first, last + 1).findIndex((value) => Math.abs(value) <= NEGLIGIBLE);
    if (first === last) last--;
    else if (zero >= 0) splitAtZero(bidiagonal, first + zero, first, last);
    else chaseBulge(bidiagonal, first, last);
    if (++steps > 50 * d.length) throw new Error("The singular value decomposition did not converge.");
  }
}

export function svd(matrix: Matrix): SingularSystem {
  const { rows, columns } = matrix;
  if (rows < columns) {
    const { left, values, right } = svd(transpose(matrix));
    return { left: right, values, right: left };
  }
  if (rows > 1.5 * columns) {
    const { q, r } = qr(matrix);
    const inner = svd(r);
    return { ...inner, left: multiply(q, inner.left) };
  }
  using arena = new Arena();
  const [work, size] = copyScaled(arena, rows, columns, matrix.data);
  const bidiagonal = bidiagonalise(arena, work);
  diagonalise(bidiagonal);
  const { d, left, right } = bidiagonal;
  const descending = ascendingOrder(d.map((value) => -Math.abs(value)));
  const signs = descending.map((index) => (d[index] < 0 ? -1 : 1));
  const sorted = (side: RowRotations): Matrix => pickColumns(side.finish().transposed.toMatrix(), descending);
  return {
    left: sorted(left),
    values: Float64Array.from(descending, (index) => size * Math.abs(d[index])),
    right: scaleColumns(sorted(right), signs),
  };
}
