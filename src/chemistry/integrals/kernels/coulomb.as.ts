// Coulomb integrals between a few functions of one ket group and a list of bra groups (see distributions.ts).
// Bra primitives of one degree stream through in batches. For each batch the ket's primitives are summed into the
// Hermite potentials of its functions, which the bra's coefficients then contract.
import { hermiteCoulomb } from "./hermite-coulomb.as";
import {
  addPotentials,
  BRA,
  ENTRY_BYTES,
  entryAt,
  fillLane,
  Group,
  groupAt,
  HERMITE,
  hermiteCount,
  LANES,
  POTENTIALS,
  primitiveAt,
  ROW,
  RUNS,
  Side,
  Tables,
  WORK,
} from "./lanes.as";

// coulomb.ts keeps the number of ket functions small enough for the potentials and for this last part of the scratch space.
const TRANSPOSED: usize = 4 << 20;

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
        hermiteCoulomb(scratch + HERMITE, scratch + WORK, scratch + BRA, primitive, bytes, degree, tables);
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
