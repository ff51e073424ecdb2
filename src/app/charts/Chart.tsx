/** Axes in plain SVG, for plots that must follow a slider or a stream of events. Its children are those of marks.tsx. */
import { createContext, type PointerEvent, type ReactNode, useContext, useId } from "react";
import { type Axis, type Point, type Scale, scaleOf, ticksOf, tickTextOf } from "./scales.ts";
import { useSize } from "./size.ts";
import "./charts.css";

export interface Frame {
  x: Scale;
  y: Scale;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export interface Stroke {
  /** A CSS colour. `seriesColour` gives ones that suit both themes and colour-blind readers. */
  colour: string;
  dashed?: boolean;
}

interface ChartProps {
  /** What a screen reader says in its place. */
  label: string;
  x: Axis;
  y: Axis;
  /** Gives both axes one scale: by widening a range, or by shrinking the frame. */
  equal?: "widen" | "shrink";
  legend?: Record<string, Stroke>;
  /** Called when the plot is pressed, and as the pointer moves until it is released. */
  onDrag?: (point: Point) => void;
  children?: ReactNode;
}

const FrameContext = createContext<Frame | undefined>(undefined);

export function useFrame(): Frame {
  return useContext(FrameContext)!;
}

export function seriesColour(index: number): string {
  return `var(--series-${(index % 6) + 1})`;
}

function widened(axis: Axis, span: number): Axis {
  const middle = (axis.range[0] + axis.range[1]) / 2;
  return { ...axis, range: [middle - span / 2, middle + span / 2] };
}

function layOut(
  { x, y, equal }: ChartProps,
  width: number,
  height: number,
  em: number,
): Frame & { axes: [Axis, Axis]; margin: number } {
  const longest = Math.max(3, ...ticksOf(y, height / (3.2 * em)).map((tick) => tickTextOf(y, tick).length));
  const margin = em * (0.6 * longest + (y.label ? 2.2 : 0.8));
  let [left, right] = [margin, width - em];
  let [top, bottom] = [0.6 * em, height - em * (x.label ? 3.2 : 1.8)];
  const [across, up] = [x, y].map(({ range }) => range[1] - range[0]);
  const unit = Math.min((right - left) / across, (bottom - top) / up);
  if (equal === "widen") [x, y] = [widened(x, (right - left) / unit), widened(y, (bottom - top) / unit)];
  if (equal === "shrink") {
    const [side, end] = [(right - left - unit * across) / 2, (bottom - top - unit * up) / 2];
    [left, right, top, bottom] = [left + side, right - side, top + end, bottom - end];
  }
  return { x: scaleOf(x, left, right), y: scaleOf(y, bottom, top), left, right, top, bottom, axes: [x, y], margin };
}

export function Legend({ entries }: { entries: Record<string, Stroke> }): ReactNode {
  return (
    <ul className="legend">
      {Object.entries(entries).map(([name, { colour, dashed }]) => (
        <li key={name}>
          <i style={{ borderColor: colour, borderStyle: dashed ? "dotted" : "solid" }} />
          {name}
        </li>
      ))}
    </ul>
  );
}

function Drawing(props: ChartProps & { width: number; height: number; em: number }): ReactNode {
  const { width, height, em, onDrag, children } = props;
  const clip = useId();
  const frame = layOut(props, width, height, em);
  const { x, y, left, right, top, bottom, axes } = frame;
  const box = { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
  const drag = ({ currentTarget, clientX, clientY, pointerId, type }: PointerEvent<SVGElement>): void => {
    if (type === "pointerdown") currentTarget.setPointerCapture(pointerId);
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const corner = currentTarget.getBoundingClientRect();
    const within = (value: number, most: number): number => Math.max(0, Math.min(most, value));
    onDrag?.([
      x.invert(left + within(clientX - corner.left, box.width)),
      y.invert(top + within(clientY - corner.top, box.height)),
    ]);
  };
  return (
    <svg width={width} height={height}>
      <clipPath id={clip}>
        <rect {...box} />
      </clipPath>
      {ticksOf(axes[0], box.width / (5 * em)).map((tick) => (
        <g key={tick} className="tick">
          <line x1={x(tick)} x2={x(tick)} y1={top} y2={bottom} />
          <text x={x(tick)} y={bottom + 1.3 * em} textAnchor="middle">
            {tickTextOf(axes[0], tick)}
          </text>
        </g>
      ))}
      {ticksOf(axes[1], height / (3.2 * em)).map((tick) => (
        <g key={tick} className="tick">
          <line x1={left} x2={right} y1={y(tick)} y2={y(tick)} />
          <text x={left - 0.5 * em} y={y(tick) + 0.35 * em} textAnchor="end">
            {tickTextOf(axes[1], tick)}
          </text>
        </g>
      ))}
      <text x={(left + right) / 2} y={bottom + 2.8 * em} textAnchor="middle">
        {axes[0].label}
      </text>
      <text transform={`translate(${left - frame.margin + em} ${(top + bottom) / 2}) rotate(-90)`} textAnchor="middle">
        {axes[1].label}
      </text>
      <g clipPath={`url(#${clip})`}>
        <FrameContext value={frame}>{children}</FrameContext>
      </g>
      <rect {...box} className="frame" />
      {onDrag && <rect {...box} className="dragging" onPointerDown={drag} onPointerMove={drag} />}
    </svg>
  );
}

/** It fills its parent, or is 220 px high if that has no height of its own. */
export function Chart(props: ChartProps): ReactNode {
  const [container, size] = useSize();
  return (
    <div className="chart">
      {props.legend && <Legend entries={props.legend} />}
      <div ref={container} className="chart-area" role="img" aria-label={props.label}>
        {size.width > 0 && <Drawing {...props} {...size} />}
      </div>
    </div>
  );
}
