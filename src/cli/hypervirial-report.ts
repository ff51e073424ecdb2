import type { Result } from "../jobs/result.ts";
import { RESIDUAL_NAMES, type ResidualNorms, STOP_NAMES } from "../methods/ghv/result.ts";
import { table } from "./table.ts";

export function hypervirialReport({ hypervirial, energy, scan }: Result): string[] {
  if (!hypervirial || scan) return [];
  const { stoppedBy, lambda, steps, stops, residuals, traceError, spectra, comparison, correlationRecovered } =
    hypervirial;
  const small = (value: number): string => value.toExponential(2);
  return [
    `Hypervirial flow: ${steps} steps, read at λ = ${lambda.toFixed(3)} (${STOP_NAMES[stoppedBy]})`,
    ...table("lr", [
      ...comparison.map((other) => [other.method, other.energy.toFixed(9)]),
      ...(stops.some(({ rule }) => rule === stoppedBy) ? [] : [["GHV", energy.toFixed(9)]]),
      ...stops.map((stop) => [
        `GHV at the ${STOP_NAMES[stop.rule]}, λ = ${stop.lambda.toFixed(3)}`,
        stop.energy.toFixed(9),
      ]),
      ...(correlationRecovered === undefined ? [] : [["Correlation recovered", `${correlationRecovered.toFixed(2)}%`]]),
      ...Object.entries(RESIDUAL_NAMES).map(([key, name]) => [
        `${name} error, rms`,
        small(residuals[key as keyof ResidualNorms]),
      ]),
      ["Error of the 2-RDM's trace", small(traceError)],
    ]),
    "",
    ...table("lrr", [
      ["Eigenvalues", "Lowest", "Highest"],
      ...spectra.map(({ matrix, lowest, highest }) => [matrix, small(lowest), highest.toFixed(4)]),
    ]),
  ];
}
