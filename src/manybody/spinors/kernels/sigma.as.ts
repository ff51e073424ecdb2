/**
 * For each remnant, images[e] = Σ matrix[taken[e], taken[f]] amplitudes[f] over its entries e and f. All are complex,
 * with their two parts side by side. A piece takes `run` remnants.
 */
export function coupleRemnants(
  piece: i32,
  _scratch: usize,
  run: i32,
  remnants: i32,
  starts: usize,
  taken: usize,
  matrix: usize,
  order: i32,
  amplitudes: usize,
  images: usize,
): void {
  const last = usize(min(remnants, (piece + 1) * run));
  for (let remnant = usize(piece * run); remnant < last; remnant++) {
    const first = load<usize>(starts + (remnant << 2));
    const end = load<usize>(starts + (remnant << 2), 4);
    for (let e = first; e < end; e++) {
      const row = matrix + ((load<usize>(taken + (e << 2)) * order) << 4);
      let byReal = f64x2.splat(0);
      let byImaginary = byReal;
      for (let f = first; f < end; f++) {
        const element = row + (load<usize>(taken + (f << 2)) << 4);
        const amplitude = v128.load(amplitudes + (f << 4));
        byReal = f64x2.add(byReal, f64x2.mul(v128.load64_splat(element), amplitude));
        byImaginary = f64x2.add(byImaginary, f64x2.mul(v128.load64_splat(element, 8), amplitude));
      }
      store<f64>(images + (e << 4), f64x2.extract_lane(byReal, 0) - f64x2.extract_lane(byImaginary, 1));
      store<f64>(images + (e << 4), f64x2.extract_lane(byReal, 1) + f64x2.extract_lane(byImaginary, 0), 8);
    }
  }
}
