import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { chooseBackend } from "./backend-choice.ts";
import { Heap } from "./cpu/heap.ts";
import { planEinsum } from "./einsum-plan.ts";
import { DeviceLostError } from "./errors.ts";
import { GpuBackend } from "./gpu/backend.ts";
import { calibrate, placeByTiming, selfTest } from "./gpu/calibration.ts";
import { GpuDevice } from "./gpu/device.ts";
import { Queue } from "./queue.ts";
import { Scope } from "./scope.ts";
import { Task } from "./task.ts";

test("the heap never hands out a byte twice, and joins what is freed", () => {
  const heap = new Heap(true);
  const start = heap.allocate(1);
  heap.free(start);
  const property = fc.property(fc.array(fc.tuple(fc.nat(5000), fc.boolean())), (requests) => {
    const held = [];
    for (const [bytes, frees] of requests) {
      if (frees && held.length > 0) heap.free(held.splice(bytes % held.length, 1)[0].address);
      const address = heap.allocate(bytes);
      expect(held.some((block) => address < block.address + block.bytes && block.address < address + bytes)).toBe(
        false,
      );
      held.push({ address, bytes });
    }
    for (const { address } of held) heap.free(address);
    expect([heap.bytesInUse, heap.allocate(1e7)]).toEqual([0, start]);
    heap.free(start);
  });
  fc.assert(property, { seed: 1 });
  expect(() => heap.allocate(5e9)).toThrow(/Out of memory: 5 GB more/);
});

test("products work above 2 GiB, where addresses no longer fit a signed integer", async () => {
  using scope = new Scope();
  expect(scope.empty([2 ** 28]).address).toBeGreaterThan(0);
  const a = scope.filled([300, 300], 0.5);
  expect(a.address).toBeGreaterThan(2 ** 31);
  expect(await scope.scalar(scope.einsum("ik,jk->", scope.einsum("ik,kj->ij", a, a), scope.copy(a.transpose())))).toBe(
    75 * 0.5 * 300 ** 3,
  );
});

test("einsum multiplies a chain in the cheap order", () => {
  const { steps } = planEinsum("ij,jk,k->i", [[100, 100], [100, 100], [100]]);
  expect(steps[0]).toEqual({ left: 1, right: 2, kept: "j" });
});

test("a task reports, times its stages, and stops when cancelled", async () => {
  const controller = new AbortController();
  const events = [];
  const task = new Task({ signal: controller.signal, onProgress: (event) => events.push(event) });
  setTimeout(() => controller.abort(), 10);
  const spinning = task.stage("Loop", async (stage) => {
    await stage.fraction(0.5);
    for (;;) await stage.quiet().fraction(1);
  });
  await expect(spinning).rejects.toMatchObject({ name: "AbortError" });
  expect(events).toEqual([
    { kind: "stage", stage: "Loop" },
    { kind: "fraction", stage: "Loop", fraction: 0.5 },
  ]);
  expect(task.timings.Loop).toBeGreaterThan(0.005);
});

async function shareOnGpu(gpu, timings, order) {
  using scope = new Scope(new Queue(gpu, placeByTiming(timings)));
  const before = gpu.productFlops;
  const a = scope.filled([order, order], 2);
  expectClose(await scope.read(scope.einsum("ik,kj->ij", a, a)), new Float64Array(order ** 2).fill(4 * order), 0);
  return (gpu.productFlops - before) / (2 * order ** 3);
}

test("calibration keeps work off a software adapter, and would send large products to a fast one", async () => {
  const { gpu } = (await chooseBackend("gpu")).queue;
  const measured = await calibrate(gpu);
  expect(measured.gpuFlopsPerSecond.fast).toBeGreaterThan(measured.gpuFlopsPerSecond.exact);
  if (gpu.device.isSoftware) {
    expect(await shareOnGpu(gpu, measured, 200)).toBe(0);
    expect((await chooseBackend("auto")).queue.gpu).toBeUndefined();
  }
  const fast = {
    cpuFlopsPerSecond: 1e9,
    gpuFlopsPerSecond: { exact: 1e11, fast: 1e12 },
    bytesPerSecond: 1e10,
    latencySeconds: 1e-4,
  };
  expect([await shareOnGpu(gpu, fast, 8), await shareOnGpu(gpu, fast, 64)]).toEqual([0, 1]);
});

test("a tensor beyond the device's limit is handled on the CPU; a wrong or lost device is noticed", async () => {
  const gpu = new GpuBackend(await GpuDevice.open());
  using scope = new Scope(new Queue(gpu));
  gpu.device.largestBuffer = 2 ** 16;
  const x = scope.copy(scope.tensor(randomVector(100, 1)), 2);
  const outer = await scope.read(scope.einsum("i,j->ij", x, x));
  expect(outer[101]).toBe(4 * randomVector(100, 1)[1] ** 2);

  const run = gpu.run.bind(gpu);
  gpu.run = (operation) => run({ ...operation, precision: "fast" });
  await expect(selfTest(gpu)).rejects.toThrow(/failed its self-test/);

  const pending = scope.copy(x);
  gpu.device.destroy();
  await expect(scope.read(pending)).rejects.toBeInstanceOf(DeviceLostError);
});
