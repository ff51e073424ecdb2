/**
 * The nuclear gradient of a weighted sum of Coulomb integrals, by reverse mode: no derivative integral is ever formed, and
 * the cost does not depend on the number of atoms. The weights make a Hermite density for each ket, the kernel finds the
 * potentials, and these are summed for each product of shells, whose expansion is differentiated once at the end.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { GemmPlan, type GemmTask } from "../../compute/gemm-plan.ts";
import { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import type { Matrix } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Basis } from "../basis/basis.ts";
import { monomials } from "../basis/angular.ts";
import type { Vector3 } from "../geometry.ts";
import { coulombTables } from "./coulomb-tables.ts";
import { summedCharges } from "./distributions.ts";
import { hermiteCount } from "./hermite.ts";
import { addProductGradient, raisedHermites } from "./product-forces.ts";
import { basisProducts, type ShellProduct, shellProducts } from "./shell-products.ts";

/** Few enough for the kernel's scratch space, and for the threads to share a batch evenly. */
const MOST_KETS_PER_PIECE = 12;
const BATCH_ELEMENTS = 2 ** 24;

/** A product of shells, with the width and the start of its part of each array. */
interface Placed extends ShellProduct {
  degree: number;
  firstFunction: number;
  /** Within a ket's row. */
  density: { width: number; at: number };
  potential: { width: number; at: number };
  /** Each has a row of one of those widths for each function. */
  coefficientsAt: number;
  feltAt: number;
}

/** One function of a group of distributions, and the place of its potentials. */
interface Ket {
  group: number;
  own: number;
  felt: number;
  wanted: readonly number[];
  cost: number;
}

/** The Hermite functions whose potentials a function's derivatives need. On one centre its coefficients cannot change. */
function wantedBy({ bra, ket, degree, primitives, angular }: Placed, own: number): number[] {
  const [count, higher] = [hermiteCount(degree), raisedHermites(degree)];
  const present = range(0, count).filter((h) =>
    primitives.some(({ expansion }) => expansion[angular[own] * count + h]),
  );
  const raised = present.flatMap((h) => [...higher.subarray(3 * h, 3 * h + 3)]);
  return [...new Set([...(bra.atom === ket.atom ? [] : range(0, count)), ...raised])];
}

export class CoulombGradient implements Disposable {
  /** The two basis functions of each product. */
  readonly first: number[];
  readonly second: number[];
  /** The most kets to give at once. */
  readonly batch: number;
  private readonly arena = new Arena();
  private readonly scope = new Scope();
  private readonly products: Placed[] = [];
  private readonly rows = { density: 0, potential: 0 };
  private readonly coefficients: Tensor;
  private readonly felt: Tensor;
  private readonly bras: Float64Array;
  private readonly side: number;
  private readonly tables: number;
  private readonly signs: number[];

