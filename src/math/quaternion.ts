/**
 * Matrices of quaternions. With the units e = -iσ, a quaternion is the 2 x 2 block that an operator which commutes with
 * time reversal has between two Kramers pairs. Such a matrix is half the size of the complex one, and its eigenvectors
 * are whole pairs.
 */
import type { ComplexMatrix } from "./complex.ts";
import { combine, joinColumns, type Matrix, multiply, pick, tabulate, zeros } from "./matrix.ts";
import { range } from "./vector.ts";

/** Row-major, with the four parts of each element together. */
export interface QuaternionMatrix {
  rows: number;
  columns: number;
  parts: Float64Array;
}

/** Unit a times unit b is this sign times unit a ^ b. */
export const UNIT_SIGNS: readonly (readonly number[])[] = [
  [1, 1, 1, 1],
  [1, -1, 1, -1],
  [1, -1, -1, 1],
  [1, 1, -1, -1],
];

/** The real and imaginary planes of the units' 2 x 2 matrices: [unit, row, column]. */
export const UNIT_PLANES: Record<keyof ComplexMatrix, readonly number[]> = {
  re: [1, 0, 0, 1, 0, 0, 0, 0, 0, -1, 1, 0, 0, 0, 0, 0],
  im: [0, 0, 0, 0, 0, -1, -1, 0, 0, 0, 0, 0, -1, 0, 0, 1],
};

export function quaternionZeros(rows: number, columns: number = rows): QuaternionMatrix {
  return { rows, columns, parts: new Float64Array(4 * rows * columns) };
}

/** A view with a column for each part of each column. */
export function asReal({ rows, columns, parts }: QuaternionMatrix): Matrix {
  return { rows, columns: 4 * columns, data: parts };
}

export function asQuaternions({ rows, columns, data }: Matrix): QuaternionMatrix {
  return { rows, columns: columns / 4, parts: data };
}

/** A real matrix times one of the four units. */
export function timesUnit({ rows, columns, data }: Matrix, unit = 0): QuaternionMatrix {
  const result = quaternionZeros(rows, columns);
  for (let index = 0; index < data.length; index++) result.parts[4 * index + unit] = data[index];
  return result;
}

export function partOf({ rows, columns, parts }: QuaternionMatrix, unit: number): Matrix {
  return tabulate(rows, columns, (row, column) => parts[4 * (row * columns + column) + unit]);
}

export function adjoint({ rows, columns, parts }: QuaternionMatrix): QuaternionMatrix {
  const out = new Float64Array(parts.length);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let to = 4 * row; to < out.length; to += 4 * rows, from += 4) {
      out[to] = parts[from];
      out[to + 1] = -parts[from + 1];
      out[to + 2] = -parts[from + 2];
      out[to + 3] = -parts[from + 3];
    }
  }
  return { rows: columns, columns: rows, parts: out };
}

export function combineQuaternions(...terms: (readonly [number, QuaternionMatrix])[]): QuaternionMatrix {
  return asQuaternions(combine(...terms.map(([factor, matrix]) => [factor, asReal(matrix)] as const)));
}

export function pickQuaternions(
  matrix: QuaternionMatrix,
  rows: readonly number[],
  columns: readonly number[] = rows,
): QuaternionMatrix {
  const parts = columns.flatMap((column) => range(4 * column, 4 * column + 4));
  return asQuaternions(pick(asReal(matrix), rows, parts));
}

export function quaternionColumns(matrix: QuaternionMatrix, columns: readonly number[]): QuaternionMatrix {
  return pickQuaternions(matrix, range(0, matrix.rows), columns);
}

/** Each element times a real number that depends on its place. */
export function weighted(matrix: QuaternionMatrix, weight: (row: number, column: number) => number): QuaternionMatrix {
  const parts = new Float64Array(matrix.parts.length);
  for (let row = 0, at = 0; row < matrix.rows; row++) {
    for (let column = 0; column < matrix.columns; column++) {
      const factor = weight(row, column);
      for (const end = at + 4; at < end; at++) parts[at] = factor * matrix.parts[at];
    }
  }
  return { ...matrix, parts };
}

