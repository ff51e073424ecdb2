// Generates the excitations of a list of sources that reach one bucket of α strings, and sums their matrix elements for
// each determinant reached, in a hash table that lies in the thread's scratch space (see sweep.ts).
import { integralRow, Integrals, singlesRow, sumOverOccupied } from "./integrals.as";
import {
  addRealAt,
  bitAt,
  intAt,
  keyAt,
  keyOfDeterminant,
  keyOfString,
  listOccupied,
  packedPair,
  realAt,
  setIntAt,
  slotOfKey,
  stringOfDeterminant,
  Table,
} from "./table.as";

/** Sources lie in groups of one α string. The groups, and the sources in each, come by falling magnitude. */
@unmanaged
export class Sources {
  groups: i32;
  starts: usize;
  /** For each group, the low 32 bits of its α string's key. */
  groupKeys: usize;
  records: usize;
  recordBytes: usize;
  alphaCount: i32;
  betaCount: i32;
  /** Where a record has its two strings, their running parities, and its occupied orbitals. Its factors come first. */
  bitsOffset: usize;
  parityOffset: usize;
  occupiedOffset: usize;
}

@unmanaged
export class Source {
  key: u64;
  magnitude: f64;
  energy: f64;
  level: f64;
}

/** The sums follow it. */
@unmanaged
export class Perturber {
  key: u64;
  /** How it was first reached: four spin orbitals i, j, a, b of 10 bits each, and then the number of the source. */
  origin: u64;
}

@unmanaged
export class Gathering {
  table: usize;
  integrals: usize;
  sources: usize;
  /** A power of two, at least 64. */
  buckets: i32;
  /** The orbitals whose α keys end alike, as linked lists that end at -1. */
  firstOrbitals: usize;
  nextOrbitals: usize;
  states: i32;
  /** For each state: 0 to list the perturbers, 1 for their sums, and 3 for the sums of a sample. */
  sumsPerState: i32;
  firstSlotBits: i32;
  /** The most bytes of perturbers at one time. */
  room: usize;
}

const MOST_SLOT_BITS = 19;
const RECORD_BYTES: usize = 12;

// Each thread has an instance of the module, and so its own copy of these.
let slots: usize = 0;
let slotBits = 0;
let perturbers: usize = 0;
let nextPerturber: usize = 0;
let growAt: usize = 0;
let roomEnd: usize = 0;
let perturberBytes: usize = 0;
let isFull = false;
let states = 0;
let sumsPerState = 0;
let partMask: u32 = 0;
let part: u32 = 0;
let threshold: f64 = 0;
let looseThreshold: f64 = 0;

/** Fills the records in the given order. `values` has each source's magnitude, energy, level and factors. */
export function describeSources(sources: Sources, table: Table, order: usize, values: usize): void {
  const valueBytes = sources.bitsOffset - 8;
  for (let group = 0; group < sources.groups; group++) {
    const leader = stringOfDeterminant(table, intAt(order, intAt(sources.starts, group)), 0);
    setIntAt(sources.groupKeys, group, i32(keyOfString(table, leader, 0)));
  }
  for (let place = 0; place < table.size; place++) {
    const record = sources.records + usize(place) * sources.recordBytes;
    const bits = stringOfDeterminant(table, intAt(order, place), 0);
    changetype<Source>(record).key = keyOfDeterminant(table, bits);
    memory.copy(record + 8, values + usize(intAt(order, place)) * valueBytes, valueBytes);
    memory.copy(record + sources.bitsOffset, bits, 8 * table.words);
    for (let spin = 0; spin < 2; spin++) {
      const string = bits + 4 * spin * table.words;
      listOccupied(string, table.words, 0, record + sources.occupiedOffset + 4 * spin * sources.alphaCount);
      // Bit p becomes the parity of the electrons in orbitals up to and including p.
      for (let word = 0, carried = 0; word < table.words; word++) {
        let parity = intAt(string, word);
        for (let shift = 1; shift < 32; shift <<= 1) parity ^= parity << shift;
        parity ^= carried;
        setIntAt(record + sources.parityOffset, spin * table.words + word, parity);
        carried = parity >> 31;
      }
    }
  }
}

