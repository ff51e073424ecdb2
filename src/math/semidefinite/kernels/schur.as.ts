// The Schur matrix M_ij = Σ_blocks tr(F_i W F_j W) from lists of the entries of the F_i, choosing for each variable and
// block between two formulas (Fujisawa, Kojima and Nakata, Math. Program. 79, 235, 1997).
import { addScaled } from "../../../compute/cpu/kernels/vector.as";
import { addTwoScaled } from "../../kernels/eigen.as";

/** F gains value (e_row e_columnᵀ + e_column e_rowᵀ). A block's entries go by variable, then by row. */
@unmanaged
class Entry {
  variable: i32;
  row: u16;
  column: u16;
  value: f64;
}

/** One variable in one block. The block's entries start at `earliest`, and the variable's own are `first` to `end`. */
@unmanaged
class Visit {
  order: i32;
  offset: i32;
  earliest: i32;
  first: i32;
  end: i32;
}

const ENTRY: usize = 16;
const ROWS_PER_PIECE = 16;
/** W F W must fit the scratch space. */
const MOST_DENSE_ORDER = 1000;

function cell(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

/** Pairs each of the variable's entries with each earlier one. */
function addByPairs(row: usize, w: usize, n: i32, earliest: usize, first: usize, end: usize): void {
  for (let own = first; own < end; own += ENTRY) {
    const entry = changetype<Entry>(own);
    const a = cell(w, entry.row * n);
    const b = cell(w, entry.column * n);
    const factor = 2 * entry.value;
    for (let at = earliest; at < end; at += ENTRY) {
      const other = changetype<Entry>(at);
      const c = usize(other.row) << 3;
      const d = usize(other.column) << 3;
      const target = cell(row, other.variable);
      const product = load<f64>(a + c) * load<f64>(b + d) + load<f64>(a + d) * load<f64>(b + c);
      store<f64>(target, load<f64>(target) + factor * other.value * product);
    }
  }
}

/** Forms the lower triangle of 2 W F W, and reads the earlier entries from it. */
function addByProduct(row: usize, w: usize, n: i32, earliest: usize, first: usize, end: usize, scratch: usize): void {
  const product = cell(scratch, n);
  memory.fill(product, 0, usize(n * n) << 3);
  for (let own = first; own < end;) {
    const line = changetype<Entry>(own).row;
    memory.fill(scratch, 0, usize(n) << 3);
    for (; own < end && changetype<Entry>(own).row == line; own += ENTRY) {
      addScaled(scratch, 2 * changetype<Entry>(own).value, cell(w, changetype<Entry>(own).column * n), n);
    }
    const a = cell(w, line * n);
    for (let c = 0; c < n; c++) {
      addTwoScaled(cell(product, c * n), load<f64>(cell(a, c)), scratch, load<f64>(cell(scratch, c)), a, c + 1);
    }
  }
  for (let at = earliest; at < end; at += ENTRY) {
    const other = changetype<Entry>(at);
    const target = cell(row, other.variable);
    store<f64>(target, load<f64>(target) + other.value * load<f64>(cell(product, other.row * n + other.column)));
  }
}

/** Fills rows of the lower triangle. The visits of variable i are `starts[i]` to `starts[i + 1]`. */
export function assembleSchur(
  piece: i32,
  scratch: usize,
  starts: usize,
  visits: usize,
  entries: usize,
  scaling: usize,
  schur: usize,
  variables: i32,
): void {
  // The longest rows go first, so that the threads finish together.
  const last = variables - 1 - piece * ROWS_PER_PIECE;
  for (let i = last; i >= 0 && i > last - ROWS_PER_PIECE; i--) {
    const row = cell(schur, i * variables);
    memory.fill(row, 0, usize(i + 1) << 3);
    const start = starts + (usize(i) << 2);
    for (let index = load<i32>(start); index < load<i32>(start, 4); index++) {
      const visit = changetype<Visit>(visits + usize(index) * offsetof<Visit>());
      const n = visit.order;
      const w = cell(scaling, visit.offset);
      const earliest = entries + ENTRY * usize(visit.earliest);
      const first = entries + ENTRY * usize(visit.first);
      const end = entries + ENTRY * usize(visit.end);
      const own = f64(visit.end - visit.first);
      const others = f64(visit.end - visit.earliest);
      const denseCost = 0.6 * others + (0.5 + min(own, f64(n))) * (0.12 * f64(n * n) + 3 * f64(n)) + 50;
      if (n > MOST_DENSE_ORDER || own * others < denseCost) addByPairs(row, w, n, earliest, first, end);
      else addByProduct(row, w, n, earliest, first, end, scratch);
    }
  }
}

/** Copies rows of the lower triangle into the upper. */
export function mirrorSchur(piece: i32, _scratch: usize, schur: usize, order: i32): void {
  const first = piece * ROWS_PER_PIECE;
  const end = min(order, first + ROWS_PER_PIECE);
  for (let j = 0; j < end; j++) {
    for (let i = max(first, j + 1); i < end; i++)
      store<f64>(cell(schur, j * order + i), load<f64>(cell(schur, i * order + j)));
  }
}
