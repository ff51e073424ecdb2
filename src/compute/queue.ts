/**
 * Decides where each operation runs, and keeps operations in order. Submitting never waits: a CPU operation whose
 * input is still on the GPU is put off, with all that follow it, until the download ends.
 */
import { runOnCpu } from "./cpu/backend.ts";
import type { GpuBackend } from "./gpu/backend.ts";
import { inputsOf, type Operation } from "./operations.ts";
import type { Storage } from "./storage.ts";

/** Says whether the GPU should take an operation that it is able to run. */
export type PlacementRule = (operation: Operation, gpu: GpuBackend) => boolean;

export class Queue {
  private backlog?: Promise<void>;
  private failure?: Error;

  /**
   * With no GPU, every operation has finished when `submit` returns. `speedup` is how much sooner than the CPU a large
   * `fast` product ends. A GPU that was asked for counts as infinitely fast, so that algorithms which use it are chosen.
   */
  constructor(
    readonly gpu?: GpuBackend,
    private readonly prefersGpu: PlacementRule = () => true,
    readonly speedup: number = gpu ? Infinity : 1,
  ) {}

  submit(operation: Operation): void {
    if (operation.out.size === 0) return;
    const { gpu } = this;
    if (!gpu) return runOnCpu(operation);
    this.inOrder(() => {
      if (this.failure) return;
      if (gpu.canRun(operation) && this.prefersGpu(operation, gpu)) return gpu.run(operation);
      const stale = new Set([...inputsOf(operation), operation.out.storage].filter((storage) => storage.hostIsStale));
      const run = (): void => {
        runOnCpu(operation);
        gpu.release(operation.out.storage);
      };
      return stale.size === 0 ? run() : Promise.all([...stale].map((storage) => gpu.download(storage))).then(run);
    });
  }

  /** Resolves when all submitted operations have been issued and the storage's newest values are in the heap. */
  async bringToHost(storage: Storage): Promise<void> {
    this.inOrder(() => (storage.hostIsStale && !this.failure ? this.gpu?.download(storage) : undefined));
    await this.settled();
    if (this.failure) throw this.failure;
  }

  async settled(): Promise<void> {
    while (this.backlog) await this.backlog;
  }

  free(storage: Storage): void {
    this.inOrder(() => {
      this.gpu?.release(storage);
      storage.freeHostCopy();
    });
  }

  private inOrder(step: () => Promise<void> | void): void {
    const outcome = this.backlog ? this.backlog.then(step) : step();
    if (!outcome) return;
    const backlog: Promise<void> = outcome
      .catch((error: Error) => void (this.failure ??= error))
      .then(() => {
        if (this.backlog === backlog) this.backlog = undefined;
      });
    this.backlog = backlog;
  }
}
