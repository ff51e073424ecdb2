// The unblocked cores of the Cholesky factorisation and of triangular solves. Steps are in bytes.
import { addRowCombination } from "../../compute/cpu/kernels/vector.as";

const STRIP = 128;

function scaleRow(row: usize, factor: f64, length: i32): void {
  for (const end = row + (usize(length) << 3); row < end; row += 8) store<f64>(row, factor * load<f64>(row));
}

/**
 * Overwrites the upper triangle with U, where Uᵀ U is the matrix. A pivot that is not positive leaves NaN from there on,
 * unless `floors` gives each pivot a least value.
 */
export function factoriseUpper(matrix: usize, order: i32, rowStep: usize, floors: usize): void {
  for (let j = 0; j < order; j++) {
    const column = matrix + (usize(j) << 3);
    const row = column + usize(j) * rowStep;
    addRowCombination(row, order - j, -1, column, rowStep, j, column, rowStep);
    let pivot = load<f64>(row);
    if (floors) pivot = max(abs(pivot), load<f64>(floors + (usize(j) << 3)));
    store<f64>(row, pivot);
    scaleRow(row, pivot > 0 ? 1 / sqrt(pivot) : NaN, order - j);
  }
}

/** Solves for a strip of the columns of `right`, whose rows are contiguous. */
export function substitute(
  piece: i32,
  _scratch: usize,
  triangle: usize,
  order: i32,
  rowStep: usize,
  columnStep: usize,
  isUpper: bool,
  isUnit: bool,
  right: usize,
  columns: i32,
  rightStep: usize,
): void {
  const width = min(STRIP, columns - piece * STRIP);
  right += usize(piece * STRIP) << 3;
  for (let known = 0; known < order; known++) {
    const j = usize(isUpper ? order - 1 - known : known);
    const first = isUpper ? j + 1 : 0;
    const line = triangle + j * rowStep;
    const row = right + j * rightStep;
    addRowCombination(
      row,
      width,
      -1,
      right + first * rightStep,
      rightStep,
      known,
      line + first * columnStep,
      columnStep,
    );
    if (!isUnit) scaleRow(row, 1 / load<f64>(line + j * columnStep), width);
  }
}
