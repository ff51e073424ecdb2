// Vector and matrix-vector kernels. In every kernel file, addresses are in bytes and lengths in elements.

export function dot(x: usize, y: usize, length: i32): f64 {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  const end = x + (usize(length) << 3);
  for (const blocked = x + (usize(length & ~3) << 3); x < blocked; x += 32, y += 32) {
    sum0 = f64x2.add(sum0, f64x2.mul(v128.load(x), v128.load(y)));
    sum1 = f64x2.add(sum1, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  sum0 = f64x2.add(sum0, sum1);
  let sum = f64x2.extract_lane(sum0, 0) + f64x2.extract_lane(sum0, 1);
  for (; x < end; x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

/** y += factor x */
export function addScaled(y: usize, factor: f64, x: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  for (const end = x + (usize(length & ~1) << 3); x < end; x += 16, y += 16) {
    v128.store(y, f64x2.add(v128.load(y), f64x2.mul(factors, v128.load(x))));
  }
  if (length & 1) store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

function addLanes(y: usize, factor: f64, sums: v128, tail: f64): void {
  store<f64>(y, load<f64>(y) + factor * (f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + tail));
}

/** y[i] += factor (row i) . x, for contiguous rows and x. Steps are in bytes. */
export function addRowDots(
  y: usize,
  yStep: usize,
  factor: f64,
  matrix: usize,
  rowStep: usize,
  rows: i32,
  x: usize,
  length: i32,
): void {
  const even = usize(length & ~1) << 3;
  for (; rows >= 4; rows -= 4, matrix += 4 * rowStep, y += 4 * yStep) {
    const row1 = matrix + rowStep;
    const row2 = row1 + rowStep;
    const row3 = row2 + rowStep;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let at: usize = 0; at < even; at += 16) {
      const values = v128.load(x + at);
      sum0 = f64x2.add(sum0, f64x2.mul(values, v128.load(matrix + at)));
      sum1 = f64x2.add(sum1, f64x2.mul(values, v128.load(row1 + at)));
      sum2 = f64x2.add(sum2, f64x2.mul(values, v128.load(row2 + at)));
      sum3 = f64x2.add(sum3, f64x2.mul(values, v128.load(row3 + at)));
    }
    const odd = (length & 1) != 0;
    const last = odd ? load<f64>(x + even) : 0;
    addLanes(y, factor, sum0, odd ? last * load<f64>(matrix + even) : 0);
    addLanes(y + yStep, factor, sum1, odd ? last * load<f64>(row1 + even) : 0);
    addLanes(y + 2 * yStep, factor, sum2, odd ? last * load<f64>(row2 + even) : 0);
    addLanes(y + 3 * yStep, factor, sum3, odd ? last * load<f64>(row3 + even) : 0);
  }
  for (; rows > 0; rows--, matrix += rowStep, y += yStep) {
    store<f64>(y, load<f64>(y) + factor * dot(matrix, x, length));
  }
}

/** y += factor sum_i x[i] (row i), for contiguous rows and y. Steps are in bytes. */
export function addRowCombination(
  y: usize,
  length: i32,
  factor: f64,
  matrix: usize,
  rowStep: usize,
  rows: i32,
  x: usize,
  xStep: usize,
): void {
  const even = usize(length & ~1) << 3;
  for (; rows >= 4; rows -= 4, matrix += 4 * rowStep, x += 4 * xStep) {
    const row1 = matrix + rowStep;
    const row2 = row1 + rowStep;
    const row3 = row2 + rowStep;
    const x0 = f64x2.splat(factor * load<f64>(x));
    const x1 = f64x2.splat(factor * load<f64>(x + xStep));
    const x2 = f64x2.splat(factor * load<f64>(x + 2 * xStep));
    const x3 = f64x2.splat(factor * load<f64>(x + 3 * xStep));
    for (let at: usize = 0; at < even; at += 16) {
      const first = f64x2.add(f64x2.mul(x0, v128.load(matrix + at)), f64x2.mul(x1, v128.load(row1 + at)));
      const second = f64x2.add(f64x2.mul(x2, v128.load(row2 + at)), f64x2.mul(x3, v128.load(row3 + at)));
      v128.store(y + at, f64x2.add(v128.load(y + at), f64x2.add(first, second)));
    }
    if (length & 1) {
      let sum: f64 = 0;
      for (let row: usize = 0; row < 4; row++) {
        sum += load<f64>(x + row * xStep) * load<f64>(matrix + row * rowStep + even);
      }
      store<f64>(y + even, load<f64>(y + even) + factor * sum);
    }
  }
  for (; rows > 0; rows--, matrix += rowStep, x += xStep) addScaled(y, factor * load<f64>(x), matrix, length);
}
