import { isVibrational } from "./model-names.ts";

/** True for a job that has a matrix product state to save and restart from. It need not have been checked yet. */
export function savesState(job: unknown): boolean {
  type Named = { name?: unknown };
  type Keys = { method?: Named; active?: { solver?: Named }; task?: Named; relativity?: { scalar?: unknown } };
  const { method, active, task, relativity } = (job ?? {}) as Keys;
  const name = String(method?.name).toLowerCase();
  return (
    !isVibrational(job) &&
    (task?.name ?? "energy") === "energy" &&
    (!relativity || relativity.scalar !== undefined) &&
    (name === "dmrg" || (/^cas(ci|scf)$/.test(name) && active?.solver?.name === "dmrg"))
  );
}
