import type { ReactNode } from "react";
import { Chart, type Stroke } from "../charts/Chart.tsx";
import { Label, Line, Rule, type Sample } from "../charts/marks.tsx";
import type { Point } from "../charts/scales.ts";

export interface ErrorCurve extends Stroke {
  name: string;
  /** By order, from 0. Null once the series has diverged. */
  errors: (number | null)[];
  faint?: boolean;
}

interface ErrorPlotProps {
  curves: ErrorCurve[];
  title?: string;
  range?: Point;
  /** An order to mark. */
  order?: number;
  onOrder?: (order: number) => void;
}

export function errorsOf(energies: readonly (number | null)[], exact: number): (number | null)[] {
  return energies.map((energy) => (energy === null ? null : energy - exact));
}

/** Sizes by order on a logarithmic axis. A curve that ends, or leaves at the top for good, is marked as diverged. */
export function ErrorPlot({ curves, title = "Error", range = [1e-8, 10], order, onOrder }: ErrorPlotProps): ReactNode {
  const last = Math.max(2, ...curves.map(({ errors }) => errors.length - 1));
  const points = ({ errors }: ErrorCurve): Sample[] =>
    errors.map((error, n): Sample => [n, error === null ? null : Math.abs(error)]).slice(1);
  const lastSeen = ({ errors }: ErrorCurve): number =>
    errors.findLastIndex((error) => error !== null && !(Math.abs(error) > range[1]));
  return (
    <Chart
      label={`${title} by order`}
      x={{ label: "Order", range: [0, last + 1] }}
      y={{ label: `${title} / hartree`, range, log: true }}
      legend={curves.length > 1 ? Object.fromEntries(curves.map((curve) => [curve.name, curve])) : undefined}
      onDrag={onOrder && (([at]): void => onOrder(Math.round(at)))}
    >
      {order !== undefined && <Rule x={order} />}
      {curves
        .toSorted((a, b) => Number(b.faint ?? false) - Number(a.faint ?? false))
        .map((curve) => (
          <g key={curve.name}>
            <Line {...curve} points={points(curve)} dots={!curve.faint && !curve.dashed && last <= 60} />
            {!curve.faint && !curve.dashed && lastSeen(curve) < curve.errors.length - 1 && (
              <Label
                at={[lastSeen(curve) + 1, range[1]]}
                shift={lastSeen(curve) > 0.7 * last ? [10, 38] : [8, 17]}
                anchor={lastSeen(curve) > 0.7 * last ? "end" : "start"}
                colour={curve.colour}
              >
                diverged
              </Label>
            )}
          </g>
        ))}
    </Chart>
  );
}
