/** The scans that share the plot with the one on view, and how they are plotted. */
import { create } from "zustand";
import type { Basis } from "../../chemistry/basis/basis.ts";
import { findsLevels } from "../../jobs/model-names.ts";
import type { MethodEntry } from "../engine/worker.ts";
import { type Draft, isDraft, withValue } from "../job/draft.ts";
import { openJob } from "../job/store.ts";
import { type Kept, readKept } from "../keeping/database.ts";
import { coordinatesOf, theoryOf } from "../keeping/naming.ts";
import { startRun } from "../run/store.ts";
import type { NamedScan, PlotSettings } from "./series.ts";

export interface ShownScan extends NamedScan {
  job: Draft;
  formula: string;
  basis: Basis;
}

export const useComparison = create<PlotSettings & { added: ShownScan[] }>(() => ({
  added: [],
  unit: "Eh",
  zero: "absolute",
  order: "character",
}));

/** Nothing if the calculation is not a scan. */
export function scanOf(id: string, { job, result, unfinished }: Kept): ShownScan | undefined {
  if (result?.scan) {
    const { formula, basis } = result.system;
    return { ...result.scan, id, name: theoryOf(result.job, result), job, formula, basis };
  }
  if (!unfinished) return undefined;
  const { outline, saved } = unfinished;
  return { ...outline, id, name: theoryOf(outline.job), job, points: saved.map(({ point }) => point) };
}

export function canShare(scan: ShownScan, formula: string, coordinates: string | undefined): boolean {
  return scan.formula === formula && coordinatesOf(scan.axes) === coordinates;
}

export function addScan(scan: ShownScan): void {
  useComparison.setState(({ added }) => ({ added: [...added.filter(({ id }) => id !== scan.id), scan] }));
}

export function removeScan(removed: string): void {
  useComparison.setState(({ added }) => ({ added: added.filter(({ id }) => id !== removed) }));
}

export async function addFromHistory(id: string): Promise<void> {
  const scan = scanOf(id, await readKept(id));
  if (scan) addScan(scan);
}

/** The scan's job under another method, or nothing if that needs an active space and none of the scans has one. */
export function jobWithMethod(scan: ShownScan, plotted: ShownScan[], { name, needs }: MethodEntry): Draft | undefined {
  const needsActive = needs.active === "required" || needs.active === "optimised";
  const active = [scan, ...plotted].map(({ job }) => job.active).find(isDraft);
  if ((needsActive && !active) || findsLevels(name)) return undefined;
  // Full CI is given no active space, which would make it CASCI.
  const changes = {
    method: { name },
    active: needsActive && active ? withValue(active, "optimize", undefined) : undefined,
    ...(!needs.severalStates && { states: undefined }),
  };
  return Object.entries(changes).reduce((job, [key, value]) => withValue(job, key, value), scan.job);
}

/** Keeps `scan` in the plot while `job` is computed beside it. */
export function repeatScan(scan: ShownScan, job: Draft): void {
  addScan(scan);
  openJob(job);
  void startRun(job);
}
