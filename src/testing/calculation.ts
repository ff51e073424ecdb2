import { Task } from "../compute/task.ts";
import { openCalculation } from "../jobs/calculation.ts";
import { planJob } from "../jobs/plan.ts";
import type { Job } from "../jobs/schema.ts";
import { StepCache } from "../jobs/step-cache.ts";

import type { Calculation } from "../methods/method.ts";

export { WATER } from "./systems.ts";
export const METHYLENE = "C 0 0 0\nH 0 0.9911 0.4200\nH 0 -0.9911 0.4200";

export function diatomic(first: string, second: string, distance: number): string {
  return `${first} 0 0 0\n${second} 0 0 ${distance}`;
}

/** Opens a job as its method would receive it, on the CPU, for tests of a method's parts. */
export async function withCalculation(input: Job, test: (calculation: Calculation) => Promise<void>): Promise<void> {
  const { job, system } = await planJob(input);
  using cache = new StepCache();
  await test(openCalculation(system, job, cache, new Task()));
}

/** A job on the CPU whose integrals are tight enough to compare with exact ones. */
export function tightJob(name: string, molecule: Job["molecule"], basis: string, more: Partial<Job> = {}): Job {
  return { molecule, basis, cholesky: 1e-9, backend: "cpu", method: { name }, ...more };
}
