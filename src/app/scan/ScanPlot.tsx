import type Plotly from "plotly.js-basic-dist-min";
import { type PointerEvent, type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import type { ScanPoint } from "../../jobs/scan/scan-result.ts";
import { coordinatesOf } from "../keeping/naming.ts";
import { useTheme } from "../shell/theme.ts";
import { drawFigure, type Figure, marginsOf, rangesOf } from "./figure.ts";
import { loadPlotly } from "./load-plotly.ts";

/** While points stream in, a drawing waits this many times the cost of the last, which leaves the cores to the engine. */
const REST_PER_DRAWING = 15;
const LONGEST_REST_MILLISECONDS = 2000;

interface ScanPlotProps {
  figure: Figure;
  streaming: boolean;
  /** Those that can be pointed at. */
  points: ScanPoint[];
  pointed?: ScanPoint;
  onPoint: (point: ScanPoint) => void;
}

/** The marker of the point is an element over the plot, so pointing redraws nothing. */
export function ScanPlot({ figure, streaming, points, pointed, onPoint }: ScanPlotProps): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const restUntil = useRef(0);
  const [plotly, setPlotly] = useState<typeof Plotly | null>();
  const theme = useTheme((state) => state.theme);
  const dimensions = figure.axes.length;
  useEffect(() => {
    loadPlotly(dimensions).then(setPlotly, () => setPlotly(null));
  }, [dimensions]);
  useEffect(() => {
    const element = container.current!;
    return (): void => void plotly?.purge(element);
  }, [plotly]);
  useEffect(() => {
    if (!plotly) return;
    const element = container.current!;
    let timer: ReturnType<typeof setTimeout> | undefined;
    // In a task of its own, a drawing does not add to the time that React and the other plot take in a frame.
    const observer = new ResizeObserver(() => {
      clearTimeout(timer);
      const rest = streaming ? restUntil.current - performance.now() : 0;
      timer = setTimeout(() => {
        const start = performance.now();
        drawFigure(plotly, element, figure);
        const cost = performance.now() - start;
        restUntil.current = start + cost + Math.min(LONGEST_REST_MILLISECONDS, REST_PER_DRAWING * cost);
      }, rest);
    });
    observer.observe(element);
    return (): void => {
      clearTimeout(timer);
      observer.disconnect();
    };
  }, [plotly, figure, streaming, theme]);

  const ranges = useMemo(() => rangesOf(figure), [figure]);
  const fractions = ({ coordinates }: ScanPoint): number[] =>
    ranges.map(([low, high], axis) => (coordinates[axis] - low) / (high - low));
  const pointAt = ({ clientX, clientY, currentTarget }: PointerEvent): void => {
    const { left, bottom, width, height } = currentTarget.getBoundingClientRect();
    const pointer = [(clientX - left) / width, (bottom - clientY) / height];
    const gap = (point: ScanPoint): number => Math.hypot(...fractions(point).map((at, axis) => at - pointer[axis]));
    if (points.length > 0) onPoint(points.reduce((best, point) => (gap(point) < gap(best) ? point : best)));
  };
  const { l, r, t, b } = marginsOf(figure);
  const [across, up = 0] = pointed ? fractions(pointed) : [];
  return (
    <div className="scan-plot" data-dimensions={dimensions}>
      <div
        ref={container}
        className="scan-figure"
        role="img"
        aria-label={`${figure.title} against ${coordinatesOf(figure.axes)}`}
      />
      {plotly === null && <p className="empty">The plot could not be loaded. Check the connection and reload.</p>}
      <div
        className="scan-pointing"
        style={{ left: l, right: r, top: t, bottom: b }}
        onPointerDown={pointAt}
        onPointerMove={pointAt}
      >
        {pointed && <i style={{ left: `${100 * across}%`, bottom: `${100 * up}%` }} />}
      </div>
    </div>
  );
}
