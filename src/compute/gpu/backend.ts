import { cpu } from "../cpu/runtime.ts";
import { GEMM_FLAGS, type GemmPlan, TILE_WORDS } from "../gemm-plan.ts";
import {
  ELEMENT_FUNCTIONS,
  type ElementwiseOperation,
  type GemmOperation,
  inputsOf,
  loopAxes,
  type Operation,
  type Precision,
  type SparseOperation,
} from "../operations.ts";
import { Storage } from "../storage.ts";
import type { GpuDevice, Shader } from "./device.ts";
import { ELEMENTS_PER_WORKGROUP, ELEMENTWISE_SHADER, GEMM_SHADERS, PERMUTE_SHADER, SPARSE_SHADER } from "./shaders.ts";

/** A shader's buffers in the order of its bindings: storage that it reads, small arrays, and the result. */
type Binding = Storage | Int32Array | "result";

function hostBytes(storage: Storage): Int32Array {
  return cpu().heap.int32(storage.address, storage.bytes / 4);
}

/** Tiles that would be less full than this are not worth a workgroup each. */
const LEAST_FILL = 0.6;
/** Eight threads share each sum of a matrix-vector product, which in a plan of many pays only beyond this length. */
const SHORT_SUM = 256;

function kernelFor(plan: GemmPlan, precision: Precision): keyof typeof GEMM_SHADERS {
  const { rows, columns } = GEMM_SHADERS.fast;
  const gathers = (plan.flags & (GEMM_FLAGS.depth | GEMM_FLAGS.elements)) !== 0;
  if (precision === "exact" || gathers || plan.count === 1) return plan.isVector ? "vector" : precision;
  if (plan.isVector) return plan.longestSum > SHORT_SUM ? "vector" : "small";
  return plan.flops < LEAST_FILL * plan.paddedFlops(rows, columns) ? "small" : "fast";
}

/** Runs operations as WGSL dispatches. Tensors stay on the device, as f64 bit patterns, until something reads them. */
export class GpuBackend {
  /** Floating-point operations in all matrix products so far. */
  productFlops = 0;
  private readonly copies = new Map<Storage, GPUBuffer>();

  constructor(readonly device: GpuDevice) {}

  holds(storage: Storage): boolean {
    return this.copies.has(storage);
  }

  /** False if a tensor exceeds the device's largest buffer. */
  canRun(operation: Operation): boolean {
    return [operation.out.storage, ...inputsOf(operation)].every(({ bytes }) => bytes <= this.device.largestBuffer);
  }

  run(operation: Operation): void {
    if (operation.kind === "gemm") this.runGemm(operation);
    else if (operation.kind === "sparse") this.runSparse(operation);
    else this.runElementwise(operation);
  }

  async download(storage: Storage): Promise<void> {
    await this.device.download(this.buffer(storage), hostBytes(storage));
    storage.hostIsStale = false;
  }

  /** Drops the device's copy. */
  release(storage: Storage): void {
    const buffer = this.copies.get(storage);
    if (buffer) this.device.release(buffer);
    this.copies.delete(storage);
  }

  /** Drops every copy, at the end of a job. What outlives a job, such as the integrals, is always in the heap. */
  releaseAll(): void {
    for (const storage of [...this.copies.keys()]) this.release(storage);
  }

  private buffer(storage: Storage): GPUBuffer {
    if (storage.freed) throw new Error("A tensor was used after its scope ended.");
    let buffer = this.copies.get(storage);
    if (!buffer) {
      buffer = storage.hasHostCopy ? this.device.upload(hostBytes(storage)) : this.device.acquire(storage.bytes);
      this.copies.set(storage, buffer);
    }
    return buffer;
  }

  private dispatch(shader: Shader, bindings: Binding[], result: Storage, workgroups: number): void {
    const { device } = this;
    for (const binding of [...bindings, result]) if (binding instanceof Storage) this.buffer(binding);
    const temporary: GPUBuffer[] = [];
    const borrow = (buffer: GPUBuffer): GPUBuffer => temporary[temporary.push(buffer) - 1];
    const buffers = bindings.map((binding) => {
      if (binding === "result") return this.buffer(result);
      if (binding instanceof Int32Array) return borrow(device.upload(binding));
      // One dispatch may not both read and write a buffer through different bindings.
      return binding === result ? borrow(device.duplicate(this.buffer(result))) : this.buffer(binding);
    });
    device.dispatch(shader, buffers, workgroups);
    for (const buffer of temporary) device.release(buffer);
    result.hostIsStale = true;
  }

  private runGemm({ plan, a, b, out, table, precision }: GemmOperation): void {
    const { clears } = plan;
    if (clears) {
      this.device.clear(this.buffer(out.storage), 8 * (out.offset + clears.start), 8 * clears.length);
      out.storage.hostIsStale = true;
      return;
    }
    const shader = GEMM_SHADERS[kernelFor(plan, precision)];
    const tiles = plan.tiles(shader.rows, shader.columns);
    const count = tiles.length / TILE_WORDS;
    const call = Int32Array.of(count, plan.flags, a.offset, b.offset, out.offset);
    const bindings: Binding[] = [call, plan.terms, tiles, table ?? call, a.storage, b.storage, "result"];
    this.dispatch(shader, bindings, out.storage, Math.ceil(count / shader.tiles));
    this.productFlops += plan.flops;
  }

  private runElementwise(operation: ElementwiseOperation): void {
    const { apply, keep, factor, out, a, b } = operation;
    const axes = loopAxes(operation);
    const call = Int32Array.of(
      ...new Int32Array(Float64Array.of(keep, factor).buffer),
      ...[out.size, axes.length, ELEMENT_FUNCTIONS.indexOf(apply), out.offset, a.offset, b.offset],
      ...axes.flatMap((axis) => [axis.extent, axis.out, axis.a, axis.b]),
    );
    const workgroups = Math.ceil(out.size / ELEMENTS_PER_WORKGROUP);
    if (apply === "copy" && keep === 0 && factor === 1) {
      this.dispatch(PERMUTE_SHADER, [call, a.storage, "result"], out.storage, workgroups);
    } else this.dispatch(ELEMENTWISE_SHADER, [call, a.storage, "result", b.storage], out.storage, workgroups);
  }

  private runSparse({ matrix, a, out, precision }: SparseOperation): void {
    const fast = precision === "fast" ? 1 : 0;
    const call = Int32Array.of(...out.shape, fast, a.offset, ...a.strides, out.offset, ...out.strides);
    const bindings: Binding[] = [call, matrix.starts, matrix.indices, matrix.values, a.storage, "result"];
    this.dispatch(SPARSE_SHADER, bindings, out.storage, Math.ceil(out.size / ELEMENTS_PER_WORKGROUP));
  }
}
