/** Turns a field into meshes. It runs in the worker. */
import type { Basis } from "../../chemistry/basis/basis.ts";
import { levelEnclosing } from "../../chemistry/grid/enclosure.ts";
import { evaluateOnCpu, evaluateOnGpu, type Field } from "../../chemistry/grid/evaluate.ts";
import { type Grid, gridAround, largestOnBoundary } from "../../chemistry/grid/grid.ts";
import { isosurface, type Mesh } from "../../chemistry/grid/isosurface.ts";
import { sampler } from "../../chemistry/grid/sample.ts";
import type { BackendRequest } from "../../compute/backend-choice.ts";
import { DeviceLostError } from "../../compute/errors.ts";
import { GpuDevice, isSoftwareAdapter } from "../../compute/gpu/device.ts";
import { requestGpuAdapter } from "../../compute/platform.ts";
import { largestMagnitude, sum } from "../../math/vector.ts";
import { makeSlice, type Plane, type Slice } from "./slice.ts";

/** `fraction` is the enclosed share of an orbital's square, or of a density's magnitude. */
export type Level = { fraction: number } | { value: number };

export interface SurfaceRequest {
  basis: Basis;
  field: Field;
  /** Equal for requests that differ only in their level or plane, which then share one grid. */
  fieldId: number;
  level: Level;
  plane?: Plane;
  backend: BackendRequest;
}

export interface Surfaces {
  positive: Mesh;
  negative: Mesh;
  isovalue: number;
  slice?: Slice;
  /** What evaluated the grid, in words for the user. */
  evaluator: string;
}

const GRID_POINTS = 220_000;
/** In bohr. The box grows until it holds the whole surface, which takes more room for diffuse orbitals. */
const MARGINS = [4, 7, 14, 28];

/** A field that stays below this is rounding error. */
const NEGLIGIBLE = 1e-6;

let kept: { fieldId?: number; evaluations: [Float32Array, string][] } = { evaluations: [] };
let opened: GpuDevice | undefined;
let hardwareAdapter: Promise<boolean> | undefined;

async function deviceFor(backend: BackendRequest): Promise<GpuDevice | undefined> {
  if (backend === "cpu") return undefined;
  if (backend === "auto") {
    hardwareAdapter ??= requestGpuAdapter(false).then(
      (adapter) => !isSoftwareAdapter(adapter),
      () => false,
    );
    if (!(await hardwareAdapter)) return undefined;
  }
  if (!opened || opened.lostReason !== undefined) opened = await GpuDevice.open();
  return opened;
}

/** The values, and what found them. */
export async function evaluate(
  { basis, field, backend }: Pick<SurfaceRequest, "basis" | "field" | "backend">,
  grid: Grid,
): Promise<[Float32Array, string]> {
  try {
    const device = await deviceFor(backend);
    if (device) return [await evaluateOnGpu(basis, field, grid, device), `WebGPU, ${device.description}`];
  } catch (error) {
    if (backend === "gpu" && !(error instanceof DeviceLostError)) throw error;
    hardwareAdapter = Promise.resolve(false);
  }
  return [evaluateOnCpu(basis, field, grid), "WebAssembly on the CPU"];
}

function isovalueOf({ field, level }: SurfaceRequest, grid: Grid, values: Float32Array): number {
  if ("value" in level) return level.value;
  if (largestMagnitude(values) < NEGLIGIBLE) return NEGLIGIBLE;
  if ("orbital" in field) return levelEnclosing(grid, values, level.fraction, 2);
  const electrons = field.weights.every((weight) => weight > -NEGLIGIBLE) ? sum(field.weights) : undefined;
  return levelEnclosing(grid, values, level.fraction, 1, electrons);
}

export async function makeSurfaces(request: SurfaceRequest, attempt = 0): Promise<Surfaces> {
  const { basis, fieldId, plane } = request;
  const grid = gridAround(
    basis.shells.map((shell) => shell.center),
    MARGINS[attempt],
    GRID_POINTS,
  );
  if (kept.fieldId !== fieldId) kept = { fieldId, evaluations: [] };
  const [values, evaluator] = (kept.evaluations[attempt] ??= await evaluate(request, grid));
  const isovalue = isovalueOf(request, grid, values);
  // A slice has contours down to a quarter of the isovalue.
  if (attempt + 1 < MARGINS.length && largestOnBoundary(grid, values) > (plane ? 0.25 : 0.8) * isovalue)
    return makeSurfaces(request, attempt + 1);
  const [positive, negative] = [isovalue, -isovalue].map((level) => isosurface(grid, values, level));
  return { positive, negative, isovalue, evaluator, slice: plane && makeSlice(sampler(grid, values), plane, isovalue) };
}
