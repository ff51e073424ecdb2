// Coulomb integrals between a few functions of one ket group and a list of bra groups (see distributions.ts).
// Bra primitives of one degree stream through in batches. For each batch the ket's primitives are summed into the
// Hermite potentials of its functions, which the bra's coefficients then contract.
import { hermiteCoulomb } from "./hermite-coulomb.as";

const LANES = 32;
const ROW: usize = 256;
const PRIMITIVE_BYTES: usize = 40;
const ENTRY_BYTES: usize = 24;

// The scratch space. coulomb.ts keeps the number of ket functions small enough for the last two parts.
const BRA: usize = 0;
const RUNS: usize = 4 * ROW;
const WORK: usize = 8 * ROW;
const HERMITE: usize = 40 * ROW;
const POTENTIALS: usize = 1 << 20;
const TRANSPOSED: usize = 4 << 20;

@unmanaged
class Side {
  groups: usize;
  primitives: usize;
  starts: usize;
  entries: usize;
}

@unmanaged
class Group {
  degree: i32;
  firstPrimitive: i32;
  primitiveCount: i32;
  firstFunction: i32;
  functionCount: i32;
  firstStart: i32;
}

@unmanaged
class Tables {
  boys: usize;
  steps: usize;
  /** Row u, column t: the byte offset of the row of Hermite function t + u. */
  sums: usize;
  sumsPerRow: usize;
}

/** Its kets are pairs (function within the group, row of the output). */
@unmanaged
class Piece {
  group: i32;
  firstKet: i32;
  ketCount: i32;
  firstBra: i32;
  braEnd: i32;
}

/** Primitives of one bra group that lie in neighbouring lanes. */
@unmanaged
class Run {
  group: usize;
  firstPrimitive: i32;
  count: i32;
  firstLane: i32;
}

function hermiteCount(degree: i32): usize {
  return usize(((degree + 1) * (degree + 2) * (degree + 3)) / 6);
}

function groupAt(side: Side, index: i32): Group {
  return changetype<Group>(side.groups + usize(index) * offsetof<Group>());
}

function primitiveAt(side: Side, group: Group, primitive: i32): usize {
  return side.primitives + usize(group.firstPrimitive + primitive) * PRIMITIVE_BYTES;
}

function entryAt(side: Side, group: Group, f: i32, primitive: i32): usize {
  const start = side.starts + (usize(group.firstStart + f * (group.primitiveCount + 1) + primitive) << 2);
  return side.entries + usize(load<i32>(start)) * ENTRY_BYTES;
}

/** potentials[t] += sum over the entries of coefficient(u) R[t + u], for 16 lanes. */
function addPotentials(
  potentials: usize,
  hermite: usize,
  count: usize,
  first: usize,
  end: usize,
  tables: Tables,
): void {
  const rowBytes = tables.sumsPerRow << 2;
  for (let column = tables.sums, last = column + (count << 2); column < last; column += 4, potentials += ROW) {
    let sum0 = v128.load(potentials);
    let sum1 = v128.load(potentials, 16);
    let sum2 = v128.load(potentials, 32);
    let sum3 = v128.load(potentials, 48);
    let sum4 = v128.load(potentials, 64);
    let sum5 = v128.load(potentials, 80);
    let sum6 = v128.load(potentials, 96);
    let sum7 = v128.load(potentials, 112);
    for (let entry = first; entry < end; entry += ENTRY_BYTES) {
      const row = hermite + load<usize>(column + load<usize>(entry) * rowBytes);
      const value = v128.load64_splat(entry, 16);
      sum0 = f64x2.add(sum0, f64x2.mul(value, v128.load(row)));
      sum1 = f64x2.add(sum1, f64x2.mul(value, v128.load(row, 16)));
      sum2 = f64x2.add(sum2, f64x2.mul(value, v128.load(row, 32)));
      sum3 = f64x2.add(sum3, f64x2.mul(value, v128.load(row, 48)));
      sum4 = f64x2.add(sum4, f64x2.mul(value, v128.load(row, 64)));
      sum5 = f64x2.add(sum5, f64x2.mul(value, v128.load(row, 80)));
      sum6 = f64x2.add(sum6, f64x2.mul(value, v128.load(row, 96)));
      sum7 = f64x2.add(sum7, f64x2.mul(value, v128.load(row, 112)));
    }
    v128.store(potentials, sum0);
    v128.store(potentials, sum1, 16);
    v128.store(potentials, sum2, 32);
    v128.store(potentials, sum3, 48);
    v128.store(potentials, sum4, 64);
    v128.store(potentials, sum5, 80);
    v128.store(potentials, sum6, 96);
    v128.store(potentials, sum7, 112);
  }
}

