import { foreseenActiveSpace } from "../casscf/cost.ts";
import { defineMethod, type Method } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { hilbertCost } from "./cost.ts";
import { type HilbertOptions, hilbertOptions } from "./options.ts";

export const hilbertSpaceMps: Method = defineMethod<HilbertOptions>({
  name: "hs-mps",
  title: "Hilbert-space MPS",
  family: "Tensor networks",
  description:
    "A matrix product state with one tensor for each electron or hole, where DMRG has one for each orbital. It can stay " +
    "within CISD, MRCISD or another CI space, and is exact for CISD at a small bond dimension. DMRG is faster.",
  options: hilbertOptions,
  needs: { active: "optional", severalStates: true, frozenCore: true },
  citations: [{ text: "Z. Li and G. K.-L. Chan, J. Chem. Phys. 144, 084103 (2016)", doi: "10.1063/1.4942174" }],
  estimate(sizes, settings) {
    const [scf, own] = [
      scfCost(sizes),
      hilbertCost(foreseenActiveSpace(sizes, settings), sizes, settings, settings.method!),
    ];
    return { ...own, bytes: Math.max(scf.bytes, own.bytes), flops: scf.flops + own.flops };
  },
  run: async (calculation, options) => (await import("./run.ts")).runHilbert(calculation, options),
});
