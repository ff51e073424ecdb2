// result = keep result + factor f(A, B) in f64, where f is A, A B or A / B.

const MULTIPLY = 1u;
const DIVIDE = 2u;

@group(0) @binding(3) var<storage, read> tensorB: array<F64>;

@compute @workgroup_size(128)
fn main(
  @builtin(workgroup_id) group: vec3<u32>,
  @builtin(num_workgroups) groups: vec3<u32>,
  @builtin(local_invocation_index) thread: u32,
) {
  let element = 128u * flatGroup(group, groups) + thread;
  if (element >= call.elements) { return; }
  let places = locate(element);
  var value = tensorA[places.y];
  if (call.apply == MULTIPLY) { value = multiply(value, tensorB[places.z]); }
  if (call.apply == DIVIDE) { value = divide(value, tensorB[places.z]); }
  if (any(call.factor != ONE)) { value = multiply(call.factor, value); }
  if (exponentOf(call.keep) != 0) {
    var kept = result[places.x];
    if (any(call.keep != ONE)) { kept = multiply(call.keep, kept); }
    value = add(value, kept);
  }
  result[places.x] = value;
}
