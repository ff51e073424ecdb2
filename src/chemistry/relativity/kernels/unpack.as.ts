/** out[vector, k] = ±source[vector, |table[k]|], with the sign of table[k]. A piece is one vector. */
export function unpackSigned(
  vector: i32,
  _scratch: usize,
  source: usize,
  columns: i32,
  table: usize,
  size: i32,
  out: usize,
): void {
  source += (usize(vector) * columns) << 3;
  out += (usize(vector) * size) << 3;
  for (const end = table + (usize(size) << 2); table < end; table += 4, out += 8) {
    const column = load<i32>(table);
    store<f64>(out, load<f64>(source + (usize(abs(column)) << 3)) * f64((column >> 31) | 1));
  }
}
