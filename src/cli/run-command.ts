import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { readUserFile } from "../compute/platform.ts";
import { readJson } from "../formats/json.ts";
import { decodeText } from "../formats/text.ts";
import { run } from "../jobs/run.ts";
import type { Job } from "../jobs/schema.ts";
import { ProgressDisplay } from "./progress.ts";
import { report } from "./report.ts";

export interface RunFlags {
  json?: boolean;
  quiet?: boolean;
  backend?: Job["backend"];
}

/** Runs the job in a file, or on standard input for "-". Returns the text for standard output, and whether it converged. */
export async function runCommand(file: string, flags: RunFlags): Promise<{ text: string; converged: boolean }> {
  const bytes = file === "-" ? await buffer(process.stdin) : await readUserFile(file);
  const job = readJson(decodeText(bytes), file === "-" ? "standard input" : file) as Job;
  const display = new ProgressDisplay(process.stderr);
  try {
    const result = await run(flags.backend ? { ...job, backend: flags.backend } : job, {
      folder: file === "-" ? "." : dirname(file),
      onProgress: flags.quiet ? undefined : (event): void => display.show(event),
    });
    display.finish(result.converged);
    return {
      text: flags.json ? `${JSON.stringify(result)}\n` : `${flags.quiet ? "" : "\n"}${report(result)}`,
      converged: result.converged,
    };
  } finally {
    display.finish(false);
  }
}
