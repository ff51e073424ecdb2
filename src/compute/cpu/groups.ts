/**
 * Two levels of parallelism, for independent chains of operations that are each too small to keep every thread busy.
 * A chain is recorded once and replayed as often as wanted, by its own group of workers and without any JavaScript.
 */
import type { Operation } from "../operations.ts";
import { Queue } from "../queue.ts";
import type { Storage } from "../storage.ts";
import type { Task } from "../task.ts";
import { Arena } from "./arena.ts";
import { elementwiseCall, gemmCall, type KernelCall } from "./backend.ts";
import { cpu } from "./runtime.ts";

/** 32-bit words in a call's record, of which the first four precede its arguments. Shared with groups.as.ts. */
const CALL_WORDS = 32;
/** A replay stops for a checkpoint after about this much work of each worker. */
const FLOPS_BETWEEN_CHECKPOINTS = 4e9;

/**
 * A queue that writes operations down instead of running them. What they read from outside must keep its place, and may
 * change between replays. Their own tensors share one workspace, and cannot be read.
 */
export class Recording extends Queue implements Disposable {
  readonly calls: { call: KernelCall<"gemmTiles"> | KernelCall<"elementwise">; flopsBefore: number }[] = [];
  flops = 0;
  private readonly arena = new Arena();
  private readonly blocks = new Map<Storage, Float64Array>();
  private readonly spare: Float64Array[] = [];
  private readonly written = new Set<Storage>();
  private readonly constants: Storage[] = [];

  /** Products are cut into tiles for this many workers. */
  constructor(private readonly workers: number) {
    super();
  }

  override submit(operation: Operation): void {
    if (operation.out.size === 0) return;
    if (operation.kind === "sparse") throw new Error("A sparse product cannot be recorded.");
    const { arena, flops: flopsBefore } = this;
    const { storage } = operation.out;
    if (!storage.hasHostCopy) this.place(storage);
    this.written.add(storage);
    if (operation.kind === "elementwise") {
      this.calls.push({ call: elementwiseCall(arena, operation), flopsBefore });
      return;
    }
    const { plan, a, b, out, table } = operation;
    const call = gemmCall(arena, plan, [a.address, b.address, out.address, table?.address ?? 0], this.workers);
    this.calls.push({ call, flopsBefore });
    this.flops += plan.flops;
  }

  override free(storage: Storage): void {
    const [block, isWritten] = [this.blocks.get(storage), this.written.delete(storage)];
    if (block) {
      this.blocks.delete(storage);
      this.spare.push(block);
      return storage.freeHostCopy();
    }
    this.constants.push(storage);
    if (isWritten) throw new Error("A recording changed a tensor that was filled only once, such as one from zeros().");
  }

  [Symbol.dispose](): void {
    for (const storage of this.constants.splice(0)) storage.freeHostCopy();
    this.arena[Symbol.dispose]();
  }

  private place(storage: Storage): void {
    const { spare } = this;
    spare.sort((left, right) => left.length - right.length);
    const index = spare.findIndex(({ byteLength }) => byteLength >= storage.bytes && byteLength <= 4 * storage.bytes);
    const block = index < 0 ? this.arena.float64(storage.bytes / 8) : spare.splice(index, 1)[0];
    this.blocks.set(storage, block);
    storage.borrow(block.byteOffset);
  }
}

/** The calls' records, with nothing claimed yet. */
function writeCalls(arena: Arena, { calls }: Recording): number {
  const words = arena.int32(CALL_WORDS * calls.length);
  const doubles = cpu().heap.float64(words.byteOffset, words.length / 2);
  calls.forEach(({ call: [name, pieces, ...values] }, index) => {
    words.set([Number(name === "gemmTiles"), pieces, 0, 0], CALL_WORDS * index);
    doubles.set(values, (CALL_WORDS * index + 4) / 2);
  });
  return words.byteOffset;
}

/** Runs each recording on its own share of the threads. No two may write to the same place. */
export async function replayInGroups(recordings: readonly Recording[], task: Task): Promise<void> {
  const runtime = cpu();
  const { pool } = runtime;
  using arena = new Arena();
  const starts = recordings.map((recording) => writeCalls(arena, recording));
  const [bounds, waits] = [arena.int32(2 * recordings.length), arena.float64(pool.threads)];
  const flops = recordings.reduce((total, recording) => total + recording.flops, 0);
  const parts = Math.max(1, Math.ceil(flops / pool.threads / FLOPS_BETWEEN_CHECKPOINTS));
  for (let part = 0; part < parts; part++) {
    recordings.forEach(({ calls, flops: own }, group) => {
      const edges = [part, part + 1].map((edge) =>
        edge === parts ? calls.length : calls.filter(({ flopsBefore }) => flopsBefore < (edge * own) / parts).length,
      );
      bounds.set(
        edges.map((edge) => starts[group] + 4 * CALL_WORDS * edge),
        2 * group,
      );
    });
    pool.run("replayInGroups", pool.threads, bounds.byteOffset, recordings.length, waits.byteOffset);
    for (const wait of waits) pool.waited += wait;
    await task.checkpoint();
  }
  runtime.productFlops += flops;
}
