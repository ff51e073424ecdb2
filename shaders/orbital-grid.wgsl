// Sums the terms c X(x) Y(y) Z(z) of orbitals on a grid. A thread takes four neighbouring points along x.
// Every table's length is a multiple of four, so each starts on a whole vec4.

struct Shape {
  quadsPerRow: u32,
  ny: u32,
  nz: u32,
  termCount: u32,
  orbitalCount: u32,
  // 0 gives the one orbital itself; 1 gives the weighted sum of squares.
  squared: u32,
}

@group(0) @binding(0) var<storage, read> shape: Shape;
@group(0) @binding(1) var<storage, read> tables: array<vec4f>;
@group(0) @binding(2) var<storage, read> terms: array<u32>;
@group(0) @binding(3) var<storage, read> coefficients: array<f32>;
@group(0) @binding(4) var<storage, read> weights: array<f32>;
@group(0) @binding(5) var<storage, read_write> values: array<vec4f>;

fn factor(index: u32) -> f32 {
  return tables[index / 4u][index % 4u];
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let quad = id.x + id.y * groups.x * 64u;
  let row = quad / shape.quadsPerRow;
  let x = quad % shape.quadsPerRow;
  let y = row % shape.ny;
  let z = row / shape.ny;
  if (z >= shape.nz) {
    return;
  }
  var total = vec4f();
  for (var orbital = 0u; orbital < shape.orbitalCount; orbital++) {
    var value = vec4f();
    for (var term = 0u; term < shape.termCount; term++) {
      let across = factor(terms[3u * term + 1u] + y) * factor(terms[3u * term + 2u] + z);
      value += coefficients[orbital * shape.termCount + term] * across * tables[terms[3u * term] / 4u + x];
    }
    total += select(value, weights[orbital] * value * value, shape.squared == 1u);
  }
  values[quad] = total;
}
