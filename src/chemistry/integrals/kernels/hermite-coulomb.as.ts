// Coulomb integrals R(t, u, v) between Hermite Gaussians, for a batch of bra primitives against one ket primitive.
// Every quantity is a row of LANES doubles, one for each bra primitive, so all loops are plain SIMD loops.
import { Tables } from "./lanes.as";

const ROW: usize = 256;
const BOYS_STEPS_PER_UNIT: f64 = 16;
const BOYS_ROW_BYTES: usize = 256;
const SQUARE_ROOT_OF_PI: f64 = 1.7724538509055159;

function twoLanes(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/**
 * Writes the centres' separation into rows 0 to 2 of `work`, and 2 sqrt(α/π) (-2α)^n F_n(T) into row 3 + n.
 * `bra` holds four rows: inverse exponent, x, y and z. Row k of the table has exp(-T), then F_0, F_1, ... at T = k/16.
 */
function boysRows(work: usize, bra: usize, ket: usize, bytes: usize, degree: i32, table: usize): void {
  const one = f64x2.splat(1);
  // Beyond this the exponential term is below rounding, and F_n has its asymptotic form.
  const limit = f64x2.splat(f64(36 + 4 * degree));
  for (let at: usize = 0; at < bytes; at += 16) {
    const alpha = f64x2.div(one, f64x2.add(v128.load(bra + at), v128.load64_splat(ket)));
    const x = f64x2.sub(v128.load(bra + at, ROW), v128.load64_splat(ket, 8));
    const y = f64x2.sub(v128.load(bra + at, 2 * ROW), v128.load64_splat(ket, 16));
    const z = f64x2.sub(v128.load(bra + at, 3 * ROW), v128.load64_splat(ket, 24));
    v128.store(work + at, x);
    v128.store(work + at, y, ROW);
    v128.store(work + at, z, 2 * ROW);
    const t = f64x2.mul(alpha, f64x2.add(f64x2.mul(x, x), f64x2.add(f64x2.mul(y, y), f64x2.mul(z, z))));
    const near = f64x2.lt(t, limit);
    let boys = f64x2.splat(0);
    let exponential = boys;
    if (v128.any_true(near)) {
      // Adding 2^52 rounds to a whole number and leaves it in the low word.
      const big = f64x2.splat(4503599627370496);
      const held = f64x2.pmin(t, limit);
      const rounded = f64x2.add(f64x2.mul(held, f64x2.splat(BOYS_STEPS_PER_UNIT)), big);
      const step = f64x2.sub(f64x2.mul(f64x2.sub(rounded, big), f64x2.splat(1 / BOYS_STEPS_PER_UNIT)), held);
      const row0 = table + usize(i32x4.extract_lane(rounded, 0)) * BOYS_ROW_BYTES;
      const row1 = table + usize(i32x4.extract_lane(rounded, 2)) * BOYS_ROW_BYTES;
      const first = row0 + (usize(degree + 1) << 3);
      const second = row1 + (usize(degree + 1) << 3);
      const power2 = f64x2.mul(f64x2.mul(step, step), f64x2.splat(0.5));
      const power3 = f64x2.mul(power2, f64x2.mul(step, f64x2.splat(1.0 / 3)));
      const power4 = f64x2.mul(power2, f64x2.mul(power2, f64x2.splat(1.0 / 6)));
      const power5 = f64x2.mul(power2, f64x2.mul(power3, f64x2.splat(0.1)));
      const power6 = f64x2.mul(power3, f64x2.mul(power3, f64x2.splat(0.05)));
      let low = f64x2.add(twoLanes(first, second), f64x2.mul(step, twoLanes(first + 8, second + 8)));
      let high = f64x2.mul(power6, twoLanes(first + 48, second + 48));
      high = f64x2.add(high, f64x2.mul(power5, twoLanes(first + 40, second + 40)));
      high = f64x2.add(high, f64x2.mul(power4, twoLanes(first + 32, second + 32)));
      low = f64x2.add(low, f64x2.mul(power2, twoLanes(first + 16, second + 16)));
      low = f64x2.add(low, f64x2.mul(power3, twoLanes(first + 24, second + 24)));
      boys = f64x2.add(low, high);
      const tail = f64x2.add(f64x2.add(power6, power5), f64x2.add(power4, power3));
      const series = f64x2.add(f64x2.add(tail, power2), f64x2.add(step, one));
      exponential = v128.and(near, f64x2.mul(twoLanes(row0, row1), series));
    }
    if (!i64x2.all_true(near)) {
      const inverse = f64x2.div(one, f64x2.pmax(t, limit));
      let far = f64x2.mul(f64x2.sqrt(inverse), f64x2.splat(SQUARE_ROOT_OF_PI / 2));
      let ratio = f64x2.mul(inverse, f64x2.splat(0.5));
      for (let n = 0; n < degree; n++) {
        far = f64x2.mul(far, ratio);
        ratio = f64x2.add(ratio, inverse);
      }
      boys = v128.bitselect(boys, far, near);
    }
    const rows = work + 3 * ROW + at;
    const minusTwoAlpha = f64x2.mul(alpha, f64x2.splat(-2));
    let scale = f64x2.mul(f64x2.sqrt(alpha), f64x2.splat(2 / SQUARE_ROOT_OF_PI));
    for (let n: usize = 0; n < usize(degree); n++) {
      v128.store(rows + n * ROW, scale);
      scale = f64x2.mul(scale, minusTwoAlpha);
    }
    v128.store(rows + usize(degree) * ROW, f64x2.mul(scale, boys));
    const twoT = f64x2.add(t, t);
    for (let n = degree - 1; n >= 0; n--) {
      // The table's last column holds 1 / (2 n + 1) in row n.
      const reciprocal = v128.load64_splat(table + usize(n + 1) * BOYS_ROW_BYTES - 8);
      boys = f64x2.mul(f64x2.add(f64x2.mul(twoT, boys), exponential), reciprocal);
      v128.store(rows + usize(n) * ROW, f64x2.mul(v128.load(rows + usize(n) * ROW), boys));
    }
  }
}

/**
 * Turns the rows of 1/r into those of -r/2, whose Fourier transform is 4π/k⁴. Row 0 would serve only two net charges,
 * which the distributions that meet this kernel do not have.
 */
function linearRows(work: usize, bra: usize, ket: usize, bytes: usize, degree: i32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const halfInverse = f64x2.mul(f64x2.add(v128.load(bra + at), v128.load64_splat(ket)), f64x2.splat(0.5));
    const rows = work + 3 * ROW + at;
    for (let row = rows + usize(degree) * ROW; row > rows; row -= ROW) {
      const sum = f64x2.add(v128.load(row - ROW), f64x2.mul(halfInverse, v128.load(row)));
      v128.store(row, f64x2.mul(sum, f64x2.splat(-0.5)));
    }
    v128.store(rows, f64x2.splat(0));
  }
}

