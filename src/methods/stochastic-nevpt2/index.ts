import { foreseenActiveSpace } from "../casscf/cost.ts";
import { referenceCost } from "../casscf/index.ts";
import { defineMethod, type Method } from "../method.ts";
import { checkSolver, stochasticCost } from "./cost.ts";
import { stochasticOptions } from "./options.ts";

const stochasticNevpt2 = defineMethod({
  name: "stochastic-nevpt2",
  title: "Stochastic SC-NEVPT2",
  family: "Multireference correlation",
  description:
    "SC-NEVPT2 by Monte Carlo, with an error bar, and without densities of rank three or four. Use it with the solver " +
    "shci for more than about 14 active orbitals. With fewer, sc-nevpt2 is faster and exact.",
  options: stochasticOptions,
  needs: { active: "optimised", severalStates: true, frozenCore: true },
  samples: () => true,
  citations: [
    { text: "N. S. Blunt, A. Mahajan and S. Sharma, J. Chem. Phys. 153, 164120 (2020)", doi: "10.1063/5.0023353" },
  ],
  estimate(sizes, settings) {
    checkSolver(settings);
    const options = settings.method ?? stochasticOptions.parse({ name: "stochastic-nevpt2" });
    const reference = referenceCost(sizes, settings);
    const own = stochasticCost(foreseenActiveSpace(sizes, settings), sizes, settings, options);
    return { ...(own.bytes > reference.bytes ? own : reference), flops: reference.flops + own.flops };
  },
  run: async (calculation, options) => (await import("./run.ts")).runStochastic(calculation, options),
});

export const STOCHASTIC_METHODS: Method[] = [stochasticNevpt2];
