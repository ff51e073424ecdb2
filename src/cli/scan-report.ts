import { ELECTRONVOLT_PER_HARTREE } from "../chemistry/units.ts";
import type { ScanResult } from "../jobs/scan/scan-result.ts";
import { range } from "../math/vector.ts";
import { table } from "./table.ts";

function constantsTable({ constants = [] }: ScanResult): string[] {
  const rows = constants.map(({ state, re, omegaE, omegaExE, De }) => [
    `${state}`,
    re.toFixed(4),
    omegaE.toFixed(1),
    omegaExE?.toFixed(2) ?? "",
    De === undefined ? "" : (De * ELECTRONVOLT_PER_HARTREE).toFixed(3),
  ]);
  return rows.length > 0
    ? [
        "",
        "Diatomic constants",
        ...table("rrrrr", [["Curve", "re / Å", "ωe / cm-1", "ωexe / cm-1", "De / eV"], ...rows]),
      ]
    : [];
}

/** A column for each curve, with its states followed by overlap. */
export function scanReport(scan: ScanResult): string[] {
  const curves = range(0, Math.max(...scan.points.map(({ energies }) => energies.length)));
  const titles = [
    "",
    ...scan.axes.map(({ label, unit }) => (unit ? `${label} / ${unit}` : label)),
    ...curves.map((curve) => (curves.length > 1 ? `Curve ${curve + 1} / Eh` : "Energy / Eh")),
  ];
  const rows = scan.points.map(({ number, coordinates, energies, followed, converged, error }) => [
    `${number}`,
    ...coordinates.map((value) => value.toFixed(4)),
    ...curves.map((curve) => energies[followed[curve] - 1]?.toFixed(9) ?? ""),
    error ? "failed" : converged ? "" : "not converged",
  ]);
  return ["Scan", ...table(`${"r".repeat(titles.length)}l`, [titles, ...rows]), ...constantsTable(scan)];
}
