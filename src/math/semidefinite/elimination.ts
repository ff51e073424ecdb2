/** Sparse Gauss-Jordan elimination, which solves equalities for some variables and drops those that say nothing new. */
import { largestMagnitude } from "../vector.ts";
import type { Affine } from "./problem.ts";

/** A pivot is at least this part of the largest factor in its row. */
const PIVOT_THRESHOLD = 0.2;
const ROUNDING = 1e-13;
const DEPENDENT = 1e-9;

/** Adds up multiples of affine functions, and merges their terms. */
export class Accumulator {
  private constant = 0;
  private readonly sums: Float64Array;
  private readonly isTouched: Uint8Array;
  private touched: number[] = [];

  constructor(variables: number) {
    this.sums = new Float64Array(variables);
    this.isTouched = new Uint8Array(variables);
  }

  /** Variables that `replacement` knows are replaced on the way. */
  add(
    { constant, variables, factors }: Affine,
    factor = 1,
    replacement?: (variable: number) => Affine | undefined,
  ): this {
    this.constant += factor * constant;
    for (let k = 0; k < variables.length; k++) {
      const variable = variables[k];
      const replaced = replacement?.(variable);
      if (replaced) this.add(replaced, factor * factors[k]);
      else {
        if (!this.isTouched[variable]) this.touched.push(variable);
        this.isTouched[variable] = 1;
        this.sums[variable] += factor * factors[k];
      }
    }
    return this;
  }

  /** The sum so far, without factors up to `negligible`. The next sum starts from zero. */
  take(negligible = ROUNDING): Affine {
    const { constant, sums, touched } = this;
    const variables = touched.filter((variable) => Math.abs(sums[variable]) > negligible);
    const factors = variables.map((variable) => sums[variable]);
    for (const variable of touched) sums[variable] = this.isTouched[variable] = 0;
    this.constant = 0;
    this.touched = [];
    return { constant, variables, factors };
  }
}

/**
 * Each eliminated variable as a function of the others, or nothing if the equalities contradict each other. To keep those
 * functions short, a pivot is the variable that the fewest equalities hold.
 */
export function eliminate(equalities: readonly Affine[], count: number): Map<number, Affine> | undefined {
  const solved = new Map<number, Affine>();
  const holders = new Map<number, Set<number>>();
  const uses = new Int32Array(count);
  for (const { variables } of equalities) for (const variable of variables) uses[variable]++;
  const total = new Accumulator(count);
  const record = (pivot: number, value: Affine): void => {
    solved.set(pivot, value);
    for (const variable of value.variables) holders.set(variable, (holders.get(variable) ?? new Set()).add(pivot));
  };
  for (const equality of equalities) {
    const size = Math.max(largestMagnitude(equality.factors), DEPENDENT);
    const { constant, variables, factors } = total.add(equality, 1 / size, (variable) => solved.get(variable)).take();
    const largest = largestMagnitude(factors);
    if (largest < DEPENDENT) {
      if (Math.abs(constant) > 100 * DEPENDENT * (1 + Math.abs(equality.constant) / size)) return undefined;
      continue;
    }
    const price = variables.map((variable, k) =>
      Math.abs(factors[k]) < PIVOT_THRESHOLD * largest
        ? Infinity
        : uses[variable] + (holders.get(variable)?.size ?? 0) - Math.abs(factors[k]) / largest,
    );
    const chosen = price.reduce((best, value, k) => (value < price[best] - DEPENDENT ? k : best), 0);
    const pivot = variables[chosen];
    const others = { constant, variables, factors: factors.map((factor, k) => (k === chosen ? 0 : factor)) };
    const value = total.add(others, -1 / factors[chosen]).take();
    const replacement = (variable: number): Affine | undefined => (variable === pivot ? value : undefined);
    for (const holder of holders.get(pivot) ?? [])
      record(holder, total.add(solved.get(holder) as Affine, 1, replacement).take());
    holders.delete(pivot);
    record(pivot, value);
  }
  return solved;
}
