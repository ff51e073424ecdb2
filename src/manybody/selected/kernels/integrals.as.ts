// Matrix elements between determinants, and the heat-bath lists of double excitations (see integrals.ts).
import {
  addRealAt,
  intAt,
  keyAt,
  listOccupied,
  packedPair,
  realAt,
  setIntAt,
  stringOfDeterminant,
  Table,
} from "./table.as";

@unmanaged
export class Integrals {
  orbitals: i32;
  irreps: usize;
  /** (pq|rs) over packed pairs. */
  two: usize;
  /** For each packed pair pq: h_pq, then (pq|kk) - (pk|kq) for each k, then (pq|kk) for each k. */
  singles: usize;
  /** [P, Q] = ⟨PQ‖PQ⟩ over spin orbitals, with one more row and column, of zeros, that stands for none. */
  repulsions: usize;
  /** h_PP, and then the diagonal of the Fock matrix, each over the same spin orbitals. */
  levels: usize;
  /** List (ia) n + j holds, in 16 bits each, the orbitals b by falling |(ia|jb)|. */
  mixedStarts: usize;
  mixed: usize;
  /** The largest of those for each packed pair ia. */
  largestMixed: usize;
  /** List (ij) holds records of ⟨ab‖ij⟩, a and b, with i < j and a < b, by falling magnitude. */
  sameStarts: usize;
  same: usize;
  /** List 64 (ij) + k holds the addresses of those records that change the last six bits of an α string's key by k. */
  bucketStarts: usize;
  buckets: usize;
}

const RECORD_BYTES: usize = 12;
const BUCKETS = 64;
const NEGLIGIBLE = 1e-14;

// @inline
export function integralRow(integrals: Integrals, pair: i32): usize {
  return integrals.two + usize(pair) * usize(4 * integrals.orbitals * (integrals.orbitals + 1));
}

// @inline
export function coulombIntegral(integrals: Integrals, p: i32, q: i32, r: i32, s: i32): f64 {
  return realAt(integralRow(integrals, packedPair(p, q)), packedPair(r, s));
}

/** Σ row[k] over a list of orbitals. */
// @inline
export function sumOverOccupied(row: usize, occupied: usize, count: i32): f64 {
  let total: f64 = 0;
  for (let place = 0; place < count; place++) total += realAt(row, intAt(occupied, place));
  return total;
}

// @inline
export function singlesRow(integrals: Integrals, p: i32, q: i32): usize {
  return integrals.singles + ((usize(packedPair(p, q)) * usize(2 * integrals.orbitals + 1)) << 3);
}

/** ⟨H⟩ less the constant, and the sum of the Fock matrix's diagonal, of each determinant. */
export function determinantEnergies(
  scratch: usize,
  table: Table,
  integrals: Integrals,
  energies: usize,
  levels: usize,
): void {
  const stride = 2 * table.orbitals + 1;
  for (let index = 0; index < table.size; index++) {
    let count = listOccupied(stringOfDeterminant(table, index, 0), table.words, 0, scratch);
    count += listOccupied(stringOfDeterminant(table, index, 1), table.words, table.orbitals, scratch + 4 * count);
    addRealAt(energies, index, sumOverOccupied(integrals.levels, scratch, count));
    addRealAt(levels, index, sumOverOccupied(integrals.levels + 8 * stride, scratch, count));
    for (let place = 1; place < count; place++)
      addRealAt(
        energies,
        index,
        sumOverOccupied(integrals.repulsions + 8 * stride * intAt(scratch, place), scratch, place),
      );
  }
}

function appendRecord(records: usize, count: i32, value: f64, orbitals: i32): i32 {
  if (abs(value) < NEGLIGIBLE) return count;
  store<f64>(records + usize(count) * RECORD_BYTES, value);
  store<i32>(records + usize(count) * RECORD_BYTES, orbitals, 8);
  return count + 1;
}

/** Shell's sort, by falling magnitude. */
function sortRecords(records: usize, count: i32): void {
  for (let gap = count; gap > 1;) {
    gap = gap < 5 ? 1 : (5 * gap - 1) / 11;
    const step = usize(gap) * RECORD_BYTES;
    for (let next = records + step; next < records + usize(count) * RECORD_BYTES; next += RECORD_BYTES) {
      const value = load<f64>(next);
      const orbitals = load<i32>(next, 8);
      let place = next;
      for (; place >= records + step && abs(load<f64>(place - step)) < abs(value); place -= step) {
        store<f64>(place, load<f64>(place - step));
        store<i32>(place, load<i32>(place - step, 8), 8);
      }
      store<f64>(place, value);
      store<i32>(place, orbitals, 8);
    }
  }
}

