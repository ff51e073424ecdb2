/** What plotly is given. Margins and ranges are fixed here, so that a pointer is placed without asking plotly. */
import type Plotly from "plotly.js-basic-dist-min";
import type { ScanAxis } from "../../jobs/scan/scan-result.ts";
import { axisTitle } from "../keeping/naming.ts";
import type { Sample, Series } from "./series.ts";

export interface Figure {
  /** The planned values along each coordinate. Two make a map of the first series. */
  axes: ScanAxis[];
  series: Series[];
  /** The title of the energy axis. */
  title: string;
}

const COLOURS = 6;
const DASHES = ["solid", "dash", "dot", "dashdot", "longdash"] as const;
const MARKERS = [
  ["circle", "●"],
  ["square", "■"],
  ["diamond", "◆"],
  ["triangle-up", "▲"],
  ["triangle-down", "▼"],
] as const;
/** Beyond this many points, markers would hide the line. */
const MOST_MARKERS = 80;

/** Each series has its own colour; besides that, the marker tells the scan and the line tells the state. */
export function styleOf(
  { scan, state }: Series,
  index: number,
): { colour: string; dash: (typeof DASHES)[number]; symbol: string; glyph: string } {
  const [symbol, glyph] = MARKERS[scan % MARKERS.length];
  return { colour: `--curve-${(index % COLOURS) + 1}`, dash: DASHES[state % DASHES.length], symbol, glyph };
}

export function marginsOf({ axes }: Figure): { l: number; r: number; t: number; b: number } {
  return axes.length === 1 ? { l: 72, r: 8, t: 8, b: 40 } : { l: 54, r: 92, t: 8, b: 40 };
}

const ascending = (values: number[]): number[] => [...new Set(values)].sort((left, right) => left - right);

/** The span of each coordinate's axis. A map's cells reach half a step beyond the outermost points. */
export function rangesOf({ axes, series }: Figure): [number, number][] {
  return axes.map(({ values: planned }, axis) => {
    const plotted = series.flatMap(({ samples }) => [...samples.values()].map(({ point }) => point.coordinates[axis]));
    const values = ascending([...planned, ...plotted]);
    const [low, high] = [values[0], values[values.length - 1]];
    if (low === high) return [low - 0.5, high + 0.5];
    if (axes.length === 1) return [low - 0.025 * (high - low), high + 0.025 * (high - low)];
    return [low - (values[1] - low) / 2, high + (high - values[values.length - 2]) / 2];
  });
}

/** Plotly reads markup in its labels. */
const asText = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function curves({ series }: Figure, colour: (name: string) => string): Plotly.Data[] {
  return series.map((one, index) => {
    const samples = [...one.samples.values()].filter(({ point, value }) => value !== undefined || point.error);
    const { colour: name, dash, symbol } = styleOf(one, index);
    return {
      x: samples.map(({ point }) => point.coordinates[0]),
      y: samples.map(({ value }) => value ?? null),
      mode: samples.length > MOST_MARKERS ? "lines" : "lines+markers",
      line: { color: colour(name), width: 2, dash },
      marker: { symbol, size: 6 },
    };
  });
}

function map({ axes, series: [{ samples }], title }: Figure): Plotly.Data[] {
  const known = [...samples.values()];
  const [x, y] = axes.map(({ values }, axis) =>
    ascending([...values, ...known.map(({ point }) => point.coordinates[axis])]),
  );
  const z = y.map(() => x.map((): number | null => null));
  for (const { point, value } of known)
    z[y.indexOf(point.coordinates[1])][x.indexOf(point.coordinates[0])] = value ?? null;
  const colorbar = {
    title: { text: asText(title), side: "right" },
    thickness: 10,
    outlinewidth: 0,
    xpad: 4,
    ypad: 0,
    exponentformat: "none",
  };
  const cells = { type: "heatmap", x, y, z, colorscale: "Viridis", colorbar };
  const lines = {
    type: "contour",
    x,
    y,
    z,
    showscale: false,
    ncontours: 14,
    contours: { coloring: "none" },
    line: { color: "rgba(255,255,255,0.6)", width: 1 },
  };
  // Contours would be guessed across a gap.
  const whole = x.length > 1 && y.length > 1 && z.flat().every((value) => value !== null);
  return (whole ? [cells, lines] : [cells]) as Plotly.Data[];
}

/** A ring around each point that did not converge, and a cross for each that failed: on a curve, at the foot. */
function faults({ axes, series }: Figure, color: string): Plotly.Data[] {
  const faulty = series.flatMap(({ samples }) => [...samples.values()].filter(({ converged }) => !converged));
  const marks = (samples: Sample[], symbol: string, yaxis: string): Plotly.Data => ({
    x: samples.map(({ point }) => point.coordinates[0]),
    y: samples.map(({ point, value }) => point.coordinates[1] ?? (point.error ? 0.04 : (value ?? null))),
    yaxis,
    mode: "markers",
    marker: { symbol, size: 12, color, line: { color, width: 2 } },
  });
  if (faulty.length === 0) return [];
  return [
    marks(
      faulty.filter(({ point }) => !point.error),
      "circle-open",
      "y",
    ),
    marks(
      faulty.filter(({ point }) => point.error),
      "x-thin",
      axes.length === 1 ? "y2" : "y",
    ),
  ];
}

export function drawFigure(plotly: typeof Plotly, element: HTMLElement, figure: Figure): void {
  const style = getComputedStyle(element);
  const colour = (name: string): string => style.getPropertyValue(name).trim();
  const { axes, title } = figure;
  const ranges = rangesOf(figure);
  const isMap = axes.length === 2;
  const axis = (text: string): Partial<Plotly.LayoutAxis> => ({
    title: { text: asText(text), standoff: 8 },
    gridcolor: colour("--line"),
    showgrid: !isMap,
    zeroline: false,
    exponentformat: "none",
  });
  const layout: Partial<Plotly.Layout> = {
    width: element.clientWidth,
    height: element.clientHeight,
    margin: { ...marginsOf(figure), autoexpand: false } as Plotly.Layout["margin"],
    showlegend: false,
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: style.fontFamily, size: 11, color: colour("--muted") },
    xaxis: { ...axis(axisTitle(axes[0])), range: ranges[0] },
    yaxis: isMap ? { ...axis(axisTitle(axes[1])), range: ranges[1] } : axis(title),
    yaxis2: { overlaying: "y", range: [0, 1], visible: false },
  };
  const data = [...(isMap ? map(figure) : curves(figure, colour)), ...faults(figure, colour("--bad"))];
  void plotly.react(element, data, layout, { staticPlot: true });
}
