/**
 * The operators of a block, one for each label of a cut. The matrices of a group between two charges are stored together
 * as [ket][label][bra]. Contracting either outer index is then one matrix product, and so is summing over ket and label.
 */
import { byLeft } from "../../compute/gemm-derivatives.ts";
import { GemmPlan, type GemmTask, GemmTaskList } from "../../compute/gemm-plan.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import type { Fusion, Leg } from "./blocks.ts";
import type { Site } from "./sites.ts";
import { type Charge, spinOf, type Symmetry } from "./symmetry.ts";
import type { Channel, Coupling, LabelGroup, Transfer } from "./transfer.ts";

/**
 * Names a matrix among those of one operator, where the ket fixes all of the bra but its spin. Planning looks up millions
 * of these, and a map is several times faster with keys below 2³⁰.
 */
export function sectorKey(ket: Charge, bra: Charge): number {
  return (ket << 4) | (((spinOf(bra) - spinOf(ket)) >> 1) & 15);
}

/** One matrix of an operator. `at` counts within a single operator, so a group's stack starts at `at` times its count. */
export interface Sector {
  ket: Charge;
  bra: Charge;
  kets: number;
  bras: number;
  at: number;
}

/** Which matrices an operator of each charge has between two legs. */
export class Sectors {
  private readonly known = new Map<Charge, { list: Map<number, Sector>; size: number }>();

  private readonly indexes = {
    bra: new Map<Charge, Map<Charge, Sector[]>>(),
    ket: new Map<Charge, Map<Charge, Sector[]>>(),
  };

  constructor(
    readonly symmetry: Symmetry,
    readonly braLeg: Leg,
    readonly ketLeg: Leg,
  ) {}

  of(charge: Charge): { list: Map<number, Sector>; size: number } {
    let sectors = this.known.get(charge);
    if (sectors) return sectors;
    this.known.set(charge, (sectors = { list: new Map(), size: 0 }));
    for (const [ket, kets] of this.ketLeg) {
      for (const bra of this.symmetry.fuse(ket, charge)) {
        const bras = this.braLeg.get(bra);
        if (!bras) continue;
        sectors.list.set(sectorKey(ket, bra), { ket, bra, kets, bras, at: sectors.size });
        sectors.size += kets * bras;
      }
    }
    return sectors;
  }

  /** The matrices of an operator, by the charge of their bra or of their ket. */
  by(side: "bra" | "ket", charge: Charge): Map<Charge, Sector[]> {
    let index = this.indexes[side].get(charge);
    if (index) return index;
    this.indexes[side].set(charge, (index = new Map<Charge, Sector[]>()));
    for (const sector of this.of(charge).list.values())
      if (!index.get(sector[side])?.push(sector)) index.set(sector[side], [sector]);
    return index;
  }

  /** Where each group starts if they lie one after another. The last number is the size of all. */
  starts(groups: readonly LabelGroup[]): number[] {
    const starts = [0];
    for (const { charge, count } of groups) starts.push(starts.at(-1)! + count * this.of(charge).size);
    return starts;
  }
}

export interface Boundary {
  sectors: Sectors;
  groups: readonly LabelGroup[];
  tensor: Tensor;
}

/** A stack of matrices that, times `factor`, is part of a group's operators between two fused charges. */
export interface Piece {
  ketOffset: number;
  kets: number;
  braOffset: number;
  bras: number;
  at: number;
  factor: number;
}

export interface Transition {
  ket: Charge;
  bra: Charge;
  pieces: Piece[];
}

/** The operators of a block and a site together. Their Kronecker products are never formed. */
export interface Side {
  groups: readonly LabelGroup[];
  tensor: Tensor;
  /** By `sectorKey(ket, bra)`. */
  transitions(group: number): Map<number, Transition>;
}

/** A tensor of zeros that is made where it will be used, so that none have to travel to a GPU. */
export function cleared(scope: Scope, size: number, any: Tensor): Tensor {
  const tensor = scope.empty([size]);
  const task = { m: 1, n: size, k: 0, a: 0, aRow: 0, aColumn: 0, b: 0, bRow: 0, bColumn: 0, c: 0, cRow: size };
  scope.gemm(new GemmPlan([task]), any, any, tensor);
  return tensor;
}

/** A boundary as it is, for a window whose columns have no site. */
export function plainSide({ sectors, groups, tensor }: Boundary): Side {
  const starts = sectors.starts(groups);
  const known: Map<number, Transition>[] = [];
  const transitions = (group: number): Map<number, Transition> => {
    const { charge, count } = groups[group];
    return (known[group] ??= new Map(
      [...sectors.of(charge).list].map(([key, { ket, bra, kets, bras, at }]) => [
        key,
        { ket, bra, pieces: [{ ketOffset: 0, kets, braOffset: 0, bras, at: starts[group] + count * at, factor: 1 }] },
      ]),
    ));
  };
  return { groups, tensor, transitions };
}

/** Calls `visit` for each sector of each coupling, with the product that applies its matrix at the sector's first ket. */
export function forEachMixing(
  { sectors, groups }: Boundary,
  transfer: Transfer,
  visit: (task: GemmTask, kets: number, coupling: Coupling) => void,
): void {
  const sources = sectors.starts(groups);
  let start = 0;
  for (const { count: m, channels } of transfer.groups) {
    for (const { charge, couplings } of channels) {
      const { list, size } = sectors.of(charge);
      for (const coupling of couplings) {
        const k = groups[coupling.source].count;
        for (const { kets, bras: n, at } of list.values()) {
          const [b, c] = [sources[coupling.source] + k * at, start + m * at];
          visit({ m, n, k, a: coupling.at, aRow: k, aColumn: 1, b, bRow: n, bColumn: 1, c, cRow: n }, kets, coupling);
        }
      }
      start += m * size;
    }
  }
}

