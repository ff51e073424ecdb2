// Finds the pairs of determinants that leave the same remnant, for the Hamiltonian and for densities (see remnants.ts).
import { coulombIntegral, Integrals, singlesRow, sumOverOccupied } from "./integrals.as";
import {
  addRealAt,
  intAt,
  keyAt,
  keyOfString,
  listOccupied,
  realAt,
  setIntAt,
  slotOfKey,
  stringOfDeterminant,
  Table,
} from "./table.as";

/** What moves between the two determinants. */
const SINGLE = 0;
const DOUBLE = 1;
const MIXED = 2;

@unmanaged
class Walk {
  table: usize;
  kind: i32;
  /** The spin whose electrons are taken away within a family. */
  spin: i32;
  families: i32;
  starts: usize;
  /** Each is a determinant's index, times `choices`, plus the place of the electron that the family's string lacks. */
  members: usize;
  choices: i32;
  /** Remnants of each member. */
  remnants: i32;
  /** Pairs are wanted if their later determinant has at least this index. */
  first: i32;
  lanes: i32;
  /** For the Hamiltonian. Without them, densities are summed. */
  integrals: usize;
  /** Densities are Σ_k bra[i, k] ket[j, k]. */
  states: i32;
  bra: usize;
  ket: usize;
  density: usize;
}

/** A lane takes every `lanes`-th family. It stops when its buffer is full, and goes on from here. */
@unmanaged
class Lane {
  family: i32;
  member: i32;
  used: usize;
  capacity: usize;
  buffer: usize;
  work: usize;
}

@unmanaged
class Removal {
  key: u64;
  determinant: i32;
  /** The last removal before this one to leave the same remnant, or 0. */
  earlier: usize;
  p: u16;
  q: u16;
  sign: f32;
}

const ELEMENT_BYTES: usize = 12;
const LIST_BYTES: usize = 4096;

/**
 * Numbers the strings of one spin, whole (`choices` 0) or less each electron in turn, in order of first appearance, and
 * returns how many differ. `slots` must be zero.
 */
export function numberRemnants(
  scratch: usize,
  table: Table,
  spin: i32,
  choices: i32,
  slots: usize,
  slotBits: i32,
  keys: usize,
  numbers: usize,
): i32 {
  let count = 0;
  for (let index = 0; index < table.size; index++) {
    const string = stringOfDeterminant(table, index, spin);
    const whole = keyOfString(table, string, spin);
    listOccupied(string, table.words, spin * table.orbitals, scratch);
    for (let place = 0; place < max(1, choices); place++, numbers += 4) {
      const key = choices > 0 ? whole ^ keyAt(table.orbitalKeys, intAt(scratch, place)) : whole;
      let slot = slotOfKey(key, slotBits);
      while (intAt(slots, slot) != 0 && keyAt(keys, intAt(slots, slot) - 1) != key)
        slot = (slot + 1) & ((1 << slotBits) - 1);
      if (intAt(slots, slot) == 0) {
        store<u64>(keys + (usize(count) << 3), key);
        setIntAt(slots, slot, ++count);
      }
      store<i32>(numbers, intAt(slots, slot) - 1);
    }
  }
  return count;
}

// @inline
function appendElement(out: usize, row: Removal, column: Removal, value: f64): usize {
  store<i32>(out, column.determinant);
  store<f64>(out, f64(row.sign * column.sign) * value, 4);
  return abs(value) > 1e-14 ? out + ELEMENT_BYTES : out;
}

/** Appends the elements between a removal and the earlier ones. A pair that differs by less belongs to another walk. */
function appendElements(
  walk: Walk,
  row: Removal,
  own: usize,
  ownCount: i32,
  other: usize,
  otherCount: i32,
  out: usize,
): usize {
  const integrals = changetype<Integrals>(walk.integrals);
  const kind = walk.kind;
  const p = i32(row.p);
  const q = i32(row.q);
  for (let address = row.earlier; address != 0; address = changetype<Removal>(address).earlier) {
    const column = changetype<Removal>(address);
    const r = i32(column.p);
    const s = i32(column.q);
    let value: f64;
    if (kind == SINGLE) {
      const fields = singlesRow(integrals, q, s);
      value = load<f64>(fields) + sumOverOccupied(fields + 8, own, ownCount);
      value += sumOverOccupied(fields + 8 + 8 * integrals.orbitals, other, otherCount);
    } else {
      if (p == r || q == s || (kind == DOUBLE && (p == s || q == r))) continue;
      value = coulombIntegral(integrals, p, r, q, s);
      if (kind == DOUBLE) value -= coulombIntegral(integrals, p, s, q, r);
    }
    out = appendElement(out, row, column, value);
  }
  return out;
}

function addToDensity(walk: Walk, n: i32, bra: Removal, ket: Removal): void {
  let weight: f64 = 0;
  for (let k = 0; k < walk.states; k++)
    weight += realAt(walk.bra, bra.determinant * walk.states + k) * realAt(walk.ket, ket.determinant * walk.states + k);
  if (weight == 0) return;
  weight *= f64(bra.sign * ket.sign);
  const p = i32(bra.p) * n;
  const q = i32(bra.q) * n;
  const r = i32(ket.p);
  const s = i32(ket.q);
  if (walk.kind == SINGLE) return addRealAt(walk.density, q + s, weight);
  addRealAt(walk.density, (p + r) * n * n + q + s, weight);
  addRealAt(walk.density, (q + s) * n * n + p + r, weight);
  if (walk.kind == MIXED) return;
  addRealAt(walk.density, (p + s) * n * n + q + r, -weight);
  addRealAt(walk.density, (q + r) * n * n + p + s, -weight);
}

