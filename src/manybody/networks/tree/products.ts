/**
 * A junction on a tensor of three legs, as plans of matrix products. For each form,
 *
 *   T_i = A_i ψ on the first leg,   U_j = Σ_i T_i C_ij on the third,   σ += Σ_j B_j U_j on the second.
 *
 * The rows of T and U are the first leg's bra and the second leg's ket, fused. All rows of a fused charge share their spin
 * factors, so the middle step, which does most of the arithmetic, has tall matrices. Run backwards, the same products give the
 * derivative by the operators of any one leg.
 */
import { byLeft, byRight, byTransposedLeft } from "../../../compute/gemm-derivatives.ts";
import { GemmPlan, type GemmTask, GemmTaskList } from "../../../compute/gemm-plan.ts";
import type { Scope } from "../../../compute/scope.ts";
import type { Tensor } from "../../../compute/tensor.ts";
import type { Placed } from "../blocks.ts";
import type { Sector, Sectors } from "../boundary.ts";
import { type Charge, facingFactor, regroup, spinOf, type Symmetry, VACUUM } from "../symmetry.ts";
import type { Form, Junction } from "./junction.ts";
import type { Three } from "./shape.ts";
import { type LegPair, pairOf, type PairPart, type Triple } from "./triples.ts";

/** In T and U together. The CPU's should stay in the cache, and a GPU wants few and large batches. */
const BATCH_NUMBERS = { cpu: 2 ** 19, gpu: 2 ** 23 };
/** Fewer rows than this would cost more in planning than they save in the cache. */
const LEAST_ROWS = 48;

/** A tensor with its legs in some form's order, and where that lies among all its orders. */
export interface Ordered extends Triple {
  start: number;
}

export interface NodeFrame {
  symmetry: Symmetry;
  junction: Junction;
  /** By port. */
  sectors: Three<Sectors>;
  /** By port: where each of its stacks lies among all. */
  starts: Three<number[]>;
  /** By form. */
  kets: Ordered[];
  bras: Ordered[];
  /** Leaves out the matrices that change a charge. */
  isDiagonal?: boolean;
}

/** `result` is the bra's tensor for a product, and the stacks' for a derivative. */
export type Buffers = Record<"stacks" | "ket" | "bra" | "t" | "u" | "result", Tensor>;

/** In the order in which a batch runs them: the operands and the target of each. */
const PASSES = {
  first: ["stacks", "ket", "t"],
  lastBackwards: ["stacks", "bra", "u"],
  middle: ["t", "stacks", "u"],
  middleBackwards: ["u", "stacks", "t"],
  last: ["stacks", "u", "result"],
  byFirst: ["ket", "t", "result"],
  byLast: ["u", "bra", "result"],
  byMiddle: ["t", "u", "result"],
} as const satisfies Record<string, Three<keyof Buffers>>;
type Pass = keyof typeof PASSES;

/** Plans copy their tasks, so these grow once and serve them all. */
const lists = Object.fromEntries(Object.keys(PASSES).map((pass) => [pass, new GemmTaskList()])) as Record<
  Pass,
  GemmTaskList
>;

type Sinks = Record<"first" | "middle" | "last", (task: GemmTask) => void>;

const FORWARD: Sinks = {
  first: (task) => lists.first.add(task),
  middle: (task) => lists.middle.add(task),
  last: (task) => lists.last.add(task),
};
const lastBackwards = (task: GemmTask): void => lists.lastBackwards.add(byRight(task));

/** By the place of a port in its form. */
const DERIVATIVES: Three<Sinks> = [
  {
    first: (task) => lists.byFirst.add(byTransposedLeft(task)),
    middle: (task) => lists.middleBackwards.add(byLeft(task)),
    last: lastBackwards,
  },
  { ...FORWARD, last: (task) => lists.byLast.add(byTransposedLeft(task)) },
  { ...FORWARD, middle: (task) => lists.byMiddle.add(byRight(task)), last: lastBackwards },
];

/** A product with no terms or no rows, which stands for zeros in C or, run backwards, in B. */
function emptyTask(m: number, n: number, k: number, at: number): GemmTask {
  return { m, n, k, a: 0, aRow: 0, aColumn: 0, b: k && at, bRow: n, bColumn: 1, c: m && at, cRow: n, factor: 1 };
}

