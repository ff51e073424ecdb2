/** The worker's calls that run jobs. */
import type { ProgressEvent } from "../../compute/task.ts";
import type { Result } from "../../jobs/result.ts";
import { runWithCache } from "../../jobs/run.ts";
import type { Job } from "../../jobs/schema.ts";
import { StepCache } from "../../jobs/step-cache.ts";

const cache = new StepCache();
let current: AbortController | undefined;

export const runService = {
  run(job: unknown, report: (event: ProgressEvent) => void): Promise<Result> {
    current = new AbortController();
    return runWithCache(job as Job, { signal: current.signal, onProgress: (event) => report(event) }, cache);
  },

  cancel(): void {
    current?.abort();
  },
};
