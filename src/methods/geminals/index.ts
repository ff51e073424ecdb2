import * as z from "zod";
import { type Cost, defineMethod, type Method, type Sizes } from "../method.ts";
import { keys, maxIterations, tolerance } from "../options.ts";
import { scfCost } from "../scf/index.ts";

export const geminalSizes = z
  .array(z.int().min(2).max(30))
  .min(1)
  .optional()
  .describe("Orbitals in each geminal; by default the active orbitals are shared out equally");

export function geminalCost(sizes: Sizes): Cost {
  const { bytes, flops } = scfCost(sizes);
  return { bytes: 2 * bytes, flops: 10 * flops, advice: "" };
}

export const apsg: Method = defineMethod({
  name: "apsg",
  title: "APSG",
  family: "Configuration interaction",
  description:
    "Strongly orthogonal geminals: each active electron pair is correlated among orbitals of its own. It breaks single " +
    "bonds properly at little more than Hartree-Fock's cost. With two orbitals a pair it is GVB perfect pairing.",
  options: keys({
    name: z.literal("apsg"),
    geminals: geminalSizes,
    tolerance: tolerance(1e-6, "Norm of the orbital gradient at convergence, in hartree"),
    maxIterations: maxIterations(200),
  }),
  needs: { active: "optimised", severalStates: false, frozenCore: false },
  localises: () => true,
  citations: [
    {
      text: "A. C. Hurley, J. Lennard-Jones and J. A. Pople, Proc. R. Soc. A 220, 446 (1953)",
      doi: "10.1098/rspa.1953.0198",
    },
  ],
  estimate: geminalCost,
  run: async (calculation, options) => (await import("./run.ts")).runApsg(calculation, options),
});
