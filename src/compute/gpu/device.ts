import { DeviceLostError } from "../errors.ts";
import { requestGpuAdapter } from "../platform.ts";

/** A compute shader whose entry point is `main` and whose buffers are bindings 0, 1, ... of group 0. */
export interface Shader {
  name: string;
  source: string;
}

const DISPATCHES_PER_SUBMIT = 64;
const MOST_IDLE_BYTES = 256 * 2 ** 20;
const MOST_BINDING_BYTES = 2 ** 30;
const ERROR_KINDS: GPUErrorFilter[] = ["validation", "out-of-memory"];

/** Sizes come in four steps to the doubling, so that freed buffers fit later requests. */
function sizeClass(bytes: number): number {
  const step = Math.max(256, 2 ** (Math.floor(Math.log2(bytes || 1)) - 2));
  return Math.max(1, Math.ceil(bytes / step)) * step;
}

export function isSoftwareAdapter({ info }: GPUAdapter): boolean {
  const words = `${info.architecture} ${info.device} ${info.description}`;
  return info.isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|basic render/i.test(words);
}

export function describeAdapter(adapter: GPUAdapter): string {
  const { vendor, architecture, device } = adapter.info;
  const name = [vendor, architecture || device].filter(Boolean).join(" ") || "unnamed adapter";
  return isSoftwareAdapter(adapter) ? `${name} (software)` : name;
}

/** A WebGPU device with pooled buffers, cached pipelines and batched submission. */
export class GpuDevice {
  /** Why the device can no longer be used. */
  lostReason?: string;
  bytesInUse = 0;
  readonly largestBuffer: number;
  private readonly pipelines = new Map<Shader, GPUComputePipeline>();
  private readonly idle = new Map<number, GPUBuffer[]>();
  private idleBytes = 0;
  /** Recorded commands may still name these, and an upload would overtake them: they return to the pool on submit. */
  private retired: GPUBuffer[] = [];
  private retiredBytes = 0;
  private encoder?: GPUCommandEncoder;
  private dispatches = 0;

  private constructor(
    readonly description: string,
    readonly isSoftware: boolean,
    private readonly device: GPUDevice,
  ) {
    const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
    this.largestBuffer = 2 ** Math.floor(Math.log2(Math.min(maxStorageBufferBindingSize, maxBufferSize)));
    void device.lost.then((info) => (this.lostReason ??= info.message || info.reason));
    for (const kind of ERROR_KINDS) device.pushErrorScope(kind);
  }

  static async open(given?: GPUAdapter): Promise<GpuDevice> {
    const adapter = given ?? (await requestGpuAdapter(true));
    const requiredLimits = {
      maxStorageBufferBindingSize: Math.min(MOST_BINDING_BYTES, adapter.limits.maxStorageBufferBindingSize),
      maxBufferSize: Math.min(MOST_BINDING_BYTES, adapter.limits.maxBufferSize),
    };
    const device = await adapter.requestDevice({ requiredLimits });
    return new GpuDevice(describeAdapter(adapter), isSoftwareAdapter(adapter), device);
  }

  /** A storage buffer of at least this size, with undefined contents. */
  acquire(bytes: number): GPUBuffer {
    const size = sizeClass(bytes);
    this.bytesInUse += size;
    const reused = this.idle.get(size)?.pop();
    if (reused) this.idleBytes -= size;
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    return reused ?? this.device.createBuffer({ size, usage });
  }

  upload(data: ArrayBufferView): GPUBuffer {
    const buffer = this.acquire(data.byteLength);
    // Not every implementation reads from shared memory, so the bytes pass through an ordinary array in parts.
    const part = 16 * 2 ** 20;
    for (let start = 0; start < data.byteLength; start += part) {
      const bytes = new Uint8Array(data.buffer, data.byteOffset + start, Math.min(part, data.byteLength - start));
      this.device.queue.writeBuffer(buffer, start, new Uint8Array(bytes));
    }
    return buffer;
  }

  duplicate(source: GPUBuffer): GPUBuffer {
    const copy = this.acquire(source.size);
    this.commands().copyBufferToBuffer(source, 0, copy, 0, source.size);
    return copy;
  }

  clear(buffer: GPUBuffer, start: number, bytes: number): void {
    this.commands().clearBuffer(buffer, start, bytes);
  }

  release(buffer: GPUBuffer): void {
    this.bytesInUse -= buffer.size;
    this.retiredBytes += buffer.size;
    this.retired.push(buffer);
    if (this.retiredBytes > MOST_IDLE_BYTES) this.submit();
  }

  dispatch(shader: Shader, buffers: GPUBuffer[], workgroups: number): void {
    const pipeline = this.pipeline(shader);
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const pass = this.commands().beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    const rows = Math.max(1, Math.ceil(workgroups / this.device.limits.maxComputeWorkgroupsPerDimension));
    pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    pass.end();
    if (++this.dispatches >= DISPATCHES_PER_SUBMIT) this.submit();
  }

  /** Waits for all work so far and copies the buffer's first bytes into `destination`. */
  async download(buffer: GPUBuffer, destination: ArrayBufferView): Promise<void> {
    const size = destination.byteLength;
    const staging = this.device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
    this.commands().copyBufferToBuffer(buffer, 0, staging, 0, size);
    this.submit();
    const errors = ERROR_KINDS.map(() => this.device.popErrorScope().catch((error: Error) => error));
    for (const kind of ERROR_KINDS) this.device.pushErrorScope(kind);
    const mapping = staging.mapAsync(GPUMapMode.READ).catch((error: Error) => error);
    for (const error of await Promise.all([...errors, mapping])) this.lostReason ??= error?.message;
    if (this.lostReason !== undefined) throw new DeviceLostError(`The GPU stopped working: ${this.lostReason}`);
    new Uint8Array(destination.buffer, destination.byteOffset, size).set(new Uint8Array(staging.getMappedRange()));
    staging.destroy();
  }

  destroy(): void {
    this.lostReason ??= "the device was closed.";
    this.device.destroy();
  }

  private commands(): GPUCommandEncoder {
    return (this.encoder ??= this.device.createCommandEncoder());
  }

  private submit(): void {
    if (this.encoder) this.device.queue.submit([this.encoder.finish()]);
    this.encoder = undefined;
    this.dispatches = 0;
    for (const buffer of this.retired) {
      if (this.idleBytes + buffer.size > MOST_IDLE_BYTES) buffer.destroy();
      else {
        this.idleBytes += buffer.size;
        if (!this.idle.get(buffer.size)?.push(buffer)) this.idle.set(buffer.size, [buffer]);
      }
    }
    this.retired = [];
    this.retiredBytes = 0;
  }

  private pipeline(shader: Shader): GPUComputePipeline {
    let pipeline = this.pipelines.get(shader);
    if (!pipeline) {
      const module = this.device.createShaderModule({ label: shader.name, code: shader.source });
      pipeline = this.device.createComputePipeline({ label: shader.name, layout: "auto", compute: { module } });
      this.pipelines.set(shader, pipeline);
    }
    return pipeline;
  }
}
