import { defineMethod, type Method } from "../method.ts";
import { seriesCost } from "./cost.ts";
import { seriesOptions } from "./options.ts";

export const series: Method = defineMethod({
  name: "series",
  title: "Perturbation series",
  family: "Series",
  description:
    "Perturbation theory to any order from one or several configurations, with its radius of convergence and the " +
    "intruder state that limits it. It works in the full CI space, so it suits small molecules.",
  options: seriesOptions,
  needs: { active: "no", severalStates: true, frozenCore: true },
  citations: [
    {
      text: "R. K. Chaudhuri, J. P. Finley and K. F. Freed, J. Chem. Phys. 106, 4067 (1997)",
      doi: "10.1063/1.473188",
    },
  ],
  estimate: seriesCost,
  run: async (calculation, options) => (await import("./run.ts")).runSeries(calculation, options),
});
