// Grouped matrix products to f64 accuracy on f32 hardware (Ozaki, Ogita, Oishi and Rump, Numer. Algorithms 59, 95,
// 2012). For each run of 32 values of k, every row of A and column of B is scaled by its largest exponent and cut into
// seven 8-bit digits. Digit products, and sums of up to 7 x 32 of them, are whole numbers below 2^24, so f32 holds them
// exactly whatever the order of addition. The 28 products that reach the leading 56 bits are kept.
// A workgroup holds a 16 x 16 tile, and each thread one row of four columns.

const RUN = 32u;
const DEPTH = 16u;

// Seven digits of A as two vectors; for B, each digit of four neighbouring columns as one.
var<workgroup> leadingA: array<vec4<f32>, 16u * DEPTH>;
var<workgroup> trailingA: array<vec3<f32>, 16u * DEPTH>;
var<workgroup> digitsB: array<array<vec4<f32>, 7>, 4u * DEPTH>;
var<workgroup> rowExponents: array<atomic<i32>, 16>;
var<workgroup> columnExponents: array<atomic<i32>, 16>;

struct Digits { leading: vec4<f32>, trailing: vec3<f32> }

/** x = 2^(largest - 1078) sum_s digit_s 256^(6 - s) */
fn cut(x: F64, largest: i32) -> Digits {
  let fixed = shiftRight64(shiftLeft64(significandOf(x), 3u), u32(largest - exponentOf(x)));
  let sign = select(1.0, -1.0, (x.y & SIGN) != 0u);
  let leading = vec4(fixed.y >> 16u, fixed.y >> 8u, fixed.y, fixed.x >> 24u) & vec4(0xffu);
  let trailing = vec3(fixed.x >> 16u, fixed.x >> 8u, fixed.x) & vec3(0xffu);
  return Digits(sign * vec4<f32>(leading), sign * vec3<f32>(trailing));
}

/** Joins the sums of digit products of each weight into one double. */
fn join(sums: array<vec4<f32>, 7>, lane: u32, rowExponent: i32, columnExponent: i32) -> F64 {
  var whole = ZERO;
  for (var weight = 0u; weight < 6u; weight++) {
    let sum = i32(sums[weight][lane]) + select(0, (i32(sums[6][lane]) + 128) >> 8u, weight == 5u);
    whole = add64(shiftLeft64(whole, 8u), vec2(u32(sum), u32(sum >> 31u)));
  }
  let sign = whole.y & SIGN;
  let value = compose(sign, select(whole, negate64(whole), sign != 0u), rowExponent + columnExponent - 2100);
  return select(value, F64(0u, 0x7ff80000u), max(rowExponent, columnExponent) == NOT_FINITE);
}

@compute @workgroup_size(64)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  if (flatGroup(group, groups) >= call.tiles) { return; }
  let tile = tiles[flatGroup(group, groups)];
  let down = thread / 4u;
  let across = thread % 4u;
  let isInside = tile.row + down < tile.rowEnd && tile.column + 4u * across < tile.columnEnd;
  var total = array<F64, 4>();
  for (var index = 0u; index < terms[tile.term].termsInGroup; index++) {
    let term = terms[tile.term + index];
    var product = array<F64, 4>();
    for (var k0 = 0u; k0 < term.k; k0 += RUN) {
      if (thread < 16u) {
        atomicStore(&rowExponents[thread], 0);
        atomicStore(&columnExponents[thread], 0);
      }
      workgroupBarrier();
      var valuesA: array<F64, 8>;
      var valuesB: array<F64, 8>;
      for (var slot = 0u; slot < 8u; slot++) {
        let k = k0 + DEPTH * (slot / 4u);
        valuesA[slot] = loadA(term, tile.row + down, k + 4u * across + slot % 4u);
        valuesB[slot] = loadB(term, k + down, tile.column + 4u * across + slot % 4u);
        atomicMax(&rowExponents[down], exponentOf(valuesA[slot]));
        atomicMax(&columnExponents[4u * across + slot % 4u], exponentOf(valuesB[slot]));
      }
      workgroupBarrier();
      let rowExponent = atomicLoad(&rowExponents[down]);
      var columnExponent: vec4<i32>;
      for (var lane = 0u; lane < 4u; lane++) { columnExponent[lane] = atomicLoad(&columnExponents[4u * across + lane]); }

      var sums = array<vec4<f32>, 7>();
      for (var half = 0u; half < 2u && k0 + DEPTH * half < term.k; half++) {
        var leadingB: mat4x4<f32>;
        var trailingB: mat4x3<f32>;
        for (var lane = 0u; lane < 4u; lane++) {
          let a = cut(valuesA[4u * half + lane], rowExponent);
          leadingA[16u * (4u * across + lane) + down] = a.leading;
          trailingA[16u * (4u * across + lane) + down] = a.trailing;
          let b = cut(valuesB[4u * half + lane], columnExponent[lane]);
          leadingB[lane] = b.leading;
          trailingB[lane] = b.trailing;
        }
        let high = transpose(leadingB);
        let low = transpose(trailingB);
        digitsB[thread] = array(high[0], high[1], high[2], high[3], low[0], low[1], low[2]);
        workgroupBarrier();
        for (var k = 0u; k < select(0u, min(DEPTH, term.k - k0 - DEPTH * half), isInside); k++) {
          let p = leadingA[16u * k + down];
          let q = trailingA[16u * k + down];
          let b = digitsB[4u * k + across];
          sums[0] += p.x * b[0];
          sums[1] += p.x * b[1] + p.y * b[0];
          sums[2] += p.x * b[2] + p.y * b[1] + p.z * b[0];
          sums[3] += p.x * b[3] + p.y * b[2] + p.z * b[1] + p.w * b[0];
          sums[4] += p.x * b[4] + p.y * b[3] + p.z * b[2] + p.w * b[1] + q.x * b[0];
          sums[5] += p.x * b[5] + p.y * b[4] + p.z * b[3] + p.w * b[2] + q.x * b[1] + q.y * b[0];
          sums[6] += p.x * b[6] + p.y * b[5] + p.z * b[4] + p.w * b[3] + q.x * b[2] + q.y * b[1] + q.z * b[0];
        }
        workgroupBarrier();
      }
      for (var lane = 0u; lane < 4u && isInside; lane++) {
        product[lane] = add(product[lane], join(sums, lane, rowExponent, columnExponent[lane]));
      }
    }
    for (var lane = 0u; lane < 4u && isInside; lane++) {
      total[lane] = add(total[lane], multiply(term.factor, product[lane]));
    }
  }
  for (var lane = 0u; lane < 4u && isInside; lane++) {
    storeC(tile, tile.row + down, tile.column + 4u * across + lane, total[lane]);
  }
}
