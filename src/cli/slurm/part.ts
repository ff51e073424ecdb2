/** `resolvent part`: one element of the array. It keeps checkpoints as any run does, so a part that was cut off goes on. */
import { existsSync } from "node:fs";
import { ResolventError } from "../../compute/errors.ts";
import { ShareDone } from "../../compute/share.ts";
import { windowJob } from "../../jobs/parts/windows.ts";
import { type PartOptions, runWithCache } from "../../jobs/run.ts";
import type { Job } from "../../jobs/schema.ts";
import { CheckpointFile } from "../checkpoint.ts";
import { saveText } from "../files.ts";
import { ProgressDisplay } from "../progress.ts";
import { runJob } from "../run-command.ts";
import { SampleFile } from "../sample-file.ts";
import { partFile, readSubmission } from "./submission.ts";

/** `part` is counted from 1. Returns false if a whole result did not converge. */
export async function runPart(folder: string, part: number): Promise<boolean> {
  const { work, parts, folder: source } = readSubmission(folder);
  if (part > parts) throw new ResolventError(`The submission has only ${parts} parts.`);
  const [share, output] = [{ part: part - 1, parts }, partFile(folder, part, "json")];
  const checkpoint = partFile(folder, part, "checkpoint");
  if (existsSync(output)) return true;
  if (work.kind === "jobs" || work.kind === "windows") {
    const job = work.kind === "jobs" ? work.jobs[part - 1].job : windowJob(work.job, share);
    return (await runJob(job as Job, source, output, { output })).converged;
  }
  const [saved, samples] = [new CheckpointFile(checkpoint), new SampleFile(partFile(folder, part, "samples"))];
  const display = new ProgressDisplay(process.stderr);
  const options: PartOptions = {
    share,
    folder: source,
    resume: saved.points,
    evaluations: saved.evaluations,
    samples: samples.saved,
    onPoint: (entry) => saved.append(entry),
    onEvaluation: (entry) => saved.append(entry),
    onSamples: (runs) => samples.update(runs),
    onProgress: (event) => display.show(event),
  };
  const result = await runWithCache(work.job as Job, options).catch((error: Error) => {
    if (!(error instanceof ShareDone)) throw error;
  });
  display.finish(true);
  saveText(output, JSON.stringify({ samples: result?.samples ?? [] }));
  return true;
}
