/**
 * Lists of determinants as bit strings, in ordinary memory. Orbital p is bit p % 32 of word p >> 5. As in full CI, the α
 * creation operators stand to the left of the β ones, each in ascending order.
 */
import { range } from "../../math/vector.ts";
import type { Occupation } from "../determinants/list.ts";

export interface Determinants {
  orbitals: number;
  /** 32-bit words in each string. */
  words: number;
  size: number;
  /** For each determinant, the α string and then the β string. */
  bits: Int32Array;
}

/** Some states of one irrep, in the determinants that were selected for them. */
export interface Expansion {
  irrep: number;
  determinants: Determinants;
  /** Ascending, with the Hamiltonian's constant. */
  energies: number[];
  vectors: Float64Array[];
}

export function blankDeterminants(orbitals: number, size: number): Determinants {
  const words = Math.ceil(orbitals / 32);
  return { orbitals, words, size, bits: new Int32Array(2 * words * size) };
}

export function flipOrbital({ words, bits }: Determinants, index: number, spin: number, orbital: number): void {
  bits[(2 * index + spin) * words + (orbital >> 5)] ^= 1 << (orbital & 31);
}

export function determinantsOf(orbitals: number, occupations: readonly Occupation[]): Determinants {
  const list = blankDeterminants(orbitals, occupations.length);
  occupations.forEach((strings, index) =>
    strings.forEach((string, spin) => string.forEach((orbital) => flipOrbital(list, index, spin, orbital))),
  );
  return list;
}

export function occupiedOrbitals({ words, bits }: Determinants, index: number, spin: number): number[] {
  const occupied = [];
  for (let word = 0; word < words; word++) {
    for (let rest = bits[(2 * index + spin) * words + word]; rest !== 0; rest &= rest - 1)
      occupied.push(32 * word + 31 - Math.clz32(rest & -rest));
  }
  return occupied;
}

export function occupationOf(list: Determinants, index: number): Occupation {
  return [occupiedOrbitals(list, index, 0), occupiedOrbitals(list, index, 1)];
}

export function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** A list of as many determinants, whose words are functions of the α and β words in the same place. */
export function mapStrings(
  list: Determinants,
  first: (alpha: number, beta: number) => number,
  second: (alpha: number, beta: number) => number,
): Determinants {
  const { words, bits } = list;
  const mapped = new Int32Array(bits.length);
  for (let start = 0; start < bits.length; start += 2 * words) {
    for (let at = start; at < start + words; at++) {
      mapped[at] = first(bits[at], bits[at + words]);
      mapped[at + words] = second(bits[at], bits[at + words]);
    }
  }
  return { ...list, bits: mapped };
}

export function pickDeterminants(list: Determinants, indices: ArrayLike<number>): Determinants {
  const picked = blankDeterminants(list.orbitals, indices.length);
  const width = 2 * list.words;
  for (let place = 0; place < indices.length; place++) {
    for (let word = 0; word < width; word++)
      picked.bits[place * width + word] = list.bits[indices[place] * width + word];
  }
  return picked;
}

export function joinDeterminants(first: Determinants, second: Determinants): Determinants {
  const joined = blankDeterminants(first.orbitals, first.size + second.size);
  joined.bits.set(first.bits);
  joined.bits.set(second.bits, first.bits.length);
  return joined;
}

/** The different determinants of a list, in an order fixed by their bits alone, and the place of each entry among them. */
export function distinctDeterminants(list: Determinants): { distinct: Determinants; places: Int32Array } {
  const { bits, size } = list;
  const width = 2 * list.words;
  const compare = (left: number, right: number): number => {
    for (let word = 0; word < width; word++) {
      if (bits[left * width + word] !== bits[right * width + word])
        return bits[left * width + word] < bits[right * width + word] ? -1 : 1;
    }
    return 0;
  };
  const kept: number[] = [];
  const places = new Int32Array(size);
  for (const index of range(0, size).sort(compare)) {
    if (kept.length === 0 || compare(kept[kept.length - 1], index) !== 0) kept.push(index);
    places[index] = kept.length - 1;
  }
  return { distinct: pickDeterminants(list, kept), places };
}

/** The squared coefficients and the number of determinants at each level of excitation from the leading determinant. */
export function excitationLevels(
  { words, bits }: Determinants,
  vector: Float64Array,
): { determinants: number; weight: number }[] {
  const leader = vector.reduce(
    (best, value, index) => (Math.abs(value) > Math.abs(vector[best]) + 1e-8 ? index : best),
    0,
  );
  const levels: { determinants: number; weight: number }[] = [];
  vector.forEach((value, index) => {
    let level = 0;
    for (let word = 0; word < 2 * words; word++)
      level += bitCount(bits[2 * words * index + word] & ~bits[2 * words * leader + word]);
    while (levels.length <= level) levels.push({ determinants: 0, weight: 0 });
    levels[level].determinants++;
    levels[level].weight += value * value;
  });
  return levels;
}
