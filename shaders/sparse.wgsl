// result[r, j] += sum_c S[r, c] source[c, j] for a matrix S in compressed rows, a thread to an element of the result.

struct Call {
  rows: u32, columns: u32, fast: u32,
  source: u32, sourceRow: u32, sourceColumn: u32,
  out: u32, outRow: u32, outColumn: u32,
}

@group(0) @binding(0) var<storage, read> call: Call;
@group(0) @binding(1) var<storage, read> starts: array<u32>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
@group(0) @binding(3) var<storage, read> values: array<F64>;
@group(0) @binding(4) var<storage, read> source: array<F64>;
@group(0) @binding(5) var<storage, read_write> result: array<F64>;

@compute @workgroup_size(128)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  let element = 128u * flatGroup(group, groups) + thread;
  if (element >= call.rows * call.columns) { return; }
  let rowsAdjoin = call.outRow < call.outColumn;
  let r = select(element / call.columns, element % call.rows, rowsAdjoin);
  let j = select(element % call.columns, element / call.rows, rowsAdjoin);
  var fastSum = 0.0;
  var sum = ZERO;
  for (var entry = starts[r]; entry < starts[r + 1u]; entry++) {
    let value = source[call.source + indices[entry] * call.sourceRow + j * call.sourceColumn];
    if (call.fast != 0u) { fastSum += toF32(values[entry]) * toF32(value); }
    else { sum = add(sum, multiply(values[entry], value)); }
  }
  let at = call.out + r * call.outRow + j * call.outColumn;
  result[at] = add(result[at], select(sum, fromF32(fastSum), call.fast != 0u));
}
