// Applies a list of plane rotations to the rows of a matrix. A piece keeps 32 columns in its cache for the whole list.

const STRIP = 32;

/** A rotation is four doubles: its two rows, the cosine and the sine. */
export function rotateRows(
  piece: i32,
  scratch: usize,
  rotations: usize,
  count: i32,
  matrix: usize,
  rows: i32,
  columns: i32,
): void {
  const bytes = usize(min(STRIP, columns - piece * STRIP)) << 3;
  const rowStep = usize(columns) << 3;
  matrix += usize(piece * STRIP) << 3;
  for (let row: usize = 0; row < usize(rows); row++) {
    memory.copy(scratch + (row << 8), matrix + row * rowStep, bytes);
    if (bytes & 8) store<f64>(scratch + (row << 8) + bytes, 0);
  }
  for (; count > 0; count--, rotations += 32) {
    const first = scratch + (usize(i32(load<f64>(rotations))) << 8);
    const second = scratch + (usize(i32(load<f64>(rotations, 8))) << 8);
    const cosine = v128.load64_splat(rotations, 16);
    const sine = v128.load64_splat(rotations, 24);
    for (let at: usize = 0; at < bytes; at += 16) {
      const x = v128.load(first + at);
      const y = v128.load(second + at);
      v128.store(first + at, f64x2.add(f64x2.mul(cosine, x), f64x2.mul(sine, y)));
      v128.store(second + at, f64x2.sub(f64x2.mul(cosine, y), f64x2.mul(sine, x)));
    }
  }
  for (let row: usize = 0; row < usize(rows); row++) memory.copy(matrix + row * rowStep, scratch + (row << 8), bytes);
}