/** One Hermite function's step in the recurrence, as byte offsets of rows. */
@unmanaged
class Step {
  axis: usize;
  oneBelow: usize;
  twoBelow: usize;
  count: i32;
}

/**
 * Fills one row of `out` for each Hermite function up to the degree. Going from the highest function down lets
 * R(n; t + 1) = X R(n + 1; t) + t R(n + 1; t - 1) work in place.
 */
export function hermiteCoulomb(
  out: usize,
  work: usize,
  bra: usize,
  ket: usize,
  bytes: usize,
  degree: i32,
  tables: Tables,
): void {
  boysRows(work, bra, ket, bytes, degree, tables.boys);
  if (tables.isLinear) linearRows(work, bra, ket, bytes, degree);
  const steps = tables.steps;
  for (let reach = 0; reach <= degree; reach++) {
    for (let h = usize(((reach + 1) * (reach + 2) * (reach + 3)) / 6 - 1); h > 0; h--) {
      const step = changetype<Step>(steps + h * offsetof<Step>());
      let to = out + h * ROW;
      let axis = work + step.axis;
      let one = out + step.oneBelow;
      const end = to + bytes;
      if (step.count == 0) {
        for (; to < end; to += 64, axis += 64, one += 64) {
          v128.store(to, f64x2.mul(v128.load(axis), v128.load(one)));
          v128.store(to, f64x2.mul(v128.load(axis, 16), v128.load(one, 16)), 16);
          v128.store(to, f64x2.mul(v128.load(axis, 32), v128.load(one, 32)), 32);
          v128.store(to, f64x2.mul(v128.load(axis, 48), v128.load(one, 48)), 48);
        }
      } else {
        const count = f64x2.splat(f64(step.count));
        for (let two = out + step.twoBelow; to < end; to += 32, axis += 32, one += 32, two += 32) {
          const low = f64x2.add(f64x2.mul(v128.load(axis), v128.load(one)), f64x2.mul(count, v128.load(two)));
          const high = f64x2.mul(v128.load(axis, 16), v128.load(one, 16));
          v128.store(to, low);
          v128.store(to, f64x2.add(high, f64x2.mul(count, v128.load(two, 16))), 16);
        }
      }
    }
    const source = work + usize(3 + degree - reach) * ROW;
    for (let at: usize = 0; at < bytes; at += 32) {
      v128.store(out + at, v128.load(source + at));
      v128.store(out + at, v128.load(source + at, 16), 16);
    }
  }
}
