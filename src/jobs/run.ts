import { version } from "../../package.json";
import { type BackendChoice, chooseBackendForJob } from "../compute/backend-choice.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { DeviceLostError } from "../compute/errors.ts";
import { Queue } from "../compute/queue.ts";
import type { Share } from "../compute/share.ts";
import { type ProgressEvent, type SampledRun, Task } from "../compute/task.ts";
import { openCalculation, runMethod } from "./calculation.ts";
import { citationsOf } from "./citations.ts";
import { Describer } from "./describe-output.ts";
import type { SavedEvaluation } from "./geometry/result.ts";
import { type Plan, planJob } from "./plan.ts";
import { type PointResult, type Result, RESULT_VERSION } from "./result.ts";
import type { SavedScanPoint, ScanLayout } from "./scan/scan-result.ts";
import type { Job } from "./schema.ts";
import { stateKeeper } from "./state-keeper.ts";
import { StepCache } from "./step-cache.ts";

export interface RunOptions {
  /** Aborting it makes the run reject with an error named `AbortError`. */
  signal?: AbortSignal;
  onProgress?: (event: ProgressEvent) => void;
  /** The folder that the job's file names start from. By default, the working directory. */
  folder?: string;
  /** Told of each point of a scan as it ends, and again if it is later improved. The scan waits for it. */
  onPoint?: (saved: SavedScanPoint, layout: ScanLayout) => void | Promise<void>;
  /** What `onPoint` was given in an interrupted run. Points of any other job are ignored. */
  resume?: readonly SavedScanPoint[];
  /** Told of each geometry that a gradient, an optimisation or a Hessian has finished. The task waits for it. */
  onEvaluation?: (saved: SavedEvaluation) => void | Promise<void>;
  /** What `onEvaluation` was given in an interrupted run. Those of any other job are ignored. */
  evaluations?: readonly SavedEvaluation[];
  /** An earlier result's `samples`, which a stochastic method goes on from. Those of any other job are ignored. */
  samples?: readonly SampledRun[];
  /** Given all of the job's samples after each new one, so that an interrupted run can go on from them too. */
  onSamples?: (samples: readonly SampledRun[]) => void;
  /** Offered DMRG's state after every second sweep, and at the end. The run waits for it. */
  onState?: (state: OfferedState) => void | Promise<void>;
  /** The bytes of such a state, to go on from. The bond dimension and the tolerances may have changed. */
  restart?: Uint8Array;
}

/** With a share, a task that moves atoms ends in `ShareDone`, and a stochastic energy draws only some of its samples. */
export interface PartOptions extends RunOptions {
  share?: Share;
}

export interface OfferedState {
  /** True for the state that the result describes. */
  isFinal: boolean;
  /** Writes it in the format of a `.mps` file. */
  bytes(): Uint8Array;
}

function noteUnusedSettings({ job, method }: Plan, task: Task): void {
  if ("fragments" in job.method) {
    const { active, frozenCore, states, scf, orbitals } = job;
    const given = { active, frozenCore, "states.irrep": states.irrep, "scf.occupation": scf.occupation, orbitals };
    for (const [key] of Object.entries(given).filter(([, value]) => value))
      task.note(`${method.title} solves each fragment by its own settings, and did not use the job's "${key}".`);
    return;
  }
  if (job.active && method.needs.active === "no")
    task.note(`${method.title} has no active space, so "active" was not used.`);
  if (job.frozenCore > 0 && !method.needs.frozenCore && method.needs.active === "no") {
    task.note(`${method.title} correlates no orbitals, so "frozenCore" was not used.`);
  }
}

async function compute(plan: Plan, options: PartOptions, cache: StepCache, task: Task): Promise<PointResult> {
  const { job, system, scan } = plan;
  const keeper = stateKeeper(plan, options);
  if (system.source.oscillators) return (await import("./model-vibrations.ts")).runVibrations(plan, task);
  if (scan) return (await import("./scan/scan.ts")).runScan({ ...plan, scan }, options, cache, task);
  if (job.task.name !== "energy")
    return (await import("./geometry/run.ts")).runGeometryTask(plan, options, cache, task);
  const calculation = openCalculation(system, job, cache, task);
  const output = await runMethod(plan, { ...calculation, keeper }, system);
  return new Describer(calculation.system).describe(output, job.states.target);
}

async function runOn(
  { queue, reason }: BackendChoice,
  plan: Plan,
  options: PartOptions,
  cache: StepCache,
  startTime: number,
): Promise<Result> {
  const { job, method, system } = plan;
  const { gpu } = queue;
  const runtime = cpu();
  const flopsBefore = { cpu: runtime.productFlops, gpu: gpu?.productFlops ?? 0 };
  runtime.heap.peakBytes = 0;
  const task = new Task({ ...options, queue, share: job.task.name === "energy" ? options.share : undefined });
  for (const note of system.source.notes) task.note(note);
  noteUnusedSettings(plan, task);
  try {
    const computed = await compute(plan, options, cache, task);
    const gpuFlops = (gpu?.productFlops ?? 0) - flopsBefore.gpu;
    const usedGpu = gpu !== undefined && (gpuFlops > 0 || job.backend === "gpu");
    return {
      version: RESULT_VERSION,
      job,
      ...computed,
      ...(task.sampled.length > 0 && { samples: [...task.sampled] }),
      notes: task.notes,
      citations: citationsOf(job, method),
      provenance: {
        program: "Resolvent",
        version,
        backend: usedGpu ? "gpu" : "cpu",
        backendReason: reason,
        gpuShare: gpuFlops && gpuFlops / (gpuFlops + runtime.productFlops - flopsBefore.cpu),
        precision: usedGpu ? "f32 iterations with f64 residuals" : "f64",
        threads: runtime.pool.threads,
        timings: { ...task.timings, total: (performance.now() - startTime) / 1000 },
        peakBytes: runtime.heap.peakBytes,
      },
    };
  } finally {
    await queue.settled();
    gpu?.releaseAll();
  }
}

async function runNow(input: Job, given: PartOptions, cache: StepCache): Promise<Result> {
  const startTime = performance.now();
  const plan = await planJob(input, given.folder);
  const resume = [...(given.resume ?? [])];
  const onPoint: RunOptions["onPoint"] = (saved, layout) => {
    resume.push(saved);
    return given.onPoint?.(saved, layout);
  };
  const evaluations = [...(given.evaluations ?? [])];
  const onEvaluation: RunOptions["onEvaluation"] = (saved) => {
    evaluations.push(saved);
    return given.onEvaluation?.(saved);
  };
  const options = { ...given, resume, onPoint, evaluations, onEvaluation };
  try {
    return await runOn(await chooseBackendForJob(plan.job.backend), plan, options, cache, startTime);
  } catch (error) {
    if (!(error instanceof DeviceLostError)) throw error;
    // Finished steps and points are kept, so only the one that was running starts again.
    const reason = `${error.message} The job continued on the CPU.`;
    plan.system.source.notes.push(reason);
    return runOn({ queue: new Queue(), reason }, plan, options, cache, startTime);
  }
}

// Each job uses every core and may use the whole heap, so jobs take turns.
let lastJob: Promise<unknown> = Promise.resolve();

/** Runs a job, reusing what earlier jobs left in `cache`. The cache's memory stays in use until it is disposed of. */
export function runWithCache(job: Job, options: PartOptions, cache?: StepCache): Promise<Result> {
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
