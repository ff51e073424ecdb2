import { version } from "../../package.json";
import { type BackendChoice, chooseBackend } from "../compute/backend-choice.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { DeviceLostError } from "../compute/errors.ts";
import { Queue } from "../compute/queue.ts";
import { type ProgressEvent, Task } from "../compute/task.ts";
import type { Method } from "../methods/method.ts";
import { openCalculation } from "./calculation.ts";
import { estimateCost, requireMemory } from "./estimate.ts";
import { describeOutput, type Result } from "./result.ts";
import { type CompleteJob, type Job, parseJob } from "./schema.ts";
import { StepCache } from "./step-cache.ts";
import { type PreparedSystem, prepareSystem } from "./system.ts";

export interface RunOptions {
  /** Aborting it makes the run reject with an error named `AbortError`. */
  signal?: AbortSignal;
  onProgress?: (event: ProgressEvent) => void;
  /** The folder that the job's file names start from. By default, the working directory. */
  folder?: string;
}

interface Plan {
  job: CompleteJob;
  method: Method;
  system: PreparedSystem;
  cache: StepCache;
  options: RunOptions;
  startTime: number;
}

function noteUnusedSettings({ job, method }: Plan, task: Task): void {
  if (job.active && method.needs.active === "no")
    task.note(`${method.title} has no active space, so "active" was not used.`);
  if (job.frozenCore > 0 && !method.needs.frozenCore && method.needs.active === "no") {
    task.note(`${method.title} correlates no orbitals, so "frozenCore" was not used.`);
  }
}

async function runOn({ queue, reason }: BackendChoice, plan: Plan, note?: string): Promise<Result> {
  const { job, method, system, cache, options } = plan;
  const { gpu } = queue;
  const runtime = cpu();
  const flopsBefore = { cpu: runtime.productFlops, gpu: gpu?.productFlops ?? 0 };
  const task = new Task({ ...options, queue });
  if (note) task.note(note);
  noteUnusedSettings(plan, task);
  try {
    const calculation = await openCalculation(system, job, cache, task);
    runtime.heap.peakBytes = runtime.heap.bytesInUse;
    const described = describeOutput(await method.run(calculation, job.method), job, calculation.system);
    const gpuFlops = (gpu?.productFlops ?? 0) - flopsBefore.gpu;
    const usedGpu = gpu !== undefined && (gpuFlops > 0 || job.backend === "gpu");
    return {
      ...described,
      notes: task.notes,
      citations: structuredClone(method.citations),
      provenance: {
        program: "Resolvent",
        version,
        backend: usedGpu ? "gpu" : "cpu",
        backendReason: reason,
        gpuShare: gpuFlops && gpuFlops / (gpuFlops + runtime.productFlops - flopsBefore.cpu),
        precision: usedGpu ? "f32 iterations with f64 residuals" : "f64",
        threads: runtime.pool.threads,
        timings: { ...task.timings, total: (performance.now() - plan.startTime) / 1000 },
        peakBytes: runtime.heap.peakBytes,
      },
    };
  } finally {
    await queue.settled();
    gpu?.releaseAll();
  }
}

async function runNow(input: Job, options: RunOptions, cache: StepCache): Promise<Result> {
  const startTime = performance.now();
  const parsed = parseJob(input);
  const { method } = parsed;
  const { job, system } = await prepareSystem(parsed.job, method, options.folder);
  requireMemory(estimateCost(system, job, method));
  const plan = { job, method, system, cache, options, startTime };
  try {
    return await runOn(await chooseBackend(job.backend), plan);
  } catch (error) {
    if (!(error instanceof DeviceLostError)) throw error;
    // Finished steps are in the cache, so only the one that was running starts again.
    const reason = `${error.message} The job continued on the CPU.`;
    return runOn({ queue: new Queue(), reason }, plan, reason);
  }
}

// Each job uses every core and may use the whole heap, so jobs take turns.
let lastJob: Promise<unknown> = Promise.resolve();

/** Runs a job, reusing what earlier jobs left in `cache`. The cache's memory stays in use until it is disposed of. */
export function runWithCache(job: Job, options: RunOptions, cache?: StepCache): Promise<Result> {
  const result = lastJob.then(async () => {
    using own = new StepCache();
    return await runNow(job, options, cache ?? own);
  });
  lastJob = result.catch(() => undefined);
  return result;
}

/** Runs a job. A job that cannot run is rejected with a `ResolventError` that says why. */
export function run(job: Job, options: RunOptions = {}): Promise<Result> {
  return runWithCache(job, options);
}
