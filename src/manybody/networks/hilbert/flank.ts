/**
 * The complementary operators on one side of the centre: the boundaries of the ordinary MPO in the state's Fock view. They
 * are kept apart by the particles that bra and ket have behind the cut, which differ by two at most, and made only when
 * they are asked for. Those among left states last until such a state changes.
 */
import type { GemmTask } from "../../../compute/gemm-plan.ts";
import type { Scope } from "../../../compute/scope.ts";
import type { Matrix } from "../../../math/matrix.ts";
import { concatenate } from "../../../math/vector.ts";
import { minus, type OperatorElements, plus } from "../site-matrices.ts";
import { type Charge, pairKey, VACUUM } from "../symmetry.ts";
import type { FockView } from "./fock-view.ts";
import { type Mixing, type Mixings, mixingsOf } from "./mixings.ts";
import { planOf, type Product, type Program, Value } from "./program.ts";
import type { Basis } from "./state.ts";

/** Where a matrix lies. */
export interface Location {
  value: Value;
  at: number;
  rowStride: number;
  columnStride: number;
}

/** The operators between the states of two charges, as [bra][ket][label]. */
export interface Sector {
  bra: Charge;
  ket: Charge;
  bras: number;
  kets: number;
  labels: number;
  at: number;
}

export class Stack extends Value {
  readonly sectors = new Map<number, Sector>();

  sector(bra: Charge, ket: Charge, bras: number, kets: number, labels: number): Sector {
    const key = pairKey(bra, ket);
    if (!this.sectors.has(key))
      this.sectors.set(key, { bra, ket, bras, kets, labels, at: this.reserve(bras * kets * labels) });
    return this.sectors.get(key)!;
  }
}

/** One local problem, as one side sees it. */
export interface Visit {
  view: FockView;
  program: Program;
  locate(matrix: Matrix): Location;
  /** The boundaries whose ket has the centre's particle behind the cut. */
  varying: Map<number, Stack>;
}

/** What belongs to the states of one number of particles. */
interface Layer {
  basis: Basis;
  numbers: Value;
  locations: Map<Matrix, Location>;
  boundaries: Map<number, Stack>;
}

function layerOf(scope: Scope, basis: Basis): Layer {
  const matrices = basis.blocks.flatMap((own) => [...own.values()]);
  const value = Value.of(scope, concatenate([...matrices.map(({ data }) => data), [1]]));
  let end = 0;
  const located = (matrix: Matrix): Location => ({
    value,
    at: (end += matrix.data.length) - matrix.data.length,
    rowStride: matrix.columns,
    columnStride: 1,
  });
  return {
    basis,
    numbers: value,
    locations: new Map(matrices.map((own) => [own, located(own)])),
    boundaries: new Map(),
  };
}

/** Products that are planned for a stack which is still growing, and what to free once they are made. */
interface Pending {
  products: Product[];
  spent: Value[];
}

function finish({ program }: Visit, stack: Stack, { products, spent }: Pending): Stack {
  program.add(stack, products);
  for (const value of spent) program.release(value);
  return stack;
}

/** Mixes the labels of `rows` kets from `first` on, into the first kets of `out`. */
function addMixing(
  add: (task: GemmTask) => void,
  source: Sector,
  [first, rows]: number[],
  mixing: Mixing,
  out: Sector,
): void {
  const [{ labels: k }, { at: b, labels: n }] = [source, mixing];
  const [m, count] = rows === source.kets && rows === out.kets ? [rows * source.bras, 1] : [rows, source.bras];
  for (let bra = 0; bra < count; bra++) {
    const a = source.at + (bra * source.kets + first) * k;
    add({ m, n, k, a, aRow: k, aColumn: 1, b, bRow: n, bColumn: 1, c: out.at + bra * out.kets * n, cRow: n });
  }
}

