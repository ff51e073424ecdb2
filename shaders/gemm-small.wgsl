// Grouped matrix products in f32, for plans of many small blocks, which would leave most of a workgroup's tile empty.
// Each thread holds a 4 x 4 tile of its own and reads its operands directly. Index tables are not supported.

/** Four elements at `start` plus each of `offsets`. */
fn fourOfA(start: u32, offsets: vec4<u32>) -> vec4<f32> {
  let at = start + offsets;
  return vec4(toF32(matrixA[at.x]), toF32(matrixA[at.y]), toF32(matrixA[at.z]), toF32(matrixA[at.w]));
}

fn fourOfB(start: u32, offsets: vec4<u32>) -> vec4<f32> {
  let at = start + offsets;
  return vec4(toF32(matrixB[at.x]), toF32(matrixB[at.y]), toF32(matrixB[at.z]), toF32(matrixB[at.w]));
}

@compute @workgroup_size(64)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  // The bindings are those of every product kernel.
  _ = &table;
  let own = 64u * flatGroup(group, groups) + thread;
  if (own >= call.tiles) { return; }
  let tile = tiles[own];
  // Rows and columns beyond the tile repeat its last, so that the loop needs no test.
  let rows = min(tile.row + vec4(0u, 1u, 2u, 3u), vec4(tile.rowEnd - 1u));
  let columns = min(tile.column + vec4(0u, 1u, 2u, 3u), vec4(tile.columnEnd - 1u));
  var total = mat4x4<f32>();
  let end = tile.term + terms[tile.term].termsInGroup;
  for (var index = tile.term; index < end; index++) {
    let term = terms[index];
    let offsetsA = call.a + term.a + rows * term.aRow;
    let offsetsB = call.b + term.b + columns * term.bColumn;
    var sum = mat4x4<f32>();
    for (var k = 0u; k < term.k; k++) {
      let a = fourOfA(k * term.aColumn, offsetsA);
      let b = fourOfB(k * term.bRow, offsetsB);
      sum += mat4x4(a.x * b, a.y * b, a.z * b, a.w * b);
    }
    total += toF32(term.factor) * sum;
  }
  let start = call.c + terms[tile.term].c;
  let stride = terms[tile.term].cRow;
  for (var i = tile.row; i < tile.rowEnd; i++) {
    let row = total[i - tile.row];
    for (var j = tile.column; j < tile.columnEnd; j++) {
      let at = start + i * stride + j;
      var value = fromF32(row[j - tile.column]);
      if ((call.flags & ACCUMULATE) != 0u) { value = add(value, matrixC[at]); }
      matrixC[at] = value;
    }
  }
}
