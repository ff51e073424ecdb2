import type { ReactNode } from "react";
import { WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import type { SpinorLevel, SpinorResult } from "../../methods/relativity/result.ts";
import { halves } from "../../methods/relativity/wording.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Label, Line } from "../charts/marks.tsx";
import { extent } from "../charts/scales.ts";

/** Levels nearer than this share of the diagram's height have one label. */
const CROWDED = 0.07;
/** A gap this many times the spread of the levels below it ends the lowest term. */
const TERM_GAP = 4;

/** The levels of the lowest term, if others dwarf its splitting. */
export function lowestTerm(levels: SpinorLevel[]): SpinorLevel[] | undefined {
  const end = levels.findIndex(
    ({ energy }, k) => k > 1 && energy - levels[k - 1].energy > TERM_GAP * (levels[k - 1].energy - levels[0].energy),
  );
  return end > 0 ? levels.slice(0, end) : undefined;
}

/** After perturbation theory, each level is joined to where the configuration interaction had it. */
export function LevelDiagram({
  spinors,
  levels,
  label,
}: {
  spinors: SpinorResult;
  levels: SpinorLevel[];
  label: string;
}): ReactNode {
  const references = spinors.quasidegenerate?.referenceEnergies;
  const heights = levels.map(({ energy }) => (energy - levels[0].energy) * WAVENUMBER_PER_HARTREE);
  const before =
    references && levels.map(({ firstState }) => (references[firstState - 1] - references[0]) * WAVENUMBER_PER_HARTREE);
  const range = extent([...heights, ...(before ?? [])], 0.1);
  const crowds: number[][] = [];
  heights.forEach((height, k) => {
    const last = crowds.at(-1);
    if (last && height - heights[last[0]] < CROWDED * (range[1] - range[0])) last.push(k);
    else crowds.push([k]);
  });
  const nameOf = (crowd: number[]): string => {
    const momenta = crowd.map((k) => levels[k].momentum);
    if (momenta.every((own) => own !== undefined)) return `${spinors.symbol} = ${momenta.map(halves).join(", ")}`;
    return `× ${crowd.map((k) => levels[k].states).join(", ")}`;
  };
  const names = before ? ["CI", "GMC-QDPT"] : [];
  return (
    <Chart
      label={label}
      x={{ range: [before ? -0.4 : 0.6, 2.3], ticks: [...names.keys()], tickText: (k) => names[k] }}
      y={{ label: "Energy / cm⁻¹", range }}
    >
      {heights.map((height, k) => (
        <g key={k}>
          {before && (
            <Line
              points={[
                [-0.3, before[k]],
                [0.3, before[k]],
              ]}
              colour="var(--muted)"
            />
          )}
          {before && (
            <Line
              points={[
                [0.3, before[k]],
                [0.7, height],
              ]}
              colour="var(--muted)"
              width={1}
              dashed
            />
          )}
          <Line
            points={[
              [0.7, height],
              [before ? 1.3 : 1.7, height],
            ]}
            colour={seriesColour(0)}
          />
        </g>
      ))}
      {crowds.map((crowd) => (
        <Label key={crowd[0]} at={[before ? 1.3 : 1.7, heights[crowd[0]]]} shift={[8, 4]} colour="var(--ink)">
          {nameOf(crowd)}
        </Label>
      ))}
    </Chart>
  );
}
