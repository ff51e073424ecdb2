import { CancelledError } from "./errors.ts";
import type { Precision } from "./operations.ts";
import { yieldToEvents } from "./platform.ts";
import { Queue } from "./queue.ts";
import { Scope } from "./scope.ts";
import type { Share } from "./share.ts";

interface Iteration {
  iteration: number;
  energy: number;
  residual: number;
  tolerance: number;
  /** Of the energy, if that is not hartree. */
  unit?: string;
  /** From a solver that closes in on the answer from both sides. The dual is the lower side. */
  bounds?: { primal: number; dual: number };
  /** From a sweep that truncates. */
  discardedWeight?: number;
  /** From a step of selected CI. */
  determinants?: number;
}

/** A stochastic method's energy so far. */
export interface Estimate {
  samples: number;
  energy: number;
  /** One standard error. */
  error: number;
  targetError: number;
}

/** One geometry that an optimisation has tried. Vectors have one [x, y, z] for each atom, in atomic units. */
export interface GeometryStep {
  /** Counted from 1. */
  number: number;
  atoms: { element: number; position: readonly [number, number, number] }[];
  energies: number[];
  /** The state that is minimised here, or the two that are to meet. */
  states: number[];
  /** Of that state, or of their mean. At an accepted step, less what the constraints and the seam take up. */
  gradient: number[][];
  /** False if the energy rose or a solver failed, so that the next step started from an earlier one. */
  accepted: boolean;
}

export const SAMPLES_VERSION = 1;

/** The samples of one stochastic estimate, from which a later run of the same job goes on. */
export interface SampledRun {
  version: typeof SAMPLES_VERSION;
  /** Names the estimate, and the settings that its samples depend on. */
  key: string;
  /** The numbers of each sample, in the order that they were drawn. */
  samples: number[][];
  /** The energy and its error after each sample, for a plot. */
  estimates: [number, number][];
}

/** What a running job tells its caller. `stage` names the step, such as "Integrals" or "CASSCF". */
export type ProgressEvent = {
  stage: string;
  /** Within a scan, the point's number; 0 is the job's own geometry. Other tasks that move atoms count their geometries. */
  point?: number;
} & (
  | { kind: "stage" }
  | { kind: "fraction"; fraction: number }
  | ({ kind: "iteration" } & Iteration)
  | ({ kind: "estimate" } & Estimate)
  | { kind: "geometry"; step: GeometryStep }
  | { kind: "note"; message: string }
);

export interface TaskOptions {
  queue?: Queue;
  signal?: AbortSignal;
  onProgress?: (event: ProgressEvent) => void;
  samples?: readonly SampledRun[];
  onSamples?: (runs: readonly SampledRun[]) => void;
  /** Draws only this share of the samples. */
  share?: Share;
}

/** What all parts of one job share. */
interface Ledger {
  lastYield: number;
  timings: Record<string, number>;
  /** Seconds in all the stages that have ended. */
  timed: number;
  sampled: SampledRun[];
}

const YIELD_MILLISECONDS = 40;

/** A piece of a running job: it gives out scopes, reports progress under its stage's name, and notices cancellation. */
export class Task {
  private readonly queue: Queue;

  constructor(
    private readonly options: TaskOptions = {},
    private readonly name: string = "",
    private readonly ledger: Ledger = { lastYield: performance.now(), timings: {}, timed: 0, sampled: [] },
    readonly notes: string[] = [],
    private readonly silent: boolean = false,
  ) {
    this.queue = options.queue ?? new Queue();
  }

  /** Seconds spent in each stage, not counting the stages inside it. */
  get timings(): Record<string, number> {
    return this.ledger.timings;
  }

  /** Every stochastic estimate of this job so far. */
  get sampled(): readonly SampledRun[] {
    return this.ledger.sampled;
  }

  get share(): Share | undefined {
    return this.options.share;
  }

  scope(precision: Precision = "exact"): Scope {
    return new Scope(this.queue, precision);
  }

  /** Runs `work` as a named, timed stage. */
  async stage<Result>(name: string, work: (task: Task) => Promise<Result>): Promise<Result> {
    if (this.silent) return work(this);
    this.options.onProgress?.({ kind: "stage", stage: name });
    const start = performance.now();
    const timedBefore = this.ledger.timed;
    const child = new Task(this.options, name, this.ledger, this.notes);
    try {
      await child.checkpoint();
      return await work(child);
    } finally {
      const seconds = (performance.now() - start) / 1000 - (this.ledger.timed - timedBefore);
      this.ledger.timed += seconds;
      this.timings[name] = (this.timings[name] ?? 0) + seconds;
    }
  }

  /** The same task without progress events or notes, for an inner solver. With `cpuOnly` it keeps off the GPU. */
  quiet({ cpuOnly = false } = {}): Task {
    return new Task(
      { ...this.options, queue: cpuOnly ? undefined : this.queue },
      this.name,
      this.ledger,
      this.notes,
      true,
    );
  }

  /** The task for work that is all exact products. A software adapter takes a thousand times longer over those. */
  forExactWork(): Task {
    return this.scope().emulatesGpu ? this.quiet({ cpuOnly: true }) : this;
  }

  /** A task for one point of a scan. Its events carry the point's number, and it has notes of its own. */
  forPoint(point: number): Task {
    const onProgress = (event: ProgressEvent): void => this.options.onProgress?.({ ...event, point });
    return new Task({ ...this.options, onProgress }, this.name, this.ledger);
  }

  /** Every long loop awaits this. It throws if the job was cancelled. */
  async checkpoint(): Promise<void> {
    await this.queue.settled();
    if (performance.now() - this.ledger.lastYield > YIELD_MILLISECONDS) {
      await yieldToEvents();
      this.ledger.lastYield = performance.now();
    }
    if (this.options.signal?.aborted) throw new CancelledError();
  }

  fraction(fraction: number): Promise<void> {
    this.report({ kind: "fraction", stage: this.name, fraction });
    return this.checkpoint();
  }

  iteration(step: Iteration): Promise<void> {
    this.report({ kind: "iteration", stage: this.name, ...step });
    return this.checkpoint();
  }

  /** The samples that earlier runs drew under this key. */
  earlierSamples(key: string): number[][][] {
    const runs = this.options.samples ?? [];
    return runs
      .filter((run) => run?.version === SAMPLES_VERSION && run.key === key && Array.isArray(run.samples))
      .map(({ samples }) => samples);
  }

  /** Has the job's result keep a run. Call it again whenever the run has grown. */
  keepSamples(run: SampledRun): void {
    if (!this.ledger.sampled.includes(run)) this.ledger.sampled.push(run);
    this.options.onSamples?.(this.ledger.sampled);
  }

  estimate(estimate: Estimate): Promise<void> {
    this.report({ kind: "estimate", stage: this.name, ...estimate });
    return this.checkpoint();
  }

  geometry(step: GeometryStep): void {
    this.report({ kind: "geometry", stage: this.name, step });
  }

  /** Something that the user should know about the result. It is reported now and kept in the result. */
  note(message: string): void {
    if (this.silent || this.notes.includes(message)) return;
    this.notes.push(message);
    this.report({ kind: "note", stage: this.name, message });
  }

  private report(event: ProgressEvent): void {
    if (!this.silent) this.options.onProgress?.(event);
  }
}
