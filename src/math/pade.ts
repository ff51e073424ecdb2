/** Padé approximants: the ratio of two polynomials that agrees with a power series as far as their degrees allow. */
import type { Complex } from "./complex.ts";
import { polynomialRoots } from "./general-eigen.ts";
import { solveLinear } from "./lu.ts";
import { tabulate } from "./matrix.ts";
import { range, sum } from "./vector.ts";

/** Coefficients from the constant upwards. The denominator starts with 1. */
export interface Rational {
  numerator: number[];
  denominator: number[];
}

/** Uses the first `numeratorDegree + denominatorDegree + 1` coefficients. Undefined if the equations are singular. */
export function pade(
  series: ArrayLike<number>,
  numeratorDegree: number,
  denominatorDegree: number,
): Rational | undefined {
  const last = numeratorDegree + denominatorDegree;
  if (last >= series.length) throw new Error(`This approximant needs ${last + 1} coefficients.`);
  // A change of the variable's unit brings the coefficients to one size, so that pivots are chosen well.
  const growth = last > 1 ? Math.abs(series[last] / series[1]) ** (1 / (last - 1)) : 1;
  const unit = growth > 0 && Number.isFinite(growth) ? growth : 1;
  const scaled = (k: number): number => (k < 0 ? 0 : series[k] / unit ** k);
  const size = denominatorDegree;
  const solution =
    size === 0
      ? []
      : solveLinear(
          tabulate(size, size, (row, column) => scaled(numeratorDegree + row - column)),
          tabulate(size, 1, (row) => -scaled(numeratorDegree + row + 1)),
        ).data;
  const denominator = [1, ...solution].map((value, k) => value * unit ** k);
  const numerator = range(0, numeratorDegree + 1).map((k) =>
    sum(denominator.slice(0, k + 1).map((value, j) => value * series[k - j])),
  );
  return [...numerator, ...denominator].every(Number.isFinite) ? { numerator, denominator } : undefined;
}

export function evaluateRational({ numerator, denominator }: Rational, x: number): number {
  const value = (coefficients: number[]): number => coefficients.reduceRight((total, next) => total * x + next, 0);
  return value(numerator) / value(denominator);
}

export function polesOf({ denominator }: Rational): Complex[] {
  return polynomialRoots(denominator);
}
