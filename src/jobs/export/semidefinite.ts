/** A job's semidefinite program, for other solvers. */
import { ResolventError } from "../../compute/errors.ts";
import { Task } from "../../compute/task.ts";
import { sdpaText } from "../../math/semidefinite/sdpa.ts";
import type { RdmOptions } from "../../methods/rdm/options.ts";
import { statedProgram } from "../../methods/rdm/run.ts";
import { openCalculation } from "../calculation.ts";
import { planJob } from "../plan.ts";
import type { Job } from "../schema.ts";
import { StepCache } from "../step-cache.ts";

/** It computes the orbitals, but does not solve the program. The job's file names start from `folder`. */
export async function sdpaOfJob(input: Job, folder?: string): Promise<string> {
  const { job, system, scan } = await planJob(input, folder);
  if (job.method.name !== "v2rdm" || scan) {
    throw new ResolventError(
      `SDPA export needs a v2rdm job at one geometry, and this is ${scan ? "a scan" : job.method.name}.`,
    );
  }
  using cache = new StepCache();
  const { program, objective } = await statedProgram(
    openCalculation(system, job, cache, new Task()),
    job.method as RdmOptions,
  );
  if (program.free === 0)
    throw new ResolventError("This job has only one state, so its program has no unknowns to export.");
  return sdpaText(program, objective);
}
