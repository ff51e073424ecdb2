/**
 * Two determinants interact if taking one or two electrons from each leaves the same remnant. Determinants are first put
 * in families, which share one spin's string or that string less an electron, and then matched within a family by the
 * other spin's remnants. So the work is in proportion to the determinants and to the pairs that are found.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { binomial } from "../../math/combinatorics.ts";
import { range } from "../../math/vector.ts";
import { occupationOf } from "./determinants.ts";
import { type DeterminantTable, slotBitsFor } from "./table.ts";

const KINDS = ["single", "double", "mixed"] as const;

/** The electrons that move: one or two of this spin, or one of each. */
export interface Move {
  kind: (typeof KINDS)[number];
  spin: number;
}

export const SINGLE_MOVES: Move[] = [0, 1].map((spin) => ({ kind: "single", spin }));
export const DOUBLE_MOVES: Move[] = [
  ...[0, 1].map((spin) => ({ kind: "double" as const, spin })),
  { kind: "mixed", spin: 1 },
];

/** What a walk makes: the elements of the rows from `first` on, or a density from coefficients [determinant, state]. */
export type WalkPurpose =
  | { lanes: number; integrals: number; first: number }
  | { states: number; bra: Float64Array; ket: Float64Array; density: Float64Array };

const LANE_WORDS = 16;
const REMOVAL_BYTES = 24;
const ELEMENT_BYTES = 12;
const MOST_BUFFER_BYTES = 2 ** 23;

/**
 * Groups the strings of one spin, whole or (with `choices` electrons) less each electron in turn. A member is a
 * determinant's index times `choices`, plus that electron's place. Groups come in order of their first members.
 */
export function groupByString(
  arena: Arena,
  table: DeterminantTable,
  spin: number,
  choices = 0,
): { starts: Int32Array; members: Int32Array } {
  using work = new Arena();
  const { kernels, pool } = cpu();
  const count = table.determinants.size * Math.max(1, choices);
  const slotBits = slotBitsFor(count);
  const [slots, keys, numbers] = [work.int32(2 ** slotBits).fill(0), work.float64(count), work.int32(count)];
  const groups = kernels.numberRemnants(
    pool.scratch,
    table.address,
    spin,
    choices,
    slots.byteOffset,
    slotBits,
    keys.byteOffset,
    numbers.byteOffset,
  );
  const [starts, members] = [arena.int32(groups + 1).fill(0), arena.int32(count)];
  for (let member = 0; member < count; member++) starts[numbers[member]]++;
  for (let group = 1; group <= groups; group++) starts[group] += starts[group - 1];
  for (let member = count - 1; member >= 0; member--) members[--starts[numbers[member]]] = member;
  return { starts, members };
}

/** Walks in rounds. After each it yields what each lane has written, which the next round overwrites. */
export function* walkRemnants(
  table: DeterminantTable,
  { kind, spin }: Move,
  purpose: WalkPurpose,
): Generator<Int32Array[]> {
  const counts = occupationOf(table.determinants, 0).map((string) => string.length);
  const remnants = binomial(counts[spin], kind === "double" ? 2 : 1);
  const choices = kind === "mixed" ? counts[1 - spin] : 1;
  if (remnants * choices === 0) return;
  using arena = new Arena();
  const { starts, members } = groupByString(arena, table, 1 - spin, kind === "mixed" ? choices : 0);
  const families = starts.length - 1;
  const isHamiltonian = "integrals" in purpose;
  const laneCount = isHamiltonian ? purpose.lanes : 1;
  const largest = range(0, laneCount).map(() => 0);
  for (let family = 0; family < families; family++)
    largest[family % laneCount] = Math.max(largest[family % laneCount], starts[family + 1] - starts[family]);

  const lanes = arena.int32(LANE_WORDS * laneCount);
  const buffers = largest.map((size, lane) => {
    const longestRow = ELEMENT_BYTES * (size + 2);
    const capacity = longestRow + Math.min(MOST_BUFFER_BYTES, longestRow * members.length);
    const buffer = arena.int32(isHamiltonian ? capacity / 4 : 0);
    const work = arena.int32(2 ** slotBitsFor(size * remnants) + (size * remnants * REMOVAL_BYTES) / 4);
    lanes.set([lane, 0, 0, capacity, buffer.byteOffset, work.byteOffset], LANE_WORDS * lane);
    return buffer;
  });
  const own = isHamiltonian
    ? [purpose.first, laneCount, purpose.integrals, 0, 0, 0, 0]
    : [0, laneCount, 0, purpose.states, ...[purpose.bra, purpose.ket, purpose.density].map((list) => list.byteOffset)];
  const walk = arena.copyInt32([
    table.address,
    KINDS.indexOf(kind),
    spin,
    families,
    starts.byteOffset,
    members.byteOffset,
    choices,
    remnants,
    ...own,
  ]);
  while (buffers.some((_, lane) => lanes[LANE_WORDS * lane] < families)) {
    cpu().pool.run("walkRemnants", laneCount, walk.byteOffset, lanes.byteOffset);
    yield buffers.map((buffer, lane) => buffer.subarray(0, lanes[LANE_WORDS * lane + 2] / 4));
  }
}
