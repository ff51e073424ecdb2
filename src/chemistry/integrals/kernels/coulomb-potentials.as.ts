// The reverse of coulomb.as.ts, for derivatives. Each ket function comes with a sum of the bra's Hermite functions, its
// density. This finds the potential that each of the two puts on the other's Hermite functions, to one degree more than
// they have, which is all that a move of any centre needs.
import { hermiteCoulomb } from "./hermite-coulomb.as";
import {
  addPotentials,
  BRA,
  entryAt,
  fillLane,
  groupAt,
  HERMITE,
  hermiteCount,
  LANES,
  POTENTIALS,
  primitiveAt,
  ROW,
  Side,
  Tables,
  WORK,
} from "./lanes.as";

const DENSITIES: usize = 4 << 20;

/** A bra primitive. They are sorted by degree, and then by falling bound. Places count elements within a ket's row. */
@unmanaged
class Bra {
  inverseExponent: f64;
  x: f64;
  y: f64;
  z: f64;
  bound: f64;
  degree: f64;
  density: f64;
  potential: f64;
}

@unmanaged
class Ket {
  /** Within its group. */
  own: i32;
  row: i32;
  /** Where the potentials on it go, as [primitive, Hermite function]. */
  felt: i32;
  /** The Hermite functions whose potentials are wanted, as a range of pairs (index, sign). */
  firstWanted: i32;
  wantedEnd: i32;
}

/** Addresses and row lengths that all pieces share. */
@unmanaged
class Work {
  bras: usize;
  braCount: i32;
  kets: usize;
  wanted: usize;
  densities: usize;
  densityRow: usize;
  potentials: usize;
  potentialRow: usize;
  felt: usize;
}

// @inline
function braAt(work: Work, index: i32): Bra {
  return changetype<Bra>(work.bras + usize(index) * offsetof<Bra>());
}

// @inline
function ketAt(work: Work, index: i32): Ket {
  return changetype<Ket>(work.kets + usize(index) * offsetof<Ket>());
}

