// out[r, j] += sum_c S[r, c] source[c, j] for a matrix S in compressed rows. Steps are in bytes.

const STRIP = 16;

function addPair(out: usize, step: usize, sums: v128, remaining: i32): void {
  if (remaining > 0) store<f64>(out, load<f64>(out) + f64x2.extract_lane(sums, 0));
  if (remaining > 1) store<f64>(out + step, load<f64>(out + step) + f64x2.extract_lane(sums, 1));
}

/** For a matrix that reads each source row many times: a piece packs 16 columns of the source and sweeps all rows. */
export function sparseByStrips(
  piece: i32,
  scratch: usize,
  starts: usize,
  indices: usize,
  values: usize,
  rows: i32,
  depth: i32,
  columns: i32,
  source: usize,
  sourceRow: usize,
  sourceColumn: usize,
  out: usize,
  outRow: usize,
  outColumn: usize,
): void {
  const width = min(STRIP, columns - piece * STRIP);
  source += usize(piece * STRIP) * sourceColumn;
  out += usize(piece * STRIP) * outColumn;
  for (let c: usize = 0; c < usize(depth); c++) {
    for (let j: usize = 0; j < usize(STRIP); j++) {
      const value = j < usize(width) ? load<f64>(source + c * sourceRow + j * sourceColumn) : 0;
      store<f64>(scratch + (c << 7) + (j << 3), value);
    }
  }
  for (let r = 0; r < rows; r++, starts += 4, out += outRow) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let sum4 = sum0;
    let sum5 = sum0;
    let sum6 = sum0;
    let sum7 = sum0;
    const end = usize(load<i32>(starts, 4));
    for (let entry = usize(load<i32>(starts)); entry < end; entry++) {
      const value = v128.load64_splat(values + (entry << 3));
      const from = scratch + (usize(load<i32>(indices + (entry << 2))) << 7);
      sum0 = f64x2.add(sum0, f64x2.mul(value, v128.load(from)));
      sum1 = f64x2.add(sum1, f64x2.mul(value, v128.load(from, 16)));
      sum2 = f64x2.add(sum2, f64x2.mul(value, v128.load(from, 32)));
      sum3 = f64x2.add(sum3, f64x2.mul(value, v128.load(from, 48)));
      sum4 = f64x2.add(sum4, f64x2.mul(value, v128.load(from, 64)));
      sum5 = f64x2.add(sum5, f64x2.mul(value, v128.load(from, 80)));
      sum6 = f64x2.add(sum6, f64x2.mul(value, v128.load(from, 96)));
      sum7 = f64x2.add(sum7, f64x2.mul(value, v128.load(from, 112)));
    }
    addPair(out, outColumn, sum0, width);
    addPair(out + 2 * outColumn, outColumn, sum1, width - 2);
    addPair(out + 4 * outColumn, outColumn, sum2, width - 4);
    addPair(out + 6 * outColumn, outColumn, sum3, width - 6);
    addPair(out + 8 * outColumn, outColumn, sum4, width - 8);
    addPair(out + 10 * outColumn, outColumn, sum5, width - 10);
    addPair(out + 12 * outColumn, outColumn, sum6, width - 12);
    addPair(out + 14 * outColumn, outColumn, sum7, width - 14);
  }
}

/** For a matrix that reads each source element about once: a piece takes two columns straight from the source. */
export function sparseByPairs(
  piece: i32,
  _scratch: usize,
  starts: usize,
  indices: usize,
  values: usize,
  rows: i32,
  _depth: i32,
  columns: i32,
  source: usize,
  sourceRow: usize,
  sourceColumn: usize,
  out: usize,
  outRow: usize,
  outColumn: usize,
): void {
  const width = min(2, columns - 2 * piece);
  source += usize(2 * piece) * sourceColumn;
  out += usize(2 * piece) * outColumn;
  const second = width > 1 ? source + sourceColumn : source;
  for (let r = 0; r < rows; r++, starts += 4, out += outRow) {
    let sums = f64x2.splat(0);
    const end = usize(load<i32>(starts, 4));
    for (let entry = usize(load<i32>(starts)); entry < end; entry++) {
      const at = usize(load<i32>(indices + (entry << 2))) * sourceRow;
      const pair = v128.load64_lane(second + at, v128.load64_zero(source + at), 1);
      sums = f64x2.add(sums, f64x2.mul(v128.load64_splat(values + (entry << 3)), pair));
    }
    addPair(out, outColumn, sums, width);
  }
}
