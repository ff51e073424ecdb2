/** Block-sparse matrices between legs. A tensor with three legs is such a matrix whose rows remember how they were fused. */
import { type Matrix, multiply, transpose, zeros } from "../../math/matrix.ts";
import { scale } from "../../math/vector.ts";
import type { Site } from "./sites.ts";
import { type Charge, swapPhase, type Symmetry, turnPhase, VACUUM } from "./symmetry.ts";

/** The number of multiplets of each charge. */
export type Leg = ReadonlyMap<Charge, number>;

/** By the charge of the rows. A block that is absent is zero. */
export type Blocks = Map<Charge, Matrix>;

/** The rows of a fused charge that come from one charge of the block and one state of the site. */
export interface Part {
  fused: Charge;
  offset: number;
  size: number;
}

export interface Fusion {
  block: Leg;
  site: Site;
  leg: Leg;
  /** [state of the site], by charge of the block. */
  parts: Map<Charge, Part[]>[];
}

export function dimensionOf(leg: Leg): number {
  return [...leg.values()].reduce((total, size) => total + size, 0);
}

export function fuse(block: Leg, site: Site): Fusion {
  const leg = new Map<Charge, number>();
  const partsOf = (charge: Charge, size: number, state: Charge): Part[] =>
    site.symmetry.fuse(charge, state).map((fused) => {
      const offset = leg.get(fused) ?? 0;
      leg.set(fused, offset + size);
      return { fused, offset, size };
    });
  const parts = site.states.map(
    (state) => new Map([...block].map(([charge, size]) => [charge, partsOf(charge, size, state)])),
  );
  return { block, site, leg, parts };
}

export function mapBlocks(blocks: Blocks, change: (block: Matrix, charge: Charge) => Matrix | undefined): Blocks {
  const changed: Blocks = new Map();
  for (const [charge, block] of blocks) {
    const own = change(block, charge);
    if (own) changed.set(charge, own);
  }
  return changed;
}

export function columnLeg(blocks: Blocks): Leg {
  return new Map([...blocks].map(([charge, { columns }]) => [charge, columns]));
}

/** A state of two blocks, with the other one first. */
export function exchanged(symmetry: Symmetry, state: Blocks): Blocks {
  return new Map(
    [...state].map(([charge, block]) => {
      const [dual, turned] = [symmetry.dual(charge), transpose(block)];
      scale(turned.data, swapPhase(symmetry, charge, dual, VACUUM));
      return [dual, turned];
    }),
  );
}

/** Writes a state's second block in the fused basis that an isometry made it from. */
export function unfolded(symmetry: Symmetry, state: Blocks, isometry: Blocks): Blocks {
  return mapBlocks(state, (block, charge) => {
    const basis = isometry.get(symmetry.dual(charge));
    return basis && multiply(block, transpose(basis));
  });
}

/** Moves a site from the columns of a state to its rows: near (far site) becomes (near site) far. */
export function turned(state: Blocks, from: Fusion, to: Fusion): Blocks {
  const { symmetry, states } = from.site;
  const result: Blocks = new Map();
  for (const [near, block] of state) {
    states.forEach((site, index) => {
      for (const { fused, offset, size } of to.parts[index].get(near)!) {
        const far = symmetry.dual(fused);
        const source = from.parts[index].get(far)?.find((part) => part.fused === symmetry.dual(near));
        if (!source) continue;
        if (!result.has(fused)) result.set(fused, zeros(to.leg.get(fused)!, source.size));
        const [{ data }, phase] = [result.get(fused)!, turnPhase(symmetry, near, site, far)];
        for (let row = 0; row < size; row++) {
          const [read, write] = [row * block.columns + source.offset, (offset + row) * source.size];
          for (let column = 0; column < source.size; column++) data[write + column] = phase * block.data[read + column];
        }
      }
    });
  }
  return result;
}

export interface Placed {
  at: number;
  rows: number;
  columns: number;
}

/** Where the blocks lie in one flat array. */
export class Layout {
  readonly places = new Map<Charge, Placed>();
  readonly size: number = 0;

  /** `columnsOf` is undefined for a charge that has no block. */
  constructor(rowLeg: Leg, columnsOf: (charge: Charge) => number | undefined) {
    for (const [charge, rows] of rowLeg) {
      const columns = columnsOf(charge);
      if (!columns) continue;
      this.places.set(charge, { at: this.size, rows, columns });
      this.size += rows * columns;
    }
  }

  flatten(blocks: Blocks): Float64Array {
    const values = new Float64Array(this.size);
    for (const [charge, { data }] of blocks) values.set(data, this.places.get(charge)!.at);
    return values;
  }

  /** The blocks are views of the array. */
  blocksOf(values: Float64Array): Blocks {
    return new Map(
      [...this.places].map(([charge, { at, rows, columns }]) => [
        charge,
        { rows, columns, data: values.subarray(at, at + rows * columns) },
      ]),
    );
  }
}
