/** The boundaries of ⟨bra| operator |ket⟩ on either side of the centre, and the operator that they make on a window. */
import type { Precision } from "../../compute/operations.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { type Matrix, multiply } from "../../math/matrix.ts";
import { randomVector } from "../../math/random.ts";
import { type Blocks, columnLeg, Layout, mapBlocks } from "./blocks.ts";
import { type Boundary, cleared, enlarge, plainSide, Sectors, type Side } from "./boundary.ts";
import type { Direction, Mpo } from "./mpo.ts";
import { endLeg, type Isometry, type Mps, type Window } from "./mps.ts";
import {
  contract,
  type Contraction,
  type Facing,
  planDiagonal,
  planNoise,
  planNorms,
  planProduct,
  planUpdate,
} from "./products.ts";
import { spareElement, swapPhase, VACUUM } from "./symmetry.ts";

/** Beyond this, the boundaries furthest from the centre leave the heap for ordinary arrays. */
export const RESIDENT_BYTES = 2 ** 29;

/** An operator that makes less than this of a state's squared norm is not raised to full strength in the noise. */
const LEAST_NORM = 1e-6;

/** A state's weight lies in few directions, so few sums of its columns show where noise should go. */
function sketchWidth(columns: number): number {
  return Math.min(columns, 4 + Math.ceil(columns / 12));
}

/** A narrower block whose product with its own transpose is, on average, that of this one. */
function sketched(block: Matrix): Matrix {
  const [rows, columns] = [block.columns, sketchWidth(block.columns)];
  if (columns === rows) return block;
  const data = randomVector(rows * columns, rows).map((value) => value * Math.sqrt(3 / columns));
  return multiply(block, { rows, columns, data });
}

export interface Pair<Item> {
  bra: Item;
  ket: Item;
}

type Kept = Omit<Boundary, "tensor"> & ({ scope: Scope; tensor: Tensor } | { spilled: Float64Array });

/** The operator from the ket's window to the bra's. */
export class WindowOperator implements Disposable {
  private product?: Contraction;

  constructor(
    readonly scope: Scope,
    readonly facing: Facing,
  ) {}

  async apply(vector: Float64Array, result?: Float64Array): Promise<Float64Array> {
    const { near, far, bra } = this.facing;
    using scope = this.scope.child();
    const image = cleared(scope, bra.size, near.tensor);
    contract(scope, (this.product ??= planProduct(scope, this.facing)), scope.tensor(vector), near, far.tensor, image);
    return await scope.read(image, result);
  }

  async diagonal(): Promise<Float64Array> {
    const { near, far, ket } = this.facing;
    using scope = this.scope.child();
    const diagonal = cleared(scope, ket.size, near.tensor);
    scope.gemm(planDiagonal(this.facing), near.tensor, far.tensor, diagonal);
    return await scope.read(diagonal);
  }

  /** The density matrix of what the near side's operators make of some states, estimated from random sums of their columns. */
  async noise(vectors: readonly Float64Array[], density: Layout): Promise<Blocks> {
    const { near, ket } = this.facing;
    using scope = this.scope.child();
    const rows = new Map([...ket.places].map(([charge, place]) => [charge, place.rows]));
    const narrow = new Layout(rows, (charge) => sketchWidth(ket.places.get(charge)!.columns));
    const sketches = vectors.map((vector) => scope.tensor(narrow.flatten(mapBlocks(ket.blocksOf(vector), sketched))));
    const summed = async (plan: Contraction, size: number): Promise<Float64Array> => {
      const total = cleared(scope, size, near.tensor);
      for (const sketch of sketches) contract(scope, plan, sketch, near, undefined, total);
      return await scope.read(total);
    };
    // All operators count alike. Otherwise the block's energy would drown the small ones, which bring the new charges.
    const norms = await summed(planNorms(scope, near, narrow), near.groups.length);
    const weights = near.groups.map(({ count }, group) => count / (norms[group] + count * LEAST_NORM));
    return density.blocksOf(await summed(planNoise(scope, near, narrow, density, weights), density.size));
  }

  [Symbol.dispose](): void {
    this.scope[Symbol.dispose]();
  }
}

export class Environment implements Disposable {
  /** By cut. Each is the block on the side away from the centre. */
  private readonly boundaries: (Kept | undefined)[] = [];

  constructor(
    readonly mpo: Mpo,
    private readonly task: Task,
    private readonly residentBytes: number = RESIDENT_BYTES,
  ) {}

