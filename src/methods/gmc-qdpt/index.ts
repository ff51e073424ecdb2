import { referenceCost } from "../casscf/index.ts";
import { defineMethod, type Method } from "../method.ts";
import { addCosts, diracFockCost } from "../relativity/cost.ts";
import { gmcOptions } from "./options.ts";

export const gmcQdpt: Method = defineMethod({
  name: "gmc-qdpt",
  title: "GMC-QDPT",
  family: "Multireference correlation",
  description:
    "Second- or third-order quasidegenerate perturbation theory on any set of configurations. With spinors it gives correlated " +
    "fine structure; without them, on a complete space, it is MC-QDPT, and for one state MRMP2.",
  options: gmcOptions,
  needs: { active: "optimised", severalStates: true, frozenCore: true },
  citations: [
    {
      text: "M. Miyajima, Y. Watanabe and H. Nakano, J. Chem. Phys. 124, 044101 (2006)",
      doi: "10.1063/1.2161182",
    },
  ],
  // A general space is checked when it is known.
  estimate: (sizes, settings) =>
    settings.active?.optimize ? addCosts(diracFockCost(sizes), referenceCost(sizes, settings)) : diracFockCost(sizes),
  run: async (calculation, options) => (await import("./run.ts")).runGmcQdpt(calculation, options),
});
