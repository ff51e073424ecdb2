/**
 * Eigenvalues and right eigenvectors of any square matrix, real or complex: balancing, then plane rotations to
 * Hessenberg and on to Schur form by the shifted QR iteration (Golub and Van Loan, 7.4 to 7.6).
 */
import {
  addComplex,
  type Complex,
  complex,
  type ComplexMatrix,
  complexMatrix,
  divideComplex,
  magnitude,
  multiplyComplex,
  multiplyComplexMatrices,
  sqrtComplex,
} from "./complex.ts";
import { columnOf, identity, type Matrix, pickColumns, scaleColumns, tabulate, transpose, zeros } from "./matrix.ts";
import { largestMagnitude, norm, range } from "./vector.ts";

export interface GeneralEigensystem {
  /** Ascending in their real parts. */
  values: Complex[];
  /** One unit vector a column. Near a defective matrix they become parallel. */
  vectors: ComplexMatrix;
}

/** (x, y) ← (c x + s y, c y - s* x), with c real. */
interface Rotation extends Complex {
  c: number;
}

function entry({ re, im }: ComplexMatrix, row: number, column: number): Complex {
  return { re: re.data[row * re.columns + column], im: im.data[row * re.columns + column] };
}

/** `Math.hypot` is several times slower, and a balanced matrix needs it only against underflow. */
function modulus(re: number, im: number): number {
  const square = re * re + im * im;
  return square > 1e-280 ? Math.sqrt(square) : Math.hypot(re, im);
}

/** The rotation that takes (x, y) to (r, 0). */
function annihilating(x: Complex, y: Complex): Rotation {
  const size = modulus(x.re, x.im);
  const length = modulus(size, modulus(y.re, y.im));
  if (length === 0) return { c: 1, re: 0, im: 0 };
  const phase = size === 0 ? complex(1) : complex(x.re / size, x.im / size);
  const sine = multiplyComplex(phase, complex(y.re / length, -y.im / length));
  return { c: size / length, re: sine.re, im: sine.im };
}

function rotateLines(
  matrix: ComplexMatrix,
  first: number,
  gap: number,
  step: number,
  count: number,
  c: number,
  sRe: number,
  sIm: number,
): void {
  const [re, im] = [matrix.re.data, matrix.im.data];
  for (let x = first, y = first + gap; count > 0; count--, x += step, y += step) {
    const xRe = re[x];
    const xIm = im[x];
    const yRe = re[y];
    const yIm = im[y];
    re[x] = c * xRe + sRe * yRe - sIm * yIm;
    im[x] = c * xIm + sRe * yIm + sIm * yRe;
    re[y] = c * yRe - sRe * xRe - sIm * xIm;
    im[y] = c * yIm - sRe * xIm + sIm * xRe;
  }
}

/** A matrix on its way to triangular form, with the transpose of the unitary matrix that takes it there, if wanted. */
class Schur {
  readonly order: number;

  constructor(
    readonly h: ComplexMatrix,
    readonly transposedBasis?: ComplexMatrix,
  ) {
    this.order = h.re.rows;
    const { order } = this;
    for (let column = 0; column < order - 2; column++) {
      for (let row = order - 2; row > column; row--) this.clear(row, column, order, 0, order);
    }
    this.iterate();
  }

  /** A similarity rotation of rows and columns k and k + 1. It touches columns [left, right) and rows [top, bottom). */
  private rotate({ c, re, im }: Rotation, k: number, left: number, right: number, top: number, bottom: number): void {
    const { h, order, transposedBasis } = this;
    rotateLines(h, k * order + left, order, 1, right - left, c, re, im);
    rotateLines(h, top * order + k, 1, order, bottom - top, c, re, -im);
    if (transposedBasis) rotateLines(transposedBasis, k * order, order, 1, order, c, re, -im);
  }

