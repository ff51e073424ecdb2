/** What the engine knows without running anything: its methods, the job's system, and whether the job is sound. */
import { create } from "zustand";
import { engine } from "../engine/client.ts";
import type { SystemView } from "../engine/reading.ts";
import type { Catalogue, JobSummary } from "../engine/worker.ts";
import { type Draft, partOf, sameJson } from "./draft.ts";
import { useJob } from "./store.ts";

const TYPING_PAUSE_MILLISECONDS = 250;
const GEOMETRY_KEYS = ["xyz", "file", "smiles", "frame", "variables", "units"].map((key) => `molecule.${key}`);

export const useCatalogue = create<Catalogue>(() => ({ methods: [], jobOptions: [] }));
export const useInspection = create<{ summary?: JobSummary; problem?: string }>(() => ({}));
/** `view` is absent if `system` cannot be read; the inspection says why. */
export const useSystem = create<{ system?: Draft; view?: SystemView }>(() => ({}));

/** The keys that say which atoms lie where. */
export function systemOf(job: Draft): Draft {
  return partOf(job, [...GEOMETRY_KEYS, "orbitals", "fcidump", "model"]);
}

async function inspect(job: Draft): Promise<void> {
  const system = systemOf(job);
  if (!sameJson(system, useSystem.getState().system) || !useSystem.getState().view) {
    // A Molden file's occupations may leave its charge open.
    const charged = "orbitals" in job ? { ...system, ...partOf(job, ["molecule.charge"]) } : system;
    const view = await engine.call((service) => service.readSystem(charged)).catch(() => undefined);
    if (sameJson(system, systemOf(useJob.getState().job))) useSystem.setState({ system, view });
  }
  if (useJob.getState().job !== job) return;
  const inspection = await engine
    .call((service) => service.inspect(job))
    .then(
      (summary) => ({ summary }),
      (error: Error) => (error.name === "AbortError" ? undefined : { problem: error.message }),
    );
  if (useJob.getState().job !== job) return;
  // A cancelled job may take the worker with it, and this question too.
  if (inspection) useInspection.setState(inspection, true);
  else await inspect(job);
}

/** Keeps the stores above up to date, until the function returned is called. */
export function followJob(): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  // An engine that cannot start is reported by the inspection.
  engine.call((service) => service.catalogue()).then(useCatalogue.setState, () => undefined);
  void inspect(useJob.getState().job);
  return useJob.subscribe(({ job }, before) => {
    if (job === before.job) return;
    clearTimeout(timer);
    const isTyping = document.activeElement?.matches("textarea, input:not([type])");
    timer = setTimeout(() => void inspect(job), isTyping ? TYPING_PAUSE_MILLISECONDS : 30);
  });
}
