// Turns the gathered perturbers of a bucket into second-order sums, and lists those that are chosen (see sweep.ts).
import { Gathering, gatherPerturbers, Perturber, perturbersIn, Source, Sources } from "./excitations.as";
import { Integrals } from "./integrals.as";
import { addRealAt, findDeterminant, flipBitAt, intAt, realAt, Table } from "./table.as";

@unmanaged
class Sweep {
  gathering: usize;
  /** For each state: its energy, its barycentre of Fock levels, and the least squared amplitude to be listed. */
  stateValues: usize;
  /** 1 if amplitudes use the Møller-Plesset denominators. */
  isMollerPlesset: i32;
  /** 1 if the sums end with the matrix Σ amplitude_k numerator_l. */
  couples: i32;
  /** For each piece and state: the two second-order energies, the squared norm, and the number of intruders. */
  sums: usize;
  sumsPerPiece: i32;
  /** The count of listed perturbers goes on rising when there is no more room for them. */
  listed: usize;
  capacity: i32;
  listedBits: usize;
  listedAmplitudes: usize;
}

const SUMS = 4;
/** A perturber is an intruder if its amplitude is larger than this, squared. */
const INTRUDING = 0.09;
/** Keeps an exact degeneracy from dividing by zero. */
const SMALLEST_GAP = 1e-8;

// @inline
function orbitalOf(perturber: Perturber, place: u64): i32 {
  return i32(perturber.origin >>> (10 * place)) & 1023;
}

// @inline
function sourceOf(sources: Sources, perturber: Perturber): usize {
  return sources.records + usize(perturber.origin >>> 40) * sources.recordBytes;
}

function list(sweep: Sweep, gathering: Gathering, perturber: Perturber, amplitudes: usize): void {
  let place: i32;
  if (HAS_SHARED_MEMORY) place = atomic.add<i32>(sweep.listed, 1);
  else store<i32>(sweep.listed, (place = load<i32>(sweep.listed)) + 1);
  if (u32(place) >= u32(sweep.capacity)) return;
  const table = changetype<Table>(gathering.table);
  const sources = changetype<Sources>(gathering.sources);
  const bits = sweep.listedBits + usize(place) * usize(8 * table.words);
  memory.copy(bits, sourceOf(sources, perturber) + sources.bitsOffset, 8 * table.words);
  for (let moved: u64 = 0; moved < 4; moved++) {
    const p = orbitalOf(perturber, moved);
    if (p < table.orbitals) flipBitAt(bits, p);
    else if (p < 2 * table.orbitals) flipBitAt(bits + 4 * table.words, p - table.orbitals);
  }
  const bytes = usize(8 * gathering.states);
  memory.copy(sweep.listedAmplitudes + usize(place) * bytes, amplitudes, bytes);
}

// @inline
function levelChange(levels: usize, perturber: Perturber): f64 {
  const gained = realAt(levels, orbitalOf(perturber, 2)) + realAt(levels, orbitalOf(perturber, 3));
  return gained - realAt(levels, orbitalOf(perturber, 0)) - realAt(levels, orbitalOf(perturber, 1));
}

/** A perturber's diagonal element, from that of its source. */
function energyOf(integrals: Integrals, sources: Sources, perturber: Perturber): f64 {
  const n = integrals.orbitals;
  const source = sourceOf(sources, perturber);
  const rowBytes = usize(8 * (2 * n + 1));
  const i = orbitalOf(perturber, 0);
  const j = orbitalOf(perturber, 1);
  const b = orbitalOf(perturber, 3);
  const rowI = integrals.repulsions + rowBytes * i;
  const rowJ = integrals.repulsions + rowBytes * j;
  const rowA = integrals.repulsions + rowBytes * orbitalOf(perturber, 2);
  const rowB = integrals.repulsions + rowBytes * b;
  let change =
    realAt(rowI, j) + realAt(rowA, b) - realAt(rowA, i) - realAt(rowA, j) - realAt(rowB, i) - realAt(rowB, j);
  const alphaCount = sources.alphaCount;
  const count = alphaCount + sources.betaCount;
  const occupied = source + sources.occupiedOffset;
  for (let place = 0; place < count; place++) {
    const k = intAt(occupied, place) + (place < alphaCount ? 0 : n);
    change += realAt(rowA, k) + realAt(rowB, k) - (realAt(rowI, k) + realAt(rowJ, k));
  }
  return changetype<Source>(source).energy + change + levelChange(integrals.levels, perturber);
}

// @inline
function inverseGap(gap: f64, leastGap: f64): f64 {
  if (gap < leastGap) return 1 / leastGap;
  return 1 / (abs(gap) < SMALLEST_GAP ? SMALLEST_GAP : gap);
}

