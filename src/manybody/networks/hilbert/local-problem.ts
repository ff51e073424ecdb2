/**
 * The Hamiltonian among the products |left state, orbital, right state⟩ at the centre (eq. 45). The ket's centre particle
 * lies in the same orbital as the bra's, or before it, or after it. The first case needs only fixed boundaries. In the
 * others the trial vector enters the boundaries of one flank, which carry it to the bra's orbital.
 */
import type { Scope } from "../../../compute/scope.ts";
import type { Matrix } from "../../../math/matrix.ts";
import { range } from "../../../math/vector.ts";
import { type Blocks, mapBlocks } from "../blocks.ts";
import { minus, plus } from "../site-matrices.ts";
import { type Charge, pairKey } from "../symmetry.ts";
import type { Flank, Location, Sector, Stack, Visit } from "./flank.ts";
import { FockView } from "./fock-view.ts";
import { planOf, Program, Value } from "./program.ts";
import { countBefore, type HilbertMps, type Root, statesJoined } from "./state.ts";

/** A block of the centre, without numbers. */
interface Slot extends Matrix {
  at: number;
}

const NOTHING = new Float64Array(0);

export class LocalProblem implements Disposable {
  /** The number of products that the graph allows. Vectors list only those. */
  readonly size: number;
  private readonly slots: Map<Charge, Slot>[];
  /** Their places among all. */
  private readonly allowed: Int32Array;
  private readonly program: Program;
  private readonly image = new Value();
  private readonly diagonals = new Value();

  constructor(
    scope: Scope,
    private readonly state: HilbertMps,
    private readonly charge: Charge,
  ) {
    const [{ graph, mirror }, left, right] = [state, state.left.at(-1)!, state.right.at(-1)!];
    const allowed: number[] = [];
    this.slots = graph.orbitals.map((own, orbital) => {
      const [slots, seen] = [new Map<Charge, Slot>(), graph.orbitals.length - 1 - orbital];
      for (const before of left.counts.keys()) {
        const after = minus(charge, plus(before, own));
        const joined = [statesJoined(graph, left, before, orbital), statesJoined(mirror, right, after, seen)];
        if (joined.some(({ length }) => length === 0)) continue;
        const [rows, columns] = [countBefore(left, before, orbital), countBefore(right, after, seen)];
        const at = this.image.reserve(rows * columns);
        slots.set(before, { rows, columns, data: NOTHING, at });
        for (const row of joined[0]) for (const column of joined[1]) allowed.push(at + row * columns + column);
      }
      return slots;
    });
    this.allowed = Int32Array.from(allowed);
    this.size = allowed.length;
    this.diagonals.size = this.image.size;
    this.program = new Program(scope);
  }

  /** Makes the fixed boundaries that are missing, and records the rest. */
  async prepare(flanks: readonly Flank[], checkpoint: () => Promise<void>): Promise<void> {
    const { state, charge, program } = this;
    const { length } = state.graph.orbitals;
    [state.left, state.right].forEach((bases, side) => flanks[side].use(bases));
    const visits = [0, 1].map((side) => this.visitOf(flanks, side));
    const depths = [state.left.length - 1, state.right.length - 1];
    for (const orbital of range(0, length).filter((own) => this.slots[own].size > 0)) {
      await checkpoint();
      const cuts = [orbital, length - 1 - orbital];
      const forEachPair = (
        left: Stack,
        right: Stack,
        rest: Charge,
        visit: (a: Sector, b: Sector, slot: Slot) => void,
      ): void => {
        for (const a of left.sectors.values()) {
          const slot = this.slots[orbital].get(a.bra);
          const b = right.sectors.get(
            pairKey(minus(charge, plus(a.bra, state.graph.orbitals[orbital])), minus(rest, a.ket)),
          );
          if (slot && b) visit(a, b, slot);
        }
      };
      const close = ([left, right]: Stack[]): void => {
        const plan = planOf((add) =>
          forEachPair(left, right, charge, ({ kets, labels, at: a }, { at: b }, { rows: m, columns: n, at: c }) => {
            const k = kets * labels;
            add({ m, n, k, a, aRow: k, aColumn: 1, b, bRow: 1, bColumn: k, c, cRow: n });
          }),
        );
        program.add(this.image, [{ plan, a: left, b: right }]);
      };
      const fixed = flanks[1].boundary(visits[1], cuts[1], depths[1], depths[1]);
      const same = flanks[0].half(visits[0], orbital, depths[0], depths[0] + 1, true);
      close([same, fixed]);
      using mixed = flanks[0].mixed(visits[0], { orbital, bras: depths[0], kets: depths[0], braOccupation: 1 }, true);
      const plan = planOf((add) =>
        forEachPair(
          mixed,
          fixed,
          minus(charge, state.graph.orbitals[orbital]),
          ({ labels: k, at: a }, { at: b }, slot) => {
            const { rows: m, columns: n, at: c } = slot;
            add({ m, n, k, a, aRow: (m + 1) * k, aColumn: 1, b, bRow: 1, bColumn: (n + 1) * k, c, cRow: n });
          },
        ),
      );
      program.add(this.diagonals, [{ plan, a: mixed, b: fixed }]);
      for (const [near, far] of [
        [0, 1],
        [1, 0],
      ]) {
        for (const ahead of [1, 2].filter((own) => own <= depths[far] + 1)) {
          const carried = flanks[near].boundary(visits[near], cuts[near], depths[near], depths[near] + ahead);
          if (carried.size === 0) continue;
          const met = flanks[far].half(visits[far], cuts[far], depths[far], depths[far] + 1 - ahead);
          close(near === 0 ? [carried, met] : [met, carried]);
          program.release(met);
        }
      }
    }
  }

