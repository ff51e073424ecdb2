/**
 * The complementary operators on one side of the centre: the boundaries of the ordinary MPO in the state's Fock view. They
 * are kept apart by the particles that bra and ket have behind the cut, which differ by two at most, and made only when
 * they are asked for. Those among left states last until such a state changes.
 */
import { GemmTaskList } from "../../../compute/gemm-plan.ts";
import type { Scope } from "../../../compute/scope.ts";
import type { Matrix } from "../../../math/matrix.ts";
import { concatenate } from "../../../math/vector.ts";
import { minus, type OperatorElements, plus } from "../site-matrices.ts";
import { type Charge, pairKey, VACUUM } from "../symmetry.ts";
import type { FockView } from "./fock-view.ts";
import { type Product, type Program, Value } from "./program.ts";
import type { Basis } from "./state.ts";

/** Where a matrix lies. */
export interface Location {
  value: Value;
  at: number;
  rowStride: number;
  columnStride: number;
}

/** From the labels of one charge before an orbital to those after it. */
export interface Mixing extends Location {
  labels: number;
}

/** [orbital][2 × bra + ket], by the charge of the labels before it. */
type Mixings = Map<Charge, Mixing>[][];

/** The MPO as each side of the centre sees it. Its numbers belong to the value. */
export function mixingsOf(scope: Scope, { charges, elements }: OperatorElements): { sides: Mixings[]; value: Value } {
  const counts = charges.map(() => new Map<Charge, number>());
  const places = charges.map((own, cut) =>
    own.map((charge) => counts[cut].set(charge, (counts[cut].get(charge) ?? 0) + 1).get(charge)! - 1),
  );
  const [up, down] = [0, 1].map((): Mixings => elements.map(() => [0, 1, 2, 3].map(() => new Map<Charge, Mixing>())));
  const pending = new Value();
  const numbers = elements.flatMap((own, orbital) =>
    own.map(({ from, to, bra, ket, value }) => {
      const [before, after, kind] = [charges[orbital][from], charges[orbital + 1][to], 2 * bra + ket];
      const [rows, columns] = [counts[orbital].get(before)!, counts[orbital + 1].get(after)!];
      if (!up[orbital][kind].has(before)) {
        const place = { value: pending, at: pending.reserve(rows * columns) };
        up[orbital][kind].set(before, { ...place, rowStride: columns, columnStride: 1, labels: columns });
        down[elements.length - 1 - orbital][kind].set(minus(VACUUM, after), {
          ...place,
          rowStride: 1,
          columnStride: columns,
          labels: rows,
        });
      }
      return [up[orbital][kind].get(before)!.at + places[orbital][from] * columns + places[orbital + 1][to], value];
    }),
  );
  const values = new Float64Array(pending.size);
  for (const [at, value] of numbers) values[at] += value;
  return { sides: [up, down], value: Object.assign(pending, Value.of(scope, values)) };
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

export class Flank implements Disposable {
  private readonly layers: Layer[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly mixings: Mixings,
  ) {}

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
      return Object.assign(stack, { tensor: this.layers[0].numbers.tensor });
    }
    const [orbital, pending]: [number, Pending] = [cut - 1, { products: [], spent: [] }];
    for (const ket of [0, 1]) this.planStep(visit, orbital, [bras, kets - ket], [0, ket], stack, pending);
    if (view.state.left[bras].blocks[orbital]?.size > 0) {
      const [half, tasks] = [this.half(visit, orbital, bras - 1, kets), new GemmTaskList()];
      for (const { bra, ket, bras: k, kets: columns, labels, at: b } of half.sectors.values()) {
        const passage = view.passage(bra, orbital);
        if (!passage) continue;
        const [after, n] = [plus(bra, view.state.graph.orbitals[orbital]), columns * labels];
        const c = stack.sector(after, ket, view.count(after, cut), columns, labels).at + passage.to * n;
        const { at: a, rowStride, columnStride } = visit.locate(passage.matrix);
        tasks.add({
          m: passage.matrix.columns,
          n,
          k,
          a,
          aRow: columnStride,
          aColumn: rowStride,
          b,
          bRow: n,
          bColumn: 1,
          c,
          cRow: n,
        });
      }
      pending.products.push({ tasks, a: this.layers[bras].numbers, b: half });
      pending.spent.push(half);
    }
    return finish(visit, stack, pending);
  }

  /**
   * A boundary that has taken in an orbital which the bra occupies, but has the bra's states from before it. `kets` counts
   * after the orbital, and `occupations` are those of the ket to include. The caller releases it.
   */
  half(visit: Visit, orbital: number, bras: number, kets: number, occupations: readonly number[] = [0, 1]): Stack {
    const [stack, pending]: [Stack, Pending] = [new Stack(), { products: [], spent: [] }];
    for (const ket of occupations) this.planStep(visit, orbital, [bras, kets - ket], [1, ket], stack, pending);
    return finish(visit, stack, pending);
  }

  /** A boundary with its labels mixed for these occupations of an orbital, in the kets that a passage starts from. */
  mixed(
    visit: Visit,
    orbital: number,
    [bras, kets]: number[],
    kind: number,
    isWanted: (sector: Sector) => boolean,
  ): Stack {
    const [{ view }, stack, tasks] = [visit, new Stack(), new GemmTaskList()];
    const source = this.boundary(visit, orbital, bras, kets);
    let numbers = source as Value;
    for (const sector of source.sectors.values()) {
      const mixing = this.mixings[orbital][kind].get(minus(sector.bra, sector.ket));
      const passage = mixing && isWanted(sector) && view.passage(sector.ket, orbital);
      if (!passage) continue;
      const rows = passage.isTransposed ? passage.matrix.columns : passage.matrix.rows;
      addMixing(
        tasks,
        sector,
        passage.from,
        rows,
        mixing,
        stack.sector(sector.bra, sector.ket, sector.bras, rows, mixing.labels),
      );
      numbers = mixing.value;
    }
    return finish(visit, stack, { products: [{ tasks, a: source, b: numbers }], spent: [] });
  }

  [Symbol.dispose](): void {
    this.use([]);
  }

  /** Plans what a boundary before an orbital adds to `out`, for one occupation of it in the bra and one in the ket. */
  private planStep(
    visit: Visit,
    orbital: number,
    particles: number[],
    [bra, ket]: number[],
    out: Stack,
    pending: Pending,
  ): void {
    const [{ view }, tasks] = [visit, new GemmTaskList()];
    const { graph, left, right, roots } = view.state;
    const own = graph.orbitals[orbital];
    const isWanted = (sector: Sector): boolean => bra === 0 || view.passage(sector.bra, orbital) !== undefined;
    const target = (sector: Sector, charge: Charge, labels: number): Sector =>
      out.sector(
        sector.bra,
        charge,
        view.count(sector.bra, orbital + 1 - bra),
        view.count(charge, orbital + 1),
        labels,
      );
    if (particles[1] < 0 || particles[1] + ket > graph.particles) return;
    if (ket === 0) {
      const source = this.boundary(visit, orbital, particles[0], particles[1]);
      let numbers = source as Value;
      for (const sector of source.sectors.values()) {
        const mixing = this.mixings[orbital][2 * bra].get(minus(sector.bra, sector.ket));
        const rows = Math.min(sector.kets, view.count(sector.ket, orbital + 1));
        if (!mixing || rows === 0 || !isWanted(sector)) continue;
        addMixing(tasks, sector, 0, rows, mixing, target(sector, sector.ket, mixing.labels));
        numbers = mixing.value;
      }
      return void pending.products.push({ tasks, a: source, b: numbers });
    }
    const beyond = right[graph.particles - particles[1]]?.blocks[graph.orbitals.length - 1 - orbital];
    const blocks = particles[1] < left.length ? (left[particles[1] + 1]?.blocks ?? roots[0].centre)[orbital] : beyond;
    if (blocks.size === 0) return;
    const source = this.mixed(visit, orbital, particles, 2 * bra + 1, isWanted);
    let numbers = source as Value;
    for (const sector of source.sectors.values()) {
      const { matrix, isTransposed, to } = view.passage(sector.ket, orbital)!;
      const [{ value, at: a, rowStride, columnStride }, { kets: k, labels: n }] = [visit.locate(matrix), sector];
      const [m, aRow, aColumn] = isTransposed
        ? [matrix.rows, rowStride, columnStride]
        : [matrix.columns, columnStride, rowStride];
      const made = target(sector, plus(sector.ket, own), n);
      for (let row = 0; row < sector.bras; row++) {
        const [b, c] = [sector.at + row * k * n, made.at + (row * made.kets + to) * n];
        tasks.add({ m, n, k, a, aRow, aColumn, b, bRow: n, bColumn: 1, c, cRow: n });
      }
      numbers = value;
    }
    pending.products.push({ tasks, a: numbers, b: source });
    pending.spent.push(source);
  }
}

function finish({ program }: Visit, stack: Stack, { products, spent }: Pending): Stack {
  program.add(stack, products);
  for (const value of spent) program.release(value);
  return stack;
}

/** Mixes the labels of `rows` kets from `first` on, into the first kets of `out`. */
function addMixing(
  tasks: GemmTaskList,
  source: Sector,
  first: number,
  rows: number,
  mixing: Mixing,
  out: Sector,
): void {
  const [{ labels: k }, { at: b, rowStride: bRow, columnStride: bColumn, labels: n }] = [source, mixing];
  const isWhole = rows === source.kets && rows === out.kets;
  for (let bra = 0, m = isWhole ? rows * source.bras : rows; bra < (isWhole ? 1 : source.bras); bra++) {
    const [a, c] = [source.at + (bra * source.kets + first) * k, out.at + bra * out.kets * n];
    tasks.add({ m, n, k, a, aRow: k, aColumn: 1, b, bRow, bColumn, c, cRow: n });
  }
}
