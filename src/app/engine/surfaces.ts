/** Turns a field into meshes. It runs in the worker. */
import type { Basis } from "../../chemistry/basis/basis.ts";
import { evaluateOnCpu, evaluateOnGpu, type Field } from "../../chemistry/grid/evaluate.ts";
import { type Grid, gridAround, largestOnBoundary } from "../../chemistry/grid/grid.ts";
import { isosurface, type Mesh } from "../../chemistry/grid/isosurface.ts";
import type { BackendRequest } from "../../compute/backend-choice.ts";
import { DeviceLostError } from "../../compute/errors.ts";
import { GpuDevice, isSoftwareAdapter } from "../../compute/gpu/device.ts";
import { requestGpuAdapter } from "../../compute/platform.ts";

export interface SurfaceRequest {
  basis: Basis;
  field: Field;
  isovalue: number;
  backend: BackendRequest;
}

export interface Surfaces {
  positive: Mesh;
  negative: Mesh;
  /** What evaluated the grid, in words for the user. */
  evaluator: string;
}

const GRID_POINTS = 220_000;
/** In bohr. The box grows until it holds the whole surface, which takes more room for diffuse orbitals. */
const MARGINS = [4, 7, 14, 28];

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

async function evaluate({ basis, field, backend }: SurfaceRequest, grid: Grid): Promise<[Float32Array, string]> {
  try {
    const device = await deviceFor(backend);
    if (device) return [await evaluateOnGpu(basis, field, grid, device), `WebGPU, ${device.description}`];
  } catch (error) {
    if (backend === "gpu" && !(error instanceof DeviceLostError)) throw error;
    hardwareAdapter = Promise.resolve(false);
  }
  return [evaluateOnCpu(basis, field, grid), "WebAssembly on the CPU"];
}

export async function makeSurfaces(request: SurfaceRequest, attempt = 0): Promise<Surfaces> {
  const { basis, isovalue } = request;
  const grid = gridAround(
    basis.shells.map((shell) => shell.center),
    MARGINS[attempt],
    GRID_POINTS,
  );
  const [values, evaluator] = await evaluate(request, grid);
  if (attempt + 1 < MARGINS.length && largestOnBoundary(grid, values) > 0.8 * isovalue)
    return makeSurfaces(request, attempt + 1);
  return { positive: isosurface(grid, values, isovalue), negative: isosurface(grid, values, -isovalue), evaluator };
}