/** Sums the ket primitives down to the given bound into potentials[ket function, bra Hermite function, lane]. */
function sumKetPrimitives(
  scratch: usize,
  piece: Piece,
  kets: usize,
  ket: Side,
  tables: Tables,
  braDegree: i32,
  lanes: i32,
  leastBound: f64,
): void {
  const group = groupAt(ket, piece.group);
  const count = hermiteCount(braDegree);
  const bytes: usize = lanes > 16 ? 256 : 128;
  memory.fill(scratch + POTENTIALS, 0, usize((piece.ketCount + 3) & ~3) * count * ROW);
  for (let q = 0; q < group.primitiveCount; q++) {
    const primitive = primitiveAt(ket, group, q);
    if (load<f64>(primitive, 32) < leastBound) break;
    let isReady = false;
    for (let k: usize = 0; k < usize(piece.ketCount); k++) {
      const f = load<i32>(kets + (k << 3));
      const first = entryAt(ket, group, f, q);
      const end = entryAt(ket, group, f, q + 1);
      if (first == end) continue;
      if (!isReady) {
        const degree = braDegree + group.degree;
        hermiteCoulomb(
          scratch + HERMITE,
          scratch + WORK,
          scratch + BRA,
          primitive,
          bytes,
          degree,
          tables.boys,
          tables.steps,
        );
        isReady = true;
      }
      for (let half: usize = 0; half < bytes; half += 128) {
        addPotentials(
          scratch + POTENTIALS + k * count * ROW + half,
          scratch + HERMITE + half,
          count,
          first,
          end,
          tables,
        );
      }
    }
  }
}

/** Lays four ket functions' potentials out as [lane, Hermite function, ket function]. */
function transposeFour(to: usize, from: usize, count: usize, lanes: i32): void {
  const next = count * ROW;
  for (let t: usize = 0; t < count; t++, from += ROW, to += 32) {
    for (let at: usize = 0, place = to; at < usize(lanes) << 3; at += 16, place += count << 6) {
      const a = v128.load(from + at);
      const b = v128.load(from + at + next);
      const c = v128.load(from + at + 2 * next);
      const d = v128.load(from + at + 3 * next);
      v128.store(place, v128.shuffle<f64>(a, b, 0, 2));
      v128.store(place, v128.shuffle<f64>(c, d, 0, 2), 16);
      v128.store(place + (count << 5), v128.shuffle<f64>(a, b, 1, 3));
      v128.store(place + (count << 5), v128.shuffle<f64>(c, d, 1, 3), 16);
    }
  }
}

function addResult(out: usize, rowBytes: usize, kets: usize, f: i32, value: f64): void {
  // With no row length, only each function's integral with itself is wanted.
  if (rowBytes == 0 && load<i32>(kets) != f) return;
  const place = out + load<usize>(kets, 4) * rowBytes;
  store<f64>(place, load<f64>(place) + value);
}

