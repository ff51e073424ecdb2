import type { GeometryStep, ProgressEvent } from "../compute/task.ts";
import type { ScanPoint } from "../jobs/scan/scan-result.ts";
import { largestMagnitude } from "../math/vector.ts";
import { printable } from "./table.ts";

const BAR_WIDTH = 24;

function bar(fraction: number): string {
  const filled = Math.round(BAR_WIDTH * Math.max(0, Math.min(1, fraction || 0)));
  return "█".repeat(filled) + "░".repeat(BAR_WIDTH - filled);
}

/** On a terminal, one bar a stage, redrawn in place. Elsewhere, a line for each stage and iteration. */
export class ProgressDisplay {
  private isLineOpen = false;
  private firstResidual?: number;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show(event: ProgressEvent): void {
    if (event.kind === "geometry") return this.showStep(event.step);
    const label = event.stage.padEnd(10);
    // The stages inside a scan share one line on a terminal, and are left out of a log.
    const isInScan = event.point !== undefined || event.stage === "Scan";
    if (isInScan && !this.stream.isTTY) return;
    if (event.kind === "stage") {
      if (!isInScan) this.finish();
      this.firstResidual = undefined;
      this.write(`${label} ${bar(0)}`, event.stage);
    } else if (event.kind === "fraction") this.write(`${label} ${bar(event.fraction)}`);
    else if (event.kind === "estimate") {
      const figures = `${String(event.samples).padStart(3)}  ${event.energy.toFixed(9)} ± ${event.error.toExponential(1)} Eh`;
      this.write(`${label} ${bar((event.targetError / event.error) ** 2)} ${figures}`, figures);
    } else if (event.kind === "iteration") {
      const { iteration, energy, residual, tolerance, bounds, unit = "Eh" } = event;
      // An iteration's bar is the part of the way to the tolerance, on a logarithmic scale.
      const first = (this.firstResidual ??= residual);
      const value = bounds ? `${bounds.dual.toFixed(7)} to ${bounds.primal.toFixed(7)}` : energy.toFixed(9);
      const figures = `${String(iteration).padStart(3)}  ${value} ${unit}  ${residual.toExponential(1)}`;
      this.write(`${label} ${bar(Math.log(first / residual) / Math.log(first / tolerance))} ${figures}`, figures);
    }
  }

  showPoint({ number, coordinates, energies, converged, error }: ScanPoint): void {
    const figures = [...coordinates.map((value) => value.toFixed(4)), ...energies.map((energy) => energy.toFixed(9))];
    this.print(
      `Point ${String(number).padStart(4)}  ${figures.join("  ")}  ${error ?? (converged ? "" : "not converged")}`,
    );
  }

  showNote(note: string): void {
    this.print(`Note: ${note}`);
  }

  /** Ends the open line. A stage that ended well gets a full bar. */
  finish(succeeded = true): void {
    if (this.isLineOpen) this.stream.write(succeeded ? `\r\x1b[11C${bar(1)}\n` : "\n");
    this.isLineOpen = false;
  }

  private showStep({ number, energies, states, gradient, accepted }: GeometryStep): void {
    const figures = [
      ...states.map((state) => energies[state - 1].toFixed(9)),
      largestMagnitude(gradient.flat()).toExponential(1),
    ];
    this.print(`Step ${String(number).padStart(4)}  ${figures.join("  ")}  ${accepted ? "" : "rejected"}`);
  }

  private print(line: string): void {
    this.stream.write(`${this.isLineOpen ? "\r\x1b[K" : ""}${printable(line).trimEnd()}\n`);
    this.isLineOpen = false;
  }

  private write(forTerminal: string, forLog?: string): void {
    if (this.stream.isTTY) {
      this.stream.write(`\r${forTerminal.slice(0, (this.stream.columns || 80) - 1)}\x1b[K`);
      this.isLineOpen = true;
    } else if (forLog) this.stream.write(`${forLog}\n`);
  }
}
