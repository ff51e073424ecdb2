/** A fault that the user can mend. Its message says what is wrong and what to do, and is shown without a stack. */
export class ResolventError extends Error {
  override name = "ResolventError";
}

/** The job was cancelled through its `AbortSignal`. */
export class CancelledError extends Error {
  override name = "AbortError";

  constructor() {
    super("The calculation was cancelled.");
  }
}

/** The GPU stopped working, and whatever it held is gone. */
export class DeviceLostError extends ResolventError {}

/** A byte count in the unit that reads best, such as "1.3 GB". */
export function formatBytes(bytes: number): string {
  const units = ["bytes", "kB", "MB", "GB", "TB", "PB"];
  const power = Math.max(0, Math.min(units.length - 1, Math.floor(Math.log10(bytes) / 3)));
  const value = bytes / 1000 ** power;
  return `${value >= 1e4 ? value.toExponential(1) : Number(value.toPrecision(3))} ${units[power]}`;
}
