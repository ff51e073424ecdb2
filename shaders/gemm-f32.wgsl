// Grouped matrix products in f32. A workgroup holds a 32 x 64 tile and each thread a 4 x 4 part of it. Operands are
// rounded from f64 as they enter workgroup memory, where they lie as vec4 along the rows of A and the columns of B.

const DEPTH = 16u;

var<workgroup> panelA: array<vec4<f32>, 8u * DEPTH>;
var<workgroup> panelB: array<vec4<f32>, 16u * DEPTH>;

fn fourRows(term: Term, i: u32, k: u32) -> vec4<f32> {
  var values: vec4<f32>;
  for (var lane = 0u; lane < 4u; lane++) { values[lane] = toF32(loadA(term, i + lane, k)); }
  return values;
}

fn fourColumns(term: Term, k: u32, j: u32) -> vec4<f32> {
  var values: vec4<f32>;
  for (var lane = 0u; lane < 4u; lane++) { values[lane] = toF32(loadB(term, k, j + lane)); }
  return values;
}

@compute @workgroup_size(128)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  if (flatGroup(group, groups) >= call.tiles) { return; }
  let tile = tiles[flatGroup(group, groups)];
  let down = thread / 16u;
  let across = thread % 16u;
  let isInside = tile.row + 4u * down < tile.rowEnd && tile.column + 4u * across < tile.columnEnd;
  var total = mat4x4<f32>();
  for (var index = 0u; index < terms[tile.term].termsInGroup; index++) {
    let term = terms[tile.term + index];
    var sum = mat4x4<f32>();
    for (var k0 = 0u; k0 < term.k; k0 += DEPTH) {
      panelA[8u * across + down] = fourRows(term, tile.row + 4u * down, k0 + across);
      for (var k = down; k < DEPTH; k += 8u) {
        panelB[16u * k + across] = fourColumns(term, k0 + k, tile.column + 4u * across);
      }
      workgroupBarrier();
      for (var k = 0u; k < DEPTH && isInside; k++) {
        let a = panelA[8u * k + down];
        let b = panelB[16u * k + across];
        sum += mat4x4(a.x * b, a.y * b, a.z * b, a.w * b);
      }
      workgroupBarrier();
    }
    total += toF32(term.factor) * sum;
  }
  for (var i = 0u; i < 4u && isInside; i++) {
    for (var j = 0u; j < 4u; j++) {
      storeC(tile, tile.row + 4u * down + i, tile.column + 4u * across + j, fromF32(total[i][j]));
    }
  }
}
