import type Plotly from "plotly.js-basic-dist-min";

const warmed = new Set<number>();

/** Curves need only the smallest bundle. The one with maps loads for two coordinates alone. */
export async function loadPlotly(coordinates: number): Promise<typeof Plotly> {
  return (await (coordinates === 2 ? import("plotly.js-cartesian-dist-min") : import("plotly.js-basic-dist-min")))
    .default;
}

/** Plotly's first drawing costs several times a later one, so one is made out of sight before there are points. */
export async function warmUpPlotly(coordinates: number): Promise<void> {
  if (warmed.has(coordinates)) return;
  warmed.add(coordinates);
  const plotly = await loadPlotly(coordinates);
  const z = [0, 1].map((row) => [row, row + 1]);
  const traces: Plotly.Data[] =
    coordinates === 2
      ? [
          { type: "heatmap", z },
          { type: "contour", z },
        ]
      : [{ y: z[0] }];
  const element = document.createElement("div");
  for (const trace of traces) {
    await new Promise((resolve) => setTimeout(resolve));
    await plotly.react(element, [trace], { width: 200, height: 200 }, { staticPlot: true });
  }
  plotly.purge(element);
}
