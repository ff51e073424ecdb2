/** A scan's finished points, a line of JSON each, so that a write cut short spoils only its own line. */
import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { CHECKPOINT_VERSION, type SavedScanPoint } from "../jobs/scan/scan-result.ts";

function parseLine(line: string): SavedScanPoint[] {
  try {
    const entry = JSON.parse(line) as SavedScanPoint;
    return entry.version === CHECKPOINT_VERSION && entry.point.number > 0 ? [entry] : [];
  } catch {
    return [];
  }
}

export class CheckpointFile {
  readonly saved: SavedScanPoint[];
  /** The job that has written to the file in this run. */
  private job?: string;
  private hasFailed = false;

  constructor(private readonly path: string) {
    this.saved = existsSync(path) ? readFileSync(path, "utf8").split("\n").flatMap(parseLine) : [];
  }

  append(entry: SavedScanPoint): void {
    try {
      appendFileSync(this.path, `\n${JSON.stringify(entry)}`);
      this.job = entry.job;
    } catch (error) {
      if (!this.hasFailed)
        process.stderr.write(`The scan cannot be resumed if it is interrupted: ${(error as Error).message}\n`);
      this.hasFailed = true;
    }
  }

  /** Once the result is safe. Points of another job that was interrupted are kept. */
  discard(): void {
    const job = this.job ?? this.saved.at(-1)?.job;
    if (job && this.saved.every((entry) => entry.job === job)) rmSync(this.path, { force: true });
  }
}
