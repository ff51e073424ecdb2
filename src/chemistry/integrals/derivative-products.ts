/** Products of basis functions and their derivatives, of which small-component charges and currents are made. */
import { range } from "../../math/vector.ts";
import { componentCount } from "../basis/angular.ts";
import type { Basis, Shell } from "../basis/basis.ts";
import { distance, plus, times, type Vector3 } from "../geometry.ts";
import type { Kernel } from "./coulomb-tables.ts";
import { Distributions, type Primitive } from "./distributions.ts";
import { expandProduct, I_STEP, J_STEP, newExpansions } from "./hermite.ts";
import { addExpansion, type AngularPlan, angularPlan, type BasisProducts, boundOf } from "./shell-products.ts";

/** `factor` times a product whose first and second functions are differentiated along the given axes. */
interface Term {
  factor: number;
  first?: number;
  second?: number;
  /** In place of `first`: the whole product is differentiated once more along the axis of `second`. */
  isDivergence?: boolean;
}

/** Several kinds of product of the same degree, each a sum of terms. */
export interface ProductFamily {
  kinds: Term[][];
  /** True if only products with first ≥ second are wanted. */
  isTriangular: boolean;
  kernel: Kernel;
}

const AXES = [0, 1, 2];
const DOT: Term[] = AXES.map((x) => ({ factor: 1, first: x, second: x }));
const crossTerms = (factor: number): Term[][] =>
  AXES.map((x) => [
    { factor, first: (x + 1) % 3, second: (x + 2) % 3 },
    { factor: -factor, first: (x + 2) % 3, second: (x + 1) % 3 },
  ]);

/** ∇μ·∇ν */
export const SPIN_FREE_PRODUCTS: ProductFamily = { kinds: [DOT], isTriangular: true, kernel: "coulomb" };
/** The four parts of the quaternion (σ·p μ)† (σ·p ν): ∇μ·∇ν and -∇μ × ∇ν. */
export const SMALL_PRODUCTS: ProductFamily = { ...SPIN_FREE_PRODUCTS, kinds: [DOT, ...crossTerms(-1)] };
/** μ ∇ν */
export const CURRENT_PRODUCTS: ProductFamily = {
  kinds: AXES.map((x) => [{ factor: 1, second: x }]),
  isTriangular: false,
  kernel: "coulomb",
};
/** The four parts of the divergence of the quaternion μ (-iσ) σ·p ν: -∇·(μ ∇ν) and ∇μ × ∇ν. */
export const DIVERGENCE_PRODUCTS: ProductFamily = {
  kinds: [AXES.map((x) => ({ factor: -1, second: x, isDivergence: true })), ...crossTerms(1)],
  isTriangular: false,
  kernel: "linear",
};

/** Expansions along each axis, by what is differentiated along it. */
const [NEITHER, FIRST, SECOND, BOTH, DIVERGENCE] = range(0, 5);
const tables = range(0, 5).map(newExpansions);

/** By d(xⁿ e^{-a x²}) = (n xⁿ⁻¹ - 2a xⁿ⁺¹) e^{-a x²}. Elements of `from` above their degree must be zero. */
function differentiate(
  to: Float64Array,
  from: Float64Array,
  [iMost, jMost]: readonly number[],
  step: number,
  exponent: number,
): void {
  for (let i = 0; i <= iMost; i++) {
    for (let j = 0; j <= jMost; j++) {
      const [start, power] = [I_STEP * i + J_STEP * j, step === I_STEP ? i : j];
      for (let at = start; at <= start + i + j + 2; at++)
        to[at] = (power > 0 ? power * from[at - step] : 0) - 2 * exponent * from[at + step];
    }
  }
}

function expandDerivatives(bra: Shell, a: number, ket: Shell, b: number): void {
  for (const x of AXES) {
    const [plain, second] = [tables[NEITHER][x], tables[SECOND][x]];
    expandProduct(plain, bra.l + 1, ket.l + 1, a, b, bra.center[x] - ket.center[x]);
    differentiate(tables[FIRST][x], plain, [bra.l, ket.l], I_STEP, a);
    differentiate(second, plain, [bra.l + 1, ket.l], J_STEP, b);
    differentiate(tables[BOTH][x], second, [bra.l, ket.l], I_STEP, a);
    // The derivative of a Hermite Gaussian is minus the next one.
    for (let i = 0; i <= bra.l; i++) {
      for (let j = 0, start = I_STEP * i; j <= ket.l; j++, start += J_STEP)
        for (let t = 0; t <= i + j + 1; t++) tables[DIVERGENCE][x][start + t + 1] = -second[start + t];
    }
  }
}

