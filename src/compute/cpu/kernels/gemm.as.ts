// The f64 matrix product: packed panels and a 4 x 4 register tile (Goto and van de Geijn, ACM TOMS 34, 12, 2008).
// A packed block of B stays in the second-level cache while panels of A pass over it from the first.
import { packGatheredDepth, packGatheredElements, packStrided } from "./pack.as";
import { multiplyUnpacked } from "./unpacked.as";
import { addRowCombination, addRowDots } from "./vector.as";

/** One product, laid out as gemm-plan.ts writes it. Offsets and strides count elements. */
@unmanaged
class Term {
  m: i32;
  n: i32;
  k: i32;
  a: i32;
  aRow: i32;
  aColumn: i32;
  b: i32;
  bRow: i32;
  bColumn: i32;
  c: i32;
  cRow: i32;
  table: i32;
  factor: f64;
  termsInGroup: i32;
  unused: i32;
}

const ACCUMULATE = 1;
const SYMMETRIC = 2;
const GATHER_DEPTH = 4;
const GATHER_ELEMENTS = 8;

const MOST_DEPTH = 272;
const MOST_COLUMNS = 272;
/** A product with two sides this short uses a packed panel too seldom to repay its packing. */
const SHORT_SIDE = 128;
const ROWS_PACKED = 16;
const SPARE_TILE_BYTES: usize = 128;
const PACKED_A_BYTES: usize = ROWS_PACKED * MOST_DEPTH * 8;

function storeRow(c: usize, factor: v128, low: v128, high: v128, accumulate: bool): void {
  low = f64x2.mul(factor, low);
  high = f64x2.mul(factor, high);
  if (accumulate) {
    low = f64x2.add(low, v128.load(c));
    high = f64x2.add(high, v128.load(c, 16));
  }
  v128.store(c, low);
  v128.store(c, high, 16);
}

/** One panel of A times `panels` consecutive panels of B, into four rows of C. */
function multiplyPanels(
  panelA: usize,
  b: usize,
  panels: i32,
  depth: i32,
  c: usize,
  rowStep: usize,
  factor: f64,
  accumulate: bool,
): void {
  const end = panelA + (usize(depth) << 5);
  for (; panels > 0; panels--, c += 32) {
    let c00 = f64x2.splat(0);
    let c01 = c00;
    let c10 = c00;
    let c11 = c00;
    let c20 = c00;
    let c21 = c00;
    let c30 = c00;
    let c31 = c00;
    let a = panelA;
    do {
      const b0 = v128.load(b);
      const b1 = v128.load(b, 16);
      let value = v128.load64_splat(a);
      c00 = f64x2.add(c00, f64x2.mul(value, b0));
      c01 = f64x2.add(c01, f64x2.mul(value, b1));
      value = v128.load64_splat(a, 8);
      c10 = f64x2.add(c10, f64x2.mul(value, b0));
      c11 = f64x2.add(c11, f64x2.mul(value, b1));
      value = v128.load64_splat(a, 16);
      c20 = f64x2.add(c20, f64x2.mul(value, b0));
      c21 = f64x2.add(c21, f64x2.mul(value, b1));
      value = v128.load64_splat(a, 24);
      c30 = f64x2.add(c30, f64x2.mul(value, b0));
      c31 = f64x2.add(c31, f64x2.mul(value, b1));
      a += 32;
      b += 32;
    } while (a < end);
    const factors = f64x2.splat(factor);
    inline.always(storeRow(c, factors, c00, c01, accumulate));
    inline.always(storeRow(c + rowStep, factors, c10, c11, accumulate));
    inline.always(storeRow(c + 2 * rowStep, factors, c20, c21, accumulate));
    inline.always(storeRow(c + 3 * rowStep, factors, c30, c31, accumulate));
  }
}

/** Moves part of the spare 4 x 4 tile into C. */
function storeTile(tile: usize, rows: i32, columns: i32, c: usize, rowStep: usize, columnStep: usize, add: bool): void {
  for (let i = 0; i < rows; i++, tile += 32, c += rowStep) {
    for (let j: usize = 0; j < usize(columns); j++) {
      const to = c + j * columnStep;
      store<f64>(to, load<f64>(tile + (j << 3)) + (add ? load<f64>(to) : 0));
    }
  }
}

