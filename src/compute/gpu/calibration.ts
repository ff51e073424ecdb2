/** Checks an adapter against the CPU, times both, and turns the timings into a rule for where work should run. */
import { ResolventError } from "../errors.ts";
import { inputsOf, type Precision } from "../operations.ts";
import { type PlacementRule, Queue } from "../queue.ts";
import { Scope } from "../scope.ts";
import type { GpuBackend } from "./backend.ts";

export interface Calibration {
  cpuFlopsPerSecond: number;
  gpuFlopsPerSecond: Record<Precision, number>;
  /** For copies between the heap and the device. */
  bytesPerSecond: number;
  /** The wait for the smallest read-back. */
  latencySeconds: number;
}

/** WebGPU does not say how much memory a device has; nearly all have this much to spare. */
const DEVICE_BUDGET_BYTES = 1.5 * 2 ** 30;
const LONG_ENOUGH_SECONDS = 0.01;

function wavy(length: number, phase: number): Float64Array {
  return Float64Array.from({ length }, (_, index) => Math.sin(index * 1.7 + phase) * 2 ** (index % 5));
}

/** Touches every kernel but the sparse one, on shapes that fill no tile evenly. */
async function sample(scope: Scope): Promise<Float64Array> {
  const a = scope.tensor(wavy(37 * 45, 0), [37, 45]);
  const b = scope.tensor(wavy(45 * 70, 1), [45, 70]);
  const product = scope.copy(scope.einsum("ik,kj->ij", a, b).transpose());
  scope.addEinsum(product, 0.01, "ji,j->ji", product, scope.einsum("kj->j", b));
  return scope.read(product);
}

/** Throws unless the GPU reproduces the CPU to the accuracy that each precision promises. */
export async function selfTest(gpu: GpuBackend): Promise<void> {
  using host = new Scope();
  const expected = await sample(host);
  const scale = Math.max(...expected.map(Math.abs));
  for (const [precision, tolerance] of [
    ["exact", 1e-13],
    ["fast", 1e-4],
  ] as const) {
    using scope = new Scope(new Queue(gpu), precision);
    const error = Math.max(...(await sample(scope)).map((value, index) => Math.abs(value - expected[index]))) / scale;
    if (!(error < tolerance)) {
      throw new ResolventError(
        `${gpu.device.description} failed its self-test, with an error of ${error.toExponential(1)}.`,
      );
    }
  }
}

async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Doubles the order of a square product until it takes long enough to time. */
async function productRate(parent: Scope): Promise<number> {
  for (let order = 128; ; order *= 2) {
    using scope = parent.child();
    const [a, b] = [1, 2].map((value) => scope.filled([order, order], value));
    const corner = (product: typeof a): Promise<number> => scope.scalar(scope.copy(product.block(0, [])));
    await Promise.all([a, b].map(corner));
    const seconds = await secondsFor(() => corner(scope.einsum("ik,kj->ij", a, b)));
    if (seconds > LONG_ENOUGH_SECONDS || order >= 2048) return (2 * order ** 3) / seconds;
  }
}

export async function calibrate(gpu: GpuBackend): Promise<Calibration> {
  using host = new Scope();
  using exact = new Scope(new Queue(gpu));
  using fast = exact.child("fast");
  const roundTrip = (length: number): Promise<number> =>
    secondsFor(() => exact.read(exact.copy(exact.zeros([length]))));
  return {
    cpuFlopsPerSecond: await productRate(host),
    gpuFlopsPerSecond: { exact: await productRate(exact), fast: await productRate(fast) },
    latencySeconds: await roundTrip(1),
    bytesPerSecond: 2 ** 22 / (await roundTrip(2 ** 18)),
  };
}

/** A product goes where it ends sooner, copies included. Other operations follow their data. */
export function placeByTiming(timings: Calibration): PlacementRule {
  return (operation, gpu) => {
    const storages = [...new Set([operation.out.storage, ...inputsOf(operation)])];
    const bytesOf = (list: typeof storages): number => list.reduce((sum, { bytes }) => sum + bytes, 0);
    const onDeviceOnly = bytesOf(storages.filter((storage) => storage.hostIsStale));
    if (operation.kind !== "gemm" || operation.plan.isVector) return onDeviceOnly > 0;
    const absent = storages.filter((storage) => !gpu.holds(storage));
    if (gpu.device.bytesInUse + bytesOf(absent) > DEVICE_BUDGET_BYTES) return false;
    const { flops } = operation.plan;
    const copying = (bytes: number): number => timings.latencySeconds + bytes / timings.bytesPerSecond;
    const uploaded = bytesOf(absent.filter((storage) => storage.hasHostCopy));
    const onGpu = flops / timings.gpuFlopsPerSecond[operation.precision] + copying(uploaded);
    return onGpu < flops / timings.cpuFlopsPerSecond + (onDeviceOnly > 0 ? copying(onDeviceOnly) : 0);
  };
}
