// Sums, dot products and matrix-vector products in f64: the grouped products with a single row or column. A tile has
// up to eight elements of C. Eight threads share the sum for each, and join their parts in a fixed order.

const PARTS = 8u;

var<workgroup> partialSums: array<F64, 64>;

@compute @workgroup_size(64)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  if (flatGroup(group, groups) >= call.tiles) { return; }
  let tile = tiles[flatGroup(group, groups)];
  let oneRow = terms[tile.term].m == 1u;
  let i = tile.row + select(thread / PARTS, 0u, oneRow);
  let j = tile.column + select(0u, thread / PARTS, oneRow);
  var total = ZERO;
  for (var index = 0u; index < terms[tile.term].termsInGroup && i < tile.rowEnd && j < tile.columnEnd; index++) {
    let term = terms[tile.term + index];
    var sum = ZERO;
    for (var k = thread % PARTS; k < term.k; k += PARTS) { sum = add(sum, multiply(loadA(term, i, k), loadB(term, k, j))); }
    total = add(total, multiply(term.factor, sum));
  }
  partialSums[thread] = total;
  workgroupBarrier();
  if (thread % PARTS == 0u) {
    for (var part = 1u; part < PARTS; part++) { total = add(total, partialSums[thread + part]); }
    storeC(tile, i, j, total);
  }
}
