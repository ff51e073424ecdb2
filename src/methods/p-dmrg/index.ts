import { foreseenActiveSpace } from "../casscf/cost.ts";
import { defineMethod, type Method } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { perturbativeCost } from "./cost.ts";
import { type PerturbativeOptions, perturbativeOptions } from "./options.ts";

export const perturbativeDmrg: Method = defineMethod<PerturbativeOptions>({
  name: "p-dmrg",
  title: "Perturbative DMRG",
  family: "Tensor networks",
  description:
    "A cheap DMRG state, corrected to second order within the same orbitals. It comes near full CI in large spaces " +
    "where many orbitals are only weakly correlated, and DMRG alone converges slowly. The energy is not an upper bound.",
  options: perturbativeOptions,
  needs: { active: "optional", severalStates: false, frozenCore: true },
  localises: ({ orbitals }) => orbitals === "localized",
  samples: ({ secondOrder }) => secondOrder === "stochastic",
  citations: [
    {
      subject: "The stochastic correction",
      text: "S. Guo, Z. Li and G. K.-L. Chan, J. Chem. Phys. 148, 221104 (2018)",
      doi: "10.1063/1.5031140",
    },
    {
      subject: "The deterministic correction",
      text: "S. Guo, Z. Li and G. K.-L. Chan, J. Chem. Theory Comput. 14, 4063 (2018)",
      doi: "10.1021/acs.jctc.8b00273",
    },
  ],
  estimate(sizes, settings) {
    const [scf, own] = [
      scfCost(sizes),
      perturbativeCost(foreseenActiveSpace(sizes, settings), sizes, settings, settings.method!),
    ];
    return { ...own, bytes: Math.max(scf.bytes, own.bytes), flops: scf.flops + own.flops };
  },
  run: async (calculation, options) => (await import("./run.ts")).runPerturbative(calculation, options),
});