/** Densities fill no buffer, but move `out` as if they did, so that the lane pauses now and then. */
function addDensities(walk: Walk, n: i32, row: Removal, out: usize): usize {
  addToDensity(walk, n, row, row);
  for (let address = row.earlier; address != 0; address = changetype<Removal>(address).earlier, out++) {
    addToDensity(walk, n, row, changetype<Removal>(address));
    addToDensity(walk, n, changetype<Removal>(address), row);
  }
  return out;
}

function link(slots: usize, slotBits: i32, removal: Removal): void {
  let slot = slotOfKey(removal.key, slotBits);
  while (intAt(slots, slot) != 0 && changetype<Removal>(intAt(slots, slot)).key != removal.key)
    slot = (slot + 1) & ((1 << slotBits) - 1);
  removal.earlier = usize(intAt(slots, slot));
  setIntAt(slots, slot, changetype<i32>(removal));
}

/** Returns false if the buffer filled up first. The buffer takes runs of a row, a length, and that many elements. */
function walkFamily(walk: Walk, lane: Lane, own: usize): bool {
  const table = changetype<Table>(walk.table);
  const start = intAt(walk.starts, lane.family);
  const size = intAt(walk.starts, lane.family + 1) - start;
  const members = walk.members + (usize(start) << 2);
  if (intAt(members, size - 1) / walk.choices < walk.first || (size == 1 && walk.integrals != 0)) return true;
  const slotBits = 33 - clz(size * walk.remnants);
  const slots = lane.work;
  memory.fill(slots, 0, usize(4) << slotBits);
  let next = slots + (usize(4) << slotBits);
  const other = own + LIST_BYTES;
  const keys = table.orbitalKeys + 8 * walk.spin * table.orbitals;
  for (let member = 0; member < size; member++) {
    const determinant = intAt(members, member) / walk.choices;
    const choice = intAt(members, member) % walk.choices;
    const isWanted = determinant >= walk.first && member >= lane.member;
    if (isWanted && lane.used + ELEMENT_BYTES * usize(size + 2) > lane.capacity) {
      lane.member = member;
      return false;
    }
    const string = stringOfDeterminant(table, determinant, walk.spin);
    const whole = keyOfString(table, string, walk.spin);
    const ownCount = listOccupied(string, table.words, 0, own);
    const otherCount = listOccupied(stringOfDeterminant(table, determinant, 1 - walk.spin), table.words, 0, other);
    const header = lane.buffer + lane.used;
    let out = header + 8;
    const isDouble = walk.kind == DOUBLE;
    for (let second = 0; second < ownCount; second++) {
      const firsts = isDouble ? second : 1;
      for (let first = 0; first < firsts; first++, next += offsetof<Removal>()) {
        const removal = changetype<Removal>(next);
        const p = isDouble ? intAt(own, first) : intAt(other, choice);
        const q = intAt(own, second);
        removal.key = whole ^ keyAt(keys, q) ^ (isDouble ? keyAt(keys, p) : 0);
        removal.determinant = determinant;
        removal.p = u16(p);
        removal.q = u16(q);
        removal.sign = (first + second + choice) & 1 ? -1 : 1;
        link(slots, slotBits, removal);
        if (!isWanted) continue;
        if (walk.integrals == 0) out = addDensities(walk, table.orbitals, removal, out);
        else if (removal.earlier != 0) out = appendElements(walk, removal, own, ownCount, other, otherCount, out);
      }
    }
    if (out == header + 8) continue;
    lane.used = out - lane.buffer;
    if (walk.integrals == 0) continue;
    store<i32>(header, determinant);
    store<i32>(header, i32(out - header - 8), 4);
  }
  return true;
}

/** Each lane's record takes 64 bytes, so that no two share a cache line. */
export function walkRemnants(piece: i32, scratch: usize, walk: Walk, lanes: usize): void {
  const lane = changetype<Lane>(lanes + 64 * piece);
  lane.used = 0;
  while (lane.family < walk.families && walkFamily(walk, lane, scratch)) {
    lane.family += walk.lanes;
    lane.member = 0;
  }
}

/** Multiplies one lane's blocks of the triangle, and their transposes, into that lane's own vector. */
export function triangleTimesVector(
  piece: i32,
  _scratch: usize,
  laneStarts: usize,
  blocks: usize,
  size: i32,
  vector: usize,
  outs: usize,
): void {
  const out = outs + usize(piece) * (usize(size) << 3);
  memory.fill(out, 0, usize(size) << 3);
  for (let block = intAt(laneStarts, piece); block < intAt(laneStarts, piece + 1); block++) {
    let next = usize(intAt(blocks, 2 * block));
    const blockEnd = next + usize(intAt(blocks, 2 * block + 1));
    while (next < blockEnd) {
      const row = load<i32>(next);
      const end = next + 8 + load<usize>(next, 4);
      const own = realAt(vector, row);
      let total: f64 = 0;
      for (next += 8; next < end; next += ELEMENT_BYTES) {
        const column = load<usize>(next) << 3;
        const value = load<f64>(next, 4);
        total += value * load<f64>(vector + column);
        store<f64>(out + column, load<f64>(out + column) + value * own);
      }
      addRealAt(out, row, total);
    }
  }
}
