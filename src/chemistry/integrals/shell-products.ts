/** The products of a basis's shells, as Hermite Gaussians. */
import { doubleFactorial } from "../../math/combinatorics.ts";
import { range, sum } from "../../math/vector.ts";
import { angularMatrix, monomials } from "../basis/angular.ts";
import type { Basis, Shell } from "../basis/basis.ts";
import { distance, plus, times, type Vector3 } from "../geometry.ts";
import { Distributions, type Primitive } from "./distributions.ts";
import { expandProduct, hermiteIndex, I_STEP, J_STEP, newExpansions } from "./hermite.ts";

/** A primitive whose repulsion with a unit distribution is below this is left out. */
const NEGLIGIBLE = 1e-13;

/** What the expansion of two angular parts needs that does not depend on exponents or centres. */
export interface AngularPlan {
  /** For each term: where it goes in the expansion, then its place in the x, y and z tables. */
  places: Int32Array;
  factors: Float64Array;
  /** For each Hermite function: its degree, and the root of its repulsion with itself at exponent 1. */
  degrees: number[];
  norms: number[];
  size: number;
}

const angularPlans = new Map<string, AngularPlan>();

/** `derivatives` counts those along each axis, each of which raises the degree by one. */
export function angularPlan(bra: Shell, ket: Shell, derivatives: Vector3 = [0, 0, 0]): AngularPlan {
  const key = [bra.l, bra.cartesian, ket.l, ket.cartesian, derivatives].join();
  const known = angularPlans.get(key);
  if (known) return known;
  const [left, right] = [angularMatrix(bra.l, bra.cartesian), angularMatrix(ket.l, ket.cartesian)];
  const [braPowers, ketPowers] = [monomials(bra.l), monomials(ket.l)];
  const hermites = range(0, bra.l + ket.l + sum(derivatives) + 1).flatMap(monomials);
  const places: number[] = [];
  const factors: number[] = [];
  left.data.forEach((leftFactor, a) =>
    right.data.forEach((rightFactor, b) => {
      if (Math.abs(leftFactor * rightFactor) < 1e-14) return;
      const [i, j] = [braPowers[a % left.columns], ketPowers[b % right.columns]];
      const part = Math.floor(a / left.columns) * right.rows + Math.floor(b / right.columns);
      for (const t of hermites) {
        if (t.some((power, x) => power > i[x] + j[x] + derivatives[x])) continue;
        places.push(part * hermites.length + hermiteIndex(...t));
        for (let x = 0; x < 3; x++) places.push(I_STEP * i[x] + J_STEP * j[x] + t[x]);
        factors.push(leftFactor * rightFactor);
      }
    }),
  );
  const degrees = hermites.map(([t, u, v]) => t + u + v);
  const norms = hermites.map((t, h) =>
    Math.sqrt(
      t.reduce((value, n) => value * doubleFactorial(2 * n - 1), Math.sqrt(2 / Math.PI) / (2 * degrees[h] + 1)),
    ),
  );
  const size = left.rows * right.rows * hermites.length;
  const plan = { places: Int32Array.from(places), factors: Float64Array.from(factors), degrees, norms, size };
  angularPlans.set(key, plan);
  return plan;
}

const expansions = newExpansions();

/** Adds the product of three one-dimensional expansions to `expansion`, from element `start` on. */
export function addExpansion(
  expansion: Float64Array,
  start: number,
  factor: number,
  { places, factors }: AngularPlan,
  [ex, ey, ez]: readonly Float64Array[],
): void {
  for (let term = 0, at = 0; term < factors.length; term++, at += 4) {
    expansion[start + places[at]] +=
      factor * factors[term] * ex[places[at + 1]] * ey[places[at + 2]] * ez[places[at + 3]];
  }
}

/** An upper limit on the root of each part's repulsion with itself, or 0 if that is negligible. */
export function boundOf(
  expansion: Float64Array,
  { degrees, norms }: AngularPlan,
  exponent: number,
  largestWeight: number,
): number {
  const root = Math.sqrt(exponent);
  const scaledNorms = norms.map((norm, h) => largestWeight * norm * Math.sqrt(root) * root ** degrees[h]);
  let bound = 0;
  for (let start = 0; start < expansion.length; start += norms.length) {
    let total = 0;
    for (let h = 0; h < norms.length; h++) {
      const size = Math.abs(expansion[start + h]) * scaledNorms[h];
      // This also clears the rounding left where terms cancel exactly, which keeps the lists sparse.
      if (size < 0.01 * NEGLIGIBLE) expansion[start + h] = 0;
      total += size;
    }
    bound = Math.max(bound, total);
  }
  return bound < NEGLIGIBLE ? 0 : bound;
}

