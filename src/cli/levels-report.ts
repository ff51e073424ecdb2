import type { Result } from "../jobs/result.ts";
import { LEVEL_UNITS, levelTable, type SpectrumResult } from "../methods/levels/result.ts";
import { table, wrap } from "./table.ts";

const REASONS = { outside: "outside the window", deviation: "too large a deviation" };

function modeTable({ frequencies, irreps, functions }: NonNullable<SpectrumResult["forceField"]>): string[] {
  const rows = frequencies.map((frequency, mode) => [
    `ν${mode + 1}`,
    irreps[mode],
    frequency.toFixed(3),
    `${functions[mode]}`,
  ]);
  return ["Modes", ...table("llrr", [["", "Irrep", "Harmonic / cm⁻¹", "Functions"], ...rows]), ""];
}

export function levelsReport({ spectrum }: Result): string[] {
  if (!spectrum) return [];
  const { unit, groundEnergy, levels, mpoWidth, feast, shift, forceField } = spectrum;
  const { symbol, decimals } = LEVEL_UNITS[unit];
  const text = (energy: number): string => `${energy.toFixed(decimals)} ${symbol}`;
  const facts = [
    `${forceField ? "Zero-point energy" : "Ground state"}: ${text(groundEnergy)}`,
    ...(shift === undefined ? [] : [`Shift: ${text(shift)}`]),
    ...(feast?.contours ?? []).map(
      ({ window: [low, high], points }) => `Window: ${low.toFixed(decimals)} to ${text(high)}, ${points.length} points`,
    ),
    ...(feast ? [`Linear systems solved: ${feast.linearSystems}`] : []),
    ...(feast?.rejected ?? []).map(
      ({ energy, irrep, reason }) => `Rejected: ${irrep} at ${text(energy)}, ${REASONS[reason]}`,
    ),
  ];
  return [
    ...(forceField ? modeTable(forceField) : []),
    `Levels (at most ${mpoWidth} operators at a cut)`,
    ...(levels.length > 0 ? table("rlrrrl", levelTable(spectrum)) : ["  None"]),
    "",
    ...facts.flatMap((fact) => wrap(fact)),
  ];
}
