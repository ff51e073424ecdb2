// Sums the terms c X(x) Y(y) Z(z) of orbitals on a grid, four points at a time. A piece is one plane of constant z.

const NEGLIGIBLE_TERM: f32 = 1e-8;

function gridFactor(tables: usize, start: i32, point: i32): f32 {
  return load<f32>(tables + (usize(start + point) << 2));
}

/** Without `weights` (address 0), writes the one orbital; with them, the weighted sum of the orbitals' squares. */
export function orbitalGridPlane(
  piece: i32,
  scratch: usize,
  tables: usize,
  terms: usize,
  termCount: i32,
  coefficients: usize,
  orbitalCount: i32,
  weights: usize,
  nx: i32,
  ny: i32,
  values: usize,
): void {
  const rowBytes = usize(nx) << 2;
  for (let y = 0; y < ny; y++) {
    const row = values + usize(piece * ny + y) * rowBytes;
    const sum = weights ? scratch : row;
    let coefficient = coefficients;
    if (weights) memory.fill(row, 0, rowBytes);
    for (let orbital = 0; orbital < orbitalCount; orbital++) {
      memory.fill(sum, 0, rowBytes);
      for (let term = terms, end = terms + usize(termCount) * 12; term < end; term += 12, coefficient += 4) {
        const scale =
          load<f32>(coefficient) *
          gridFactor(tables, load<i32>(term, 4), y) *
          gridFactor(tables, load<i32>(term, 8), piece);
        if (abs(scale) < NEGLIGIBLE_TERM) continue;
        const scales = f32x4.splat(scale);
        const alongX = tables + (usize(load<i32>(term)) << 2);
        for (let at: usize = 0; at < rowBytes; at += 16) {
          v128.store(sum + at, f32x4.add(v128.load(sum + at), f32x4.mul(scales, v128.load(alongX + at))));
        }
      }
      if (!weights) continue;
      const weight = v128.load32_splat(weights + (usize(orbital) << 2));
      for (let at: usize = 0; at < rowBytes; at += 16) {
        const value = v128.load(sum + at);
        v128.store(row + at, f32x4.add(v128.load(row + at), f32x4.mul(weight, f32x4.mul(value, value))));
      }
    }
  }
}