function resize(bits: i32): void {
  slotBits = bits;
  memory.fill(slots, 0, usize(4) << bits);
  growAt = perturbers + usize(min(u64(perturberBytes) << u64(bits - 1), u64(roomEnd - perturbers)));
  for (let perturber = perturbers; perturber < nextPerturber; perturber += perturberBytes) {
    let slot = slotOfKey(load<u64>(perturber), bits);
    while (intAt(slots, slot) != 0) slot = (slot + 1) & ((1 << bits) - 1);
    setIntAt(slots, slot, i32(perturber));
  }
}

function makeRoom(): void {
  if (slotBits < MOST_SLOT_BITS && nextPerturber < roomEnd) resize(min(slotBits + 2, MOST_SLOT_BITS));
  else isFull = true;
}

// @inline
function contribute(source: usize, key: u64, origin: u64, value: f64): void {
  if ((u32(key >>> 32) & partMask) != part || isFull) return;
  let slot = slotOfKey(key, slotBits);
  let perturber = usize(intAt(slots, slot));
  while (perturber != 0 && load<u64>(perturber) != key) {
    slot = (slot + 1) & ((1 << slotBits) - 1);
    perturber = usize(intAt(slots, slot));
  }
  if (perturber == 0) {
    perturber = nextPerturber;
    nextPerturber += perturberBytes;
    setIntAt(slots, slot, i32(perturber));
    changetype<Perturber>(perturber).key = key;
    changetype<Perturber>(perturber).origin = origin;
    for (let sum = perturber + offsetof<Perturber>(); sum < nextPerturber; sum += 8) store<u64>(sum, 0);
    if (nextPerturber >= growAt) makeRoom();
  }
  const sums = perturber + offsetof<Perturber>();
  const factors = source + offsetof<Source>();
  if (sumsPerState == 0) return;
  if (sumsPerState == 1 || abs(value) * changetype<Source>(source).magnitude > looseThreshold) {
    for (let k = 0; k < states; k++) addRealAt(sums, k, value * realAt(factors, k));
    return;
  }
  for (let k = 0; k < states; k++) {
    addRealAt(sums, states + k, value * realAt(factors, k));
    addRealAt(sums, 2 * states + k, value * value * realAt(factors, states + k));
  }
}

// @inline
function originOf(source: i32, i: i32, j: i32, a: i32, b: i32): u64 {
  return (u64(source) << 40) | (u64(b) << 30) | u64((a << 20) | (j << 10) | i);
}

// @inline
function signed(value: f64, parity: i32): f64 {
  return reinterpret<f64>(reinterpret<u64>(value) ^ (u64(parity) << 63));
}

/** The parity of the electrons between occupied i and empty a. */
// @inline
function singleParity(parities: usize, i: i32, a: i32): i32 {
  return bitAt(parities, i) ^ bitAt(parities, a) ^ i32(a < i);
}

/** For a†_a a†_b a_j a_i, with i < j and a < b. */
// @inline
function doubleParity(parities: usize, i: i32, j: i32, a: i32, b: i32): i32 {
  const crossings = i32(a < j) ^ i32(b < i) ^ 1;
  return singleParity(parities, i, a) ^ singleParity(parities, j, b) ^ crossings;
}

// @inline
function recordOf(sources: Sources, number: i32): usize {
  return sources.records + usize(number) * sources.recordBytes;
}

