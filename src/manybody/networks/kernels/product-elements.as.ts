// ⟨product state| MPO |MPS⟩, by one pass up the chain that finds the labels alive and one down that carries their vectors.
// The ket's sectors are numbered through all cuts from the vacuum, and their lengths are even. See product-elements.ts.
import { intAt, realAt, setIntAt } from "../../selected/kernels/table.as";

const STATES = 4;

// @inline
function addMultiple(target: usize, factor: f64, source: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < usize(length) << 3; at += 16)
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(factors, v128.load(source + at))));
}

// @inline
function clear(target: usize, length: i32): void {
  for (let at: usize = 0; at < usize(length) << 3; at += 16) v128.store(target + at, f64x2.splat(0));
}

/** target += vector × matrix */
// @inline
function addProduct(target: usize, vector: usize, matrix: usize, rows: i32, columns: i32): void {
  const step = usize(columns) << 3;
  for (let at: usize = 0; at < step; at += 16) {
    let even = v128.load(target + at);
    let odd = f64x2.splat(0);
    for (let row: usize = 0, from = matrix + at; row < usize(rows) << 3; row += 16, from += 2 * step) {
      even = f64x2.add(even, f64x2.mul(v128.load64_splat(vector + row), v128.load(from)));
      odd = f64x2.add(odd, f64x2.mul(v128.load64_splat(vector + row, 8), v128.load(from + step)));
    }
    v128.store(target + at, f64x2.add(even, odd));
  }
}

@unmanaged
class Contraction {
  sites: i32;
  /** Labels are numbered through all cuts. */
  cutStarts: usize;
  /** [label][bra][ket]: where its elements start. */
  elementStarts: usize;
  elementLabels: usize;
  elementValues: usize;
  lengths: usize;
  /** [sector][state]: the sector after the site, and where the matrix is. */
  nextSectors: usize;
  matrixStarts: usize;
  matrices: usize;
  longest: i32;
  /** The numbers in all vectors of one cut. */
  room: i32;
}

/** Gives each label the sector of the ket that it meets, or -1 if the product state's beginning annuls it. */
function findAlive(own: Contraction, states: usize, alive: usize): void {
  memory.fill(alive, 255, usize(intAt(own.cutStarts, own.sites + 1)) << 2);
  setIntAt(alive, 0, 0);
  for (let site = 0; site < own.sites; site++) {
    const bra = intAt(states, site);
    for (let label = intAt(own.cutStarts, site), end = intAt(own.cutStarts, site + 1); label < end; label++) {
      const sector = intAt(alive, label);
      if (sector < 0) continue;
      for (let ket = 0, at = STATES * (STATES * label + bra); ket < STATES; ket++, at++) {
        const next = intAt(own.nextSectors, STATES * sector + ket);
        if (next < 0) continue;
        for (let k = intAt(own.elementStarts, at), last = intAt(own.elementStarts, at + 1); k < last; k++)
          setIntAt(alive, intAt(own.elementLabels, k), next);
      }
    }
  }
}

function elementOf(own: Contraction, states: usize, work: usize): f64 {
  const summed = work;
  const buffers = summed + (usize(own.longest) << 3);
  // A label's sector gives way to the place of its vector, or to -1 if it has none.
  const alive = buffers + (usize(own.room) << 4);
  findAlive(own, states, alive);
  const lastLabel = intAt(own.cutStarts, own.sites);
  if (intAt(alive, lastLabel) < 0) return 0;
  setIntAt(alive, lastLabel, own.room * (own.sites & 1));
  const lastVector = buffers + (usize(intAt(alive, lastLabel)) << 3);
  store<f64>(lastVector, 1);
  store<f64>(lastVector, 0, 8);
  for (let site = own.sites - 1; site >= 0; site--) {
    const bra = intAt(states, site);
    let used = own.room * (site & 1);
    for (let label = intAt(own.cutStarts, site), end = intAt(own.cutStarts, site + 1); label < end; label++) {
      const sector = intAt(alive, label);
      if (sector < 0) continue;
      const columns = intAt(own.lengths, sector);
      const vector = buffers + (usize(used) << 3);
      let isMade = false;
      for (let ket = 0, at = STATES * (STATES * label + bra); ket < STATES; ket++, at++) {
        const last = intAt(own.elementStarts, at + 1);
        const next = intAt(own.nextSectors, STATES * sector + ket);
        let k = intAt(own.elementStarts, at);
        if (next < 0 || k === last) continue;
        const rows = intAt(own.lengths, next);
        let hasSum = false;
        for (; k < last; k++) {
          const place = intAt(alive, intAt(own.elementLabels, k));
          if (place < 0) continue;
          if (!hasSum) clear(summed, rows);
          hasSum = true;
          addMultiple(summed, realAt(own.elementValues, k), buffers + (usize(place) << 3), rows);
        }
        if (!hasSum) continue;
        if (!isMade) clear(vector, columns);
        isMade = true;
        const matrix = own.matrices + (usize(intAt(own.matrixStarts, STATES * sector + ket)) << 3);
        addProduct(vector, summed, matrix, rows, columns);
      }
      setIntAt(alive, label, isMade ? used : -1);
      if (isMade) used += columns;
    }
  }
  return intAt(alive, 0) < 0 ? 0 : realAt(buffers, 0);
}

export function productElements(
  piece: i32,
  _scratch: usize,
  contraction: usize,
  pieces: i32,
  count: i32,
  states: usize,
  work: usize,
  workBytes: usize,
  out: usize,
): void {
  const own = changetype<Contraction>(contraction);
  for (let index = piece; index < count; index += pieces) {
    const value = elementOf(own, states + (usize(index * own.sites) << 2), work + usize(piece) * workBytes);
    store<f64>(out + (usize(index) << 3), value);
  }
}
