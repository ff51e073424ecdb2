/** `resolvent merge`: the parts' work as one result. For a task or an estimate, that is the job run once more from all their checkpoints. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { ResolventError } from "../../compute/errors.ts";
import type { SampledRun } from "../../compute/task.ts";
import { writeCsv } from "../../formats/csv.ts";
import { joinWindows } from "../../jobs/parts/windows.ts";
import { openResult, type Result } from "../../jobs/result.ts";
import { run } from "../../jobs/run.ts";
import type { Job } from "../../jobs/schema.ts";
import { interleaved } from "../../math/sampling.ts";
import { range } from "../../math/vector.ts";
import { CheckpointFile } from "../checkpoint.ts";
import { readJsonFile, saveText } from "../files.ts";
import { report } from "../report.ts";
import { printable, table } from "../table.ts";
import { inRanges } from "./sbatch.ts";
import { partFile, readSubmission, unfinishedParts } from "./submission.ts";

interface Merged {
  text: string;
  converged: boolean;
}

/** The results keep their jobs' names. */
function gathered(folder: string, names: string[], results: Result[]): Merged {
  mkdirSync(join(folder, "results"), { recursive: true });
  results.forEach((result, k) => saveText(join(folder, "results", names[k]), `${JSON.stringify(result)}\n`));
  const titles = ["Job", "Method", "Energy", "Converged"];
  const rows = results.map(
    ({ job, energy, converged }, k) => [names[k], job.method.name, energy, converged ? "yes" : "no"] as const,
  );
  saveText(join(folder, "summary.csv"), writeCsv([titles, ...rows]));
  const lines = table("llrl", [
    titles,
    ...rows.map(([name, method, energy, converged]) => [name, method, energy.toFixed(9), converged]),
  ]);
  return {
    text: `${printable(lines.join("\n"))}\n\nThe results are in the folder "results", and this table is summary.csv.\n`,
    converged: results.every(({ converged }) => converged),
  };
}

async function fromCheckpoints(job: Job, source: string, folder: string, ends: unknown[]): Promise<Result> {
  const own = new CheckpointFile(join(folder, "merge.checkpoint"));
  const checkpoints = [...ends.map((_, k) => new CheckpointFile(partFile(folder, k + 1, "checkpoint"))), own];
  const drawn = ends.map((end) => (end as { samples?: SampledRun[] } | null)?.samples ?? []);
  const keys = [...new Set(drawn.flat().map(({ key }) => key))];
  return run(job, {
    folder: source,
    resume: checkpoints.flatMap(({ points }) => points),
    evaluations: checkpoints.flatMap(({ evaluations }) => evaluations),
    samples: keys.map((key) => interleaved(drawn.map((runs) => runs.find((part) => part.key === key)))),
    onEvaluation: (entry) => own.append(entry),
  });
}

export async function merge(folder: string): Promise<Merged> {
  const submission = readSubmission(folder);
  const [missing, { work, parts }] = [unfinishedParts(folder, submission), submission];
  if (missing.length > 0) {
    throw new ResolventError(
      `Part${missing.length > 1 ? "s" : ""} ${inRanges(missing)} of ${parts} did not end; ${partFile(folder, missing[0], "log")} says why. ` +
        "Submit this folder again to run only those.",
    );
  }
  const ends = await Promise.all(range(1, parts + 1).map((part) => readJsonFile(partFile(folder, part, "json"))));
  if (work.kind === "jobs")
    return gathered(
      folder,
      work.jobs.map(({ name }) => name),
      ends.map(openResult),
    );
  const result =
    work.kind === "windows"
      ? joinWindows(work.job, ends.map(openResult))
      : await fromCheckpoints(work.job as Job, submission.folder, folder, ends);
  result.notes.push(`The work was done in ${parts} parts, and the timings leave most of that out.`);
  saveText(join(folder, "result.json"), `${JSON.stringify(result)}\n`);
  return { text: `${report(result)}\nThe result is result.json.\n`, converged: result.converged };
}