/** The columns of T or U that go with one stack and one charge of the third leg. `at` counts columns before them. */
interface Band {
  charge: Charge;
  count: number;
  stack: number;
  /** The stack's matrices, by the charge that the rows have. */
  sectors: Map<Charge, Sector[]>;
  /** The block of ψ or σ, and its fused charge. */
  place: Placed;
  fused: Charge;
  at: number;
}

/** All that happens to the rows of one fused charge. */
interface Slab {
  t: Map<number, Band>;
  u: Map<number, Band>;
  links: { from: Band; to: Band; stack: number; factor: number }[];
  tWidth: number;
  uWidth: number;
}

function slabsOf(frame: NodeFrame, { ports, blocks }: Form, index: number, rows: LegPair): Map<Charge, Slab> {
  const { symmetry, junction, sectors, starts } = frame;
  const slabs = new Map<Charge, Slab>();
  const bandOf = (slab: Slab, role: 0 | 1, stack: number, fused: Charge, place: Placed): Band => {
    const [bands, key] = [role === 0 ? slab.t : slab.u, stack * 256 + spinOf(fused)];
    let band = bands.get(key);
    if (band) return band;
    const port = ports[role];
    const { charge, count } = junction.stacks[port].groups[stack];
    const width = role === 0 ? "tWidth" : "uWidth";
    const byCharge = sectors[port].by(role === 0 ? "bra" : "ket", charge);
    bands.set(
      key,
      (band = { charge, count, stack: starts[port][stack], sectors: byCharge, place, fused, at: slab[width] }),
    );
    slab[width] += count * place.columns;
    return band;
  };
  for (const block of blocks) {
    const [a, b, c] = block.map((stack, role) => junction.stacks[ports[role]].groups[stack]);
    const both = symmetry.dual(c.charge);
    for (const sector of sectors[ports[2]].of(c.charge).list.values()) {
      const [ket, bra] = [symmetry.dual(sector.ket), symmetry.dual(sector.bra)];
      const [source, target] = [frame.kets[index].layout.places.get(ket), frame.bras[index].layout.places.get(bra)];
      if (!source || !target || (frame.isDiagonal && ket !== bra)) continue;
      for (const between of symmetry.fuse(ket, a.charge)) {
        const overlap = rows.leg.has(between) ? regroup(symmetry, ket, a.charge, between, b.charge, both, bra) : 0;
        if (overlap === 0) continue;
        let slab = slabs.get(between);
        if (!slab) slabs.set(between, (slab = { t: new Map(), u: new Map(), links: [], tWidth: 0, uWidth: 0 }));
        slab.links.push({
          from: bandOf(slab, 0, block[0], ket, source),
          to: bandOf(slab, 1, block[1], bra, target),
          stack: starts[ports[2]][block[2]] + c.count * sector.at,
          factor: overlap * facingFactor(symmetry, ket, both, bra),
        });
      }
    }
  }
  return slabs;
}

/** Some consecutive rows of a slab, and where their T and U start. Each band is [row][column], once for each label in T. */
interface Chunk {
  parts: PairPart[];
  rows: number;
  t: number;
  u: number;
}

function firstTasks(frame: NodeFrame, ket: Ordered, band: Band, { parts, rows, t }: Chunk, add: Sinks["first"]): void {
  const { charge, count, place, fused } = band;
  const { columns } = place;
  for (const { first, second, firsts: m, seconds, fused: between, offset } of parts) {
    const n = seconds * columns;
    const c = t + rows * band.at + (offset - parts[0].offset) * columns;
    let isWritten = false;
    for (const sector of band.sectors.get(first) ?? []) {
      const part = frame.isDiagonal && sector.ket !== first ? undefined : ket.pair.find(sector.ket, second, fused);
      if (!part) continue;
      const factor = frame.symmetry.recouple(sector.ket, second, fused, charge, VACUUM, charge, first, second, between);
      if (factor === 0) continue;
      isWritten = true;
      const [a, b, k] = [band.stack + count * sector.at, ket.start + place.at + part.offset * columns, sector.kets];
      for (let i = 0; i < count; i++)
        add({
          m,
          n,
          k,
          a: a + i * m,
          aRow: 1,
          aColumn: count * m,
          b,
          bRow: n,
          bColumn: 1,
          c: c + i * rows * columns,
          cRow: n,
          factor,
        });
    }
    if (!isWritten) for (let i = 0; i < count; i++) add(emptyTask(m, n, 0, c + i * rows * columns));
  }
}

