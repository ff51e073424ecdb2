/** A submission's folder: what was submitted, and what its parts have left there. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ResolventError } from "../../compute/errors.ts";
import { readJson } from "../../formats/json.ts";
import type { PartKind } from "../../jobs/parts/division.ts";
import type { CompleteJob } from "../../jobs/schema.ts";
import { range } from "../../math/vector.ts";
import { saveText } from "../files.ts";

export const SUBMISSION_VERSION = 1;
const MANIFEST = "submission.json";

export interface Submission {
  version: typeof SUBMISSION_VERSION;
  /** Where the jobs' file names start from. */
  folder: string;
  parts: number;
  /** One job in parts, or a job for each part with the name of its file. */
  work: { kind: PartKind; job: CompleteJob } | { kind: "jobs"; jobs: { name: string; job: CompleteJob }[] };
  /** What the user passed on to sbatch. */
  options: string[];
  /** Slurm's numbers for the latest array and merge. */
  queued: string[];
}

export function isSubmission(folder: string): boolean {
  return existsSync(join(folder, MANIFEST));
}

export function readSubmission(folder: string): Submission {
  if (!isSubmission(folder)) throw new ResolventError(`${folder} is no submission: it has no ${MANIFEST}.`);
  const path = join(folder, MANIFEST);
  const found = readJson(readFileSync(path, "utf8"), path) as Partial<Submission> | null;
  if (found?.version !== SUBMISSION_VERSION)
    throw new ResolventError(`${path} is not of version ${SUBMISSION_VERSION}, which this release reads.`);
  const { parts, work, options, queued } = found;
  if (!(Number.isInteger(parts) && parts! > 0 && work?.kind && Array.isArray(options) && Array.isArray(queued)))
    throw new ResolventError(`${path} is damaged.`);
  return found as Submission;
}

export function saveSubmission(folder: string, submission: Submission): void {
  saveText(join(folder, MANIFEST), `${JSON.stringify(submission)}\n`);
}

/** A part, counted from 1, has ended once its `json` file exists. */
export function partFile(folder: string, part: number, ending: "json" | "checkpoint" | "samples" | "log"): string {
  return join(folder, "parts", `${part}.${ending}`);
}

export function unfinishedParts(folder: string, { parts }: Submission): number[] {
  return range(1, parts + 1).filter((part) => !existsSync(partFile(folder, part, "json")));
}