/** Steps a mixing product through the kets of its sector. The task is changed in place. */
export function forEachKet(task: GemmTask, kets: number, visit: (task: GemmTask) => void): void {
  for (let ket = 0; ket < kets; ket++, task.b += task.k * task.n, task.c += task.m * task.n) visit(task);
}

/** By pass. Plans copy their tasks, so these grow once and serve them all. */
const mixingLists: GemmTaskList[] = [];

function planMixing(boundary: Boundary, transfer: Transfer): GemmPlan[] {
  mixingLists.forEach((list) => list.clear());
  const listOf = (pass: number): GemmTaskList => (mixingLists[pass] ??= new GemmTaskList());
  const addRun = (pass: number, n: number, a: number, b: number, c: number): void =>
    listOf(pass).add({ m: 1, n, k: 1, a, aRow: 0, aColumn: 0, b, bRow: 0, bColumn: 1, c, cRow: 0 });
  forEachMixing(boundary, transfer, (task, kets, { runs }) => {
    if (!runs) return forEachKet(task, kets, (own) => listOf(0).add(own));
    const { m, n, k, b, c } = task;
    for (const { row, column, length, at, pass } of runs) {
      // A run of two whole groups goes on from one ket to the next.
      if (length === m && length === k) addRun(pass + 1, kets * m * n, at, b, c);
      else
        for (let ket = 0; ket < kets; ket++)
          addRun(pass + 1, length * n, at, b + (ket * k + column) * n, c + (ket * m + row) * n);
    }
  });
  return mixingLists.filter(({ count }) => count > 0).map((list) => new GemmPlan(list, { accumulate: true }));
}

/** Adds a block's operators into `target`, which has a stack for each channel of the transfer. */
export function mix(scope: Scope, boundary: Boundary, transfer: Transfer, target: Tensor): void {
  const values = scope.tensor(transfer.values);
  for (const plan of planMixing(boundary, transfer)) scope.gemm(plan, values, boundary.tensor, target);
}

/** From the derivative by what `mix` makes, adds each string's part of the value to its element. */
export async function termDerivatives(
  scope: Scope,
  boundary: Boundary,
  transfer: Transfer,
  byMixed: Tensor,
  elements: Float64Array,
): Promise<void> {
  const tasks = new GemmTaskList();
  forEachMixing(
    boundary,
    transfer,
    (stack, kets, { terms }) => terms.length > 0 && forEachKet(stack, kets, (own) => tasks.add(byLeft(own))),
  );
  if (tasks.count === 0) return;
  const byValues = cleared(scope, transfer.values.length, byMixed);
  scope.gemm(new GemmPlan(tasks), byMixed, boundary.tensor, byValues);
  const derivatives = await scope.read(byValues);
  for (const { couplings } of transfer.groups.flatMap(({ channels }) => channels)) {
    for (const { terms } of couplings)
      for (const [string, place, value] of terms) elements[string] += value * derivatives[place];
  }
}

function addTransitions(
  found: Map<number, Transition>,
  sectors: Sectors,
  group: LabelGroup,
  { charge, operator }: Channel,
  start: number,
  fusions: { bra: Fusion; ket: Fusion },
): void {
  const { symmetry, states }: Site = fusions.ket.site;
  for (const { ket, bra, kets, bras, at } of sectors.of(charge).list.values()) {
    for (const element of operator.elements) {
      for (const from of fusions.ket.parts[element.ket].get(ket)!) {
        for (const to of fusions.bra.parts[element.bra].get(bra)!) {
          const overlap = symmetry.recouple(
            ket,
            states[element.ket],
            from.fused,
            charge,
            operator.charge,
            group.charge,
            bra,
            states[element.bra],
            to.fused,
          );
          if (overlap === 0) continue;
          const key = sectorKey(from.fused, to.fused);
          let transition = found.get(key);
          if (!transition) found.set(key, (transition = { ket: from.fused, bra: to.fused, pieces: [] }));
          transition.pieces.push({
            ketOffset: from.offset,
            kets,
            braOffset: to.offset,
            bras,
            at: start + group.count * at,
            factor: overlap * element.value,
          });
        }
      }
    }
  }
}

/** Sums the block's operators into the channels of the next cut's groups. The tensor belongs to `scope`. */
export function enlarge(
  scope: Scope,
  boundary: Boundary,
  transfer: Transfer,
  fusions: { bra: Fusion; ket: Fusion },
): Side {
  const { sectors } = boundary;
  let size = 0;
  const starts = transfer.groups.map(({ count, channels }) =>
    channels.map(({ charge }) => (size += count * sectors.of(charge).size) - count * sectors.of(charge).size),
  );
  const tensor = cleared(scope, size, boundary.tensor);
  mix(scope, boundary, transfer, tensor);

  const known: Map<number, Transition>[] = [];
  const transitions = (index: number): Map<number, Transition> => {
    if (known[index]) return known[index];
    const group = transfer.groups[index];
    known[index] = new Map();
    group.channels.forEach((channel, k) =>
      addTransitions(known[index], sectors, group, channel, starts[index][k], fusions),
    );
    return known[index];
  };
  return { groups: transfer.groups, tensor, transitions };
}
