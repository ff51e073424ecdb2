import { type Calculation, defineMethod, type Method, type MethodOutput } from "../method.ts";
import { interactionCost } from "./cost.ts";
import { completeFragments } from "./fragments.ts";
import { dispersionOptions, type InteractionOptions, saptOptions } from "./options.ts";

const common = {
  family: "Interactions",
  needs: { active: "no", severalStates: false, frozenCore: false } as const,
  localises: ({ fragments = [] }: InteractionOptions): boolean =>
    fragments.some(({ active }) => active?.start === "localized"),
  complete: completeFragments,
  estimate: interactionCost,
  run: async (calculation: Calculation, options: InteractionOptions): Promise<MethodOutput> =>
    (await import("./run.ts")).runInteraction(calculation, options),
};

const choleskyDispersion = {
  text: "M. Hapka, A. Krzemińska, M. Modrzejewski, M. Przybytek and K. Pernal, arXiv:2306.01547 (2023)",
  doi: "10.48550/arXiv.2306.01547",
};

const dispersion = defineMethod({
  ...common,
  name: "dispersion",
  title: "Dispersion",
  description:
    "The second-order dispersion between two molecules, each Hartree-Fock or CASSCF and in its ground or an excited " +
    "state, with maps of where it comes from, polarisabilities and C6. It needs diffuse functions.",
  options: dispersionOptions,
  citations: [choleskyDispersion],
});

const sapt = defineMethod({
  ...common,
  name: "sapt",
  title: "SAPT",
  description:
    "Why two molecules bind: their interaction energy as electrostatics, exchange, induction and dispersion, by " +
    "symmetry-adapted perturbation theory. Each may be Hartree-Fock or CASSCF, and in its ground or an excited state.",
  options: saptOptions,
  citations: [
    {
      text: "M. Hapka, M. Przybytek and K. Pernal, J. Chem. Theory Comput. 17, 5538 (2021)",
      doi: "10.1021/acs.jctc.1c00344",
    },
    choleskyDispersion,
  ],
});

export const INTERACTION_METHODS: Method[] = [dispersion, sapt];
