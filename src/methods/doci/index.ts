import { foreseenActiveSpace } from "../casscf/cost.ts";
import { type Cost, defineMethod, type Method, type Settings, type Sizes } from "../method.ts";
import { pairingCost } from "./cost.ts";
import { type BoundOptions, boundOptions, type DociOptions, dociOptions } from "./options.ts";

const GROUND_STATES = { text: "D. R. Alcoba and others, J. Chem. Phys. 148, 024105 (2018)", doi: "10.1063/1.5008811" };

const common = {
  needs: { active: "optional", severalStates: true, frozenCore: true },
  localises: ({ orbitals }: DociOptions | BoundOptions): boolean =>
    orbitals === "seniority" || orbitals === "optimized",
  estimate: (sizes: Sizes, settings: Settings & { method?: DociOptions | BoundOptions }): Cost =>
    pairingCost(foreseenActiveSpace(sizes, settings), sizes, settings, settings.method!),
} as const;

const doci = defineMethod<DociOptions>({
  ...common,
  name: "doci",
  title: "DOCI",
  family: "Configuration interaction",
  description:
    "Configuration interaction among the determinants whose electrons are all paired. It holds most static correlation at " +
    "the square root of full CI's size, but depends strongly on the orbitals: optimise them when bonds are stretched.",
  options: dociOptions,
  citations: [GROUND_STATES],
  run: async (calculation, options) => (await import("./run.ts")).runDoci(calculation, options),
});

const bound = defineMethod<BoundOptions>({
  ...common,
  name: "v2rdm-doci",
  title: "v2RDM-DOCI",
  family: "Density matrices",
  description:
    "A rigorous lower bound to the DOCI energy, from the pairs' density matrices alone and at polynomial cost: 50 orbitals " +
    "are within reach. With 4-POS conditions it also finds excited states of small systems. It is not a bound to full CI.",
  options: boundOptions,
  citations: [
    GROUND_STATES,
    { text: "D. R. Alcoba and others, J. Chem. Phys. 154, 224104 (2021)", doi: "10.1063/5.0051793" },
  ],
  run: async (calculation, options) => (await import("./run-bound.ts")).runBound(calculation, options),
});

export const PAIRING_METHODS: Method[] = [doci, bound];
