/**
 * The contractions of a sweep, as plans of matrix products. Each starts by applying a side's operators to the rows of a
 * block matrix, and ends by contracting that half product with something else. The halves are made a batch at a time, so
 * that they stay in the cache; a GPU gets few and large batches.
 */
import { GemmPlan, type GemmTask, GemmTaskList } from "../../compute/gemm-plan.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import type { Layout } from "./blocks.ts";
import { sectorKey, type Sectors, type Side, type Transition } from "./boundary.ts";
import { type Charge, facingFactor, type Symmetry } from "./symmetry.ts";

const BATCH_NUMBERS = { cpu: 2 ** 17, gpu: 2 ** 23 };

/** The rows of a half product that belong to one part of the bra, as [column of the operand][label][row]. */
interface Strip {
  braOffset: number;
  bras: number;
  at: number;
}

/** What becomes of one transition's half product. Only the operand's columns from `start` to `end` are needed. */
interface Ending {
  start: number;
  end: number;
  tasks(strips: Strip[], add: (task: GemmTask) => void): void;
}

type EndingOf = (group: number, transition: Transition, columns: number) => Ending | undefined;

/** The operand times the side gives a batch of halves, and those times another tensor are added to the result. */
export interface Contraction {
  batches: { first: GemmPlan; second: GemmPlan }[];
  halfSize: number;
}

/** Runs a contraction backwards, for its derivative: the second tasks then make the halves, and the first use them. */
export type Reversal = Record<"first" | "second", (task: GemmTask) => GemmTask>;

/** Plans copy their tasks, so these grow once and serve them all. */
const [making, spending] = [new GemmTaskList(), new GemmTaskList()];

function planHalves(scope: Scope, side: Side, operand: Layout, endingOf: EndingOf, reversal?: Reversal): Contraction {
  const most = scope.mayUseGpu ? BATCH_NUMBERS.gpu : BATCH_NUMBERS.cpu;
  const contraction: Contraction = { batches: [], halfSize: 0 };
  making.clear();
  spending.clear();
  const addFirst = (task: GemmTask): void => (reversal ? spending.add(reversal.first(task)) : making.add(task));
  const addSecond = (task: GemmTask): void => (reversal ? making.add(reversal.second(task)) : spending.add(task));
  let used = 0;
  const close = (): void => {
    if (used > 0)
      contraction.batches.push({ first: new GemmPlan(making), second: new GemmPlan(spending, { accumulate: true }) });
    contraction.halfSize = Math.max(contraction.halfSize, used);
    making.clear();
    spending.clear();
    used = 0;
  };
  side.groups.forEach(({ count }, group) => {
    for (const transition of side.transitions(group).values()) {
      const place = operand.places.get(transition.ket);
      const ending = place && endingOf(group, transition, place.columns);
      if (!ending) continue;
      const m = ending.end - ending.start;
      const strips: Strip[] = [];
      for (const { ketOffset, kets, braOffset, bras, at, factor } of transition.pieces) {
        const n = count * bras;
        let strip = strips.find((own) => own.braOffset === braOffset);
        if (!strip) {
          strips.push((strip = { braOffset, bras, at: used }));
          used += m * n;
        }
        const a = place.at + ketOffset * place.columns + ending.start;
        addFirst({
          m,
          n,
          k: kets,
          a,
          aRow: 1,
          aColumn: place.columns,
          b: at,
          bRow: n,
          bColumn: 1,
          c: strip.at,
          cRow: n,
          factor,
        });
      }
      ending.tasks(strips, addSecond);
      if (used > most) close();
    }
  });
  close();
  return contraction;
}

/** Adds to `result`. Without `other`, the halves are contracted with themselves. */
export function contract(
  scope: Scope,
  { batches, halfSize }: Contraction,
  operand: Tensor,
  side: Side,
  other: Tensor | undefined,
  result: Tensor,
): void {
  using work = scope.child();
  const halves = work.empty([halfSize]);
  for (const { first, second } of batches) {
    work.gemm(first, operand, side.tensor, halves);
    work.gemm(second, halves, other ?? halves, result);
  }
}

/** Σ over labels of [near far], on the states of a window. `phase` is that of each group in this order. */
export interface Facing {
  symmetry: Symmetry;
  near: Side;
  far: Side;
  phase(group: number): number;
  bra: Layout;
  ket: Layout;
}

function opposite(
  { symmetry, near, far, phase }: Facing,
  group: number,
  ket: Charge,
  bra: Charge,
): { pieces: Transition["pieces"]; factor: number } | undefined {
  const [ketDual, braDual] = [symmetry.dual(ket), symmetry.dual(bra)];
  const pieces = far.transitions(group).get(sectorKey(ketDual, braDual))?.pieces;
  return pieces && { pieces, factor: phase(group) * facingFactor(symmetry, ket, near.groups[group].charge, bra) };
}

