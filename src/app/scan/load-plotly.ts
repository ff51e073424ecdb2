import type Plotly from "plotly.js-basic-dist-min";

/** Curves need only the bundle that the convergence plot uses. The one with maps loads for two coordinates alone. */
export async function loadPlotly(coordinates: number): Promise<typeof Plotly> {
  return (await (coordinates === 2 ? import("plotly.js-cartesian-dist-min") : import("plotly.js-basic-dist-min")))
    .default;
}