function addSecondOrder(sweep: Sweep, perturber: Perturber, leastGap: f64, sums: usize, amplitudes: usize): void {
  const gathering = changetype<Gathering>(sweep.gathering);
  const integrals = changetype<Integrals>(gathering.integrals);
  const sources = changetype<Sources>(gathering.sources);
  const states = gathering.states;
  const numerators = changetype<usize>(perturber) + offsetof<Perturber>();
  const energy = energyOf(integrals, sources, perturber);
  const fockLevels = integrals.levels + 8 * (2 * integrals.orbitals + 1);
  const level = changetype<Source>(sourceOf(sources, perturber)).level + levelChange(fockLevels, perturber);
  let isChosen = false;
  for (let k = 0; k < states; k++) {
    const numerator = realAt(numerators, k);
    const epsteinNesbet = -numerator * inverseGap(energy - realAt(sweep.stateValues, 3 * k), leastGap);
    const mollerPlesset = -numerator * inverseGap(level - realAt(sweep.stateValues, 3 * k + 1), leastGap);
    const amplitude = sweep.isMollerPlesset ? mollerPlesset : epsteinNesbet;
    const weight = amplitude * amplitude;
    addRealAt(sums, SUMS * k, epsteinNesbet * numerator);
    addRealAt(sums, SUMS * k + 1, mollerPlesset * numerator);
    addRealAt(sums, SUMS * k + 2, weight);
    if (weight > INTRUDING) addRealAt(sums, SUMS * k + 3, 1);
    if (weight > realAt(sweep.stateValues, 3 * k + 2)) isChosen = true;
    store<f64>(amplitudes + 8 * k, amplitude);
    if (!sweep.couples) continue;
    for (let l = 0; l < states; l++) addRealAt(sums, (SUMS + k) * states + l, amplitude * realAt(numerators, l));
  }
  if (isChosen) list(sweep, gathering, perturber, amplitudes);
}

/** S[ε2] - S[ε2 loose] of Sharma et al., eqs. 10 and 11, but for the factor 1 / N (N - 1). */
function addSample(sweep: Sweep, perturber: Perturber, sums: usize): void {
  const gathering = changetype<Gathering>(sweep.gathering);
  const states = gathering.states;
  const own = changetype<usize>(perturber) + offsetof<Perturber>();
  const energy = energyOf(
    changetype<Integrals>(gathering.integrals),
    changetype<Sources>(gathering.sources),
    perturber,
  );
  for (let k = 0; k < states; k++) {
    const small = realAt(own, states + k);
    const numerator = small * (small + 2 * realAt(own, k)) + realAt(own, 2 * states + k);
    const inverse = inverseGap(energy - realAt(sweep.stateValues, 3 * k), -Infinity);
    addRealAt(sums, SUMS * k, -numerator * inverse);
  }
}

function sweepPart(
  scratch: usize,
  sweep: Sweep,
  bucket: i32,
  mask: u32,
  part: u32,
  tight: f64,
  loose: f64,
  leastGap: f64,
  sums: usize,
): void {
  const gathering = changetype<Gathering>(sweep.gathering);
  const end = gatherPerturbers(scratch, gathering, bucket, mask, part, tight, loose);
  if (end == 0) {
    for (let quarter: u32 = 0; quarter < 4; quarter++)
      sweepPart(scratch, sweep, bucket, 4 * mask + 3, part + quarter * (mask + 1), tight, loose, leastGap, sums);
    return;
  }
  const table = changetype<Table>(gathering.table);
  const step = offsetof<Perturber>() + 8 * gathering.states * gathering.sumsPerState;
  for (let address = perturbersIn(scratch); address < end; address += step) {
    const perturber = changetype<Perturber>(address);
    if (findDeterminant(table, perturber.key) >= 0) continue;
    // The slots are no longer needed, so the amplitudes take their place.
    if (gathering.sumsPerState == 1) addSecondOrder(sweep, perturber, leastGap, sums, scratch);
    else if (gathering.sumsPerState == 3) addSample(sweep, perturber, sums);
    else list(sweep, gathering, perturber, scratch);
  }
}

/** Each piece takes one bucket, in several parts if it does not fit in the scratch space. */
export function sweepPerturbers(
  piece: i32,
  scratch: usize,
  sweep: Sweep,
  firstBucket: i32,
  tight: f64,
  loose: f64,
  leastGap: f64,
): void {
  const sums = sweep.sums + usize(8 * piece * sweep.sumsPerPiece);
  sweepPart(scratch, sweep, firstBucket + piece, 0, 0, tight, loose, leastGap, sums);
}
