import type { Symmetry } from "../../chemistry/symmetry/detect.ts";
import type { Task } from "../../compute/task.ts";
import type { MethodOutput, System } from "../../methods/method.ts";
import { openCalculation, runMethod } from "../calculation.ts";
import { fingerprint } from "../fingerprint.ts";
import type { Plan } from "../plan.ts";
import { continuationOf, restore } from "../scan/continuation.ts";
import type { Continuation } from "../scan/scan-result.ts";
import type { StepCache } from "../step-cache.ts";
import { withGeometry } from "../system.ts";

export interface Solved {
  system: System;
  output: MethodOutput;
  continuation: Continuation;
}

/** Runs the job's method with the atoms elsewhere, from the orbitals of a geometry nearby if there is one. */
export async function solveAt(
  plan: Plan,
  symmetry: Symmetry,
  {
    cache,
    task,
    from,
    willDifferentiate,
  }: { cache: StepCache; task: Task; from?: Continuation; willDifferentiate?: boolean },
): Promise<Solved> {
  const { job } = plan;
  const prepared = withGeometry(plan.system, symmetry);
  const carried = from?.start.length ? from.start.map((set) => restore(set, prepared.basis.size)) : undefined;
  const calculation = openCalculation(prepared, job, cache, task, carried);
  const output = await runMethod(plan, { ...calculation, willDifferentiate }, prepared);
  return { system: calculation.system, output, continuation: continuationOf(output, job.active?.optimize ?? false) };
}

/** All that the energies at some geometries depend on, with lengths rounded so that it is the same on every machine. */
export function surfaceKey(
  { job, system }: Plan,
  symmetries: readonly (Symmetry | undefined)[],
  more: readonly unknown[] = [],
): string {
  const { scf, frozenCore, active, states, method, cholesky } = job;
  const geometries = symmetries.map((symmetry) =>
    symmetry?.atoms.map(({ element, position }) => [element, ...position.map((x) => Math.round(1e6 * x))]),
  );
  const shells = system.basis.shells.map(({ l, cartesian, exponents, contractions }) => [
    l,
    cartesian,
    exponents,
    contractions.flat().map(Math.fround),
  ]);
  const settings = [
    scf,
    frozenCore,
    active,
    states,
    method,
    cholesky,
    job.orbitals,
    ...(job.solvent ? [job.solvent] : []),
    ...(job.relativity ? [job.relativity] : []),
    ...more,
  ];
  return fingerprint([geometries, shells, symmetries[0]?.group.name, system.electrons, system.multiplicity, settings]);
}
