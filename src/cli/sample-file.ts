/** The samples of a stochastic run while it works, so that running the job again goes on from them. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import type { SampledRun } from "../compute/task.ts";
import { saveText } from "./files.ts";

const SAVE_MILLISECONDS = 2000;

function readRuns(path: string): SampledRun[] {
  try {
    const runs: unknown = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : [];
    return Array.isArray(runs) ? (runs as SampledRun[]) : [];
  } catch {
    return [];
  }
}

export class SampleFile {
  readonly saved: SampledRun[];
  private lastSaved = performance.now();

  constructor(private readonly path: string) {
    this.saved = readRuns(path);
  }

  /** Saves now and then. Earlier runs that this one has not reached yet are kept. */
  update(runs: readonly SampledRun[]): void {
    if (performance.now() - this.lastSaved > SAVE_MILLISECONDS) this.save(runs);
  }

  /** A run that stopped short of its target leaves its samples for the next. */
  finish(runs: readonly SampledRun[] | undefined, converged: boolean): void {
    if (!runs) return;
    if (converged) rmSync(this.path, { force: true });
    else this.save(runs);
  }

  private save(runs: readonly SampledRun[]): void {
    const isOvertaken = (earlier: SampledRun): boolean =>
      runs.some(
        ({ key, samples }) =>
          key === earlier?.key &&
          samples[0][0] === earlier.samples?.[0]?.[0] &&
          samples.length >= earlier.samples.length,
      );
    try {
      saveText(this.path, JSON.stringify([...runs, ...this.saved.filter((earlier) => !isOvertaken(earlier))]));
      this.lastSaved = performance.now();
    } catch (error) {
      process.stderr.write(`The sampling cannot be continued if it is interrupted. ${(error as Error).message}\n`);
      this.lastSaved = Infinity;
    }
  }
}
