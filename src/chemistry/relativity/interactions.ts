/**
 * Decomposes the Coulomb, Gaunt and Breit interactions. Each is definite in sign, so each has Cholesky vectors. The
 * small functions are scaled to the size that they have in an electron's spinor, so one threshold screens all classes.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { UNIT_SIGNS } from "../../math/quaternion.ts";
import type { Basis } from "../basis/basis.ts";
import type { CholeskyVectors } from "../integrals/cholesky-vectors.ts";
import { CoulombIntegrals } from "../integrals/coulomb.ts";
import { decomposePairs } from "../integrals/decompose.ts";
import {
  CURRENT_PRODUCTS,
  type DerivativeProducts,
  derivativeProducts,
  DIVERGENCE_PRODUCTS,
  type ProductFamily,
  SMALL_PRODUCTS,
} from "../integrals/derivative-products.ts";
import { basisProducts, shellProducts } from "../integrals/shell-products.ts";
import type { Quadrant, SpinorVectors } from "./spinor-vectors.ts";

/** `small` holds the functions χ of σ·p χ. The vectors belong to `owner`, a scope on the CPU. */
export interface Decomposition {
  large: Basis;
  small: Basis;
  threshold: number;
  owner: Scope;
  task: Task;
}

const UNITS = [0, 1, 2, 3];

/** `fill` is given a function that sets one element's signed column. */
function quadrant(
  { large: { size }, owner }: Decomposition,
  [row, column]: readonly number[],
  units: number[],
  fill: (set: (mu: number, nu: number, unit: number, column: number) => void) => void,
): Quadrant {
  const columns = new Int32Array(size * size * units.length);
  fill((mu, nu, unit, own) => (columns[(mu * size + nu) * units.length + units.indexOf(unit)] = own));
  return { row: row * size, column: column * size, units, columns, table: owner.table(columns) };
}

type Visit = (first: number, second: number, kind: number | undefined, column: number) => void;

async function decomposed(
  { large, threshold, owner, task }: Decomposition,
  products: DerivativeProducts,
  { kernel }: ProductFamily,
): Promise<Pick<SpinorVectors, "functions" | "blocks"> & { eachProduct: (visit: Visit) => void }> {
  using integrals = new CoulombIntegrals(large, products, kernel);
  const { blocks, columns } = await decomposePairs(integrals, threshold, owner, task);
  const { first, second, kinds } = products;
  const eachProduct = (visit: Visit): void =>
    columns.forEach((column, product) => column > 0 && visit(first[product], second[product], kinds[product], column));
  return { functions: large.size, blocks, eachProduct };
}

/** Large and small charges share their vectors, which so hold the classes LLLL, LLSS and SSSS. */
export async function coulombVectors(problem: Decomposition): Promise<SpinorVectors> {
  const { large, small } = problem;
  const products = derivativeProducts(SMALL_PRODUCTS, small, small, basisProducts(shellProducts(large)));
  const { eachProduct, ...vectors } = await decomposed(problem, products, SMALL_PRODUCTS);
  const quadrants = [[0], UNITS].map((units, component) =>
    quadrant(problem, [component, component], units, (set) =>
      eachProduct((mu, nu, kind, column) => {
        if (Number(kind !== undefined) !== component) return;
        set(mu, nu, kind ?? 0, column);
        if (mu !== nu) set(nu, mu, kind ?? 0, kind ? -column : column);
      }),
    ),
  );
  return { ...vectors, matrices: [quadrants], sign: 1, isHermitian: true };
}

/** An anti-Hermitian matrix that joins the components. `parts` holds the unit and sign of each kind of product. */
function currentMatrix(
  problem: Decomposition,
  eachProduct: (visit: Visit) => void,
  parts: { unit: number; sign: number }[],
): Quadrant[] {
  const units = parts.map(({ unit }) => unit);
  return [0, 1].map((row) =>
    quadrant(problem, [row, 1 - row], units, (set) =>
      eachProduct((mu, nu, kind = 0, column) => {
        const { unit, sign } = parts[kind];
        if (row === 0) set(mu, nu, unit, sign * column);
        else set(nu, mu, unit, (unit === 0 ? -sign : sign) * column);
      }),
    ),
  );
}

/** -α₁·α₂/r. Component k of i times the current is σ_k σ_l μ ∂_l ν. */
export async function gauntVectors(problem: Decomposition): Promise<SpinorVectors> {
  const products = derivativeProducts(CURRENT_PRODUCTS, problem.large, problem.small);
  const { eachProduct, ...vectors } = await decomposed(problem, products, CURRENT_PRODUCTS);
  const axes = UNITS.slice(1);
  const matrices = axes.map((k) =>
    currentMatrix(
      problem,
      eachProduct,
      axes.map((l) => ({ unit: k ^ l, sign: -UNIT_SIGNS[k][l] })),
    ),
  );
  return { ...vectors, matrices, sign: 1, isHermitian: false };
}

/** What Breit's interaction adds to Gaunt's: -(α₁·∇₁)(α₂·∇₂) r/2, which is -r/2 between the currents' divergences. */
export async function retardationVectors(problem: Decomposition): Promise<SpinorVectors> {
  const products = derivativeProducts(DIVERGENCE_PRODUCTS, problem.large, problem.small);
  const { eachProduct, ...vectors } = await decomposed(problem, products, DIVERGENCE_PRODUCTS);
  const parts = UNITS.map((unit) => ({ unit, sign: 1 }));
  return { ...vectors, matrices: [currentMatrix(problem, eachProduct, parts)], sign: -1, isHermitian: false };
}

/** The ordinary repulsion, for spinors of two components. */
export function spinFreeVectors({ functions, blocks, columnOf, table }: CholeskyVectors): SpinorVectors {
  const whole = { row: 0, column: 0, units: [0], columns: columnOf, table };
  return { functions, blocks, matrices: [[whole]], sign: 1, isHermitian: true };
}
