/**
 * How a semidefinite program is stated: minimise an affine function of some variables, while symmetric blocks of affine
 * functions stay positive semidefinite and other affine functions stay zero.
 *
 * ```ts
 * const problem = new Problem();
 * const [x, y] = [problem.variable(), problem.variable()];
 * problem.positive(2, (row, column) => (row !== column ? 1 : [x, y][row]));
 * problem.zero(affine(x, [-4, y]));
 * const solution = await interiorPoint(prepare(problem), affine(x, y), { tolerance: 1e-8 }, task);
 * ```
 */
import { pairIndex } from "../combinatorics.ts";
import { type Matrix, tabulate } from "../matrix.ts";

/** constant + Σ_k factors[k] x[variables[k]]. A variable may occur more than once. */
export interface Affine {
  readonly constant: number;
  readonly variables: readonly number[];
  readonly factors: readonly number[];
}

/** A constant, a function, or a multiple of either. */
export type AffinePart = number | Affine | readonly [number, Affine | number];

export const ZERO: Affine = { constant: 0, variables: [], factors: [] };

export function affineSum(parts: Iterable<AffinePart>): Affine {
  let constant = 0;
  const variables: number[] = [];
  const factors: number[] = [];
  for (const part of parts) {
    const isMultiple = typeof part !== "number" && !("constant" in part);
    const factor = isMultiple ? part[0] : 1;
    const term = isMultiple ? part[1] : part;
    constant += factor * (typeof term === "number" ? term : term.constant);
    if (typeof term === "number" || factor === 0) continue;
    for (let k = 0; k < term.variables.length; k++) {
      variables.push(term.variables[k]);
      factors.push(factor * term.factors[k]);
    }
  }
  // Copies have no spare capacity, which counts when there are a million of them.
  return { constant, variables: variables.slice(), factors: factors.slice() };
}

/** The sum of the parts: `affine(1, [-2, x], y)` is 1 - 2x + y. */
export function affine(...parts: AffinePart[]): Affine {
  return affineSum(parts);
}

export function valueAt({ constant, variables, factors }: Affine, x: ArrayLike<number>): number {
  let value = constant;
  for (let k = 0; k < variables.length; k++) value += factors[k] * x[variables[k]];
  return value;
}

export interface AffineBlock {
  label: string;
  /** How often symmetry repeats the block. It shapes a solver's path, but not the answer. */
  weight: number;
  order: number;
  /** The lower triangle, row by row. */
  elements: Affine[];
}

export function blockAt({ order, elements }: AffineBlock, x: ArrayLike<number>): Matrix {
  return tabulate(order, order, (row, column) => valueAt(elements[pairIndex(row, column)], x));
}

export class Problem {
  variables = 0;
  readonly blocks: AffineBlock[] = [];
  /** They may repeat or depend on one another. */
  readonly equalities: Affine[] = [];

  variable(): Affine {
    return { constant: 0, variables: [this.variables++], factors: [1] };
  }

  /** Requires a symmetric matrix to be positive semidefinite. `element` is asked only for column ≤ row. */
  positive(
    order: number,
    element: (row: number, column: number) => Affine | number,
    { label = "", weight = 1 } = {},
  ): void {
    const elements: Affine[] = [];
    for (let row = 0; row < order; row++) {
      for (let column = 0; column <= row; column++) {
        const value = element(row, column);
        elements.push(typeof value !== "number" ? value : value === 0 ? ZERO : affine(value));
      }
    }
    if (order > 0) this.blocks.push({ label, weight, order, elements });
  }

  nonNegative(value: Affine, label = ""): void {
    this.positive(1, () => value, { label });
  }

  zero(value: Affine): void {
    this.equalities.push(value);
  }
}
