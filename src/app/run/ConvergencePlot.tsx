import Plotly from "plotly.js-basic-dist-min";
import { type ReactNode, useEffect, useRef } from "react";
import { useTheme } from "../shell/theme.ts";
import type { Stage } from "./store.ts";

/** A drawing waits until this many times the cost of the last has passed, which leaves the cores to the engine. */
const REST_PER_DRAWING = 12;
const LONGEST_REST_MILLISECONDS = 1000;

function draw(element: HTMLElement, iterations: Stage["iterations"]): void {
  const style = getComputedStyle(element);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  const x = iterations.map((_, index) => index + 1);
  const tolerance = iterations.at(-1)?.tolerance;
  const axis = { gridcolor: colour("line"), zeroline: false, fixedrange: true, nticks: 5 };
  const series = (key: "energy" | "residual", format: string, color: string): Plotly.Data => ({
    x,
    y: iterations.map((step) => step[key]),
    yaxis: key === "energy" ? "y2" : "y",
    mode: "lines+markers",
    line: { color, width: 2 },
    marker: { size: 5 },
    hovertemplate: `${key} %{y:${format}}<extra></extra>`,
  });
  const data: Plotly.Data[] = [
    series("energy", ".8f", colour("positive")),
    series("residual", ".1e", colour("negative")),
    {
      x: [0.5, x.length + 0.5],
      y: [tolerance ?? null, tolerance ?? null],
      text: ["  tolerance", ""],
      textposition: "top right",
      mode: "text+lines",
      line: { color: colour("muted"), width: 1, dash: "dot" },
      hoverinfo: "skip",
    },
  ];
  const layout: Partial<Plotly.Layout> = {
    width: element.clientWidth,
    height: element.clientHeight,
    margin: { l: 82, r: 6, t: 6, b: 34 },
    showlegend: false,
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: style.fontFamily, size: 11, color: colour("muted") },
    xaxis: {
      ...axis,
      showgrid: false,
      title: { text: "Iteration" },
      range: [0.5, x.length + 0.5],
      dtick: Math.ceil(x.length / 8),
    },
    yaxis: { ...axis, domain: [0, 0.52], type: "log", exponentformat: "power", title: { text: "Residual" } },
    yaxis2: { ...axis, domain: [0.6, 1], title: { text: "Energy" }, tickformat: ".10~r" },
  };
  void Plotly.react(element, data, layout, { displayModeBar: false });
}

export default function ConvergencePlot({
  iterations,
  streaming,
}: Pick<Stage, "iterations"> & { streaming: boolean }): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const restUntil = useRef(0);
  const theme = useTheme((state) => state.theme);
  useEffect(() => {
    const element = container.current!;
    if (iterations.length === 0) return void Plotly.purge(element);
    // An observer reports once at the start, which makes the first drawing.
    const observer = new ResizeObserver(() => {
      const start = performance.now();
      draw(element, iterations);
      const end = performance.now();
      restUntil.current = end + Math.min(LONGEST_REST_MILLISECONDS, REST_PER_DRAWING * (end - start));
    });
    const timer = setTimeout(() => observer.observe(element), streaming ? restUntil.current - performance.now() : 0);
    return (): void => {
      clearTimeout(timer);
      observer.disconnect();
    };
  }, [iterations, streaming, theme]);
  return (
    <div
      ref={container}
      className="plot"
      role="img"
      aria-label={`Convergence plot of ${iterations.length} iterations`}
    />
  );
}
