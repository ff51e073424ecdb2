/** What a chart draws, in the units of its axes. A value that is null or not finite leaves a gap. */
import type { ReactNode } from "react";
import { type Stroke, useFrame } from "./Chart.tsx";
import type { Point } from "./scales.ts";

export type Sample = readonly [number, number | null];

const isDrawn = (sample: Sample): sample is Point => sample.every(Number.isFinite);

interface LineProps extends Stroke {
  points: readonly Sample[];
  dots?: boolean;
  faint?: boolean;
  width?: number;
}

export function Line({ points, colour, dashed, dots, faint, width = 2 }: LineProps): ReactNode {
  const { x, y } = useFrame();
  const place = ([across, up]: Point): string => `${x(across).toFixed(1)} ${y(up).toFixed(1)}`;
  const path = points.map((point, k) =>
    isDrawn(point) ? (k > 0 && isDrawn(points[k - 1]) ? "L" : "M") + place(point) : "",
  );
  return (
    <g className="line" stroke={colour} opacity={faint ? 0.35 : 1}>
      <path d={path.join("")} strokeWidth={width} strokeDasharray={dashed ? "2 5" : undefined} />
      {dots && (
        <path
          d={points.map((point) => (isDrawn(point) ? `M${place(point)}h0` : "")).join("")}
          strokeWidth={2.6 * width}
        />
      )}
    </g>
  );
}

interface DotsProps {
  points: readonly Sample[];
  colour: string;
  radius?: number;
  hollow?: boolean;
}

export function Dots({ points, colour, radius = 5, hollow }: DotsProps): ReactNode {
  const { x, y } = useFrame();
  return (
    <g fill={hollow ? "none" : colour} stroke={hollow ? colour : "var(--surface)"} strokeWidth={hollow ? 2 : 1.2}>
      {points.filter(isDrawn).map(([across, up], k) => (
        <circle key={k} cx={x(across)} cy={y(up)} r={radius} />
      ))}
    </g>
  );
}

/** A dot that looks as if it can be dragged. The chart's `onDrag` moves it. */
export function Handle({ at: [across, up], colour }: { at: Point; colour: string }): ReactNode {
  const { x, y } = useFrame();
  return (
    <g className="handle" transform={`translate(${x(across)} ${y(up)})`} fill={colour}>
      <circle r={15} opacity={0.22} />
      <circle r={7} stroke="var(--surface)" strokeWidth={2} />
    </g>
  );
}

interface LabelProps {
  at: Point;
  colour?: string;
  /** In pixels, rightwards and downwards. */
  shift?: Point;
  anchor?: "start" | "middle" | "end";
  children: ReactNode;
}

export function Label({ at, colour, shift = [0, 0], anchor = "start", children }: LabelProps): ReactNode {
  const { x, y } = useFrame();
  return (
    <text className="label" x={x(at[0]) + shift[0]} y={y(at[1]) + shift[1]} textAnchor={anchor} fill={colour}>
      {children}
    </text>
  );
}

/** A line right across the chart, at a value of x or of y. */
export function Rule(rule: { x?: number; y?: number; label?: string; colour?: string }): ReactNode {
  const { x, y, left, right, top, bottom } = useFrame();
  const [x1, x2] = rule.x === undefined ? [left, right] : [x(rule.x), x(rule.x)];
  const [y1, y2] = rule.y === undefined ? [bottom, top] : [y(rule.y), y(rule.y)];
  const { label, colour = "var(--muted)" } = rule;
  return (
    <g>
      <line {...{ x1, x2, y1, y2 }} stroke={colour} strokeDasharray="4 4" />
      <text className="label" x={x2 - 5} y={y2} dy={rule.y === undefined ? "1.3em" : "-0.5em"} textAnchor="end">
        {label}
      </text>
    </g>
  );
}

interface BoxProps {
  x?: Point;
  y?: Point;
  colour: string;
  opacity?: number;
}

/** A bar, or a band where one range is left out. */
export function Box({ x: across, y: up, colour, opacity }: BoxProps): ReactNode {
  const { x, y, left, right, top, bottom } = useFrame();
  const [[x1, x2], [y1, y2]] = [across?.map(x) ?? [left, right], up?.map(y) ?? [top, bottom]];
  return <path d={`M${x1} ${y1}H${x2}V${y2}H${x1}Z`} fill={colour} opacity={opacity} />;
}

/** Each point is x, y and the error of y. */
type Uncertain = readonly (readonly [number, number, number])[];

/** The region within one error of a line. */
export function Band({ points, colour }: { points: Uncertain; colour: string }): ReactNode {
  const { x, y } = useFrame();
  const edge = (side: number): string[] =>
    points.map(([across, up, error]) => `${x(across).toFixed(1)},${y(up + side * error).toFixed(1)}`);
  return <polygon points={[...edge(1), ...edge(-1).reverse()].join(" ")} fill={colour} opacity={0.22} />;
}

export function ErrorBars({ points, colour }: { points: Uncertain; colour: string }): ReactNode {
  const { x, y } = useFrame();
  const bars = points.map(([across, up, error]) => `M${x(across) - 4} ${y(up + error)}h8h-4V${y(up - error)}h-4h8`);
  return <path d={bars.join("")} fill="none" stroke={colour} strokeWidth={1.5} />;
}

export function Circle({
  centre = [0, 0],
  radius,
  colour,
  dashed,
  filled,
}: Stroke & { centre?: Point; radius: number; filled?: boolean }): ReactNode {
  const { x, y } = useFrame();
  return (
    <circle
      cx={x(centre[0])}
      cy={y(centre[1])}
      r={x(centre[0] + radius) - x(centre[0])}
      stroke={colour}
      strokeWidth={1.5}
      strokeDasharray={dashed ? "4 4" : undefined}
      fill={colour}
      fillOpacity={filled ? 0.1 : 0}
    />
  );
}
