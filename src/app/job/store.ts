/** The job being edited. Every control reads and writes this one object, so keys without a control are kept. */
import { create } from "zustand";
import type { MethodEntry } from "../engine/worker.ts";
import { type Draft, valueAt, withValues } from "./draft.ts";
import { PRESETS } from "./presets.ts";

interface JobState {
  job: Draft;
  /** Settings that the chosen method cannot use, kept for when one that can is chosen again. */
  setAside: Draft;
  /** Kept while a built-in basis is chosen. */
  ownBasisText?: unknown;
  linkProblem?: string;
}

export const useJob = create<JobState>(() => ({ job: PRESETS[0].job, setAside: {} }));

export function openJob(job: Draft): void {
  useJob.setState({ job, setAside: {}, linkProblem: undefined });
}

export function editJob(changes: Draft): void {
  useJob.setState({ job: withValues(useJob.getState().job, changes), linkProblem: undefined });
}

export function chooseMethod({ name, needs, options }: MethodEntry): void {
  const { job, setAside } = useJob.getState();
  const known = { ...setAside, ...job };
  const usable = {
    active: needs.active !== "no" && needs.active !== "shown",
    states: needs.severalStates || Number(valueAt(known, "states.count") ?? 1) === 1,
  };
  const sharedOptions = options.map(({ key }) => [`method.${key}`, valueAt(job, `method.${key}`)]);
  editJob({
    method: { name },
    ...Object.fromEntries(sharedOptions),
    ...Object.fromEntries(Object.entries(usable).map(([key, isUsable]) => [key, isUsable ? known[key] : undefined])),
  });
  const unusable = Object.entries(usable).filter(([, isUsable]) => !isUsable);
  useJob.setState({ setAside: Object.fromEntries(unusable.map(([key]) => [key, known[key]])) });
}
