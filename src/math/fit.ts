import { matrixFunction } from "./eigen.ts";
import { multiply, rowOf, tabulate, transpose } from "./matrix.ts";
import { dot, largestMagnitude, range } from "./vector.ts";

/**
 * The weighted least-squares polynomial through points with abscissae x, as a linear map: coefficient k, of x^k, is the
 * dot product of row k with the ordinates. Errors of the ordinates therefore propagate through the same rows.
 */
export function polynomialFit(
  x: readonly number[],
  degree: number,
  weights: readonly number[] = x.map(() => 1),
): Float64Array[] {
  const [reach, heaviest] = [largestMagnitude(x) || 1, largestMagnitude(weights)];
  const powers = tabulate(x.length, degree + 1, (point, k) => (x[point] / reach) ** k);
  const weighted = transpose(
    tabulate(x.length, degree + 1, (point, k) => (weights[point] / heaviest) * (x[point] / reach) ** k),
  );
  const map = multiply(
    matrixFunction(multiply(weighted, powers), (value) => (value > 1e-14 ? 1 / value : 0)),
    weighted,
  );
  return range(0, degree + 1).map((k) => rowOf(map, k).map((value) => value / reach ** k));
}

/** The value at x = 0 of that polynomial. */
export function interceptOf(x: readonly number[], y: readonly number[], degree: number): number {
  const last = y[y.length - 1];
  return (
    last +
    dot(
      polynomialFit(x, degree)[0],
      y.map((value) => value - last),
    )
  );
}
