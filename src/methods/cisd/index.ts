import * as z from "zod";
import { defineMethod, type Method } from "../method.ts";
import { keys, maxIterations, tolerance } from "../options.ts";
import { cisdCost } from "./cost.ts";

export const cisd: Method = defineMethod({
  name: "cisd",
  title: "CISD",
  family: "Single reference",
  description:
    "Configuration interaction among the single and double excitations of the Hartree-Fock determinant. Its energy is " +
    "an upper bound, exact for two electrons, but it recovers less of the correlation the larger the molecule.",
  options: keys({
    name: z.literal("cisd"),
    tolerance: tolerance(1e-5, "Norm of each state's residual at convergence, in hartree"),
    maxIterations: maxIterations(200),
  }),
  needs: { active: "no", severalStates: true, frozenCore: true },
  citations: [
    {
      text: "C. D. Sherrill and H. F. Schaefer, Adv. Quantum Chem. 34, 143 (1999)",
      doi: "10.1016/S0065-3276(08)60532-8",
    },
  ],
  estimate: cisdCost,
  run: async (calculation, options) => (await import("./run.ts")).runCisd(calculation, options),
});