/** The real matrix R for which asReal(A) R is asReal(A B). */
export function rightFactor({ rows, columns, parts }: QuaternionMatrix): Matrix {
  const factor = zeros(4 * rows, 4 * columns);
  const { data } = factor;
  for (let row = 0, to = 0; row < rows; row++) {
    for (let unit = 0; unit < 4; unit++) {
      const signs = UNIT_SIGNS[unit];
      for (let from = 4 * row * columns, end = from + 4 * columns; from < end; from += 4, to += 4)
        for (let own = 0; own < 4; own++) data[to + (unit ^ own)] = signs[own] * parts[from + own];
    }
  }
  return factor;
}

/** The product, from left to right. */
export function multiplyQuaternions(first: QuaternionMatrix, ...rest: QuaternionMatrix[]): QuaternionMatrix {
  return asQuaternions(multiply(asReal(first), ...rest.map(rightFactor)));
}

export function realTimes(real: Matrix, matrix: QuaternionMatrix): QuaternionMatrix {
  return asQuaternions(multiply(real, asReal(matrix)));
}

/** real matrix realᵀ, for a Hermitian matrix. */
export function betweenReal(real: Matrix, matrix: QuaternionMatrix): QuaternionMatrix {
  return realTimes(real, adjoint(realTimes(real, matrix)));
}

/** basis† operator basis */
export function inQuaternionBasis(operator: QuaternionMatrix, basis: QuaternionMatrix): QuaternionMatrix {
  return multiplyQuaternions(adjoint(basis), operator, basis);
}

/** basis matrix basis† */
export function fromQuaternionBasis(matrix: QuaternionMatrix, basis: QuaternionMatrix): QuaternionMatrix {
  return multiplyQuaternions(basis, matrix, adjoint(basis));
}

export function realDiagonal({ rows, columns, parts }: QuaternionMatrix): Float64Array {
  return Float64Array.from({ length: rows }, (_, index) => parts[4 * index * (columns + 1)]);
}

/** Twice the rows and columns: Kramers partners are neighbours. */
export function toComplex({ rows, columns, parts }: QuaternionMatrix): ComplexMatrix {
  const plane = (units: readonly number[]): Matrix =>
    tabulate(2 * rows, 2 * columns, (row, column) => {
      const [from, place] = [4 * ((row >> 1) * columns + (column >> 1)), 2 * (row & 1) + (column & 1)];
      let value = 0;
      for (let unit = 0; unit < 4; unit++) value += parts[from + unit] * units[4 * unit + place];
      return value;
    });
  return { re: plane(UNIT_PLANES.re), im: plane(UNIT_PLANES.im) };
}

/** The mean of a complex matrix and its time reverse. */
export function fromComplex(matrix: ComplexMatrix): QuaternionMatrix {
  const result = quaternionZeros(matrix.re.rows / 2, matrix.re.columns / 2);
  for (const plane of ["re", "im"] as const) {
    const { columns, data } = matrix[plane];
    data.forEach((value, index) => {
      const [row, column] = [Math.floor(index / columns), index % columns];
      const [to, place] = [4 * ((row >> 1) * result.columns + (column >> 1)), 2 * (row & 1) + (column & 1)];
      for (let unit = 0; unit < 4; unit++)
        result.parts[to + unit] += 0.5 * value * UNIT_PLANES[plane][4 * unit + place];
    });
  }
  return result;
}

export function scaleQuaternionColumns(matrix: QuaternionMatrix, factors: ArrayLike<number>): QuaternionMatrix {
  return weighted(matrix, (_, column) => factors[column]);
}

export function joinQuaternionColumns(parts: readonly QuaternionMatrix[]): QuaternionMatrix {
  return asQuaternions(joinColumns(parts.map(asReal)));
}

/** C C† */
export function projectorOnto(columns: QuaternionMatrix): QuaternionMatrix {
  return multiplyQuaternions(columns, adjoint(columns));
}

/** matrix + sign matrix† */
export function withAdjoint(matrix: QuaternionMatrix, sign = 1): QuaternionMatrix {
  return combineQuaternions([1, matrix], [sign, adjoint(matrix)]);
}

/** The squared norm of each column. */
export function columnWeights({ columns, parts }: QuaternionMatrix): Float64Array {
  const weights = new Float64Array(columns);
  parts.forEach((value, index) => (weights[(index >> 2) % columns] += value * value));
  return weights;
}
