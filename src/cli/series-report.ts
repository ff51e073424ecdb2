import { ELECTRONVOLT_PER_HARTREE } from "../chemistry/units.ts";
import type { Complex } from "../math/complex.ts";
import { RADIUS_SOURCES, type SeriesResult } from "../methods/series/result.ts";
import { table } from "./table.ts";

const pointText = ({ re, im }: Complex): string => `${re.toFixed(4)} ± ${im.toFixed(4)}i`;
const numberText = (value: number | null, digits: number, unit = 1): string =>
  value === null
    ? "diverged"
    : Math.abs(value) < 1e6
      ? (value * unit).toFixed(digits)
      : (value * unit).toExponential(3);

function orderTable({ energies, excitations, complex, pade, stopped }: SeriesResult, target: number): string[] {
  const titles = [
    "Order",
    ...energies.map((_, state) => `State ${state + 1} / Eh`),
    ...excitations.slice(1).map((_, state) => `1 to ${state + 2} / eV`),
    `Padé, state ${target}`,
  ];
  const rows = energies[0].slice(0, (stopped?.order ?? Infinity) + 1).map((_, order) => {
    const resummed = pade[target - 1][order - 2];
    return [
      `${order}`,
      ...energies.map((own) => numberText(own[order], 9)),
      ...excitations.slice(1).map((own) => numberText(own[order], 4, ELECTRONVOLT_PER_HARTREE)),
      typeof resummed?.energy === "number" ? numberText(resummed.energy, 9) : "",
      [complex.some((own) => own.order === order) && "complex", resummed?.hasNearPole && "pole near 1"]
        .filter(Boolean)
        .join(", "),
    ];
  });
  return table(`${"r".repeat(titles.length)}l`, [titles, ...rows]);
}

export function seriesReport(series: SeriesResult, target: number): string[] {
  const { radius, radiusFrom, branchPoint, pairs, modelSpace, functions, diverges } = series;
  const findings = [
    ["Radius of convergence", `${radius === null ? "" : `${radius.toFixed(4)}, `}${RADIUS_SOURCES[radiusFrom]}`],
  ];
  if (branchPoint) {
    const { z, outer, model, kind } = branchPoint;
    findings.push(
      ["Branch point", pointText(z)],
      [diverges ? "Intruder" : "Nearest state", `${outer.label} (${kind}), meeting ${model.label}`],
    );
  }
  const ranking = pairs
    .slice(0, 5)
    .map((pair) => [pair.model.label, pair.outer.label, pointText(pair.z), pair.radius.toFixed(4), pair.kind]);
  return [
    `Series (${modelSpace.length} of ${functions.toLocaleString("en-US")} functions in the model space)`,
    ...orderTable(series, target),
    "",
    ...table("ll", findings, ""),
    ...(pairs.length > 0
      ? ["", "Two-state models", ...table("llrrl", [["Model", "Outer", "Branch point", "Radius"], ...ranking])]
      : []),
  ];
}