  /** Zeroes the element below (k, column). */
  private clear(k: number, column: number, right: number, top: number, bottom: number): void {
    const { h, order } = this;
    const below = entry(h, k + 1, column);
    if (below.re === 0 && below.im === 0) return;
    this.rotate(annihilating(entry(h, k, column), below), k, column, right, top, bottom);
    h.re.data[(k + 1) * order + column] = h.im.data[(k + 1) * order + column] = 0;
  }

  /** The eigenvalue of the trailing 2 x 2 block that is nearer to its last element. */
  private shift(last: number): Complex {
    const [a, b, c, d] = [
      [1, 1],
      [1, 0],
      [0, 1],
      [0, 0],
    ].map(([up, left]) => entry(this.h, last - up, last - left));
    const half = multiplyComplex(complex(0.5), addComplex(a, d, -1));
    const root = sqrtComplex(addComplex(multiplyComplex(half, half), multiplyComplex(b, c)));
    const far = addComplex(half, root, half.re * root.re + half.im * root.im < 0 ? -1 : 1);
    return magnitude(far) === 0 ? d : addComplex(d, divideComplex(multiplyComplex(b, c), far), -1);
  }

  private iterate(): void {
    const { h, order, transposedBasis } = this;
    const size = (row: number, column: number): number =>
      modulus(h.re.data[row * order + column], h.im.data[row * order + column]);
    for (let last = order - 1, steps = 0; last > 0;) {
      let first = last;
      while (first > 0 && size(first, first - 1) > 2e-16 * (size(first, first) + size(first - 1, first - 1)) + 1e-20)
        first--;
      if (first > 0) h.re.data[first * (order + 1) - 1] = h.im.data[first * (order + 1) - 1] = 0;
      if (first === last) {
        [last, steps] = [last - 1, 0];
        continue;
      }
      if (++steps > 300) throw new Error("The general eigensolver did not converge.");
      // Now and then an arbitrary shift breaks the cycles that some structured matrices fall into.
      const shift =
        steps % 10 === 0 ? addComplex(entry(h, last, last), complex(0.6, 0.5), size(last, last - 1)) : this.shift(last);
      // Eigenvalues alone need only the active block.
      const [top, right] = transposedBasis ? [0, order] : [first, last + 1];
      const opening = annihilating(addComplex(entry(h, first, first), shift, -1), entry(h, first + 1, first));
      this.rotate(opening, first, first, right, top, Math.min(last + 1, first + 3));
      for (let k = first + 1; k < last; k++) this.clear(k, k - 1, right, top, Math.min(last + 1, k + 3));
    }
  }
}

/** D⁻¹ A D / size, with powers of two in D that give each row the norm of its column. */
function balance(given: Matrix | ComplexMatrix): { matrix: ComplexMatrix; scales: number[]; size: number } {
  const planes = ("re" in given ? [given.re, given.im] : [given, zeros(given.rows)]).map((plane) => ({
    ...plane,
    data: plane.data.slice(),
  }));
  const order = planes[0].rows;
  if (!planes.every(({ data }) => data.every(Number.isFinite)))
    throw new Error("Cannot diagonalise a matrix that holds NaN or infinity.");
  const scales = range(0, order).map(() => 1);
  for (let round = 0, changed = true; changed && round < 50; round++) {
    changed = false;
    for (let i = 0; i < order; i++) {
      let [row, column] = [0, 0];
      for (const { data } of planes) {
        for (let j = 0; j < order; j++) {
          if (j === i) continue;
          row += Math.abs(data[i * order + j]);
          column += Math.abs(data[j * order + i]);
        }
      }
      const factor = row > 0 && column > 0 ? 2 ** Math.trunc((Math.log2(row) - Math.log2(column)) / 2) : 1;
      if (factor === 1) continue;
      changed = true;
      scales[i] *= factor;
      for (const { data } of planes) {
        for (let j = 0; j < order; j++) {
          data[i * order + j] /= factor;
          data[j * order + i] *= factor;
        }
      }
    }
  }
  const size = 2 ** Math.floor(Math.log2(Math.max(1e-300, ...planes.map(({ data }) => largestMagnitude(data)))));
  const [re, im] = planes.map((plane) => ({ ...plane, data: plane.data.map((value) => value / size) }));
  return { matrix: { re, im }, scales, size };
}

