/**
 * One pass over the perturbers: the determinants outside a table that its sources reach with |H c| above a threshold.
 *
 * Perturbers are divided among buckets by the key of their α string. Keys add, so a source's α string says at once which
 * of its excitations land in a bucket, and none is generated twice. A bucket is gathered, summed and forgotten within
 * one thread's cache, so memory does not grow with the number of perturbers, and threads share nothing.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { SCRATCH_BYTES } from "../../compute/cpu/pool.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { addScaled } from "../../math/vector.ts";
import { blankDeterminants, type Determinants } from "./determinants.ts";
import { LISTED_BUCKETS, type SortedIntegrals } from "./integrals.ts";
import type { Sources } from "./sources.ts";
import { type DeterminantTable, orbitalKeys, slotBitsFor } from "./table.ts";

/** For each state: the Epstein-Nesbet and Møller-Plesset energies, the squared norm, and the number of intruders. */
export const SUMS_PER_STATE = 4;
const SUMS_PER_PERTURBER = { list: 0, sum: 1, sample: 3 };
const SLOT_BYTES = 2 ** 21;
const MOST_BUCKETS = 2 ** 16;
/** Matrix elements in a bucket: few enough for the cache, but enough to repay a visit to every group of sources. */
const CONNECTIONS = { least: 30_000, perGroup: 12, most: 250_000 };

export interface SweepSettings {
  mode: keyof typeof SUMS_PER_PERTURBER;
  threshold: number;
  /** For a sample: terms above this are in the deterministic part. */
  looseThreshold?: number;
  /** For each state: its energy without the constant, its barycentre, and the least squared amplitude to be listed. */
  states?: (readonly [number, number, number])[];
  isMollerPlesset?: boolean;
  /** Smaller denominators are raised to this. */
  leastGap?: number;
  /** Ends the sums with the matrix Σ amplitude_k numerator_l. */
  couples?: boolean;
  /** The most perturbers to list. */
  capacity?: number;
  /** Bytes of perturbers that a thread holds at once. By default, all that its scratch space allows. */
  room?: number;
  onProgress(fraction: number): Promise<void>;
}

export interface SweepOutcome {
  sums: Float64Array;
  /** How many were to be listed. If that is more than the capacity, the list is empty. */
  chosen: number;
  /** In no fixed order. */
  listed: Determinants;
  /** [listed perturber, state] */
  amplitudes: Float64Array;
}

/** For each ending of a key, the first α orbital that has it; and for each orbital, the next. */
function orbitalsByBucket(arena: Arena, orbitals: number, buckets: number): number[] {
  const keys = orbitalKeys(orbitals);
  const [firsts, nexts] = [arena.int32(buckets).fill(-1), arena.int32(orbitals)];
  for (let p = 0; p < orbitals; p++) {
    nexts[p] = firsts[keys[2 * p] & (buckets - 1)];
    firsts[keys[2 * p] & (buckets - 1)] = p;
  }
  return [firsts.byteOffset, nexts.byteOffset];
}

export async function sweepPerturbers(
  integrals: SortedIntegrals,
  table: DeterminantTable,
  sources: Sources,
  settings: SweepSettings,
): Promise<SweepOutcome> {
  const { threshold, looseThreshold = 0, states = [], leastGap = -Infinity, capacity = 0, couples = false } = settings;
  const { orbitals, words } = table.determinants;
  const count = states.length;
  const sumsPerPerturber = SUMS_PER_PERTURBER[settings.mode];
  const connections = sources.connectionsAbove(threshold);
  const room = settings.room ?? SCRATCH_BYTES - SLOT_BYTES;
  const fitting = Math.min(CONNECTIONS.most, room / (24 + 8 * count * sumsPerPerturber));
  const perBucket = Math.min(fitting, Math.max(CONNECTIONS.least, CONNECTIONS.perGroup * sources.groups));
  const buckets = Math.min(MOST_BUCKETS, Math.max(LISTED_BUCKETS, 2 ** Math.ceil(Math.log2(connections / perBucket))));
  const firstSlotBits = Math.max(10, Math.min(17, slotBitsFor(connections / buckets)));

  using arena = new Arena();
  const gathering = arena.copyInt32([
    ...[table.address, integrals.address, sources.address, buckets, ...orbitalsByBucket(arena, orbitals, buckets)],
    ...[count, sumsPerPerturber, firstSlotBits, room],
  ]);
  const sums = new Float64Array(count * (SUMS_PER_STATE + (couples ? count : 0)));
  // Each piece's sums have cache lines to themselves.
  const stride = 16 * Math.ceil(sums.length / 16);
  const [pieceSums, counter] = [arena.zeros(LISTED_BUCKETS * stride), arena.copyInt32([0])];
  const [bits, amplitudes] = [arena.int32(2 * words * capacity), arena.float64(count * capacity)];
  const sweep = arena.copyInt32([
    ...[
      gathering.byteOffset,
      arena.copyFloat64(states.flat()).byteOffset,
      Number(settings.isMollerPlesset ?? 0),
      Number(couples),
    ],
    ...[pieceSums.byteOffset, stride, counter.byteOffset, capacity, bits.byteOffset, amplitudes.byteOffset],
  ]);
  for (let first = 0; first < buckets; first += LISTED_BUCKETS) {
    cpu().pool.run("sweepPerturbers", LISTED_BUCKETS, sweep.byteOffset, first, threshold, looseThreshold, leastGap);
    await settings.onProgress((first + LISTED_BUCKETS) / buckets);
  }
  for (let piece = 0; piece < LISTED_BUCKETS; piece++) addScaled(sums, 1, pieceSums.subarray(piece * stride));
  const chosen = counter[0] >>> 0;
  const listed = blankDeterminants(orbitals, chosen > capacity ? 0 : chosen);
  listed.bits.set(bits.subarray(0, listed.bits.length));
  return { sums, chosen, listed, amplitudes: amplitudes.slice(0, count * listed.size) };
}
