// What the permutation and element-wise kernels share: loops over strided views, innermost first.

struct Axis { extent: u32, out: u32, a: u32, b: u32 }

struct Call { keep: F64, factor: F64, elements: u32, rank: u32, apply: u32, out: u32, a: u32, b: u32, axes: array<Axis> }

@group(0) @binding(0) var<storage, read> call: Call;
@group(0) @binding(1) var<storage, read> tensorA: array<F64>;
@group(0) @binding(2) var<storage, read_write> result: array<F64>;

/** Where an element lies in the result, in A and in B. Neighbouring threads write neighbouring elements. */
fn locate(element: u32) -> vec3<u32> {
  var places = vec3(call.out, call.a, call.b);
  var rest = element;
  for (var index = 0u; index < call.rank; index++) {
    let axis = call.axes[index];
    places += (rest % axis.extent) * vec3(axis.out, axis.a, axis.b);
    rest /= axis.extent;
  }
  return places;
}