interface PlannedTerm {
  kind: number;
  factor: number;
  plan: AngularPlan;
  expansions: Float64Array[];
}

function planTerms(bra: Shell, ket: Shell, { kinds }: ProductFamily): PlannedTerm[] {
  return kinds.flatMap((terms, kind) =>
    terms.map(({ factor, first, second, isDivergence }) => {
      const uses = AXES.map((x) =>
        isDivergence && x === second ? DIVERGENCE : Number(x === first) * FIRST + Number(x === second) * SECOND,
      );
      const derivatives = uses.map((use) => (use >= BOTH ? 2 : Math.sign(use))) as unknown as Vector3;
      return {
        kind,
        factor,
        plan: angularPlan(bra, ket, derivatives),
        expansions: AXES.map((x) => tables[uses[x]][x]),
      };
    }),
  );
}

function primitivesOf(bra: Shell, ket: Shell, terms: PlannedTerm[], { kinds, kernel }: ProductFamily): Primitive[] {
  const squaredDistance = distance(bra.center, ket.center) ** 2;
  const { plan } = terms[0];
  return bra.exponents.flatMap((a, p) =>
    ket.exponents.flatMap((b, q) => {
      const decay = (a * b * squaredDistance) / (a + b);
      if (decay > 60) return [];
      expandDerivatives(bra, a, ket, b);
      const prefactor = (Math.PI / (a + b)) ** 1.5 * Math.exp(-decay);
      const expansion = new Float64Array(kinds.length * plan.size);
      for (const term of terms)
        addExpansion(expansion, term.kind * plan.size, prefactor * term.factor, term.plan, term.expansions);
      const weights = bra.contractions.flatMap((left) => ket.contractions.map((right) => left[p] * right[q]));
      // Under -r/2, a Hermite Gaussian repels itself at most 1/exponent times as much.
      const reach = kernel === "linear" ? (a + b) ** -0.5 : 1;
      const bound = boundOf(expansion, plan, a + b, reach * Math.max(...weights.map(Math.abs)));
      const center = plus(times(bra.center, a / (a + b)), ket.center, b / (a + b));
      return bound > 0 ? [{ inverseExponent: 1 / (a + b), center, bound, expansion, weights }] : [];
    }),
  );
}

export interface DerivativeProducts extends BasisProducts {
  /** Each product's place in its family. Ordinary products that were there before have none. */
  kinds: (number | undefined)[];
}

/** The products of `rows` with `columns`, added to the `earlier` ones. Those that vanish by symmetry are among them. */
export function derivativeProducts(
  family: ProductFamily,
  rows: Basis,
  columns: Basis = rows,
  earlier: BasisProducts = { distributions: new Distributions(), first: [], second: [] },
): DerivativeProducts {
  const products: DerivativeProducts = { ...earlier, kinds: earlier.first.map(() => undefined) };
  for (const bra of rows.shells) {
    for (const ket of columns.shells) {
      if (family.isTriangular && ket.offset > bra.offset) break;
      const terms = planTerms(bra, ket, family);
      const primitives = primitivesOf(bra, ket, terms, family);
      if (primitives.length === 0) continue;
      const [height, width] = [bra, ket].map(({ l, cartesian }) => componentCount(l, cartesian));
      const [radial, angular]: number[][] = [[], []];
      for (let row = 0; row < bra.contractions.length * height; row++) {
        const end = family.isTriangular && ket.offset === bra.offset ? row + 1 : ket.contractions.length * width;
        for (let column = 0; column < end; column++) {
          for (let kind = 0; kind < family.kinds.length; kind++) {
            radial.push(Math.floor(row / height) * ket.contractions.length + Math.floor(column / width));
            angular.push((kind * height + (row % height)) * width + (column % width));
            products.first.push(bra.offset + row);
            products.second.push(ket.offset + column);
            products.kinds.push(kind);
          }
        }
      }
      products.distributions.add(terms[0].plan.degrees.at(-1)!, primitives, radial, angular);
    }
  }
  return products;
}