/** A boundary on its way through an orbital. It has so many particles behind it, and the bra this many in the orbital. */
export interface Crossing {
  orbital: number;
  bras: number;
  kets: number;
  braOccupation: 0 | 1;
}

export class Flank implements Disposable {
  private readonly layers: Layer[] = [];
  private readonly mixings: Mixings;

  /** `operator` runs from this side's end of the chain. */
  constructor(
    private readonly scope: Scope,
    operator: OperatorElements,
  ) {
    this.mixings = mixingsOf(scope, operator);
  }

  /** Forgets all that was made of other bases. */
  use(bases: readonly Basis[]): void {
    const changed = this.layers.findIndex(({ basis }, particles) => basis !== bases[particles]);
    for (const { numbers, boundaries } of changed < 0 ? [] : this.layers.splice(changed)) {
      for (const own of [numbers, ...boundaries.values()]) own[Symbol.dispose]();
    }
    for (const basis of bases.slice(this.layers.length)) this.layers.push(layerOf(this.scope, basis));
  }

  locate(matrix: Matrix): Location | undefined {
    return this.layers.find(({ locations }) => locations.has(matrix))?.locations.get(matrix);
  }

  /** Before the orbital `cut`, between states with so many particles behind it. */
  boundary(visit: Visit, cut: number, bras: number, kets: number): Stack {
    if (Math.min(bras, kets) < 0 || Math.abs(bras - kets) > 2 || Math.max(bras, kets) > cut) return new Stack();
    const known = this.layers[Math.max(bras, kets)]?.boundaries ?? visit.varying;
    const key = pairKey(cut, 5 * bras + kets - bras + 2);
    if (known.has(key)) return known.get(key)!;
    const [stack, { view }] = [new Stack(), visit];
    known.set(key, stack);
    if (cut === 0) {
      stack.sector(VACUUM, VACUUM, 1, 1, 1);
      // The vacuum's layer holds only the 1 that ends the numbers of every layer.
      return Object.assign(stack, { tensor: this.layers[0].numbers.tensor });
    }
    const [orbital, pending]: [number, Pending] = [cut - 1, { products: [], spent: [] }];
    this.planEmpty(visit, { orbital, bras, kets, braOccupation: 0 }, stack, pending);
    this.planOccupied(visit, { orbital, bras, kets: kets - 1, braOccupation: 0 }, stack, pending);
    if (view.state.left[bras].blocks[orbital]?.size > 0) {
      const half = this.half(visit, orbital, bras - 1, kets);
      const plan = planOf((add) => {
        for (const { bra, ket, bras: k, kets: columns, labels, at: b } of half.sectors.values()) {
          const { matrix, to } = view.passage(bra, orbital)!;
          const [after, m, n] = [plus(bra, view.state.graph.orbitals[orbital]), matrix.columns, columns * labels];
          const c = stack.sector(after, ket, view.count(after, cut), columns, labels).at + to * n;
          add({ m, n, k, a: visit.locate(matrix).at, aRow: 1, aColumn: m, b, bRow: n, bColumn: 1, c, cRow: n });
        }
      });
      pending.products.push({ plan, a: this.layers[bras].numbers, b: half });
      pending.spent.push(half);
    }
    return finish(visit, stack, pending);
  }

  /**
   * A boundary that has taken in an orbital which the bra occupies, but has the bra's states from before it. `kets` counts
   * after the orbital. With `isShared` the ket must occupy it too. The caller releases it.
   */
  half(visit: Visit, orbital: number, bras: number, kets: number, isShared = false): Stack {
    const [stack, pending]: [Stack, Pending] = [new Stack(), { products: [], spent: [] }];
    if (!isShared) this.planEmpty(visit, { orbital, bras, kets, braOccupation: 1 }, stack, pending);
    this.planOccupied(visit, { orbital, bras, kets: kets - 1, braOccupation: 1 }, stack, pending);
    return finish(visit, stack, pending);
  }

