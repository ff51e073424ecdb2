import type { ReactNode } from "react";
import { LEVEL_UNITS, type SpectrumResult } from "../../methods/levels/result.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Circle, Dots, Label, Rule } from "../charts/marks.tsx";
import type { Choice } from "./Sticks.tsx";

const COLOURS = { contour: seriesColour(0), level: seriesColour(1), rejected: "var(--muted)" };

interface Props extends Choice {
  spectrum: SpectrumResult;
  feast: NonNullable<SpectrumResult["feast"]>;
}

export function ContourPlot({
  spectrum: { levels, unit },
  feast: { contours, rejected },
  chosen,
  chooseNear,
}: Props): ReactNode {
  const circles = contours.map(({ window: [low, high] }) => ({ centre: (low + high) / 2, radius: (high - low) / 2 }));
  const reach = 1.12 * Math.max(...circles.map(({ radius }) => radius));
  const places = [...contours.flatMap(({ window }) => window), ...rejected.map(({ energy }) => energy)];
  const points = contours.flatMap((contour) => contour.points);
  const onAxis = (roots: { energy: number }[]): [number, number][] => roots.map(({ energy }) => [energy, 0]);
  const [{ symbol }, marked] = [LEVEL_UNITS[unit], levels[chosen ?? -1] as (typeof levels)[number] | undefined];
  return (
    <div className="contour">
      <Chart
        label={`The contour in the complex plane, around ${levels.length} levels`}
        x={{ label: `Re z / ${symbol}`, range: [Math.min(...places) - reach / 8, Math.max(...places) + reach / 8] }}
        y={{ label: `Im z / ${symbol}`, range: [-reach, reach] }}
        equal="widen"
        legend={{
          "Contour and its points": { colour: COLOURS.contour },
          Levels: { colour: COLOURS.level },
          ...(rejected.length > 0 && { "Rejected roots": { colour: COLOURS.rejected } }),
        }}
        onDrag={([place]) => chooseNear(place)}
      >
        <Rule y={0} />
        {circles.map(({ centre, radius }, k) => (
          <Circle key={k} centre={[centre, 0]} radius={radius} colour={COLOURS.contour} filled />
        ))}
        <Dots points={points.map(([re, im]) => [re, -im])} colour={COLOURS.contour} radius={2.5} hollow />
        <Dots points={points} colour={COLOURS.contour} radius={4.5} />
        <Dots points={onAxis(rejected)} colour={COLOURS.rejected} radius={4} hollow />
        <Dots points={onAxis(levels)} colour={COLOURS.level} />
        {marked && <Dots points={onAxis([marked])} colour={COLOURS.level} radius={9} hollow />}
        {marked && (
          <Label at={[marked.energy, 0]} shift={[0, -16]} anchor="middle" colour={COLOURS.level}>
            {marked.assignment[0].label}
          </Label>
        )}
      </Chart>
    </div>
  );
}
