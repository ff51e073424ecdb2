import { dirname } from "node:path";
import { ResolventError } from "../compute/errors.ts";
import { looksLikeResult, openResult } from "../jobs/result.ts";
import { run, type RunOptions } from "../jobs/run.ts";
import { savesState } from "../jobs/saves-state.ts";
import type { Job } from "../jobs/schema.ts";
import { CheckpointFile } from "./checkpoint.ts";
import { readJsonFile, requireWritable, saveText } from "./files.ts";
import { ProgressDisplay } from "./progress.ts";
import { report } from "./report.ts";
import { SampleFile } from "./sample-file.ts";
import { StateFiles, type StateFlags } from "./state-files.ts";

export interface RunFlags extends StateFlags {
  json?: boolean;
  quiet?: boolean;
  output?: string;
  continue?: string;
  backend?: Job["backend"];
}

/** Runs the job in a file, or on standard input for "-". Returns the text for standard output, and whether it converged. */
export async function runCommand(file: string, flags: RunFlags): Promise<{ text: string; converged: boolean }> {
  const job = (await readJsonFile(file)) as Job;
  if (looksLikeResult(job)) throw new ResolventError(`${file} is a result, not a job. "resolvent show" prints it.`);
  return runJob(job, file === "-" ? "." : dirname(file), file, flags);
}

/** The same for a job whose file names start from `folder`. Its checkpoints are named after `file`. */
export async function runJob(
  job: Job,
  folder: string,
  file: string,
  flags: RunFlags,
): Promise<{ text: string; converged: boolean }> {
  if (flags.output) requireWritable(flags.output);
  const checkpointPath = flags.checkpoint ?? (file === "-" ? undefined : `${file}.checkpoint`);
  const checkpoint =
    checkpointPath && (job?.task?.name ?? "energy") !== "energy" ? new CheckpointFile(checkpointPath) : undefined;
  const sampleFile = checkpointPath ? new SampleFile(`${checkpointPath}.samples`) : undefined;
  const earlier = flags.continue === undefined ? [] : openResult(await readJsonFile(flags.continue)).samples;
  if (!earlier) throw new ResolventError(`${flags.continue} has no samples to go on from.`);
  const states = new StateFiles(flags, file);
  const display = flags.quiet ? undefined : new ProgressDisplay(process.stderr);
  try {
    const options: RunOptions = {
      folder,
      resume: checkpoint?.points,
      evaluations: checkpoint?.evaluations,
      onEvaluation: (saved) => checkpoint?.append(saved),
      samples: [...earlier, ...(sampleFile?.saved ?? [])],
      onSamples: (samples) => sampleFile?.update(samples),
      onProgress: (event) => display?.show(event),
      onPoint: (saved) => {
        checkpoint?.append(saved);
        display?.showPoint(saved.point);
      },
    };
    const chosen = flags.backend ? { ...job, backend: flags.backend } : job;
    const result = await states.run((more) => run(chosen, { ...options, ...more }), savesState(job));
    display?.finish(result.converged);
    const json = `${JSON.stringify(result)}\n`;
    if (flags.output) saveText(flags.output, json);
    checkpoint?.discard();
    sampleFile?.finish(result.samples, result.converged);
    states.close(result.converged);
    // The report holds the notes; without it they would go unseen.
    if (flags.json) for (const note of result.notes) display?.showNote(note);
    return { text: flags.json ? json : `${display ? "\n" : ""}${report(result)}`, converged: result.converged };
  } finally {
    display?.finish(false);
  }
}