  /** A boundary with its labels mixed for a ket that occupies the orbital, in the kets that can. The caller releases it. */
  mixed(visit: Visit, crossing: Crossing, isDiagonal = false): Stack {
    const [{ view }, { orbital, bras, kets }, stack] = [visit, crossing, new Stack()];
    const source = this.boundary(visit, orbital, bras, kets);
    const plan = planOf((add) => {
      for (const sector of source.sectors.values()) {
        const passage = (!isDiagonal || sector.bra === sector.ket) && view.passage(sector.ket, orbital);
        const mixing = passage && this.mixingOf(visit, crossing, 1, sector);
        if (!mixing) continue;
        const rows = passage.isTransposed ? passage.matrix.columns : passage.matrix.rows;
        const out = stack.sector(sector.bra, sector.ket, sector.bras, rows, mixing.labels);
        addMixing(add, sector, [passage.from, rows], mixing, out);
      }
    });
    return finish(visit, stack, { products: [{ plan, a: source, b: this.mixings.numbers }], spent: [] });
  }

  [Symbol.dispose](): void {
    this.use([]);
    this.mixings.numbers[Symbol.dispose]();
  }

  /** Nothing if the MPO or the bra cannot take the sector through the orbital. */
  private mixingOf(
    { view }: Visit,
    { orbital, braOccupation }: Crossing,
    ketOccupation: number,
    { bra, ket }: Sector,
  ): Mixing | undefined {
    const mixing = this.mixings.places[orbital][2 * braOccupation + ketOccupation].get(minus(bra, ket));
    return mixing && (braOccupation === 0 || view.passage(bra, orbital)) ? mixing : undefined;
  }

  /** Plans what a boundary adds to `out` where the ket leaves the orbital empty. */
  private planEmpty(visit: Visit, crossing: Crossing, out: Stack, pending: Pending): void {
    const [{ view }, { orbital, bras, kets, braOccupation }] = [visit, crossing];
    const source = this.boundary(visit, orbital, bras, kets);
    const plan = planOf((add) => {
      for (const sector of source.sectors.values()) {
        const [mixing, after] = [this.mixingOf(visit, crossing, 0, sector), view.count(sector.ket, orbital + 1)];
        if (!mixing || after === 0) continue;
        const made = out.sector(
          sector.bra,
          sector.ket,
          view.count(sector.bra, orbital + 1 - braOccupation),
          after,
          mixing.labels,
        );
        addMixing(add, sector, [0, Math.min(sector.kets, after)], mixing, made);
      }
    });
    pending.products.push({ plan, a: source, b: this.mixings.numbers });
  }

  private planOccupied(visit: Visit, crossing: Crossing, out: Stack, pending: Pending): void {
    const [{ view }, { orbital, kets, braOccupation }] = [visit, crossing];
    if (!view.canEnter(kets, orbital)) return;
    const source = this.mixed(visit, crossing);
    let numbers: Value = source;
    const plan = planOf((add) => {
      for (const { bra, ket, bras, kets: k, labels: n, at } of source.sectors.values()) {
        const { matrix, isTransposed, to } = view.passage(ket, orbital)!;
        const { value, at: a, rowStride, columnStride } = visit.locate(matrix);
        const [m, aRow, aColumn] = isTransposed
          ? [matrix.rows, rowStride, columnStride]
          : [matrix.columns, columnStride, rowStride];
        const after = plus(ket, view.state.graph.orbitals[orbital]);
        const made = out.sector(
          bra,
          after,
          view.count(bra, orbital + 1 - braOccupation),
          view.count(after, orbital + 1),
          n,
        );
        for (let row = 0; row < bras; row++) {
          const c = made.at + (row * made.kets + to) * n;
          add({ m, n, k, a, aRow, aColumn, b: at + row * k * n, bRow: n, bColumn: 1, c, cRow: n });
        }
        numbers = value;
      }
    });
    pending.products.push({ plan, a: numbers, b: source });
    pending.spent.push(source);
  }
}
