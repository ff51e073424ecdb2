/** The list of kept calculations. Storage may be full or forbidden, so a change that fails gives a message and no error. */
import { create } from "zustand";
import { fingerprint } from "../../jobs/fingerprint.ts";
import type { Result } from "../../jobs/result.ts";
import type { SavedScanPoint, ScanAxis } from "../../jobs/scan/scan-result.ts";
import type { CompleteJob } from "../../jobs/schema.ts";
import type { ScanOutline } from "../engine/run-service.ts";
import type { Draft } from "../job/draft.ts";
import {
  type Entry,
  erase,
  HISTORY_VERSION,
  readEntries,
  readKept,
  type UnfinishedScan,
  writeName,
  writePoint,
  writeResult,
} from "./database.ts";
import { coordinatesOf, pointCount, theoryOf } from "./naming.ts";
import { eraseState } from "./saved-states.ts";

interface HistoryState {
  entries: Entry[];
  unreadable?: boolean;
  problem?: string;
}

const PATIENCE_MILLISECONDS = 3000;

export const useHistory = create<HistoryState>(() => ({ entries: [] }));

const otherTabs = new BroadcastChannel("resolvent.history");
otherTabs.onmessage = (): void => void refreshHistory();

export async function refreshHistory(): Promise<void> {
  useHistory.setState(
    await readEntries().then(
      (entries) => ({ entries, unreadable: false }),
      () => ({ unreadable: true }),
    ),
  );
}

export function reportStorageFault(error: unknown): void {
  const cause =
    {
      QuotaExceededError: "The browser's storage is full: deleting from the history makes room.",
      VersionError: "A later release has updated the history: reload the page to use it.",
    }[(error as Error).name] ?? "The browser does not allow this page to store anything.";
  useHistory.setState({
    problem: `Your latest work could not be kept. ${cause} What is on screen is safe until you leave, and Export saves it as a file.`,
  });
}

/** Storage that never answers must not hold up a calculation. */
function inTime<Answer>(answer: Promise<Answer>): Promise<Answer | undefined> {
  return Promise.race([answer, new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS))]);
}

function announceChange(): Promise<void> {
  otherTabs.postMessage("changed");
  return refreshHistory();
}

function change(writing: Promise<void>, announce = true): Promise<void> {
  return inTime(writing.then(announce ? announceChange : undefined, reportStorageFault));
}

export function keyWithoutBasis(job: CompleteJob): string {
  return fingerprint({ ...job, basis: { ...job.basis, name: undefined }, backend: undefined });
}

function entryFor(id: string, typed: Draft, job: CompleteJob, formula: string, axes?: ScanAxis[]): Entry {
  const total = axes ? pointCount(axes) : 1;
  return {
    version: HISTORY_VERSION,
    id,
    time: Date.now(),
    formula,
    theory: theoryOf(job),
    basis: job.basis?.name,
    multiplicity: job.molecule.multiplicity,
    jobKey: fingerprint(typed),
    keyWithoutBasis: keyWithoutBasis(job),
    scan: axes && { coordinates: coordinatesOf(axes), done: total, total },
  };
}

export function keepResult(id: string, job: Draft, result: Result): Promise<void> {
  const { energy, converged, system, scan } = result;
  const entry = entryFor(id, job, result.job, system.formula, scan?.axes);
  return change(
    writeResult(
      {
        ...entry,
        theory: theoryOf(result.job, result),
        outcome: { energy, converged, ...(result.spectrum?.forceField && { unit: "cm⁻¹" }) },
      },
      job,
      result,
    ),
  );
}

/** The list is not read again for each point; it is when it is opened. */
export function keepPoint(id: string, job: Draft, outline: ScanOutline, saved: SavedScanPoint): Promise<void> {
  const entry = entryFor(id, job, outline.job, outline.formula, outline.axes);
  return change(writePoint(entry, job, outline, saved), false);
}

export function renameEntry(id: string, name: string): Promise<void> {
  return change(writeName(id, name.trim() || undefined));
}

export function deleteEntry(id: string): Promise<void> {
  const { jobKey } = useHistory.getState().entries.find((entry) => entry.id === id) ?? {};
  if (jobKey) void eraseState(jobKey);
  return change(erase(id));
}

/** An interrupted scan of this very job, if one was kept. */
export async function findUnfinished(
  job: Draft,
): Promise<{ entryId: string; unfinished?: UnfinishedScan } | undefined> {
  const key = fingerprint(job);
  try {
    const entry = (await inTime(readEntries()))?.find(({ jobKey, outcome }) => jobKey === key && !outcome);
    return entry && { entryId: entry.id, unfinished: (await readKept(entry.id)).unfinished };
  } catch {
    return undefined;
  }
}