function clearBlock(c: usize, rows: i32, columns: i32, rowStep: usize): void {
  for (let i = 0; i < rows; i++, c += rowStep) {
    if (columns == 1) store<f64>(c, 0);
    else memory.fill(c, 0, usize(columns) << 3);
  }
}

/** Products with a single row or column gain nothing from packing. Returns false if the layout does not suit. */
function multiplyVector(term: Term, a: usize, b: usize, c: usize, rows: i32, columns: i32, accumulate: bool): bool {
  const oneRow = term.m == 1;
  const x = oneRow ? a : b;
  const matrix = oneRow ? b : a;
  const xStep = usize(oneRow ? term.aColumn : term.bRow) << 3;
  const depthStep = usize(oneRow ? term.bRow : term.aColumn) << 3;
  const lineStep = usize(oneRow ? term.bColumn : term.aRow) << 3;
  const yStep: usize = oneRow ? 8 : usize(term.cRow) << 3;
  const byDots = depthStep == 8 && xStep == 8;
  if (!byDots && !(lineStep == 8 && yStep == 8)) return false;
  if (!accumulate) clearBlock(c, rows, columns, usize(term.cRow) << 3);
  if (byDots) addRowDots(c, yStep, term.factor, matrix, lineStep, rows * columns, x, term.k);
  else addRowCombination(c, rows * columns, term.factor, matrix, depthStep, term.k, x, xStep);
  return true;
}

/** The size of the fewest equal parts of `total`, none above `most`, rounded up to a multiple of four. */
function evenPart(total: i32, most: i32): i32 {
  const parts = (total + most - 1) / most;
  return ((total + parts - 1) / parts + 3) & ~3;
}

/** Packed rows [row, row + rows) of A times packed columns [column, column + columns) of B. */
function multiplyPacked(
  term: Term,
  scratch: usize,
  c: usize,
  row: i32,
  rows: i32,
  column: i32,
  columns: i32,
  depth: i32,
  symmetric: bool,
  add: bool,
): void {
  const packedB = scratch + SPARE_TILE_BYTES + PACKED_A_BYTES;
  const rowStep = usize(term.cRow) << 3;
  for (let i = 0; i < rows; i += 4) {
    const panelA = scratch + SPARE_TILE_BYTES + (usize(i * depth) << 3);
    const height = min(4, rows - i);
    const width = symmetric ? min(columns, row + i + 4 - column) : columns;
    const target = c + usize(row + i) * rowStep + (usize(column) << 3);
    const direct = height == 4 && !symmetric ? width >> 2 : 0;
    multiplyPanels(panelA, packedB, direct, depth, target, rowStep, term.factor, add);
    for (let j = 4 * direct; j < width; j += 4) {
      multiplyPanels(panelA, packedB + (usize(j * depth) << 3), 1, depth, scratch, 32, term.factor, false);
      storeTile(scratch, height, min(4, width - j), target + (usize(j) << 3), rowStep, 8, add);
      if (symmetric && column + j < row + i) {
        storeTile(scratch, height, 4, c + usize(column + j) * rowStep + (usize(row + i) << 3), 8, rowStep, add);
      }
    }
  }
}

