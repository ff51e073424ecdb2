// What the Coulomb kernels share: the records of distributions.ts, and batches of bra primitives in SIMD lanes.

export const LANES = 32;
export const ROW: usize = 256;
const PRIMITIVE_BYTES: usize = 40;
export const ENTRY_BYTES: usize = 24;

// The scratch space.
export const BRA: usize = 0;
export const RUNS: usize = 4 * ROW;
export const WORK: usize = 8 * ROW;
export const HERMITE: usize = 40 * ROW;
export const POTENTIALS: usize = 1 << 20;

@unmanaged
export class Side {
  groups: usize;
  primitives: usize;
  starts: usize;
  entries: usize;
}

@unmanaged
export class Group {
  degree: i32;
  firstPrimitive: i32;
  primitiveCount: i32;
  firstFunction: i32;
  functionCount: i32;
  firstStart: i32;
}

@unmanaged
export class Tables {
  boys: usize;
  steps: usize;
  /** Row u, column t: the byte offset of the row of Hermite function t + u. */
  sums: usize;
  sumsPerRow: usize;
  /** 1 if the interaction is -r/2 in place of 1/r. */
  isLinear: i32;
}

export function hermiteCount(degree: i32): usize {
  return usize(((degree + 1) * (degree + 2) * (degree + 3)) / 6);
}

export function groupAt(side: Side, index: i32): Group {
  return changetype<Group>(side.groups + usize(index) * offsetof<Group>());
}

export function primitiveAt(side: Side, group: Group, primitive: i32): usize {
  return side.primitives + usize(group.firstPrimitive + primitive) * PRIMITIVE_BYTES;
}

export function entryAt(side: Side, group: Group, f: i32, primitive: i32): usize {
  const start = side.starts + (usize(group.firstStart + f * (group.primitiveCount + 1) + primitive) << 2);
  return side.entries + usize(load<i32>(start)) * ENTRY_BYTES;
}

/** potentials[t] += sum over the entries of coefficient(u) R[t + u], for 16 lanes. */
export function addPotentials(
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

export function fillLane(scratch: usize, lane: i32, primitive: usize): void {
  const to = scratch + BRA + (usize(lane) << 3);
  for (let row: usize = 0; row < 4; row++) store<f64>(to + row * ROW, load<f64>(primitive + (row << 3)));
}
