/**
 * A list of determinants in the heap, with a hash table over it. A determinant's key is the exclusive or of a random
 * 64-bit number for each electron (Zobrist hashing), so an excitation updates it in a few instructions whatever the
 * number of orbitals. Keys stand for determinants: two given ones share a key with probability 2⁻⁶⁴.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { seededRandom } from "../../math/random.ts";
import { range } from "../../math/vector.ts";
import { type Determinants, distinctDeterminants, pickDeterminants } from "./determinants.ts";

/** The low and high half of the key of each α and each β orbital, and then of the vacuum. */
export function orbitalKeys(orbitals: number): Int32Array {
  const random = seededRandom(orbitals);
  return Int32Array.from({ length: 4 * orbitals + 2 }, () => 2 ** 32 * random());
}

/** The base-2 logarithm of a number of slots that leaves at least half of them empty. */
export function slotBitsFor(entries: number): number {
  return 33 - Math.clz32(entries);
}

export class DeterminantTable implements Disposable {
  /** Of the record that the kernels call `Table`, for `keyOfDeterminant` and `findDeterminant` in kernels/table.as.ts. */
  readonly address: number;
  private readonly arena = new Arena();

  constructor(readonly determinants: Determinants) {
    const { orbitals, words, size, bits } = determinants;
    const { arena } = this;
    try {
      const slotBits = slotBitsFor(2 * size);
      const lists = [bits, orbitalKeys(orbitals)].map((list) => arena.copyInt32(list).byteOffset);
      const slots = [arena.zeros(2 ** slotBits), arena.int32(2 ** slotBits)].map((list) => list.byteOffset);
      this.address = arena.copyInt32([orbitals, words, size, ...lists, slotBits, ...slots]).byteOffset;
      cpu().kernels.fillDeterminantTable(this.address);
    } catch (error) {
      arena[Symbol.dispose]();
      throw error;
    }
  }

  /** The index of each of these determinants in the table, or -1. */
  indicesOf({ bits, size }: Determinants): Int32Array {
    using arena = new Arena();
    const indices = arena.int32(size);
    cpu().kernels.findDeterminants(this.address, arena.copyInt32(bits).byteOffset, size, indices.byteOffset);
    return indices.slice();
  }

  /** Those of the candidates that the table lacks, once each, in an order that does not depend on theirs. */
  missing(candidates: Determinants): Determinants {
    const indices = this.indicesOf(candidates);
    const absent = range(0, candidates.size).filter((place) => indices[place] < 0);
    return distinctDeterminants(pickDeterminants(candidates, absent)).distinct;
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}