/** The singles and doubles of one source's β string. */
function exciteBeta(table: Table, integrals: Integrals, sources: Sources, number: i32): void {
  const n = table.orbitals;
  const source = recordOf(sources, number);
  const key = changetype<Source>(source).key;
  const least = threshold / changetype<Source>(source).magnitude;
  const bits = source + sources.bitsOffset + 4 * table.words;
  const parities = source + sources.parityOffset + 4 * table.words;
  const alphas = source + sources.occupiedOffset;
  const betas = alphas + 4 * sources.alphaCount;
  const keys = table.orbitalKeys + 8 * n;
  for (let second = 0; second < sources.betaCount; second++) {
    const j = intAt(betas, second);
    for (let b = 0; b < n; b++) {
      if (intAt(integrals.irreps, b) != intAt(integrals.irreps, j) || bitAt(bits, b)) continue;
      const fields = singlesRow(integrals, j, b);
      let value = load<f64>(fields) + sumOverOccupied(fields + 8, betas, sources.betaCount);
      value += sumOverOccupied(fields + 8 + 8 * n, alphas, sources.alphaCount);
      if (abs(value) <= least) continue;
      const origin = originOf(number, n + j, 2 * n, n + b, 2 * n);
      contribute(source, key ^ keyAt(keys, j) ^ keyAt(keys, b), origin, signed(value, singleParity(parities, j, b)));
    }
    for (let first = 0; first < second; first++) {
      const i = intAt(betas, first);
      const pair = packedPair(i, j);
      const emptied = key ^ keyAt(keys, i) ^ keyAt(keys, j);
      const end = integrals.same + usize(intAt(integrals.sameStarts, pair + 1)) * RECORD_BYTES;
      let record = integrals.same + usize(intAt(integrals.sameStarts, pair)) * RECORD_BYTES;
      for (; record < end && abs(load<f64>(record)) > least; record += RECORD_BYTES) {
        const a = i32(load<u16>(record, 8));
        const b = i32(load<u16>(record, 10));
        if (bitAt(bits, a) | bitAt(bits, b)) continue;
        const value = signed(load<f64>(record), doubleParity(parities, i, j, a, b));
        const origin = originOf(number, n + i, n + j, n + a, n + b);
        contribute(source, emptied ^ keyAt(keys, a) ^ keyAt(keys, b), origin, value);
      }
    }
  }
}

/** The α excitation i → a of a group's sources, alone and with each β single. */
function exciteAlpha(table: Table, integrals: Integrals, sources: Sources, start: i32, end: i32, i: i32, a: i32): void {
  const n = table.orbitals;
  const leader = recordOf(sources, start);
  const change = keyAt(table.orbitalKeys, i) ^ keyAt(table.orbitalKeys, a);
  const alphaParity = singleParity(leader + sources.parityOffset, i, a);
  const betaOffset = sources.occupiedOffset + 4 * sources.alphaCount;
  const betaCount = sources.betaCount;
  if (intAt(integrals.irreps, i) == intAt(integrals.irreps, a)) {
    const fields = singlesRow(integrals, i, a);
    const shared = load<f64>(fields) + sumOverOccupied(fields + 8, leader + sources.occupiedOffset, sources.alphaCount);
    for (let number = start; number < end; number++) {
      const source = recordOf(sources, number);
      const value = shared + sumOverOccupied(fields + 8 + 8 * n, source + betaOffset, betaCount);
      if (abs(value) * changetype<Source>(source).magnitude <= threshold) continue;
      contribute(
        source,
        changetype<Source>(source).key ^ change,
        originOf(number, i, 2 * n, a, 2 * n),
        signed(value, alphaParity),
      );
    }
  }
  const pair = packedPair(i, a);
  const row = integralRow(integrals, pair);
  const starts = integrals.mixedStarts + (usize(pair * n) << 2);
  const keys = table.orbitalKeys + 8 * n;
  for (let number = start; number < end; number++) {
    const source = recordOf(sources, number);
    const least = threshold / changetype<Source>(source).magnitude;
    if (realAt(integrals.largestMixed, pair) <= least) return;
    const bits = source + sources.bitsOffset + 4 * table.words;
    const parities = source + sources.parityOffset + 4 * table.words;
    for (let place = 0; place < betaCount; place++) {
      const j = intAt(source + betaOffset, place);
      const emptied = changetype<Source>(source).key ^ change ^ keyAt(keys, j);
      const origin = originOf(number, i, n + j, a, 0);
      const listEnd = integrals.mixed + (usize(intAt(starts, j + 1)) << 1);
      for (let entry = integrals.mixed + (usize(intAt(starts, j)) << 1); entry < listEnd; entry += 2) {
        const b = i32(load<u16>(entry));
        const value = realAt(row, packedPair(j, b));
        if (abs(value) <= least) break;
        if (bitAt(bits, b)) continue;
        const parity = alphaParity ^ singleParity(parities, j, b);
        contribute(source, emptied ^ keyAt(keys, b), origin | (u64(n + b) << 30), signed(value, parity));
      }
    }
  }
}