function productEnding(facing: Facing): EndingOf {
  return (group, { ket, bra }) => {
    const place = facing.bra.places.get(bra);
    const found = place && opposite(facing, group, ket, bra);
    if (!found) return undefined;
    const { pieces, factor } = found;
    const { count } = facing.near.groups[group];
    const start = pieces.reduce((least, { ketOffset }) => Math.min(least, ketOffset), pieces[0].ketOffset);
    const end = pieces.reduce((most, { ketOffset, kets }) => Math.max(most, ketOffset + kets), 0);
    const tasks: Ending["tasks"] = (strips, add) => {
      for (const { braOffset, bras: m, at } of strips) {
        for (const piece of pieces) {
          const a = at + (piece.ketOffset - start) * count * m;
          const c = place.at + braOffset * place.columns + piece.braOffset;
          const n = piece.bras;
          add({
            m,
            n,
            k: piece.kets * count,
            a,
            aRow: 1,
            aColumn: m,
            b: piece.at,
            bRow: n,
            bColumn: 1,
            c,
            cRow: place.columns,
            factor: factor * piece.factor,
          });
        }
      }
    };
    return { start, end, tasks };
  };
}

/** The operator on a state: contract the state, the near side and the far side's tensor. */
export function planProduct(scope: Scope, facing: Facing, reversal?: Reversal): Contraction {
  return planHalves(scope, facing.near, facing.ket, productEnding(facing), reversal);
}

/** The operator's diagonal, from the near side's tensor and the far side's, where bra and ket are one layout. */
export function planDiagonal(facing: Facing): GemmPlan {
  const tasks = new GemmTaskList();
  const isDiagonal = ({ ketOffset, braOffset }: Transition["pieces"][number]): boolean => ketOffset === braOffset;
  facing.near.groups.forEach(({ count: k }, group) => {
    for (const [charge, { at, columns }] of facing.ket.places) {
      const own = facing.near.transitions(group).get(sectorKey(charge, charge))?.pieces;
      const other = own && opposite(facing, group, charge, charge);
      for (const left of other ? own.filter(isDiagonal) : []) {
        for (const right of other!.pieces.filter(isDiagonal)) {
          const [m, n, c] = [left.kets, right.kets, at + left.ketOffset * columns + right.ketOffset];
          const factor = other!.factor * left.factor * right.factor;
          tasks.add({
            m,
            n,
            k,
            a: left.at,
            aRow: k * m + 1,
            aColumn: m,
            b: right.at,
            bRow: n,
            bColumn: k * n + 1,
            c,
            cRow: columns,
            factor,
          });
        }
      }
    }
  });
  return new GemmPlan(tasks, { accumulate: true });
}

/** A side in new bases: contract the ket's basis, the side and the bra's basis. */
export function planUpdate(
  scope: Scope,
  side: Side,
  bases: { bra: Layout; ket: Layout },
  sectors: Sectors,
): Contraction {
  const starts = sectors.starts(side.groups);
  const ending: EndingOf = (group, { ket, bra }, end) => {
    const { charge, count } = side.groups[group];
    const sector = sectors.of(charge).list.get(sectorKey(ket, bra));
    if (!sector) return undefined;
    const [m, n, c] = [end * count, sector.bras, starts[group] + count * sector.at];
    const tasks: Ending["tasks"] = (strips, add) => {
      for (const { braOffset, bras: k, at } of strips)
        add({
          m,
          n,
          k,
          a: at,
          aRow: k,
          aColumn: 1,
          b: bases.bra.places.get(bra)!.at + braOffset * n,
          bRow: n,
          bColumn: 1,
          c,
          cRow: n,
        });
    };
    return { start: 0, end, tasks };
  };
  return planHalves(scope, side, bases.ket, ending);
}

/** For each group of a side, Σ |O ψ|² over its operators. */
export function planNorms(scope: Scope, side: Side, state: Layout): Contraction {
  const ending: EndingOf = (group, _, end) => {
    const tasks: Ending["tasks"] = (strips, add) => {
      for (const { bras, at } of strips) {
        const k = end * side.groups[group].count * bras;
        add({ m: 1, n: 1, k, a: at, aRow: 0, aColumn: 1, b: at, bRow: 1, bColumn: 0, c: group, cRow: 1 });
      }
    };
    return { start: 0, end, tasks };
  };
  return planHalves(scope, side, state, ending);
}

/**
 * White's perturbation of the density matrix, Σ (O ψ)(O ψ)ᵀ over a side's operators (Phys. Rev. B 72, 180403, 2005),
 * with a weight for each group.
 */
export function planNoise(
  scope: Scope,
  side: Side,
  state: Layout,
  density: Layout,
  weights?: ArrayLike<number>,
): Contraction {
  const ending: EndingOf = (group, { bra }, end) => {
    const place = density.places.get(bra);
    if (!place) return undefined;
    const k = end * side.groups[group].count;
    const tasks: Ending["tasks"] = (strips, add) => {
      for (const { braOffset: row, bras: m, at: a } of strips) {
        for (const { braOffset: column, bras: n, at: b } of strips)
          add({
            m,
            n,
            k,
            a,
            aRow: 1,
            aColumn: m,
            b,
            bRow: n,
            bColumn: 1,
            c: place.at + row * place.columns + column,
            cRow: place.columns,
            factor: weights?.[group],
          });
      }
    };
    return { start: 0, end, tasks };
  };
  return planHalves(scope, side, state, ending);
}