function multiplyTerm(
  term: Term,
  scratch: usize,
  a: usize,
  b: usize,
  c: usize,
  table: usize,
  row0: i32,
  rowEnd: i32,
  column0: i32,
  columnEnd: i32,
  flags: i32,
): void {
  const aRow = usize(term.aRow) << 3;
  const aColumn = usize(term.aColumn) << 3;
  const bRow = usize(term.bRow) << 3;
  const bColumn = usize(term.bColumn) << 3;
  const corner = c + (usize(row0 * term.cRow + column0) << 3);
  const accumulate = (flags & ACCUMULATE) != 0;
  const symmetric = (flags & SYMMETRIC) != 0;
  if (term.k == 0) {
    if (!accumulate) clearBlock(corner, rowEnd - row0, columnEnd - column0, usize(term.cRow) << 3);
    return;
  }
  if ((term.m == 1 || term.n == 1) && !(flags & (GATHER_DEPTH | GATHER_ELEMENTS))) {
    const fromA = a + usize(row0) * aRow;
    const fromB = b + usize(column0) * bColumn;
    if (multiplyVector(term, fromA, fromB, corner, rowEnd - row0, columnEnd - column0, accumulate)) return;
  }
  const shortSides = i32(term.m <= SHORT_SIDE) + i32(term.n <= SHORT_SIDE) + i32(term.k <= SHORT_SIDE);
  if (shortSides > 1 && term.bColumn == 1 && !(flags & ~ACCUMULATE)) {
    const height = rowEnd - row0;
    const width = columnEnd - column0;
    const left = a + usize(row0) * aRow;
    const right = b + (usize(column0) << 3);
    const cRow = usize(term.cRow) << 3;
    multiplyUnpacked(height, width, term.k, left, aRow, aColumn, right, bRow, corner, cRow, term.factor, accumulate);
    return;
  }
  const packedA = scratch + SPARE_TILE_BYTES;
  const packedB = packedA + PACKED_A_BYTES;
  const depthPart = evenPart(term.k, MOST_DEPTH);
  const columnPart = evenPart(columnEnd - column0, MOST_COLUMNS);
  for (let column = column0; column < columnEnd; column += columnPart) {
    const columns = min(columnPart, columnEnd - column);
    for (let k = 0; k < term.k; k += depthPart) {
      const depth = min(depthPart, term.k - k);
      const pairs = table + (usize(k) << 3);
      if (flags & GATHER_DEPTH) packGatheredDepth(packedB, b + (usize(column) << 3), columns, depth, pairs + 4);
      else if (flags & GATHER_ELEMENTS) {
        const entries = table + (usize(column * term.bColumn + k) << 2);
        packGatheredElements(packedB, b, columns, depth, entries, bColumn >> 1);
      } else packStrided(packedB, b + usize(k) * bRow + usize(column) * bColumn, columns, depth, bColumn, bRow);
      for (let row = symmetric ? max(row0, column) : row0; row < rowEnd; row += ROWS_PACKED) {
        const rows = min(ROWS_PACKED, rowEnd - row);
        if (flags & GATHER_DEPTH) packGatheredDepth(packedA, a + (usize(row) << 3), rows, depth, pairs);
        else packStrided(packedA, a + usize(row) * aRow + usize(k) * aColumn, rows, depth, aRow, aColumn);
        multiplyPacked(term, scratch, c, row, rows, column, columns, depth, symmetric, accumulate || k > 0);
      }
    }
  }
}

/** A tile is five integers: its group's first term, then its row and column ranges. */
function multiplyGroup(
  tile: usize,
  scratch: usize,
  terms: usize,
  a: usize,
  b: usize,
  c: usize,
  table: usize,
  flags: i32,
): void {
  const first = terms + usize(load<i32>(tile)) * offsetof<Term>();
  for (let index = 0; index < changetype<Term>(first).termsInGroup; index++) {
    const term = changetype<Term>(first + usize(index) * offsetof<Term>());
    multiplyTerm(
      term,
      scratch,
      a + (usize(term.a) << 3),
      b + (usize(term.b) << 3),
      c + (usize(term.c) << 3),
      table + (usize(term.table) << 2),
      load<i32>(tile, 4),
      load<i32>(tile, 8),
      load<i32>(tile, 12),
      load<i32>(tile, 16),
      index > 0 ? flags | ACCUMULATE : flags,
    );
  }
}

/** Computes `perPiece` consecutive tiles of C, of the `count` that there are. */
export function gemmTiles(
  piece: i32,
  scratch: usize,
  terms: usize,
  tiles: usize,
  count: i32,
  perPiece: i32,
  a: usize,
  b: usize,
  c: usize,
  table: usize,
  flags: i32,
): void {
  for (let tile = piece * perPiece, end = min(count, tile + perPiece); tile < end; tile++)
    multiplyGroup(tiles + usize(tile) * 20, scratch, terms, a, b, c, table, flags);
}

/** C (+)= factor A B on the calling thread, without a plan: for the many small products inside a factorisation. */
export function gemmDirect(
  scratch: usize,
  m: i32,
  n: i32,
  k: i32,
  factor: f64,
  a: usize,
  aRow: i32,
  aColumn: i32,
  b: usize,
  bRow: i32,
  bColumn: i32,
  c: usize,
  cRow: i32,
  flags: i32,
): void {
  const term = changetype<Term>(scratch);
  term.m = m;
  term.n = n;
  term.k = k;
  term.aRow = aRow;
  term.aColumn = aColumn;
  term.bRow = bRow;
  term.bColumn = bColumn;
  term.cRow = cRow;
  term.factor = factor;
  multiplyTerm(term, scratch + offsetof<Term>(), a, b, c, 0, 0, m, 0, n, flags);
}