  /** Builds every boundary, for two states with their centres on the first site. */
  async start({ bra, ket }: Pair<Mps>, precision: Precision = "exact"): Promise<void> {
    const { symmetry, sites, charge } = this.mpo;
    for (const [cut, end, own, value] of [
      [0, -1, VACUUM, 1],
      [sites.length, 1, symmetry.dual(charge), spareElement(symmetry, bra.charge, charge, ket.charge)],
    ] as const) {
      const sectors = new Sectors(symmetry, endLeg(bra, end), endLeg(ket, end));
      this.keep(cut, { sectors, groups: [{ charge: own, count: 1 }], spilled: Float64Array.of(value) });
    }
    for (let site = sites.length - 1; site > 0; site--) {
      await this.task.checkpoint();
      using scope = this.task.scope(precision);
      const isometries = { bra: bra.isometries[site], ket: ket.isometries[site] };
      const side = enlarge(scope, this.at(scope, site + 1), this.mpo.transfer(site, -1), {
        bra: isometries.bra.fusion,
        ket: isometries.ket.fusion,
      });
      await this.extend(scope, side, isometries, site, -1);
    }
  }

  /** The boundary at a cut. If it has left the heap, the copy that comes back belongs to `scope`. */
  at(scope: Scope, cut: number): Boundary {
    const kept = this.boundaries[cut]!;
    return "spilled" in kept ? { ...kept, tensor: scope.tensor(kept.spilled) } : kept;
  }

  operatorOn({ bra, ket }: Pair<Window>, { position, direction }: Mps, precision: Precision): WindowOperator {
    const { mpo } = this;
    const { symmetry } = mpo;
    const behind = direction > 0 ? position : position + 1;
    const scope = this.task.scope(precision);
    try {
      const near = enlarge(scope, this.at(scope, behind), mpo.transfer(position, direction), {
        bra: bra.rows,
        ket: ket.rows,
      });
      const ahead = this.at(scope, behind + direction * bra.width);
      const back = direction > 0 ? -1 : 1;
      const far =
        bra.width === 1
          ? plainSide(ahead)
          : enlarge(scope, ahead, mpo.transfer(position + direction, back), { bra: bra.columns, ket: ket.columns });
      const phases = near.groups.map(({ charge }) =>
        direction > 0 ? 1 : swapPhase(symmetry, symmetry.dual(charge), charge, VACUUM),
      );
      return new WindowOperator(scope, {
        symmetry,
        near,
        far,
        phase: (group) => phases[group],
        bra: bra.layout,
        ket: ket.layout,
      });
    } catch (error) {
      scope[Symbol.dispose]();
      throw error;
    }
  }

  /** Makes the boundary that ends with `site`, from that block's side and the isometries that the states now have there. */
  async extend(
    work: Scope,
    side: Side,
    { bra, ket }: Pair<Isometry>,
    site: number,
    direction: Direction,
  ): Promise<void> {
    const cut = direction > 0 ? site + 1 : site;
    const sectors = new Sectors(this.mpo.symmetry, columnLeg(bra.blocks), columnLeg(ket.blocks));
    const layoutOf = ({ fusion, blocks }: Isometry): Layout =>
      new Layout(fusion.leg, (charge) => blocks.get(charge)?.columns);
    const bases = { bra: layoutOf(bra), ket: layoutOf(ket) };
    const scope = work.child();
    const kept = { sectors, groups: side.groups, scope, tensor: side.tensor };
    this.keep(cut, kept);
    kept.tensor = cleared(scope, sectors.starts(side.groups).at(-1)!, side.tensor);
    const [ketBasis, braBasis] = [bases.ket.flatten(ket.blocks), bases.bra.flatten(bra.blocks)].map((own) =>
      work.tensor(own),
    );
    contract(work, planUpdate(work, side, bases, sectors), ketBasis, side, braBasis, kept.tensor);
    await this.spillFarFrom(cut);
  }

  [Symbol.dispose](): void {
    for (const cut of this.boundaries.keys()) this.keep(cut, undefined);
  }

  private keep(cut: number, boundary: Kept | undefined): void {
    const old = this.boundaries[cut];
    if (old && "scope" in old) old.scope[Symbol.dispose]();
    this.boundaries[cut] = boundary;
  }

  private async spillFarFrom(centre: number): Promise<void> {
    let bytes = 0;
    for (const cut of [...this.boundaries.keys()].sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre))) {
      const kept = this.boundaries[cut];
      if (!kept || "spilled" in kept) continue;
      bytes += 8 * kept.tensor.size;
      if (bytes > this.residentBytes && cut !== centre)
        this.keep(cut, { sectors: kept.sectors, groups: kept.groups, spilled: await kept.scope.read(kept.tensor) });
    }
  }
}
