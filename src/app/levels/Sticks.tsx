import type { ReactNode } from "react";
import { LEVEL_UNITS, type SpectrumResult } from "../../methods/levels/result.ts";
import { Chart, seriesColour, useFrame } from "../charts/Chart.tsx";
import { Box, Dots, Line, Rule } from "../charts/marks.tsx";

export interface Choice {
  /** A level, counted from 0. */
  chosen?: number;
  chooseNear(energy: number): void;
}

interface Stick {
  place: number;
  height: number;
  label: string;
  colour: string;
}

/** In pixels. */
const LABEL_SPACING = 14;

/** Upright, above the tallest possible stick. Neighbours are pushed apart, and lines lead to their sticks. */
function Labels({ sticks }: { sticks: Stick[] }): ReactNode {
  const { x, y, left, right } = useFrame();
  if ((sticks.length + 1) * LABEL_SPACING > right - left) return null;
  const places = sticks.map(({ place }) => x(place));
  for (let k = 1; k < places.length; k++) places[k] = Math.max(places[k], places[k - 1] + LABEL_SPACING);
  for (let k = places.length - 1; k >= 0; k--)
    places[k] = Math.min(places[k], (places[k + 1] ?? right) - LABEL_SPACING);
  return sticks.map(({ place, height, label, colour }, k) => (
    <g key={k}>
      <path
        d={`M${x(place)} ${y(height)}V${y(1)}L${places[k]} ${y(1.08)}`}
        fill="none"
        stroke={colour}
        opacity={0.35}
      />
      <text className="label" fill={colour} transform={`translate(${places[k] + 4} ${y(1.1)}) rotate(-90)`}>
        {label}
      </text>
    </g>
  ));
}

export function Sticks({ spectrum, chosen, chooseNear }: { spectrum: SpectrumResult } & Choice): ReactNode {
  const { levels, groundEnergy, unit, feast, shift } = spectrum;
  const irreps = [...new Set(levels.map(({ irrep }) => irrep))].sort();
  const sticks = levels.map(({ energy, irrep, assignment: [leading] }): Stick => ({
    place: energy - groundEnergy,
    height: leading.weight,
    label: leading.label,
    colour: seriesColour(irreps.indexOf(irrep)),
  }));
  const above = (energy: number): number => energy - groundEnergy;
  const windows = feast?.contours.map(({ window }) => window.map(above) as [number, number]) ?? [];
  const places = [
    ...sticks.map(({ place }) => place),
    ...windows.flat(),
    ...(shift === undefined ? [] : [above(shift)]),
  ];
  const [low, high] = [Math.min(...places), Math.max(...places)];
  const margin = Math.max(0.06 * (high - low), unit === "Eh" ? 1e-3 : 5);
  const longest = Math.min(16, Math.max(...sticks.map(({ label }) => label.length)));
  return (
    <Chart
      label={`Stick spectrum of ${levels.length} levels, with their assignments`}
      x={{ label: `Above the ground state / ${LEVEL_UNITS[unit].symbol}`, range: [low - margin, high + margin] }}
      y={{ label: "Leading weight", range: [0, 1.1 / (0.95 - 0.034 * longest)], ticks: [0, 0.5, 1] }}
      legend={
        irreps.length > 1
          ? Object.fromEntries(irreps.map((irrep, k) => [irrep, { colour: seriesColour(k) }]))
          : undefined
      }
      onDrag={([place]) => chooseNear(place + groundEnergy)}
    >
      {windows.map((window, k) => (
        <Box key={k} x={window} colour="var(--muted)" opacity={0.07} />
      ))}
      {shift !== undefined && <Rule x={above(shift)} label="shift" />}
      {sticks.map(({ place, height, colour }, level) => (
        <Line
          key={level}
          points={[
            [place, 0],
            [place, height],
          ]}
          colour={colour}
          width={level === chosen ? 5 : 2}
        />
      ))}
      {sticks.map(({ place, height, colour }, level) => (
        <Dots key={level} points={[[place, height]]} colour={colour} radius={level === chosen ? 7 : 4} />
      ))}
      <Labels sticks={sticks} />
    </Chart>
  );
}
