/**
 * Tensors of three legs coupled to the vacuum, ((first second) third). They are block matrices whose rows are the first two
 * legs fused, so each block of three charges is a contiguous array [first][second][third].
 */
import { Layout, type Leg } from "../blocks.ts";
import { type Charge, swapPhase, type Symmetry, VACUUM } from "../symmetry.ts";
import { mapThree, type Port, type Three } from "./shape.ts";

/** The rows of a fused charge that come from one charge of each leg. */
export interface PairPart {
  first: Charge;
  second: Charge;
  firsts: number;
  seconds: number;
  fused: Charge;
  offset: number;
}

export class LegPair {
  readonly leg = new Map<Charge, number>();
  /** By fused charge, in the order of the rows. */
  readonly parts = new Map<Charge, PairPart[]>();
  private readonly byCharges = new Map<Charge, Map<Charge, PairPart[]>>();

  constructor(symmetry: Symmetry, firstLeg: Leg, secondLeg: Leg) {
    for (const [first, firsts] of firstLeg) {
      const bySecond = new Map<Charge, PairPart[]>();
      this.byCharges.set(first, bySecond);
      for (const [second, seconds] of secondLeg) {
        const parts = symmetry.fuse(first, second).map((fused) => {
          const part = { first, second, firsts, seconds, fused, offset: this.leg.get(fused) ?? 0 };
          this.leg.set(fused, part.offset + firsts * seconds);
          if (!this.parts.get(fused)?.push(part)) this.parts.set(fused, [part]);
          return part;
        });
        bySecond.set(second, parts);
      }
    }
  }

  find(first: Charge, second: Charge, fused: Charge): PairPart | undefined {
    const parts = this.byCharges.get(first)?.get(second);
    if (parts) for (const part of parts) if (part.fused === fused) return part;
    return undefined;
  }
}

const pairs = new WeakMap<Leg, WeakMap<Leg, LegPair>>();

/** A boundary's legs meet again in every plan of a step, so their pairs are kept while they live. */
export function pairOf(symmetry: Symmetry, first: Leg, second: Leg): LegPair {
  if (!pairs.has(first)) pairs.set(first, new WeakMap());
  const known = pairs.get(first)!;
  if (!known.has(second)) known.set(second, new LegPair(symmetry, first, second));
  return known.get(second)!;
}

export interface Triple {
  pair: LegPair;
  layout: Layout;
}

export function tripleOf(symmetry: Symmetry, [first, second, third]: Three<Leg>): Triple {
  const pair = pairOf(symmetry, first, second);
  return { pair, layout: new Layout(pair.leg, (charge) => third.get(symmetry.dual(charge))) };
}

/** The sign with which three charges coupled to the vacuum take a new order. Place k is taken by charge `order[k]`. */
export function reorderPhase(symmetry: Symmetry, charges: Three<Charge>, order: Three<Port>): number {
  const { dual } = symmetry;
  let [a, b, c] = charges;
  let [x, y] = [order.indexOf(0), order.indexOf(1)];
  const z = order.indexOf(2);
  let phase = 1;
  if (x > y) [phase, a, b, x, y] = [swapPhase(symmetry, a, b, dual(c)), b, a, y, x];
  if (y > z) [phase, b, c, y] = [phase * symmetry.recouple(a, b, dual(c), c, VACUUM, c, dual(b), b, VACUUM), c, b, z];
  if (x > y) phase *= swapPhase(symmetry, a, b, dual(c));
  return Math.sign(phase);
}

/** The same tensors with their legs in another order. `ports` names the legs, in the order before and the order after. */
export class Reordering implements Triple {
  readonly pair: LegPair;
  readonly layout: Layout;
  /** For each element, its new place counted from 1, with its sign. */
  private readonly places: Int32Array;

  constructor(symmetry: Symmetry, legs: Three<Leg>, source: Triple, ports: { from: Three<Port>; to: Three<Port> }) {
    const order = mapThree(ports.to, (port) => ports.from.indexOf(port) as Port);
    ({ pair: this.pair, layout: this.layout } = tripleOf(
      symmetry,
      mapThree(ports.to, (port) => legs[port]),
    ));
    const places = (this.places = new Int32Array(source.layout.size));
    let used = 0;
    for (const [fused, { columns }] of source.layout.places) {
      for (const { first, second, firsts, seconds } of source.pair.parts.get(fused)!) {
        const charges = [first, second, symmetry.dual(fused)] as const;
        const part = this.pair.find(charges[order[0]], charges[order[1]], symmetry.dual(charges[order[2]]))!;
        const block = this.layout.places.get(part.fused)!;
        const strides = [0, 0, 0];
        [strides[order[0]], strides[order[1]], strides[order[2]]] = [part.seconds * block.columns, block.columns, 1];
        const [start, sign] = [1 + block.at + part.offset * block.columns, reorderPhase(symmetry, charges, order)];
        for (let i = 0; i < firsts; i++) {
          for (let j = 0; j < seconds; j++) {
            const row = start + i * strides[0] + j * strides[1];
            for (let k = 0; k < columns; k++) places[used++] = sign * (row + k * strides[2]);
          }
        }
      }
    }
  }

  forward(values: Float64Array, result: Float64Array = new Float64Array(values.length)): Float64Array {
    const { places } = this;
    for (let at = 0; at < places.length; at++) result[Math.abs(places[at]) - 1] = Math.sign(places[at]) * values[at];
    return result;
  }

  addBackward(reordered: Float64Array, total: Float64Array): void {
    const { places } = this;
    for (let at = 0; at < places.length; at++) total[at] += Math.sign(places[at]) * reordered[Math.abs(places[at]) - 1];
  }
}
