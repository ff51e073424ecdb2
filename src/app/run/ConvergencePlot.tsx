/** Plain SVG: it redraws while the engine needs the cores, and a plotting library's first drawing stalls the page. */
import { type ReactNode, useEffect, useRef, useState } from "react";
import { range } from "../../math/vector.ts";
import { fixed } from "../ui/notation.tsx";
import type { Stage } from "./store.ts";
import "../charts/charts.css";

const LEFT = 72;
const MOST_DOTS = 150;
export const BOUND_COLOURS = { primal: "var(--positive)", dual: "var(--series-3)", gap: "var(--negative)" };

interface Panel {
  name: string;
  lines: { colour: string; values: number[] }[];
  ticks: number[];
  tickText: (value: number) => string;
  threshold?: number;
  top: number;
  bottom: number;
}

function Curve({ name, lines, ticks, tickText, threshold, top, bottom, width }: Panel & { width: number }): ReactNode {
  const [low, high] = [Math.min(...ticks), Math.max(...ticks)];
  const x = (index: number): number => LEFT + ((width - LEFT) * (index + 0.5)) / lines[0].values.length;
  const y = (value: number): number => bottom - ((bottom - top) * (value - low)) / (high - low);
  const curves = lines.map(({ colour, values }) => ({
    colour,
    points: values.flatMap((value, index) => (Number.isFinite(value) ? [[x(index), y(value)]] : [])),
  }));
  if (curves[0].points.length === 0) return null;
  return (
    <g>
      <text x={width} y={top - 5} textAnchor="end">
        {name}
      </text>
      {ticks.map((tick) => (
        <g key={tick}>
          <line x1={LEFT} x2={width} y1={y(tick)} y2={y(tick)} stroke="var(--line)" />
          <text x={LEFT - 6} y={y(tick) + 4} textAnchor="end">
            {tickText(tick)}
          </text>
        </g>
      ))}
      {threshold !== undefined && (
        <>
          <line x1={LEFT} x2={width} y1={y(threshold)} y2={y(threshold)} stroke="var(--muted)" strokeDasharray="2 3" />
          <text x={LEFT + 4} y={y(threshold) + (y(threshold) + 11 < bottom ? 11 : -4)}>
            tolerance
          </text>
        </>
      )}
      {curves.map(({ colour, points }) => (
        <g key={colour} fill={colour}>
          <polyline points={points.join(" ")} fill="none" stroke={colour} strokeWidth={2} />
          {points.length <= MOST_DOTS &&
            points.map(([cx, cy], index) => <circle key={index} className="point" cx={cx} cy={cy} r={2.5} />)}
        </g>
      ))}
    </g>
  );
}

function panelsOf(iterations: Stage["iterations"], height: number): Panel[] {
  const energies = iterations.map(({ energy }) => energy ?? NaN);
  const duals = iterations.flatMap(({ bounds }) => bounds?.dual ?? []);
  const finite = [...energies, ...duals].filter(Number.isFinite);
  const lowest = Math.min(...finite);
  const span = Math.max(iterations[0].unit ? 0.01 : 1e-6, Math.max(...finite) - lowest);
  const decimals = Math.max(0, Math.min(6, 1 - Math.floor(Math.log10(span))));
  const powers = iterations.map(({ residual }) => Math.log10(Math.max(1e-16, residual ?? NaN)));
  const weights = iterations.map(({ discardedWeight = NaN }) => Math.log10(Math.max(1e-12, discardedWeight)));
  const { tolerance, unit = "hartree" } = iterations.at(-1)!;
  const threshold = tolerance ? Math.log10(tolerance) : undefined;
  const all = [...powers, ...weights, threshold ?? NaN].filter(Number.isFinite);
  const least = Math.floor(Math.min(...all));
  const step = Math.max(1, Math.ceil((Math.max(...all) - least) / 3));
  return [
    {
      name: `Energy / ${unit}`,
      lines: [
        { colour: BOUND_COLOURS.primal, values: energies },
        { colour: BOUND_COLOURS.dual, values: duals },
      ],
      ticks: [lowest, lowest + span],
      tickText: (value) => fixed(value, decimals),
      top: 16,
      bottom: 0.34 * height,
    },
    {
      name:
        duals.length > 0
          ? "Gap, or infeasibility if larger"
          : weights.some(Number.isFinite)
            ? "Change; discarded (grey)"
            : "Residual",
      lines: [
        { colour: BOUND_COLOURS.gap, values: powers },
        { colour: "var(--muted)", values: weights },
      ],
      ticks: range(0, 4).map((tick) => least + step * tick),
      tickText: (power) => `1e${fixed(power, 0)}`,
      threshold,
      top: 0.48 * height,
      bottom: height - 20,
    },
  ];
}

export function ConvergencePlot({ iterations }: Pick<Stage, "iterations">): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const [{ width, height }, setSize] = useState({ width: 0, height: 0 });
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize(contentRect));
    observer.observe(container.current!);
    return (): void => observer.disconnect();
  }, []);
  return (
    <div ref={container} className="plot" role="img" aria-label={`Convergence plot of ${iterations.length} iterations`}>
      {iterations.length > 0 && width > 0 && (
        <svg width={width} height={height} fontSize={11} fill="var(--muted)">
          {panelsOf(iterations, height).map((panel) => (
            <Curve key={panel.name} {...panel} width={width} />
          ))}
          <text x={(LEFT + width) / 2} y={height - 3} textAnchor="middle">
            Iterations 1 to {iterations.at(-1)!.bounds ? iterations.at(-1)!.iteration : iterations.length}
          </text>
        </svg>
      )}
    </div>
  );
}