  /** Contributions below `screening` are neglected. */
  constructor(
    basis: Basis,
    private readonly screening: number,
  ) {
    const { products, rows, arena, scope } = this;
    let [firstFunction, coefficientsAt, feltAt] = [0, 0, 0];
    for (const product of shellProducts(basis)) {
      const [degree, functions] = [product.bra.l + product.ket.l, product.radial.length];
      const [width, raised] = [0, 1].map((more) => product.primitives.length * hermiteCount(degree + more));
      const [density, potential] = [
        { width, at: rows.density },
        { width: raised, at: rows.potential },
      ];
      products.push({ ...product, degree, firstFunction, density, potential, coefficientsAt, feltAt });
      firstFunction += functions;
      coefficientsAt += functions * width;
      feltAt += functions * raised;
      rows.density += width;
      rows.potential += raised;
    }
    const { distributions, first, second } = basisProducts(products);
    [this.first, this.second] = [first, second];
    this.batch = Math.ceil(BATCH_ELEMENTS / (rows.density + rows.potential + 2 * basis.size ** 2));
    const highest = 2 * Math.max(...basis.shells.map(({ l }) => l)) + 1;
    this.signs = range(0, highest + 1).flatMap((order) => monomials(order).map(() => (-1) ** order));
    try {
      [this.coefficients, this.felt] = [scope.empty([coefficientsAt]), scope.zeros([feltAt])];
      this.fillCoefficients();
      this.bras = arena.copyFloat64(this.braRecords());
      [this.side, this.tables] = [distributions.upload(arena), coulombTables(arena, highest)];
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  /** Takes in Σ weights[k, x] (x|kets[k]). The kets are products, best given in ascending order. */
  addProducts(kets: readonly number[], weights: Tensor): void {
    const described = kets.map((product): Ket => {
      const group = this.products.findLastIndex(({ firstFunction }) => firstFunction <= product);
      const placed = this.products[group];
      const own = product - placed.firstFunction;
      const [felt, wanted] = [placed.feltAt + own * placed.potential.width, wantedBy(placed, own)];
      return { group, own, felt, wanted, cost: placed.primitives.length * wanted.length };
    });
    this.add(described, weights, this.side, this.felt.data);
  }

  /** Takes in an electron density's energy among point charges, and returns its derivative by their positions. */
  addAttraction(charges: readonly { position: Vector3; charge: number }[], { data, rows }: Matrix): number[] {
    using arena = new Arena();
    using scope = new Scope();
    const weights = this.first.map((mu, x) => -(mu === this.second[x] ? 1 : 2) * data[mu * rows + this.second[x]]);
    const felt = arena.zeros(4 * charges.length);
    const ket = { group: 0, own: 0, felt: 0, wanted: [1, 2, 3], cost: 1 };
    this.add([ket], scope.tensor(weights, [1, weights.length]), summedCharges(charges).upload(arena), felt);
    return charges.flatMap(({ charge }, index) => ket.wanted.map((h) => charge * felt[4 * index + h]));
  }

  /** Adds the derivative of all that was taken in by the basis functions' centres, as [atom, axis]. */
  addTo(gradient: Float64Array): void {
    const { data } = this.felt;
    for (const product of this.products) addProductGradient(gradient, product, data.subarray(product.feltAt));
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
    this.scope[Symbol.dispose]();
  }

  private fillCoefficients(): void {
    const { data } = this.coefficients;
    let to = 0;
    for (const { degree, primitives, radial, angular } of this.products) {
      const count = hermiteCount(degree);
      for (let f = 0; f < radial.length; f++) {
        for (const { weights, expansion } of primitives)
          for (let h = 0; h < count; h++) data[to++] = weights[radial[f]] * expansion[angular[f] * count + h];
      }
    }
  }

  /** In the layout of the kernel's `Bra`. */
  private braRecords(): number[] {
    const records = this.products.flatMap(({ degree, primitives, density, potential }) =>
      primitives.map(({ inverseExponent, center, bound }, p) => [
        inverseExponent,
        ...center,
        bound,
        degree,
        density.at + p * hermiteCount(degree),
        potential.at + p * hermiteCount(degree + 1),
      ]),
    );
    return records.sort((left, right) => left[5] - right[5] || right[4] - left[4]).flat();
  }

  private add(kets: readonly Ket[], weights: Tensor, side: number, felt: Float64Array): void {
    using scope = new Scope();
    const { rows, products } = this;
    const [count, columns] = weights.shape;
    const [densities, potentials] = [rows.density, rows.potential].map((length) => scope.empty([count, length]));
    const spread = products.map(
      ({ firstFunction: a, radial, density: { width: n, at: c }, coefficientsAt: b }): GemmTask => {
        return {
          m: count,
          n,
          k: radial.length,
          a,
          aRow: columns,
          aColumn: 1,
          b,
          bRow: n,
          bColumn: 1,
          c,
          cRow: rows.density,
        };
      },
    );
    scope.gemm(new GemmPlan(spread), weights, this.coefficients, densities);
    this.findPotentials(kets, densities, potentials, side, felt);
    const gather = products.map(({ firstFunction: a, radial, potential: { width: n, at: b }, feltAt: c }): GemmTask => {
      return {
        m: radial.length,
        n,
        k: count,
        a,
        aRow: 1,
        aColumn: columns,
        b,
        bRow: rows.potential,
        bColumn: 1,
        c,
        cRow: n,
      };
    });
    scope.gemm(new GemmPlan(gather, { accumulate: true }), weights, potentials, this.felt);
  }

  private findPotentials(
    kets: readonly Ket[],
    densities: Tensor,
    potentials: Tensor,
    side: number,
    felt: Float64Array,
  ): void {
    using arena = new Arena();
    const pieces: { group: number; start: number; end: number; cost: number }[] = [];
    const pairs: number[] = [];
    const records = kets.flatMap(({ group, own, felt: at, wanted, cost }, row) => {
      const last = pieces.at(-1);
      if (last?.group === group && row - last.start < MOST_KETS_PER_PIECE)
        Object.assign(last, { end: row + 1, cost: last.cost + cost });
      else pieces.push({ group, start: row, end: row + 1, cost });
      return [own, row, at, pairs.length / 2, pairs.push(...wanted.flatMap((h) => [h, this.signs[h]])) / 2];
    });
    pieces.sort((left, right) => right.cost - left.cost);
    const address = (values: ArrayLike<number>): number => arena.copyInt32(values).byteOffset;
    const shared = [
      [this.bras.byteOffset, this.bras.length / 8, address(records), address(pairs)],
      [densities.address, densities.shape[1], potentials.address, potentials.shape[1], felt.byteOffset],
    ];
    const list = address(pieces.flatMap(({ group, start, end }) => [group, start, end]));
    cpu().pool.run("coulombPotentials", pieces.length, list, address(shared.flat()), side, this.tables, this.screening);
  }
}