/** The α doubles of a group from i and j whose particles' keys end in `wanted`. */
function exciteAlphaPair(gathering: Gathering, start: i32, end: i32, i: i32, j: i32, wanted: i32): void {
  const integrals = changetype<Integrals>(gathering.integrals);
  const sources = changetype<Sources>(gathering.sources);
  const keys = changetype<Table>(gathering.table).orbitalKeys;
  const leader = recordOf(sources, start);
  const list = 64 * packedPair(i, j) + (wanted & 63);
  for (let entry = intAt(integrals.bucketStarts, list); entry < intAt(integrals.bucketStarts, list + 1); entry++) {
    const record = usize(intAt(integrals.buckets, entry));
    const size = abs(load<f64>(record));
    if (size * changetype<Source>(leader).magnitude <= threshold) return;
    const a = i32(load<u16>(record, 8));
    const b = i32(load<u16>(record, 10));
    const filled = keyAt(keys, a) ^ keyAt(keys, b);
    if ((i32(filled) & (gathering.buckets - 1)) != wanted) continue;
    if (bitAt(leader + sources.bitsOffset, a) | bitAt(leader + sources.bitsOffset, b)) continue;
    const change = filled ^ keyAt(keys, i) ^ keyAt(keys, j);
    const value = signed(load<f64>(record), doubleParity(leader + sources.parityOffset, i, j, a, b));
    for (let number = start; number < end; number++) {
      const source = recordOf(sources, number);
      if (size * changetype<Source>(source).magnitude <= threshold) break;
      contribute(source, changetype<Source>(source).key ^ change, originOf(number, i, j, a, b), value);
    }
  }
}

function exciteGroup(gathering: Gathering, group: i32, bucket: i32): void {
  const table = changetype<Table>(gathering.table);
  const integrals = changetype<Integrals>(gathering.integrals);
  const sources = changetype<Sources>(gathering.sources);
  const start = intAt(sources.starts, group);
  const end = intAt(sources.starts, group + 1);
  const leader = recordOf(sources, start);
  const mask = gathering.buckets - 1;
  const change = (intAt(sources.groupKeys, group) ^ bucket) & mask;
  if (change == 0) for (let number = start; number < end; number++) exciteBeta(table, integrals, sources, number);
  for (let second = 0; second < sources.alphaCount; second++) {
    const j = intAt(leader + sources.occupiedOffset, second);
    const wanted = (change ^ i32(keyAt(table.orbitalKeys, j))) & mask;
    for (let a = intAt(gathering.firstOrbitals, wanted); a >= 0; a = intAt(gathering.nextOrbitals, a)) {
      if (!bitAt(leader + sources.bitsOffset, a)) exciteAlpha(table, integrals, sources, start, end, j, a);
    }
    for (let first = 0; first < second; first++) {
      const i = intAt(leader + sources.occupiedOffset, first);
      exciteAlphaPair(gathering, start, end, i, j, (wanted ^ i32(keyAt(table.orbitalKeys, i))) & mask);
    }
  }
}

/** Where `gatherPerturbers` leaves them, after the slots. */
export function perturbersIn(scratch: usize): usize {
  return scratch + (usize(4) << MOST_SLOT_BITS);
}

/**
 * Gathers the perturbers of one bucket that have `wantedPart` in the `mask` bits of their keys' upper halves. Returns
 * the address of their end, or 0 if they did not fit. A sample's terms above `loose` are summed apart from the rest.
 */
export function gatherPerturbers(
  scratch: usize,
  gathering: Gathering,
  bucket: i32,
  mask: u32,
  wantedPart: u32,
  tight: f64,
  loose: f64,
): usize {
  const sources = changetype<Sources>(gathering.sources);
  states = gathering.states;
  sumsPerState = gathering.sumsPerState;
  perturberBytes = offsetof<Perturber>() + 8 * states * sumsPerState;
  slots = scratch;
  perturbers = nextPerturber = perturbersIn(scratch);
  roomEnd = perturbers + gathering.room - perturberBytes;
  isFull = false;
  partMask = mask;
  part = wantedPart;
  threshold = tight;
  looseThreshold = loose;
  resize(gathering.firstSlotBits);
  for (let group = 0; group < sources.groups && !isFull; group++) exciteGroup(gathering, group, bucket);
  return isFull ? 0 : nextPerturber;
}
