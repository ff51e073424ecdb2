import { foreseenActiveSpace } from "../casscf/cost.ts";
import { defineMethod, type Method } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { dmrgCost } from "./cost.ts";
import { checkDynamicDimension, type DmrgOptions, dmrgOptions } from "./options.ts";

export const dmrg: Method = defineMethod<DmrgOptions>({
  name: "dmrg",
  title: "DMRG",
  family: "Tensor networks",
  description:
    "Full CI compressed into a matrix product state, for active spaces of 15 to 40 orbitals. The energy is an upper " +
    "bound that falls as the bond dimension rises, fastest for chains and π systems. It also gives the lowest levels of a force field.",
  options: dmrgOptions,
  needs: { active: "optional", severalStates: true, frozenCore: true },
  localises: ({ orbitals }) => orbitals === "localized",
  citations: [
    {
      text: "S. Keller, M. Dolfi, M. Troyer and M. Reiher, J. Chem. Phys. 143, 244118 (2015)",
      doi: "10.1063/1.4939000",
    },
  ],
  estimate(sizes, settings) {
    checkDynamicDimension(settings.method!);
    const [scf, own] = [
      scfCost(sizes),
      dmrgCost(foreseenActiveSpace(sizes, settings), sizes, settings, settings.method!),
    ];
    return { ...own, bytes: Math.max(scf.bytes, own.bytes), flops: scf.flops + own.flops };
  },
  run: async (calculation, options) => (await import("./run.ts")).runDmrg(calculation, options),
});