function collectMixed(integrals: Integrals, i: i32, a: i32, j: i32, records: usize): i32 {
  const irreps = integrals.irreps;
  const irrep = intAt(irreps, i) ^ intAt(irreps, a) ^ intAt(irreps, j);
  let count = 0;
  for (let b = 0; b < integrals.orbitals; b++) {
    if (b != j && intAt(irreps, b) == irrep)
      count = appendRecord(records, count, coulombIntegral(integrals, i, a, j, b), b);
  }
  return count;
}

function collectSameSpin(integrals: Integrals, i: i32, j: i32, records: usize): i32 {
  const irreps = integrals.irreps;
  let count = 0;
  for (let a = 0; a < integrals.orbitals; a++) {
    if (a == i || a == j) continue;
    const irrep = intAt(irreps, i) ^ intAt(irreps, j) ^ intAt(irreps, a);
    for (let b = a + 1; b < integrals.orbitals; b++) {
      if (b == i || b == j || intAt(irreps, b) != irrep) continue;
      const value = coulombIntegral(integrals, a, i, b, j) - coulombIntegral(integrals, a, j, b, i);
      count = appendRecord(records, count, value, a | (b << 16));
    }
  }
  return count;
}

/** Writes the length of each list of the pairs (i < j) one place after its start. */
export function measureHeatBathLists(j: i32, scratch: usize, integrals: Integrals): void {
  const n = integrals.orbitals;
  for (let i = 0; i < j; i++) {
    const pair = packedPair(i, j);
    setIntAt(integrals.sameStarts, pair + 1, collectSameSpin(integrals, i, j, scratch));
    for (let k = 0; k < n; k++)
      setIntAt(integrals.mixedStarts, pair * n + k + 1, collectMixed(integrals, i, j, k, scratch));
  }
}

function bucketOfRecord(record: usize, orbitalKeys: usize): i32 {
  return i32(keyAt(orbitalKeys, load<u16>(record, 8)) ^ keyAt(orbitalKeys, load<u16>(record, 10))) & (BUCKETS - 1);
}

export function fillHeatBathLists(j: i32, scratch: usize, integrals: Integrals, orbitalKeys: usize): void {
  const n = integrals.orbitals;
  for (let i = 0; i <= j; i++) {
    const pair = packedPair(i, j);
    let largest: f64 = 0;
    for (let k = 0; k < n && i < j; k++) {
      const count = collectMixed(integrals, i, j, k, scratch);
      sortRecords(scratch, count);
      if (count > 0) largest = max(largest, abs(load<f64>(scratch)));
      const list = integrals.mixed + (usize(intAt(integrals.mixedStarts, pair * n + k)) << 1);
      for (let entry = 0; entry < count; entry++)
        store<u16>(list + 2 * entry, load<i32>(scratch + usize(entry) * RECORD_BYTES, 8));
    }
    addRealAt(integrals.largestMixed, pair, largest);

    let start = intAt(integrals.sameStarts, pair);
    const records = integrals.same + usize(start) * RECORD_BYTES;
    const count = i < j ? collectSameSpin(integrals, i, j, records) : 0;
    const end = records + usize(count) * RECORD_BYTES;
    sortRecords(records, count);
    memory.fill(scratch, 0, 4 * BUCKETS);
    for (let record = records; record < end; record += RECORD_BYTES) {
      const bucket = bucketOfRecord(record, orbitalKeys);
      setIntAt(scratch, bucket, intAt(scratch, bucket) + 1);
    }
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      const length = intAt(scratch, bucket);
      setIntAt(scratch, bucket, start);
      start += length;
      setIntAt(integrals.bucketStarts, pair * BUCKETS + bucket + 1, start);
    }
    for (let record = records; record < end; record += RECORD_BYTES) {
      const bucket = bucketOfRecord(record, orbitalKeys);
      setIntAt(integrals.buckets, intAt(scratch, bucket), i32(record));
      setIntAt(scratch, bucket, intAt(scratch, bucket) + 1);
    }
  }
}
