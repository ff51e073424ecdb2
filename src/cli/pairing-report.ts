import type { Result } from "../jobs/result.ts";
import { curveErrors, type PairingResult } from "../methods/doci/result.ts";
import { table } from "./table.ts";

const small = (value?: number): string => value?.toExponential(2) ?? "";

function boundTable({ bounds, exact }: PairingResult): string[] {
  if (!bounds) return [];
  const rows = bounds.map(({ conditions, energy, gap, occupationError }) => [
    conditions,
    energy.toFixed(9),
    small(gap),
    small(exact && energy - exact[0]),
    small(occupationError),
  ]);
  const titles = ["", "Energy / Eh", "Gap", ...(exact ? ["Error", "Occupations, rms"] : [])];
  return [
    "Lower bounds to DOCI",
    ...table("lrrrr", [titles, ...rows, ...(exact ? [["Exact DOCI", exact[0].toFixed(9)]] : [])]),
  ];
}

function dispersionTable({ dispersion }: PairingResult, energies: number[]): string[] {
  if (!dispersion) return [];
  const { samples, unresolved, errors } = dispersion;
  const rows = (errors ?? []).map(({ exact, degeneracy, transfer, correlation }, state) => [
    `${state + 1}`,
    exact.toFixed(9),
    `${degeneracy}`,
    small(energies[state] - exact),
    small(transfer),
    small(correlation),
  ]);
  return [
    `Zeros of f(λ), from ${samples.length} samples`,
    ...(errors ? table("rrrrrr", [["", "Exact / Eh", "Degeneracy", "Error", "Π, rms", "D, rms"], ...rows]) : []),
    ...unresolved.map(([from, to]) => `  Unresolved from ${from.toFixed(6)} to ${to.toFixed(6)}`),
  ];
}

export function pairingReport({ pairing, scan, energies }: Result): string[] {
  if (!pairing) return [];
  if (scan) {
    const rows = curveErrors(scan.points).map(({ conditions, largest, nonParallelity }) => [
      conditions,
      small(largest),
      small(nonParallelity),
    ]);
    return rows.length > 0
      ? ["Errors against exact DOCI / Eh", ...table("lrr", [["", "Largest", "Non-parallelity"], ...rows])]
      : [];
  }
  const { fullCi } = pairing;
  const origin = fullCi
    ? [
        `Full CI has the energy ${fullCi.energy.toFixed(9)} Eh, and a seniority of ${fullCi.seniority.toFixed(6)} in these orbitals.`,
      ]
    : [];
  const parts = [origin, boundTable(pairing), dispersionTable(pairing, energies)].filter((lines) => lines.length > 0);
  return parts.flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
