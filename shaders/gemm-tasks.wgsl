// What the matrix-product kernels share: a grouped plan, as gemm-plan.ts lays it out. One dispatch runs a whole plan,
// a workgroup to a tile of C, and each workgroup sums all the products that belong to its tile.

struct Term {
  m: u32, n: u32, k: u32,
  a: u32, aRow: u32, aColumn: u32,
  b: u32, bRow: u32, bColumn: u32,
  c: u32, cRow: u32, table: u32,
  factor: F64, termsInGroup: u32, unused: u32,
}

struct Tile { term: u32, row: u32, rowEnd: u32, column: u32, columnEnd: u32 }

struct Call { tiles: u32, flags: u32, a: u32, b: u32, c: u32 }

const ACCUMULATE = 1u;
const GATHER_DEPTH = 4u;
const GATHER_ELEMENTS = 8u;

@group(0) @binding(0) var<storage, read> call: Call;
@group(0) @binding(1) var<storage, read> terms: array<Term>;
@group(0) @binding(2) var<storage, read> tiles: array<Tile>;
@group(0) @binding(3) var<storage, read> table: array<u32>;
@group(0) @binding(4) var<storage, read> matrixA: array<F64>;
@group(0) @binding(5) var<storage, read> matrixB: array<F64>;
@group(0) @binding(6) var<storage, read_write> matrixC: array<F64>;

/** A[i, k], or zero outside the matrix. */
fn loadA(term: Term, i: u32, k: u32) -> F64 {
  if (i >= term.m || k >= term.k) { return ZERO; }
  var at = i * term.aRow + k * term.aColumn;
  if ((call.flags & GATHER_DEPTH) != 0u) { at = table[term.table + 2u * k] + i; }
  return matrixA[call.a + term.a + at];
}

/** B[k, j], or zero outside the matrix. */
fn loadB(term: Term, k: u32, j: u32) -> F64 {
  if (j >= term.n || k >= term.k) { return ZERO; }
  var at = k * term.bRow + j * term.bColumn;
  if ((call.flags & GATHER_DEPTH) != 0u) { at = table[term.table + 2u * k + 1u] + j; }
  if ((call.flags & GATHER_ELEMENTS) != 0u) { at = table[term.table + j * term.bColumn + k]; }
  return matrixB[call.b + term.b + at];
}

fn storeC(tile: Tile, i: u32, j: u32, value: F64) {
  if (i >= tile.rowEnd || j >= tile.columnEnd) { return; }
  let at = call.c + terms[tile.term].c + i * terms[tile.term].cRow + j;
  matrixC[at] = add(value, select(ZERO, matrixC[at], (call.flags & ACCUMULATE) != 0u));
}
