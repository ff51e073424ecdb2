// IEEE doubles in integer arithmetic, which no compiler's fast-math can disturb. A value is its two words, low first.
// Results are within one unit in the last place; subnormal numbers count as zero, and overflow gives infinity.

alias F64 = vec2<u32>;

const ZERO = F64(0u, 0u);
const ONE = F64(0u, 0x3ff00000u);
const SIGN = 0x80000000u;
const NOT_FINITE = 2047;

fn exponentOf(x: F64) -> i32 {
  return i32((x.y >> 20u) & 0x7ffu);
}

/** The 53 significant bits: x = ±significand 2^(exponent - 1075). */
fn significandOf(x: F64) -> vec2<u32> {
  return select(vec2(x.x, (x.y & 0xfffffu) | 0x100000u), ZERO, exponentOf(x) == 0);
}

fn add64(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
  let low = a.x + b.x;
  return vec2(low, a.y + b.y + u32(low < a.x));
}

fn negate64(a: vec2<u32>) -> vec2<u32> {
  return add64(~a, vec2(1u, 0u));
}

fn shiftLeft64(a: vec2<u32>, count: u32) -> vec2<u32> {
  let bits = count & 31u;
  let near = vec2(a.x << bits, (a.y << bits) | ((a.x >> 1u) >> (31u - bits)));
  return select(near, vec2(0u, near.x), count >= 32u);
}

fn shiftRight64(a: vec2<u32>, count: u32) -> vec2<u32> {
  let bits = count & 31u;
  let near = vec2((a.x >> bits) | ((a.y << 1u) << (31u - bits)), a.y >> bits);
  return select(select(near, vec2(near.y, 0u), count >= 32u), ZERO, count >= 64u);
}

fn multiplyWide(a: u32, b: u32) -> vec2<u32> {
  let low = (a & 0xffffu) * (b & 0xffffu);
  let middle = (a >> 16u) * (b & 0xffffu) + (low >> 16u);
  let crossed = (a & 0xffffu) * (b >> 16u) + (middle & 0xffffu);
  return vec2(a * b, (a >> 16u) * (b >> 16u) + (middle >> 16u) + (crossed >> 16u));
}

/** The double nearest to ±magnitude 2^power. */
fn compose(sign: u32, magnitude: vec2<u32>, power: i32) -> F64 {
  let zeros = select(countLeadingZeros(magnitude.y), 32u + countLeadingZeros(magnitude.x), magnitude.y == 0u);
  let top = shiftLeft64(magnitude, zeros);
  let exponent = power + 1086 - i32(zeros);
  let truncated = vec2((top.x >> 11u) | (top.y << 21u), ((top.y >> 11u) & 0xfffffu) | (u32(exponent) << 20u) | sign);
  let rounded = add64(truncated, vec2((top.x >> 10u) & 1u, 0u));
  let finite = select(rounded, ZERO, zeros == 64u || exponent <= 0);
  return select(finite, F64(0u, sign | 0x7ff00000u), exponent >= NOT_FINITE && zeros < 64u);
}

fn add(x: F64, y: F64) -> F64 {
  let xSize = x.y & ~SIGN;
  let ySize = y.y & ~SIGN;
  let swapped = ySize > xSize || (ySize == xSize && y.x > x.x);
  let large = select(x, y, swapped);
  let small = select(y, x, swapped);
  let exponent = exponentOf(large);
  let aligned = shiftRight64(shiftLeft64(significandOf(small), 10u), u32(exponent - exponentOf(small)));
  let signed = select(aligned, negate64(aligned), ((x.y ^ y.y) & SIGN) != 0u);
  let sum = compose(large.y & SIGN, add64(shiftLeft64(significandOf(large), 10u), signed), exponent - 1085);
  return select(sum, large, exponent == NOT_FINITE);
}

fn multiply(x: F64, y: F64) -> F64 {
  let a = shiftLeft64(significandOf(x), 11u);
  let b = shiftLeft64(significandOf(y), 11u);
  let crossed = add64(vec2(multiplyWide(a.y, b.x).y, 0u), vec2(multiplyWide(a.x, b.y).y, 0u));
  let sign = (x.y ^ y.y) & SIGN;
  let product = compose(sign, add64(multiplyWide(a.y, b.y), crossed), exponentOf(x) + exponentOf(y) - 2108);
  return select(product, F64(0u, sign | 0x7ff00000u), max(exponentOf(x), exponentOf(y)) == NOT_FINITE);
}

fn toF32(x: F64) -> f32 {
  let exponent = min(exponentOf(x) - 896, 254);
  let bits = (x.y & SIGN) | (u32(exponent) << 23u) | ((x.y & 0xfffffu) << 3u) | (x.x >> 29u);
  return bitcast<f32>(select(bits + ((x.x >> 28u) & 1u), 0u, exponent <= 0));
}

fn fromF32(x: f32) -> F64 {
  let bits = bitcast<u32>(x);
  let exponent = (bits >> 23u) & 0xffu;
  let widened = select(exponent + 896u, u32(NOT_FINITE), exponent == 0xffu);
  return select(F64(bits << 29u, (bits & SIGN) | (widened << 20u) | ((bits & 0x7fffffu) >> 3u)), ZERO, exponent == 0u);
}

/** Two Newton steps from the f32 reciprocal of the significand. */
fn divide(x: F64, y: F64) -> F64 {
  let scaled = F64(y.x, (y.y & 0xfffffu) | ONE.y);
  var inverse = fromF32(1.0 / toF32(scaled));
  for (var round = 0; round < 2; round++) {
    let error = add(ONE, multiply(scaled, inverse) ^ F64(0u, SIGN));
    inverse = add(inverse, multiply(inverse, error));
  }
  let quotient = multiply(x, inverse);
  let sign = (x.y ^ y.y) & SIGN;
  let result = compose(sign, significandOf(quotient), exponentOf(quotient) - exponentOf(y) - 52);
  return select(result, F64(0u, sign | 0x7ff00000u), exponentOf(y) == 0 || exponentOf(x) == NOT_FINITE);
}

/** Grids are two-dimensional only to pass the limit on workgroups in one dimension. */
fn flatGroup(group: vec3<u32>, groups: vec3<u32>) -> u32 {
  return group.y * groups.x + group.x;
}