  async diagonal(): Promise<Float64Array> {
    const { tensor, size } = this.diagonals;
    return this.gathered(tensor ? await this.program.scope.read(tensor) : new Float64Array(size));
  }

  async apply(vector: Float64Array, result: Float64Array): Promise<void> {
    const all = this.scattered(vector);
    await this.program.run(all, this.image, all);
    result.set(this.gathered(all));
  }

  vectorOf({ centre }: Root): Float64Array {
    const all = new Float64Array(this.image.size);
    this.slots.forEach((slots, orbital) =>
      slots.forEach(({ at }, before) => all.set(centre[orbital].get(before)?.data ?? NOTHING, at)),
    );
    return this.gathered(all);
  }

  rootOf(vector: Float64Array): Root {
    const all = this.scattered(vector);
    const filled = (slots: Map<Charge, Slot>): Blocks =>
      mapBlocks(slots, ({ rows, columns }, before) => ({
        rows,
        columns,
        data: all.subarray(slots.get(before)!.at).subarray(0, rows * columns),
      }));
    return { charge: this.charge, centre: this.slots.map(filled) };
  }

  [Symbol.dispose](): void {
    this.program[Symbol.dispose]();
    this.diagonals[Symbol.dispose]();
  }

  private gathered(all: Float64Array): Float64Array {
    return new Float64Array(this.size).map((_, k) => all[this.allowed[k]]);
  }

  private scattered(vector: Float64Array): Float64Array {
    const all = new Float64Array(this.image.size);
    for (let k = 0; k < vector.length; k++) all[this.allowed[k]] = vector[k];
    return all;
  }

  /** The right flank sees the mirrored state, whose centre is the trial vector read by columns. */
  private visitOf(flanks: readonly Flank[], side: number): Visit {
    const [{ graph, mirror, left, right }, { charge, program }] = [this.state, this];
    const locations = new Map<Matrix, Location>();
    const seen = (slots: Map<Charge, Slot>, orbital: number): Blocks =>
      new Map(
        [...slots].map(([before, { rows, columns, at }]) => {
          const matrix =
            side === 0 ? { rows, columns, data: NOTHING } : { rows: columns, columns: rows, data: NOTHING };
          const [rowStride, columnStride] = side === 0 ? [columns, 1] : [1, columns];
          locations.set(matrix, { value: program.input, at, rowStride, columnStride });
          return [side === 0 ? before : minus(charge, plus(before, graph.orbitals[orbital])), matrix];
        }),
      );
    const centre = this.slots.map(seen);
    const state =
      side === 0
        ? { graph, mirror, left, right, roots: [{ charge, centre }] }
        : { graph: mirror, mirror: graph, left: right, right: left, roots: [{ charge, centre: centre.reverse() }] };
    const locate = (matrix: Matrix): Location =>
      locations.get(matrix) ?? flanks[0].locate(matrix) ?? flanks[1].locate(matrix)!;
    return { view: new FockView(state), program, locate, varying: new Map() };
  }
}
