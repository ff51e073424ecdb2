import type { Result } from "../jobs/result.ts";
import { stateColumns } from "../methods/selected-ci/columns.ts";
import type { SelectedExtrapolation } from "../methods/selected-ci/result.ts";
import { table, wrap } from "./table.ts";

const count = (value: number): string => value.toLocaleString("en-US");

function extrapolationTable({ points, energy, error, energyByThreshold }: SelectedExtrapolation): string[] {
  const rows = points.map((point) => [
    point.epsilon1?.toExponential(1) ?? "",
    count(point.determinants),
    point.variationalEnergy.toFixed(7),
    (point.variationalEnergy + point.correction).toFixed(7),
    point.uncertainty ? point.uncertainty.toExponential(1) : "",
  ]);
  const titles = [rows[0][0] && "ε1", "Determinants", "Variational / Eh", "Total / Eh", rows[0][4] && "Error"];
  return [
    "",
    ...table("rrrrr", [titles, ...rows]),
    `  Extrapolated to no second order: ${energy.toFixed(7)} ± ${error.toExponential(1)} Eh`,
    ...(energyByThreshold === undefined ? [] : [`  Extrapolated to ε1 = 0: ${energyByThreshold.toFixed(7)} Eh`]),
  ];
}

export function selectedReport({ selected, scan }: Result): string[] {
  if (!selected || scan) return [];
  const { states, excitationLevels, sampling, extrapolation, screening } = selected;
  const rows = stateColumns(states);
  const levels = excitationLevels.map((own, level) => [
    `${level}`,
    count(own.determinants),
    own.weight.toExponential(2),
  ]);
  return [
    "Selected CI (energies in Eh)",
    ...table("r".repeat(rows[0].length), rows),
    ...(sampling
      ? wrap(
          `Of the second order, ${sampling.summed.toFixed(9)} Eh was summed; the rest is the mean of ${sampling.samples} samples.`,
        )
      : []),
    "",
    ...table("rrr", [["Excitation level", "Determinants", "Weight"], ...levels]),
    ...(extrapolation ? extrapolationTable(extrapolation) : []),
    ...(screening ? [`  Second order at ε2 = 0: ${screening.correction.toFixed(9)} Eh`] : []),
  ];
}