function middleTasks({ links }: Slab, { rows: m, t, u }: Chunk, add: Sinks["middle"]): void {
  for (const { from, to, stack, factor } of links) {
    const [k, n, c] = [from.place.columns, to.count * to.place.columns, u + m * to.at];
    for (let i = 0; i < from.count; i++) {
      const a = t + m * (from.at + i * k);
      add({ m, n, k, a, aRow: k, aColumn: 1, b: stack + i * n, bRow: from.count * n, bColumn: 1, c, cRow: n, factor });
    }
  }
}

function lastTasks(frame: NodeFrame, bra: Ordered, band: Band, { parts, rows, u }: Chunk, add: Sinks["last"]): void {
  const { charge, count, place, fused } = band;
  const n = place.columns;
  for (const { first, second, firsts, seconds, fused: between, offset } of parts) {
    const k = seconds * count;
    const b = u + rows * band.at + (offset - parts[0].offset) * count * n;
    let isRead = false;
    for (const sector of band.sectors.get(second) ?? []) {
      const part = frame.isDiagonal && sector.bra !== second ? undefined : bra.pair.find(first, sector.bra, fused);
      if (!part) continue;
      const factor = frame.symmetry.recouple(first, second, between, VACUUM, charge, charge, first, sector.bra, fused);
      if (factor === 0) continue;
      isRead = true;
      const [a, c, m] = [band.stack + count * sector.at, bra.start + place.at + part.offset * n, sector.bras];
      for (let x = 0; x < firsts; x++)
        add({
          m,
          n,
          k,
          a,
          aRow: 1,
          aColumn: m,
          b: b + x * k * n,
          bRow: n,
          bColumn: 1,
          c: c + x * m * n,
          cRow: n,
          factor,
        });
    }
    if (!isRead) add(emptyTask(0, n, firsts * k, b));
  }
}

export interface NodeContraction {
  plans: [Pass, GemmPlan][];
  sizes: { t: number; u: number };
}

/** The product, or with `placeIn` the derivative by the stacks of the port that has this place in each form. */
export function planNode(scope: Scope, frame: NodeFrame, placeIn?: (form: Form) => number): NodeContraction {
  const most = scope.mayUseGpu ? BATCH_NUMBERS.gpu : BATCH_NUMBERS.cpu;
  const { plans, sizes }: NodeContraction = { plans: [], sizes: { t: 0, u: 0 } };
  let [t, u] = [0, 0];
  const close = (): void => {
    for (const [pass, list] of Object.entries(lists) as [Pass, GemmTaskList][]) {
      if (list.count > 0) plans.push([pass, new GemmPlan(list, { accumulate: PASSES[pass][2] === "result" })]);
      list.clear();
    }
    [sizes.t, sizes.u, t, u] = [Math.max(sizes.t, t), Math.max(sizes.u, u), 0, 0];
  };
  for (const list of Object.values(lists)) list.clear();
  frame.junction.forms.forEach((form, index) => {
    const sinks = placeIn ? DERIVATIVES[placeIn(form)] : FORWARD;
    const pair = pairOf(frame.symmetry, frame.sectors[form.ports[0]].braLeg, frame.sectors[form.ports[1]].ketLeg);
    for (const [between, slab] of slabsOf(frame, form, index, pair)) {
      const all = pair.parts.get(between)!;
      const enough = Math.max(LEAST_ROWS, most / (slab.tWidth + slab.uWidth));
      for (let next = 0; next < all.length;) {
        const chunk: Chunk = { parts: [], rows: 0, t, u };
        for (; next < all.length && chunk.rows < enough; next++) {
          chunk.parts.push(all[next]);
          chunk.rows += all[next].firsts * all[next].seconds;
        }
        for (const band of slab.t.values()) firstTasks(frame, frame.kets[index], band, chunk, sinks.first);
        middleTasks(slab, chunk, sinks.middle);
        for (const band of slab.u.values()) lastTasks(frame, frame.bras[index], band, chunk, sinks.last);
        t += chunk.rows * slab.tWidth;
        u += chunk.rows * slab.uWidth;
        if (t + u > most) close();
      }
    }
  });
  close();
  return { plans, sizes };
}

/** Adds to `result`. */
export function contractNode(scope: Scope, { plans, sizes }: NodeContraction, given: Omit<Buffers, "t" | "u">): void {
  using work = scope.child();
  const buffers = { ...given, t: work.empty([sizes.t]), u: work.empty([sizes.u]) };
  for (const [pass, plan] of plans) {
    const [left, right, target] = PASSES[pass];
    work.gemm(plan, buffers[left], buffers[right], buffers[target]);
  }
}