/** Contracts one run of bra primitives with the potentials of up to four ket functions. */
function contractRun(
  run: Run,
  bra: Side,
  transposed: usize,
  kets: usize,
  ketCount: i32,
  columns: usize,
  out: usize,
  rowBytes: usize,
): void {
  const group = changetype<Group>(run.group);
  const origin = transposed + usize(run.firstLane - run.firstPrimitive) * (hermiteCount(group.degree) << 5);
  for (let f = 0; f < group.functionCount; f++) {
    const column = load<i32>(columns + (usize(group.firstFunction + f) << 2));
    if (column < 0) continue;
    let low = f64x2.splat(0);
    let high = low;
    const end = entryAt(bra, group, f, run.firstPrimitive + run.count);
    for (let entry = entryAt(bra, group, f, run.firstPrimitive); entry < end; entry += ENTRY_BYTES) {
      const place = origin + (load<usize>(entry, 4) << 5);
      const value = v128.load64_splat(entry, 8);
      low = f64x2.add(low, f64x2.mul(value, v128.load(place)));
      high = f64x2.add(high, f64x2.mul(value, v128.load(place, 16)));
    }
    const target = out + (usize(column) << 3);
    inline.always(addResult(target, rowBytes, kets, f, f64x2.extract_lane(low, 0)));
    if (ketCount > 1) inline.always(addResult(target, rowBytes, kets + 8, f, f64x2.extract_lane(low, 1)));
    if (ketCount > 2) inline.always(addResult(target, rowBytes, kets + 16, f, f64x2.extract_lane(high, 0)));
    if (ketCount > 3) inline.always(addResult(target, rowBytes, kets + 24, f, f64x2.extract_lane(high, 1)));
  }
}

function fillLane(scratch: usize, lane: i32, primitive: usize): void {
  const to = scratch + BRA + (usize(lane) << 3);
  for (let row: usize = 0; row < 4; row++) store<f64>(to + row * ROW, load<f64>(primitive + (row << 3)));
}

/**
 * out[row of ket, columns[bra function]] += (bra | ket), skipping functions whose column is negative and primitive
 * pairs whose bounds multiply to less than `screening`.
 */
export function coulombIntegrals(
  index: i32,
  scratch: usize,
  pieces: usize,
  allKets: usize,
  braList: usize,
  braSide: usize,
  ketSide: usize,
  tables: usize,
  screening: f64,
  columns: usize,
  out: usize,
  rowLength: i32,
): void {
  const piece = changetype<Piece>(pieces + usize(index) * offsetof<Piece>());
  const bra = changetype<Side>(braSide);
  const ket = changetype<Side>(ketSide);
  const kets = allKets + (usize(piece.firstKet) << 3);
  const leastBraBound = screening / load<f64>(primitiveAt(ket, groupAt(ket, piece.group), 0), 32);
  let place = piece.firstBra;
  let primitive = 0;
  while (place < piece.braEnd) {
    const degree = groupAt(bra, load<i32>(braList + (usize(place) << 2))).degree;
    let lanes = 0;
    let runsEnd = scratch + RUNS;
    let largestBound: f64 = 0;
    while (lanes < LANES && place < piece.braEnd) {
      const group = groupAt(bra, load<i32>(braList + (usize(place) << 2)));
      if (group.degree != degree) break;
      const run = changetype<Run>(runsEnd);
      run.group = changetype<usize>(group);
      run.firstPrimitive = primitive;
      run.firstLane = lanes;
      for (; primitive < group.primitiveCount && lanes < LANES; primitive++) {
        const bound = load<f64>(primitiveAt(bra, group, primitive), 32);
        if (bound < leastBraBound) break;
        if (bound > largestBound) largestBound = bound;
        fillLane(scratch, lanes++, primitiveAt(bra, group, primitive));
      }
      run.count = lanes - run.firstLane;
      if (run.count > 0) runsEnd += offsetof<Run>();
      if (lanes < LANES || primitive == group.primitiveCount) {
        place++;
        primitive = 0;
      }
    }
    if (lanes == 0) continue;
    for (let lane = lanes; lane & 15; lane++) fillLane(scratch, lane, bra.primitives);
    sumKetPrimitives(scratch, piece, kets, ket, changetype<Tables>(tables), degree, lanes, screening / largestBound);
    const count = hermiteCount(degree);
    for (let k = 0; k < piece.ketCount; k += 4) {
      transposeFour(scratch + TRANSPOSED, scratch + POTENTIALS + usize(k) * count * ROW, count, lanes);
      for (let run = scratch + RUNS; run < runsEnd; run += offsetof<Run>()) {
        const four = kets + (usize(k) << 3);
        contractRun(
          changetype<Run>(run),
          bra,
          scratch + TRANSPOSED,
          four,
          piece.ketCount - k,
          columns,
          out,
          usize(rowLength) << 3,
        );
      }
    }
  }
}