/** The sum over t and the lanes of density[t] R[t + u]. `sums` is the tables' row for u. */
function potentialAt(density: usize, hermite: usize, sums: usize, count: usize, bytes: usize): f64 {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (const last = sums + (count << 2); sums < last; sums += 4, density += ROW) {
    const row = hermite + load<usize>(sums);
    for (let at: usize = 0; at < bytes; at += 64) {
      sum0 = f64x2.add(sum0, f64x2.mul(v128.load(density + at), v128.load(row + at)));
      sum1 = f64x2.add(sum1, f64x2.mul(v128.load(density + at, 16), v128.load(row + at, 16)));
      sum2 = f64x2.add(sum2, f64x2.mul(v128.load(density + at, 32), v128.load(row + at, 32)));
      sum3 = f64x2.add(sum3, f64x2.mul(v128.load(density + at, 48), v128.load(row + at, 48)));
    }
  }
  const total = f64x2.add(f64x2.add(sum0, sum1), f64x2.add(sum2, sum3));
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** One ket's densities go from its row into the lanes, whose spare ones get zeros. */
function gatherDensities(to: usize, work: Work, ket: Ket, first: i32, lanes: i32, count: usize): void {
  if (lanes < LANES) memory.fill(to, 0, count * ROW);
  const row = work.densities + ((usize(ket.row) * work.densityRow) << 3);
  for (let lane = 0; lane < lanes; lane++, to += 8) {
    const from = row + (usize(braAt(work, first + lane).density) << 3);
    for (let t: usize = 0; t < count; t++) store<f64>(to + t * ROW, load<f64>(from + (t << 3)));
  }
}

function scatterPotentials(from: usize, work: Work, ket: Ket, first: i32, lanes: i32, count: usize): void {
  const row = work.potentials + ((usize(ket.row) * work.potentialRow) << 3);
  for (let lane = 0; lane < lanes; lane++, from += 8) {
    const to = row + (usize(braAt(work, first + lane).potential) << 3);
    for (let t: usize = 0; t < count; t++) store<f64>(to + (t << 3), load<f64>(from + t * ROW));
  }
}

/** A piece is three integers: a ket group, and a range of kets. Pairs whose bounds multiply to less than `screening` are skipped. */
export function coulombPotentials(
  index: i32,
  scratch: usize,
  pieces: usize,
  shared: usize,
  ketSide: usize,
  tableAddress: usize,
  screening: f64,
): void {
  const work = changetype<Work>(shared);
  const side = changetype<Side>(ketSide);
  const tables = changetype<Tables>(tableAddress);
  const piece = pieces + usize(index) * 12;
  const group = groupAt(side, load<i32>(piece));
  const firstKet = load<i32>(piece, 4);
  const ketCount = load<i32>(piece, 8) - firstKet;
  const ketRaised = hermiteCount(group.degree + 1);
  const leastBraBound = screening / load<f64>(primitiveAt(side, group, 0), 32);
  for (let k = 0; k < ketCount; k++) {
    const rowBytes = work.potentialRow << 3;
    memory.fill(work.potentials + usize(ketAt(work, firstKet + k).row) * rowBytes, 0, rowBytes);
  }
  for (let first = 0, lanes = 0; first < work.braCount; first += max(1, lanes), lanes = 0) {
    const leader = braAt(work, first);
    for (; lanes < LANES && first + lanes < work.braCount; lanes++) {
      const bra = braAt(work, first + lanes);
      if (bra.degree != leader.degree || bra.bound < leastBraBound) break;
      fillLane(scratch, lanes, changetype<usize>(bra));
    }
    if (lanes == 0) continue;
    for (let lane = lanes; lane & 15; lane++) fillLane(scratch, lane, work.bras);
    const bytes: usize = lanes > 16 ? 256 : 128;
    const degree = i32(leader.degree);
    const count = hermiteCount(degree);
    const raised = hermiteCount(degree + 1);
    memory.fill(scratch + POTENTIALS, 0, usize(ketCount) * raised * ROW);
    for (let k = 0; k < ketCount; k++)
      gatherDensities(
        scratch + DENSITIES + usize(k) * count * ROW,
        work,
        ketAt(work, firstKet + k),
        first,
        lanes,
        count,
      );
    for (let q = 0; q < group.primitiveCount; q++) {
      const primitive = primitiveAt(side, group, q);
      if (load<f64>(primitive, 32) * leader.bound < screening) break;
      let isReady = false;
      for (let k = 0; k < ketCount; k++) {
        const ket = ketAt(work, firstKet + k);
        const start = entryAt(side, group, ket.own, q);
        const end = entryAt(side, group, ket.own, q + 1);
        if (start == end) continue;
        if (!isReady) {
          const total = degree + group.degree + 1;
          hermiteCoulomb(scratch + HERMITE, scratch + WORK, scratch + BRA, primitive, bytes, total, tables);
          isReady = true;
        }
        const potentials = scratch + POTENTIALS + usize(k) * raised * ROW;
        for (let half: usize = 0; half < bytes; half += 128)
          addPotentials(potentials + half, scratch + HERMITE + half, raised, start, end, tables);
        const density = scratch + DENSITIES + usize(k) * count * ROW;
        const felt = work.felt + ((usize(ket.felt) + usize(q) * ketRaised) << 3);
        for (let place = ket.firstWanted; place < ket.wantedEnd; place++) {
          const pair = work.wanted + (usize(place) << 3);
          const u = load<usize>(pair);
          const value = potentialAt(
            density,
            scratch + HERMITE,
            tables.sums + ((u * tables.sumsPerRow) << 2),
            count,
            bytes,
          );
          store<f64>(felt + (u << 3), load<f64>(felt + (u << 3)) + f64(load<i32>(pair, 4)) * value);
        }
      }
    }
    for (let k = 0; k < ketCount; k++)
      scatterPotentials(
        scratch + POTENTIALS + usize(k) * raised * ROW,
        work,
        ketAt(work, firstKet + k),
        first,
        lanes,
        raised,
      );
  }
}
