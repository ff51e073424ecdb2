/** Determinants laid out for exciting: in groups of one α string, by falling magnitude, each with all that a sweep reads. */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { range } from "../../math/vector.ts";
import { type Determinants, pickDeterminants } from "./determinants.ts";
import type { SortedIntegrals } from "./integrals.ts";
import { groupByString } from "./remnants.ts";
import { DeterminantTable } from "./table.ts";

/** Estimates take runs of sources as one, each this share as long as all before it. */
const RUN_SHARE = 0.1;

export class Sources {
  /** Of the record that the kernels call `Sources`. */
  readonly address: number;
  readonly groups: number;
  private readonly falling: Float64Array;

  /** An excitation counts if |H| times its source's magnitude passes the threshold, and H times each factor is summed. */
  constructor(
    arena: Arena,
    private readonly integrals: SortedIntegrals,
    determinants: Determinants,
    magnitudes: Float64Array,
    factors: readonly Float64Array[],
  ) {
    const order = range(0, determinants.size)
      .filter((index) => magnitudes[index] > 0)
      .sort((left, right) => magnitudes[right] - magnitudes[left]);
    this.falling = new Float64Array(order.map((index) => magnitudes[index]));
    using work = new Arena();
    using table = new DeterminantTable(pickDeterminants(determinants, order));
    const { energies, levels } = integrals.diagonals(table);
    const width = 3 + factors.length;
    const values = work.float64(width * order.length);
    order.forEach((index, place) => {
      values[width * place] = magnitudes[index];
      values[width * place + 1] = energies[place];
      values[width * place + 2] = levels[place];
      for (let k = 0; k < factors.length; k++) values[width * place + 3 + k] = factors[k][index];
    });

    const { starts, members } = groupByString(arena, table, 0);
    this.groups = starts.length - 1;
    const [alpha, beta] = integrals.counts;
    const offsets = [0, 1, 2].map((strings) => 8 * (1 + width + strings * determinants.words));
    const recordBytes = offsets[2] + 8 * Math.ceil((alpha + beta) / 2);
    const lists = [starts, arena.int32(this.groups), arena.float64((order.length * recordBytes) / 8)];
    this.address = arena.copyInt32([
      this.groups,
      ...lists.map((list) => list.byteOffset),
      recordBytes,
      alpha,
      beta,
      ...offsets,
    ]).byteOffset;
    cpu().kernels.describeSources(this.address, table.address, members.byteOffset, values.byteOffset);
  }

  /** Roughly how many excitations pass a threshold. */
  connectionsAbove(threshold: number): number {
    const { falling } = this;
    let total = 0;
    for (let place = 0, step = 1; place < falling.length; place += step) {
      step = Math.min(1 + Math.floor(RUN_SHARE * place), falling.length - place);
      total += step * this.integrals.connectionsAbove(threshold / falling[place + (step >> 1)]);
    }
    return total;
  }
}
