/** out = S x for a matrix S in compressed rows. A piece takes `run` rows. */
export function sparseTimesVector(
  piece: i32,
  _scratch: usize,
  run: i32,
  rows: i32,
  starts: usize,
  indices: usize,
  values: usize,
  x: usize,
  out: usize,
): void {
  const last = usize(min(rows, (piece + 1) * run));
  for (let row = usize(piece * run); row < last; row++) {
    let sum: f64 = 0;
    const end = usize(load<i32>(starts + (row << 2), 4));
    for (let entry = usize(load<i32>(starts + (row << 2))); entry < end; entry++) {
      sum += load<f64>(values + (entry << 3)) * load<f64>(x + (usize(load<i32>(indices + (entry << 2))) << 3));
    }
    store<f64>(out + (row << 3), sum);
  }
}
