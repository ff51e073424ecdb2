/**
 * The angular parts of basis functions, as combinations of the monomials x^i y^j z^k of one degree.
 * Cartesian functions come in the order xx, xy, xz, yy, yz, zz, each normalised. Spherical ones are real and run from
 * m = -l to l, except that p is always x, y, z.
 */
import { binomial, doubleFactorial, factorial, pairIndex } from "../../math/combinatorics.ts";
import { solveLinear } from "../../math/lu.ts";
import { at, type Matrix, multiply, tabulate, transpose } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Vector3 } from "../geometry.ts";

export function monomials(l: number): Vector3[] {
  return range(0, l + 1).flatMap((rest) => range(0, rest + 1).map((k): Vector3 => [l - rest, rest - k, k]));
}

/** Where x^i y^j z^k stands among the monomials of its degree. */
export function monomialIndex(j: number, k: number): number {
  return pairIndex(j + k, k);
}

export function componentCount(l: number, cartesian: boolean): number {
  return cartesian ? ((l + 1) * (l + 2)) / 2 : 2 * l + 1;
}

/** The overlap of two monomials under one radial factor, relative to that of x^l with itself. */
function monomialOverlap(a: Vector3, b: Vector3): number {
  const moment = (axis: number): number => ((a[axis] + b[axis]) % 2 ? 0 : doubleFactorial(a[axis] + b[axis] - 1));
  return (moment(0) * moment(1) * moment(2)) / doubleFactorial(2 * (a[0] + a[1] + a[2]) - 1);
}

/** Helgaker, Jørgensen and Olsen, Molecular Electronic-Structure Theory, eqs. 6.4.47 to 6.4.50. */
function solidHarmonic(l: number, m: number): Float64Array {
  const size = Math.abs(m);
  const coefficients = new Float64Array(componentCount(l, true));
  const normaliser =
    Math.sqrt((2 * factorial(l + size) * factorial(l - size)) / (m === 0 ? 2 : 1)) / 2 ** size / factorial(l);
  for (let t = 0; 2 * t <= l - size; t++) {
    for (let u = 0; u <= t; u++) {
      for (let w = m < 0 ? 1 : 0; w <= size; w += 2) {
        const weight = binomial(l, t) * binomial(l - t, size + t) * binomial(t, u) * binomial(size, w);
        coefficients[monomialIndex(2 * u + w, l - 2 * t - size)] +=
          (normaliser * weight * (-1) ** (t + (w >> 1))) / 4 ** t;
      }
    }
  }
  return coefficients;
}

const angularMatrices = new Map<number, Matrix>();

/** One function a row, one monomial a column. Each function has the norm of x^l. */
export function angularMatrix(l: number, cartesian: boolean): Matrix {
  const key = cartesian ? -l : l;
  let matrix = angularMatrices.get(key);
  if (!matrix) {
    const powers = monomials(l);
    const harmonics = range(-l, l + 1).map((m) => solidHarmonic(l, m));
    matrix = tabulate(componentCount(l, cartesian), powers.length, (row, column) => {
      if (!cartesian && l > 1) return harmonics[row][column];
      return row === column ? monomialOverlap(powers[row], powers[row]) ** -0.5 : 0;
    });
    angularMatrices.set(key, matrix);
  }
  return matrix;
}

/** Names such as "z", "xy" or "+3", to follow the shell's letter. */
export function componentLabels(l: number, cartesian: boolean): string[] {
  if (cartesian || l < 2) return monomials(l).map(([i, j, k]) => "x".repeat(i) + "y".repeat(j) + "z".repeat(k));
  return l === 2 ? ["xy", "yz", "z2", "xz", "x2-y2"] : range(-l, l + 1).map((m) => (m > 0 ? `+${m}` : `${m}`));
}

/** Column f holds the function f(map r) in terms of the shell's functions, for an orthogonal 3 x 3 map. */
export function angularTransformation(l: number, cartesian: boolean, map: Matrix): Matrix {
  const powers = monomials(l);
  const images = powers.map((power) => {
    let polynomial = [1];
    power
      .flatMap((count, axis) => range(0, count).map(() => axis))
      .forEach((axis, degree) => {
        const next = new Array<number>(componentCount(degree + 1, true)).fill(0);
        monomials(degree).forEach(([, j, k], term) => {
          next[monomialIndex(j, k)] += at(map, axis, 0) * polynomial[term];
          next[monomialIndex(j + 1, k)] += at(map, axis, 1) * polynomial[term];
          next[monomialIndex(j, k + 1)] += at(map, axis, 2) * polynomial[term];
        });
        polynomial = next;
      });
    return polynomial;
  });
  const functions = angularMatrix(l, cartesian);
  const square = (entry: (row: number, column: number) => number): Matrix =>
    tabulate(powers.length, powers.length, entry);
  const dual = multiply(
    functions,
    square((row, column) => monomialOverlap(powers[row], powers[column])),
  );
  const moved = multiply(
    dual,
    square((row, column) => images[column][row]),
    transpose(functions),
  );
  return solveLinear(multiply(dual, transpose(functions)), moved);
}
