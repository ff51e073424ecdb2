import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { type Matrix, zeros } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Basis } from "../basis/basis.ts";
import type { Vector3 } from "../geometry.ts";
import { coulombTables, type Kernel } from "./coulomb-tables.ts";
import { type Charge, type Distributions, gaussianCharges, summedCharges } from "./distributions.ts";
import { hermiteCount } from "./hermite.ts";
import { type BasisProducts, basisProducts, shellProducts } from "./shell-products.ts";

/** The kernel's scratch space holds the potentials of this many ket functions for a pair of h shells. */
const MOST_KETS_PER_PIECE = 32;

/** Some functions of one ket group, each with its row of the output, against part of a list of bra groups. */
interface Piece {
  group: number;
  kets: [number, number][];
  bras: readonly [number, number];
}

/** Coulomb integrals with the products of a basis's functions, which are numbered as in `first` and `second`. */
export class CoulombIntegrals implements Disposable {
  readonly first: number[];
  readonly second: number[];
  private readonly arena = new Arena();
  private readonly groups: Distributions["groups"];
  private readonly groupOf: Int32Array;
  /** The groups by degree, and then by falling size, so that a batch's lanes are screened out together. */
  private readonly order: number[];
  private readonly side: number;
  private readonly tables: number;

  constructor(
    readonly basis: Basis,
    { distributions, first, second }: BasisProducts = basisProducts(shellProducts(basis)),
    kernel: Kernel = "coulomb",
  ) {
    const { groups, primitives } = distributions;
    [this.first, this.second, this.groups] = [first, second, groups];
    this.groupOf = new Int32Array(first.length);
    groups.forEach((g, index) => this.groupOf.fill(index, g.firstFunction, g.firstFunction + g.functionCount));
    const bound = (group: number): number => primitives[5 * groups[group].firstPrimitive + 4];
    this.order = range(0, groups.length).sort((a, b) => groups[a].degree - groups[b].degree || bound(b) - bound(a));
    try {
      this.side = distributions.upload(this.arena);
      this.tables = coulombTables(this.arena, groups[this.order[groups.length - 1]].degree, kernel);
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  /** Each product's repulsion with itself. */
  diagonal(): Float64Array {
    const products = range(0, this.first.length);
    using arena = new Arena();
    const out = arena.zeros(products.length);
    const pieces = this.cut(products, (group) => [group, group + 1]);
    this.run(pieces, range(0, this.groups.length), this.side, 0, products, out, 0);
    return out.slice();
  }

  /**
   * Fills `out`, which lies in the heap, with one row for each ket product. Product p goes to column `columns[p]`, or
   * is skipped if that is negative. Contributions below `screening` are neglected.
   */
  fillRows(kets: readonly number[], columns: Int32Array, screening: number, out: Float64Array): void {
    const isWanted = new Uint8Array(this.groups.length);
    for (let product = 0; product < columns.length; product++)
      if (columns[product] >= 0) isWanted[this.groupOf[product]] = 1;
    const bras = this.order.filter((group) => isWanted[group]);
    const cost = ({ group, kets }: Piece): number =>
      this.groups[group].primitiveCount * hermiteCount(this.groups[group].degree) * (4 + kets.length);
    const pieces = this.cut(kets, () => [0, bras.length]).sort((a, b) => cost(b) - cost(a));
    this.run(pieces, bras, this.side, screening, columns, out.fill(0), out.length / kets.length);
  }

  /** Each product's potential energy among the charges, as an electron's. */
  productAttractions(charges: readonly Charge[]): Float64Array {
    using arena = new Arena();
    const { first, order } = this;
    const out = arena.zeros(first.length);
    const parts = 16;
    const edge = (part: number): number => Math.floor((part * order.length) / parts);
    const pieces = range(0, parts).map((part): Piece => ({
      group: 0,
      kets: [[0, 0]],
      bras: [edge(part), edge(part + 1)],
    }));
    this.run(pieces, order, summedCharges(charges).upload(arena), 0, range(0, first.length), out, first.length);
    return out.map((value) => -value);
  }

  /** The same as a matrix, for products that do not change when their functions change places. */
  attraction(charges: readonly Charge[]): Matrix {
    const { first, second } = this;
    const { size } = this.basis;
    const matrix = zeros(size);
    this.productAttractions(charges).forEach(
      (value, p) => (matrix.data[first[p] * size + second[p]] = matrix.data[second[p] * size + first[p]] = value),
    );
    return matrix;
  }

  /** [charge, product]: each product's repulsion with unit Gaussian charges. */
  potentials(charges: readonly { position: Vector3; zeta: number }[]): Matrix {
    using arena = new Arena();
    const [rows, columns] = [charges.length, this.first.length];
    const [out, kets] = [arena.zeros(rows * columns), gaussianCharges(charges, MOST_KETS_PER_PIECE)];
    const pieces = kets.groups.map(({ firstFunction, functionCount }, group): Piece => ({
      group,
      kets: range(0, functionCount).map((own) => [own, firstFunction + own]),
      bras: [0, this.order.length],
    }));
    this.run(pieces, this.order, kets.upload(arena), 0, range(0, columns), out, columns);
    return { rows, columns, data: out.slice() };
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private cut(kets: readonly number[], bras: (group: number) => Piece["bras"]): Piece[] {
    const pieces: Piece[] = [];
    const open = new Map<number, Piece>();
    kets.forEach((product, row) => {
      const group = this.groupOf[product];
      let piece = open.get(group);
      if (!piece || piece.kets.length === MOST_KETS_PER_PIECE) {
        piece = { group, kets: [], bras: bras(group) };
        open.set(group, piece);
        pieces.push(piece);
      }
      piece.kets.push([product - this.groups[group].firstFunction, row]);
    });
    return pieces;
  }

  private run(
    pieces: Piece[],
    bras: number[],
    ketSide: number,
    screening: number,
    columns: ArrayLike<number>,
    out: Float64Array,
    rowLength: number,
  ): void {
    using arena = new Arena();
    const kets: number[] = [];
    const records = pieces.flatMap((piece) => {
      const firstKet = kets.length / 2;
      kets.push(...piece.kets.flat());
      return [piece.group, firstKet, piece.kets.length, ...piece.bras];
    });
    const address = (values: ArrayLike<number>): number => arena.copyInt32(values).byteOffset;
    cpu().pool.run(
      "coulombIntegrals",
      pieces.length,
      address(records),
      address(kets),
      address(bras),
      this.side,
      ketSide,
      this.tables,
      screening,
      address(columns),
      out.byteOffset,
      rowLength,
    );
  }
}