/** The eigenvectors of an upper triangular matrix, by back substitution. */
function triangularVectors(t: ComplexMatrix): ComplexMatrix {
  const order = t.re.rows;
  const rows = complexMatrix(identity(order));
  const [re, im] = [rows.re.data, rows.im.data];
  for (let k = 0; k < order; k++) {
    for (let i = k - 1; i >= 0; i--) {
      const total = complex(0);
      for (let j = i + 1; j <= k; j++) {
        total.re += t.re.data[i * order + j] * re[k * order + j] - t.im.data[i * order + j] * im[k * order + j];
        total.im += t.re.data[i * order + j] * im[k * order + j] + t.im.data[i * order + j] * re[k * order + j];
      }
      const gap = addComplex(entry(t, k, k), entry(t, i, i), -1);
      const value = divideComplex(total, magnitude(gap) < 1e-16 ? complex(1e-16) : gap);
      [re[k * order + i], im[k * order + i]] = [value.re, value.im];
      if (magnitude(value) > 1e100)
        for (const plane of [re, im]) for (let j = i; j <= k; j++) plane[k * order + j] *= 1e-100;
    }
  }
  return { re: transpose(rows.re), im: transpose(rows.im) };
}

function sortedDiagonal({ h, order }: Schur, size: number): { values: Complex[]; order: number[] } {
  const values = range(0, order).map((k) => multiplyComplex(entry(h, k, k), complex(size)));
  const ascending = range(0, order).sort((a, b) =>
    Math.abs(values[a].re - values[b].re) > 1e-13 * size ? values[a].re - values[b].re : values[a].im - values[b].im,
  );
  return { values: ascending.map((k) => values[k]), order: ascending };
}

/** A real matrix's real eigenvalues keep imaginary parts of the size of rounding. */
export function generalEigenvalues(given: Matrix | ComplexMatrix): Complex[] {
  const { matrix, size } = balance(given);
  return sortedDiagonal(new Schur(matrix), size).values;
}

export function generalEigen(given: Matrix | ComplexMatrix): GeneralEigensystem {
  const { matrix, scales, size } = balance(given);
  const count = scales.length;
  const transposedBasis = complexMatrix(identity(count));
  const schur = new Schur(matrix, transposedBasis);
  const unbalanced = ({ data }: Matrix): Matrix =>
    tabulate(count, count, (row, column) => scales[row] * data[column * count + row]);
  const { re, im } = multiplyComplexMatrices(
    { re: unbalanced(transposedBasis.re), im: unbalanced(transposedBasis.im) },
    triangularVectors(schur.h),
  );
  const inverseLengths = range(0, count).map((k) => 1 / Math.hypot(norm(columnOf(re, k)), norm(columnOf(im, k))));
  const { values, order } = sortedDiagonal(schur, size);
  const finish = (plane: Matrix): Matrix => pickColumns(scaleColumns(plane, inverseLengths), order);
  return { values, vectors: { re: finish(re), im: finish(im) } };
}

/** The roots of c[0] + c[1] z + ..., as the eigenvalues of its companion matrix. */
export function polynomialRoots(coefficients: ArrayLike<number>): Complex[] {
  const degree = Math.max(
    0,
    Array.from(coefficients).findLastIndex((value) => value !== 0),
  );
  return generalEigenvalues(
    tabulate(degree, degree, (row, column) =>
      column === degree - 1 ? -coefficients[row] / coefficients[degree] : row === column + 1 ? 1 : 0,
    ),
  );
}