export interface PrimitiveProduct extends Primitive {
  /** Of the bra's primitive and the ket's. */
  exponents: [number, number];
}

function primitiveProduct(
  bra: Shell,
  p: number,
  ket: Shell,
  q: number,
  plan: AngularPlan,
): PrimitiveProduct | undefined {
  const a = bra.exponents[p];
  const b = ket.exponents[q];
  const decay = (a * b * distance(bra.center, ket.center) ** 2) / (a + b);
  if (decay > 60) return undefined;
  // In a shell's product with itself, the pairs (p, q) and (q, p) are one primitive.
  const isTwice = bra === ket && p !== q;
  const weights: number[] = [];
  let largestWeight = 0;
  for (const left of bra.contractions) {
    for (const right of ket.contractions) {
      const weight = left[p] * right[q] + (isTwice ? left[q] * right[p] : 0);
      weights.push(weight);
      largestWeight = Math.max(largestWeight, Math.abs(weight));
    }
  }
  for (let x = 0; x < 3; x++) expandProduct(expansions[x], bra.l, ket.l, a, b, bra.center[x] - ket.center[x]);
  const expansion = new Float64Array(plan.size);
  addExpansion(expansion, 0, (Math.PI / (a + b)) ** 1.5 * Math.exp(-decay), plan, expansions);
  const bound = boundOf(expansion, plan, a + b, largestWeight);
  if (bound === 0) return undefined;
  const center = plus(times(bra.center, a / (a + b)), ket.center, b / (a + b));
  return { inverseExponent: 1 / (a + b), center, bound, expansion, weights, exponents: [a, b] };
}

/** The functions that two shells' products make. Function f is radial part `radial[f]` times angular part `angular[f]`. */
export interface ShellProduct {
  bra: Shell;
  ket: Shell;
  plan: AngularPlan;
  /** The largest bound first. */
  primitives: PrimitiveProduct[];
  radial: number[];
  angular: number[];
  /** The two basis functions of each, the larger first. */
  first: number[];
  second: number[];
}

/** Products that vanish are absent. */
export function* shellProducts(basis: Basis): Generator<ShellProduct> {
  for (const bra of basis.shells) {
    for (const ket of basis.shells.filter(({ offset }) => offset <= bra.offset)) {
      const plan = angularPlan(bra, ket);
      const product: ShellProduct = { bra, ket, plan, primitives: [], radial: [], angular: [], first: [], second: [] };
      for (let p = 0; p < bra.exponents.length; p++) {
        for (let q = 0; q < (bra === ket ? p + 1 : ket.exponents.length); q++) {
          const primitive = primitiveProduct(bra, p, ket, q, plan);
          if (primitive) product.primitives.push(primitive);
        }
      }
      if (product.primitives.length === 0) continue;
      product.primitives.sort((left, right) => right.bound - left.bound);
      const [height, width] = [bra, ket].map(({ l, cartesian }) => angularMatrix(l, cartesian).rows);
      for (let row = 0; row < bra.contractions.length * height; row++) {
        for (let column = 0; column < (bra === ket ? row + 1 : ket.contractions.length * width); column++) {
          product.radial.push(Math.floor(row / height) * ket.contractions.length + Math.floor(column / width));
          product.angular.push((row % height) * width + (column % width));
          product.first.push(bra.offset + row);
          product.second.push(ket.offset + column);
        }
      }
      yield product;
    }
  }
}

export interface BasisProducts extends Pick<ShellProduct, "first" | "second"> {
  /** A group for each product of shells. */
  distributions: Distributions;
}

export function basisProducts(shells: Iterable<ShellProduct>): BasisProducts {
  const products: BasisProducts = { distributions: new Distributions(), first: [], second: [] };
  for (const { bra, ket, primitives, radial, angular, first, second } of shells) {
    products.distributions.add(bra.l + ket.l, primitives, radial, angular);
    products.first.push(...first);
    products.second.push(...second);
  }
  return products;
}
