import { foreseenActiveSpace } from "../casscf/cost.ts";
import { dmrgCost } from "../dmrg/cost.ts";
import { defineMethod, type Method } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { sweepsPerIrrep } from "./cost.ts";
import { feastOptions, inverseOptions, type LevelOptions } from "./options.ts";

/** What `dmrgCost` counts for one irrep, in sweeps of a linear system. */
const SWEEPS_OF_DMRG = 8;

const shared: Omit<Method<LevelOptions>, "name" | "title" | "description" | "options"> = {
  family: "Tensor networks",
  needs: { active: "optional", severalStates: false, frozenCore: true },
  citations: [
    {
      text: "A. Baiardi, A. K. Kelemen and M. Reiher, J. Chem. Theory Comput. 18, 415 (2022)",
      doi: "10.1021/acs.jctc.1c00984",
    },
  ],
  estimate(sizes, settings) {
    const options = settings.method!;
    const own = dmrgCost(foreseenActiveSpace(sizes, settings), sizes, settings, { ...options, spin: "su2" });
    const scf = scfCost(sizes);
    const flops = scf.flops + own.flops * (1 + sweepsPerIrrep(options) / SWEEPS_OF_DMRG);
    return { ...own, bytes: Math.max(scf.bytes, 2 * own.bytes), flops };
  },
  run: async (calculation, options) => (await import("./electronic.ts")).runElectronicLevels(calculation, options),
};

export const LEVEL_METHODS: Method[] = [
  defineMethod<LevelOptions>({
    ...shared,
    name: "dmrg-feast",
    title: "DMRG[FEAST]",
    description:
      "Every vibrational or electronic state in a window of energy, without those below it. A contour integral " +
      "filters matrix product states down to the window. Keep it narrow enough for a few levels of each irrep.",
    options: feastOptions,
  }),
  defineMethod<LevelOptions>({
    ...shared,
    name: "dmrg-ip",
    title: "DMRG[IP]",
    description:
      "The one vibrational or electronic state nearest to a given energy, by inverse iteration. It is cheaper than " +
      "DMRG[FEAST], but stalls if two levels lie equally far from the shift.",
    options: inverseOptions,
  }),
];
