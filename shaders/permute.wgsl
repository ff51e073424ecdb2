// Copies one strided view into another, bit for bit: permutations, slices, diagonals and broadcasts.

@compute @workgroup_size(128)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  let element = 128u * flatGroup(group, groups) + thread;
  if (element >= call.elements) { return; }
  let places = locate(element);
  result[places.x] = tensorA[places.y];
}
