/** `resolvent submit`: a job or a folder of jobs as a Slurm array with a merge after it, or an earlier submission's missing parts. */
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ResolventError } from "../../compute/errors.ts";
import { divisionOf, PART_NAMES } from "../../jobs/parts/division.ts";
import { planJob } from "../../jobs/plan.ts";
import { looksLikeResult } from "../../jobs/result.ts";
import type { CompleteJob, Job } from "../../jobs/schema.ts";
import { readJsonFile } from "../files.ts";
import { inRanges, queueMerge, queueParts, stillQueued, writeScripts } from "./sbatch.ts";
import {
  isSubmission,
  readSubmission,
  saveSubmission,
  type Submission,
  SUBMISSION_VERSION,
  unfinishedParts,
} from "./submission.ts";

const USUAL_PARTS = 8;

export interface SubmitFlags {
  parts?: number;
  into?: string;
  dryRun?: boolean;
}

type Divided = Pick<Submission, "folder" | "parts" | "work">;

async function dividedJob(file: string, wanted?: number): Promise<Divided> {
  const [given, folder] = [await readJsonFile(file), resolve(dirname(file))];
  if (looksLikeResult(given)) throw new ResolventError(`${file} is a result, not a job.`);
  const plan = await planJob(given as Job, folder);
  const { kind, most, usual = USUAL_PARTS } = divisionOf(plan);
  return { folder, parts: Math.min(wanted ?? usual, most), work: { kind, job: plan.job } };
}

/** Every job is checked before any is queued. Results in the folder are passed over. */
async function jobsIn(folder: string, wanted?: number): Promise<Divided> {
  if (wanted !== undefined) throw new ResolventError("Each job of a folder is one part, so leave out --parts.");
  const jobs: { name: string; job: CompleteJob }[] = [];
  for (const name of readdirSync(folder)
    .filter((own) => /\.json$/i.test(own))
    .sort()) {
    const given = await readJsonFile(join(folder, name));
    if (looksLikeResult(given)) continue;
    const { job } = await planJob(given as Job, folder).catch((error: Error) => {
      throw error instanceof ResolventError ? new ResolventError(`${name}: ${error.message}`) : error;
    });
    jobs.push({ name, job });
  }
  if (jobs.length === 0) throw new ResolventError(`${folder} holds no job files. Their names end in .json.`);
  return { folder: resolve(folder), parts: jobs.length, work: { kind: "jobs", jobs } };
}

async function created(path: string, { parts, into }: SubmitFlags): Promise<string> {
  const folder = into ?? `${resolve(path).replace(/\.json$/i, "")}.parts`;
  if (isSubmission(folder))
    throw new ResolventError(
      `${folder} is an earlier submission. Submit that folder to finish it, or name a new one with --into.`,
    );
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0))
    throw new ResolventError(`${folder} is in use. Name a new folder with --into.`);
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const divided = await (isFolder ? jobsIn : dividedJob)(path, parts);
  try {
    mkdirSync(join(folder, "parts"), { recursive: true });
  } catch (error) {
    throw new ResolventError(`Cannot make the folder ${folder}: ${(error as Error).message}.`);
  }
  saveSubmission(folder, { version: SUBMISSION_VERSION, ...divided, options: [], queued: [] });
  return folder;
}

/** `given` goes to sbatch. Without any, a submission keeps what it had. Returns the text for standard output. */
export async function submit(path: string, given: string[], flags: SubmitFlags): Promise<string> {
  if (isSubmission(path) && (flags.parts ?? flags.into) !== undefined)
    throw new ResolventError(`${path} has been divided already, so leave out --parts and --into.`);
  const folder = isSubmission(path) ? path : await created(path, flags);
  const submission = readSubmission(folder);
  const waiting = stillQueued(submission.queued);
  if (waiting.length > 0)
    throw new ResolventError(
      `Slurm still has job ${waiting.join(" and ")} of ${folder}. Wait for that, or cancel it with scancel.`,
    );
  const [missing, { work, parts }] = [unfinishedParts(folder, submission), submission];
  const options = given.length > 0 ? given : submission.options;
  const queued: string[] = [];
  const record = (number?: string): string | undefined => {
    if (number) queued.push(number);
    saveSubmission(folder, { ...submission, options, queued });
    return number;
  };
  writeScripts(folder);
  record();
  const what = `${folder} holds ${parts} ${work.kind === "jobs" ? "jobs" : PART_NAMES[work.kind]}.`;
  if (flags.dryRun) return `${what} Nothing was queued; submit that folder to start.\n`;
  const array = missing.length > 0 ? record(queueParts(folder, missing, options)) : undefined;
  const merge = record(queueMerge(folder, array, options));
  const queuing = array
    ? `Queued parts ${inRanges(missing)} as job ${array}, and their merge`
    : "All have ended. Queued their merge";
  return `${what}\n${queuing} as job ${merge}.\nIts report will be in ${join(folder, "merge.log")}.\n`;
}
