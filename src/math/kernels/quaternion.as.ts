// Operations on rows of quaternions, each four doubles, for the Householder steps of quaternion-eigen.ts.

const SIZE: usize = 32;

function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

/** y[k] -= s x[k] for `count` quaternions. */
function subtractMultiple(y: usize, s0: f64, s1: f64, s2: f64, s3: f64, x: usize, count: i32): void {
  const real = f64x2.splat(s0);
  const first = f64x2(-s1, s1);
  const second = f64x2(-s2, s2);
  const third = f64x2.splat(s3);
  for (const end = y + usize(count) * SIZE; y < end; y += SIZE, x += SIZE) {
    const low = v128.load(x);
    const high = v128.load(x, 16);
    const lowTurned = swapped(low);
    const highTurned = swapped(high);
    const newLow = f64x2.add(
      f64x2.add(f64x2.mul(real, low), f64x2.mul(first, lowTurned)),
      f64x2.sub(f64x2.mul(second, high), f64x2.mul(third, highTurned)),
    );
    const newHigh = f64x2.add(
      f64x2.add(f64x2.mul(real, high), f64x2.mul(first, highTurned)),
      f64x2.sub(f64x2.mul(third, lowTurned), f64x2.mul(second, low)),
    );
    v128.store(y, f64x2.sub(v128.load(y), newLow));
    v128.store(y, f64x2.sub(v128.load(y, 16), newHigh), 16);
  }
}

/** The quaternion at `out` becomes Σ x[k] conj(y[k]). */
function overlap(out: usize, x: usize, y: usize, count: i32): void {
  let straight = f64x2.splat(0);
  let turned = straight;
  let crossed = straight;
  let crossedTurned = straight;
  for (const end = x + usize(count) * SIZE; x < end; x += SIZE, y += SIZE) {
    const xLow = v128.load(x);
    const xHigh = v128.load(x, 16);
    const low = v128.load(y);
    const high = v128.load(y, 16);
    const lowTurned = swapped(low);
    const highTurned = swapped(high);
    straight = f64x2.add(straight, f64x2.add(f64x2.mul(xLow, low), f64x2.mul(xHigh, high)));
    turned = f64x2.add(turned, f64x2.add(f64x2.mul(xLow, lowTurned), f64x2.mul(xHigh, highTurned)));
    crossed = f64x2.add(crossed, f64x2.sub(f64x2.mul(xHigh, low), f64x2.mul(xLow, high)));
    crossedTurned = f64x2.add(crossedTurned, f64x2.sub(f64x2.mul(xHigh, lowTurned), f64x2.mul(xLow, highTurned)));
  }
  store<f64>(out, f64x2.extract_lane(straight, 0) + f64x2.extract_lane(straight, 1));
  store<f64>(out, f64x2.extract_lane(turned, 1) - f64x2.extract_lane(turned, 0), 8);
  store<f64>(out, f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1), 16);
  store<f64>(out, f64x2.extract_lane(crossedTurned, 0) + f64x2.extract_lane(crossedTurned, 1), 24);
}

/** out[i] = Σ_k matrix[i, k] conj(vector[k]). The matrix's rows lie `step` quaternions apart. */
export function quaternionOverlaps(out: usize, matrix: usize, step: i32, rows: i32, vector: usize, columns: i32): void {
  for (let row: usize = 0; row < usize(rows); row++)
    overlap(out + row * SIZE, matrix + row * step * SIZE, vector, columns);
}

/** matrix[i, k] -= left[i] right[k] */
export function subtractQuaternionOuter(
  matrix: usize,
  step: i32,
  rows: i32,
  left: usize,
  right: usize,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++, left += SIZE, matrix += usize(step) * SIZE)
    subtractMultiple(
      matrix,
      load<f64>(left),
      load<f64>(left, 8),
      load<f64>(left, 16),
      load<f64>(left, 24),
      right,
      columns,
    );
}
