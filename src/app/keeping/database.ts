/** The history in IndexedDB. Each change is one transaction, so tabs that share it never see half of one. */
import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from "idb";
import { openResult, type Result } from "../../jobs/result.ts";
import type { SavedScanPoint } from "../../jobs/scan/scan-result.ts";
import type { ScanOutline } from "../engine/run-service.ts";
import type { Draft } from "../job/draft.ts";

export const HISTORY_VERSION = 1;

/** What the list shows and searches. It is small, whatever the size of the job. */
export interface Entry {
  version: typeof HISTORY_VERSION;
  id: string;
  /** The user's own name for it. */
  name?: string;
  /** Milliseconds since 1970. */
  time: number;
  formula: string;
  theory: string;
  basis?: string;
  multiplicity?: number;
  /** Fingerprints of the job as it was typed, and of everything in it but the basis. */
  jobKey: string;
  keyWithoutBasis: string;
  /** Absent until it has finished. */
  outcome?: { energy: number; converged: boolean; unit?: string };
  scan?: { coordinates: string; done: number; total: number };
}

export interface UnfinishedScan {
  outline: ScanOutline;
  saved: SavedScanPoint[];
}

/** A calculation as it is kept, with its job as it was typed. */
export interface Kept {
  job: Draft;
  result?: Result;
  unfinished?: UnfinishedScan;
}

interface Schema extends DBSchema {
  entries: { key: string; value: Entry };
  contents: { key: string; value: { job: Draft; result?: Result; outline?: ScanOutline } };
  points: { key: [id: string, number: number]; value: SavedScanPoint };
}

const STORES = ["entries", "contents", "points"] as const;
let connection: Promise<IDBPDatabase<Schema>> | undefined;

async function database(): Promise<IDBPDatabase<Schema>> {
  const forget = (): void => (connection = undefined);
  connection ??= openDB<Schema>("resolvent", HISTORY_VERSION, {
    upgrade: (created) => STORES.forEach((store) => created.createObjectStore(store)),
    // Another tab wants to upgrade or delete the database.
    blocking: (_from, _to, event) => {
      (event.target as IDBDatabase).close();
      forget();
    },
    terminated: forget,
  });
  connection.catch(forget);
  return connection;
}

type Writing = IDBPTransaction<Schema, typeof STORES, "readwrite">;

async function write(change: (transaction: Writing) => Promise<void>): Promise<void> {
  const transaction = (await database()).transaction(STORES, "readwrite");
  const changed = change(transaction).catch((error: unknown) => {
    // A request that fails aborts its transaction, but one that throws does not.
    if (!transaction.error) transaction.abort();
    throw error;
  });
  const [requests, commit] = await Promise.allSettled([changed, transaction.done]);
  if (requests.status === "rejected") throw transaction.error ?? requests.reason;
  if (commit.status === "rejected") throw transaction.error ?? commit.reason;
}

const pointsOf = (id: string): IDBKeyRange => IDBKeyRange.bound([id, 0], [id, Infinity]);

/** Newest first. */
export async function readEntries(): Promise<Entry[]> {
  return (await (await database()).getAll("entries")).sort((left, right) => right.time - left.time);
}

export async function readKept(id: string): Promise<Kept> {
  const transaction = (await database()).transaction(STORES);
  const [content, saved] = await Promise.all([
    transaction.objectStore("contents").get(id),
    transaction.objectStore("points").getAll(pointsOf(id)),
  ]);
  if (!content) throw new Error("It is no longer in the history.");
  const { job, result, outline } = content;
  return { job, result: result && openResult(result), unfinished: outline && { outline, saved } };
}

/** The result takes the place of any points saved on the way to it. */
export function writeResult(entry: Entry, job: Draft, result: Result): Promise<void> {
  return write(async (transaction) => {
    const entries = transaction.objectStore("entries");
    await transaction.objectStore("points").delete(pointsOf(entry.id));
    await transaction.objectStore("contents").put({ job, result }, entry.id);
    await entries.put({ ...entry, name: (await entries.get(entry.id))?.name }, entry.id);
  });
}

export function writePoint(entry: Entry, job: Draft, outline: ScanOutline, saved: SavedScanPoint): Promise<void> {
  return write(async (transaction) => {
    const [entries, points] = [transaction.objectStore("entries"), transaction.objectStore("points")];
    const before = await entries.get(entry.id);
    // Another tab may have finished the same scan.
    if (before?.outcome) return;
    if (!before) await transaction.objectStore("contents").put({ job, outline }, entry.id);
    await points.put(saved, [entry.id, saved.point.number]);
    const scan = entry.scan && { ...entry.scan, done: await points.count(pointsOf(entry.id)) };
    await entries.put({ ...entry, name: before?.name, scan }, entry.id);
  });
}

export function writeName(id: string, name: string | undefined): Promise<void> {
  return write(async (transaction) => {
    const entries = transaction.objectStore("entries");
    const entry = await entries.get(id);
    if (entry) await entries.put({ ...entry, name }, id);
  });
}

export function erase(id: string): Promise<void> {
  return write(async (transaction) => {
    await transaction.objectStore("entries").delete(id);
    await transaction.objectStore("contents").delete(id);
    await transaction.objectStore("points").delete(pointsOf(id));
  });
}
