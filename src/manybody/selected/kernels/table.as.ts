// Determinants as bit strings, and the hash table that finds them (see table.ts).

@unmanaged
export class Table {
  orbitals: i32;
  /** 32-bit words in each string. */
  words: i32;
  size: i32;
  bits: usize;
  /** A random 64-bit key for each spin orbital, α first, and then the key of the vacuum. */
  orbitalKeys: usize;
  slotBits: i32;
  /** Zero marks an empty slot. */
  slotKeys: usize;
  slotIndices: usize;
}

// @inline
export function intAt(list: usize, index: i32): i32 {
  return load<i32>(list + (usize(index) << 2));
}

// @inline
export function setIntAt(list: usize, index: i32, value: i32): void {
  store<i32>(list + (usize(index) << 2), value);
}

// @inline
export function realAt(list: usize, index: i32): f64 {
  return load<f64>(list + (usize(index) << 3));
}

// @inline
export function addRealAt(list: usize, index: i32, value: f64): void {
  const place = list + (usize(index) << 3);
  store<f64>(place, load<f64>(place) + value);
}

// @inline
export function keyAt(list: usize, index: i32): u64 {
  return load<u64>(list + (usize(index) << 3));
}

// @inline
export function bitAt(string: usize, orbital: i32): i32 {
  return (i32(load<u8>(string + usize(orbital >> 3))) >> (orbital & 7)) & 1;
}

export function flipBitAt(string: usize, orbital: i32): void {
  const place = string + usize(orbital >> 3);
  store<u8>(place, i32(load<u8>(place)) ^ (1 << (orbital & 7)));
}

// @inline
export function packedPair(p: i32, q: i32): i32 {
  const high = max(p, q);
  return ((high * (high + 1)) >> 1) + min(p, q);
}

/** Keys are linear in the bits, so a multiplication stirs them before their top bits choose a slot. */
// @inline
export function slotOfKey(key: u64, slotBits: i32): i32 {
  return i32((key * ((u64(0x9e3779b9) << 32) | u64(0x7f4a7c15))) >>> u64(64 - slotBits));
}

export function stringOfDeterminant(table: Table, index: i32, spin: i32): usize {
  return table.bits + ((usize(2 * index + spin) * usize(table.words)) << 2);
}

/** Writes `offset` plus each occupied orbital of a string, ascending, and returns their number. */
export function listOccupied(string: usize, words: i32, offset: i32, out: usize): i32 {
  let count = 0;
  for (let word = 0; word < words; word++) {
    for (let rest = intAt(string, word); rest != 0; rest &= rest - 1)
      setIntAt(out, count++, offset + 32 * word + ctz(rest));
  }
  return count;
}

export function keyOfString(table: Table, string: usize, spin: i32): u64 {
  let key: u64 = 0;
  for (let word = 0; word < table.words; word++) {
    for (let rest = intAt(string, word); rest != 0; rest &= rest - 1)
      key ^= keyAt(table.orbitalKeys, spin * table.orbitals + 32 * word + ctz(rest));
  }
  return key;
}

/** Moving an electron changes this key by the exclusive or of the two spin orbitals' keys. */
export function keyOfDeterminant(table: Table, bits: usize): u64 {
  const vacuum = keyAt(table.orbitalKeys, 2 * table.orbitals);
  return vacuum ^ keyOfString(table, bits, 0) ^ keyOfString(table, bits + (usize(table.words) << 2), 1);
}

/** The index of the determinant with this key, or -1. */
// @inline
export function findDeterminant(table: Table, key: u64): i32 {
  const mask = (1 << table.slotBits) - 1;
  let slot = slotOfKey(key, table.slotBits);
  for (let found = keyAt(table.slotKeys, slot); found != key; found = keyAt(table.slotKeys, slot)) {
    if (found == 0) return -1;
    slot = (slot + 1) & mask;
  }
  return intAt(table.slotIndices, slot);
}

export function fillDeterminantTable(table: Table): void {
  const mask = (1 << table.slotBits) - 1;
  for (let index = 0; index < table.size; index++) {
    const key = keyOfDeterminant(table, stringOfDeterminant(table, index, 0));
    let slot = slotOfKey(key, table.slotBits);
    while (keyAt(table.slotKeys, slot) != 0) slot = (slot + 1) & mask;
    store<u64>(table.slotKeys + (usize(slot) << 3), key);
    setIntAt(table.slotIndices, slot, index);
  }
}

export function findDeterminants(table: Table, bits: usize, count: i32, out: usize): void {
  for (let index = 0; index < count; index++, bits += usize(table.words) << 3)
    setIntAt(out, index, findDeterminant(table, keyOfDeterminant(table, bits)));
}

/** out = factor (S² - Ms (Ms + 1) + shift) vector, within the table, for a run of its determinants. */
export function spinSquaredInTable(
  piece: i32,
  scratch: usize,
  table: Table,
  run: i32,
  shift: f64,
  factor: f64,
  vector: usize,
  out: usize,
): void {
  const openShells = scratch + 1024;
  const end = min(table.size, (piece + 1) * run);
  for (let index = piece * run; index < end; index++) {
    const alpha = stringOfDeterminant(table, index, 0);
    const beta = stringOfDeterminant(table, index, 1);
    for (let word = 0; word < table.words; word++) setIntAt(scratch, word, intAt(alpha, word) ^ intAt(beta, word));
    const count = listOccupied(scratch, table.words, 0, openShells);
    const key = keyOfDeterminant(table, alpha);
    let total = shift * realAt(vector, index);
    for (let down = 0; down < count; down++) {
      const q = intAt(openShells, down);
      if (bitAt(alpha, q)) continue;
      total += realAt(vector, index);
      const raised = key ^ keyAt(table.orbitalKeys, q) ^ keyAt(table.orbitalKeys, table.orbitals + q);
      for (let up = 0; up < count; up++) {
        const p = intAt(openShells, up);
        if (bitAt(beta, p)) continue;
        const swapped = raised ^ keyAt(table.orbitalKeys, p) ^ keyAt(table.orbitalKeys, table.orbitals + p);
        const partner = findDeterminant(table, swapped);
        // Each open shell between the two is passed by one of the electrons.
        if (partner >= 0) total += (up + down) & 1 ? -realAt(vector, partner) : realAt(vector, partner);
      }
    }
    store<f64>(out + (usize(index) << 3), factor * total);
  }
}
