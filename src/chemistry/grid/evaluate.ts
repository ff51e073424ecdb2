/** Orbitals and densities on a grid, in f32, which is ample for a picture. */
import source from "../../../shaders/orbital-grid.wgsl?raw";
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import type { GpuDevice } from "../../compute/gpu/device.ts";
import type { Basis } from "../basis/basis.ts";
import { type Grid, pointCount } from "./grid.ts";
import { type SeparatedOrbitals, separateOrbitals } from "./separate.ts";

/** One orbital, or Σ weight · orbital². An orbital is its coefficients over the basis. */
export type Field = { orbital: ArrayLike<number> } | { orbitals: ArrayLike<number>[]; weights: number[] };

const SHADER = { name: "orbital-grid", source };
const POINTS_PER_WORKGROUP = 4 * 64;

function separateField(basis: Basis, field: Field, grid: Grid): SeparatedOrbitals & { weights: Float32Array } {
  const { orbitals, weights } = "orbital" in field ? { orbitals: [field.orbital], weights: [1] } : field;
  return { ...separateOrbitals(basis, orbitals, grid), weights: new Float32Array(weights) };
}

export function evaluateOnCpu(basis: Basis, field: Field, grid: Grid): Float32Array {
  const { tables, terms, coefficients, weights } = separateField(basis, field, grid);
  const [nx, ny, nz] = grid.counts;
  using arena = new Arena();
  const place = ({ buffer }: Float32Array | Int32Array): number => arena.copyInt32(new Int32Array(buffer)).byteOffset;
  const values = arena.float64(pointCount(grid) / 2).byteOffset;
  cpu().pool.run(
    "orbitalGridPlane",
    nz,
    place(tables),
    place(terms),
    terms.length / 3,
    place(coefficients),
    weights.length,
    "orbital" in field ? 0 : place(weights),
    nx,
    ny,
    values,
  );
  return new Float32Array(cpu().heap.memory.buffer, values, pointCount(grid)).slice();
}

export async function evaluateOnGpu(basis: Basis, field: Field, grid: Grid, device: GpuDevice): Promise<Float32Array> {
  const { tables, terms, coefficients, weights } = separateField(basis, field, grid);
  const [nx, ny, nz] = grid.counts;
  const shape = new Uint32Array([nx / 4, ny, nz, terms.length / 3, weights.length, "orbital" in field ? 0 : 1]);
  const values = new Float32Array(pointCount(grid));
  const output = device.acquire(values.byteLength);
  const buffers = [...[shape, tables, terms, coefficients, weights].map((data) => device.upload(data)), output];
  try {
    device.dispatch(SHADER, buffers, Math.ceil(values.length / POINTS_PER_WORKGROUP));
    await device.download(output, values);
    return values;
  } finally {
    for (const buffer of buffers) device.release(buffer);
  }
}
