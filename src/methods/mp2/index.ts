import * as z from "zod";
import { type Cost, defineMethod, type Method, type Sizes } from "../method.ts";
import { keys } from "../options.ts";
import { scfCost } from "../scf/index.ts";

export function mp2Cost(sizes: Sizes, frozenCore: number): Cost {
  const spins = sizes.multiplicity === 1 ? 1 : 2;
  const pairs = (sizes.electrons / 2 - frozenCore) * (sizes.functions - sizes.electrons / 2);
  const scf = scfCost(sizes, spins);
  return {
    bytes: Math.max(scf.bytes, 8 * pairs * (spins * sizes.choleskyVectors + 5 * sizes.functions)),
    flops: scf.flops + 2 * spins ** 2 * pairs ** 2 * (sizes.choleskyVectors + 2 * sizes.functions),
    advice: "Freezing the core orbitals with frozenCore also helps.",
  };
}

export const mp2: Method = defineMethod({
  name: "mp2",
  title: "MP2",
  family: "Single reference",
  description:
    "Second-order Møller-Plesset theory: the cheapest account of correlation, sound near equilibrium when one " +
    "determinant dominates. Its natural occupations show which orbitals belong in an active space.",
  options: keys({
    name: z.literal("mp2"),
    reference: z.enum(["hf", "uhf"]).default("hf").describe("The determinant to start from: RHF or ROHF (hf), or UHF"),
  }),
  needs: { active: "no", severalStates: false, frozenCore: true },
  citations: [
    { text: "C. Møller and M. S. Plesset, Phys. Rev. 46, 618 (1934)", doi: "10.1103/PhysRev.46.618" },
    { text: "P. J. Knowles and others, Chem. Phys. Lett. 186, 130 (1991)", doi: "10.1016/S0009-2614(91)85118-G" },
  ],
  estimate: (sizes, { frozenCore }) => mp2Cost(sizes, frozenCore),
  run: async (calculation, { reference }) =>
    (await import("./run.ts")).runMp2(calculation, reference === "hf" ? "restricted" : "unrestricted"),
});
