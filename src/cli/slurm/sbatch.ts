/** The scripts that Slurm runs, and its commands. No text of the user's passes through a shell. */
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { ResolventError } from "../../compute/errors.ts";
import { saveText } from "../files.ts";

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** Both start in the submission's folder, and call the same Node and command that wrote them. */
export function writeScripts(folder: string): void {
  const command = [process.execPath, realpathSync(process.argv[1])].map(quoted).join(" ");
  const script = (words: string): string =>
    [
      "#!/bin/sh",
      'export RESOLVENT_THREADS="${RESOLVENT_THREADS:-${SLURM_CPUS_PER_TASK:-1}}"',
      `exec ${command} ${words}`,
      "",
    ].join("\n");
  saveText(join(folder, "part.sh"), script('part . "$SLURM_ARRAY_TASK_ID"'));
  saveText(join(folder, "merge.sh"), script("merge ."));
}

function sbatch(folder: string, words: string[]): string {
  const { error, status, stdout, stderr } = spawnSync("sbatch", ["--parsable", ...words], {
    cwd: folder,
    encoding: "utf8",
  });
  if (error)
    throw new ResolventError(
      `Slurm's sbatch cannot be run here (${error.message}). The folder ${folder} is ready, and can be submitted from a machine that has it.`,
    );
  const number = /^(\d+)(;.*)?$/m.exec(stdout)?.[1];
  if (status !== 0 || !number) throw new ResolventError(`Slurm refused the job: ${stderr.trim()}`);
  return number;
}

/** Slurm expands its patterns in the folder's name too. */
const logTo = (folder: string, name: string): string => `--output=${resolve(folder).replaceAll("%", "%%")}/${name}`;

/** Such as 1-3,7. */
export function inRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number) => !numbers.includes(number - 1));
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  return starts.map((start, k) => (start === ends[k] ? `${start}` : `${start}-${ends[k]}`)).join();
}

/** Each gives Slurm's number for what it queued. */
export function queueParts(folder: string, parts: readonly number[], options: readonly string[]): string {
  return sbatch(folder, [
    "--job-name=resolvent",
    ...options,
    `--array=${inRanges(parts)}`,
    logTo(folder, "parts/%a.log"),
    "part.sh",
  ]);
}

/** It runs however the parts end, so that its log can name those that failed. */
export function queueMerge(folder: string, after: string | undefined, options: readonly string[]): string {
  const waiting = after ? [`--dependency=afterany:${after}`] : [];
  return sbatch(folder, ["--job-name=resolvent-merge", ...options, ...waiting, logTo(folder, "merge.log"), "merge.sh"]);
}

/** Those of the jobs that are waiting or running. */
export function stillQueued(numbers: readonly string[]): string[] {
  if (numbers.length === 0) return [];
  const { stdout } = spawnSync("squeue", ["--noheader", "--format=%F", `--jobs=${numbers.join()}`], {
    encoding: "utf8",
  });
  return numbers.filter((number) => stdout?.split(/\s+/).includes(number));
}
