import { foreseenActiveSpace } from "../casscf/cost.ts";
import { defineMethod, type Method } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { selectedCost } from "./cost.ts";
import { cipsiOptions, type SelectedOptions, shciOptions } from "./options.ts";

const common: Pick<Method<SelectedOptions>, "family" | "needs" | "estimate" | "run"> = {
  family: "Configuration interaction",
  needs: { active: "optional", severalStates: true, frozenCore: true },
  estimate(sizes, settings) {
    const scf = scfCost(sizes);
    const own = selectedCost(foreseenActiveSpace(sizes, settings), sizes, settings, settings.method!);
    return { ...own, bytes: Math.max(scf.bytes, own.bytes), flops: scf.flops + own.flops };
  },
  run: async (calculation, options) => (await import("./run.ts")).runSelected(calculation, options),
};

const shci = defineMethod<SelectedOptions>({
  ...common,
  name: "shci",
  title: "SHCI",
  description:
    "Semistochastic heat-bath CI comes near full CI in 30 to 100 orbitals. It keeps only the determinants that matter, " +
    "and adds the rest by perturbation theory, with an error bar. A smaller epsilon1 is closer and slower.",
  samples: (options) => options.name === "shci" && options.perturbation.endsWith("stochastic"),
  options: shciOptions,
  citations: [
    {
      text: "S. Sharma, A. A. Holmes, G. Jeanmairet, A. Alavi and C. J. Umrigar, J. Chem. Theory Comput. 13, 1595 (2017)",
      doi: "10.1021/acs.jctc.6b01028",
    },
  ],
});

const cipsi = defineMethod<SelectedOptions>({
  ...common,
  name: "cipsi",
  title: "CIPSI",
  description:
    "Selected CI that picks determinants by perturbation theory, until every state is described equally well. Use it " +
    "for excitation energies without choosing an active space.",
  options: cipsiOptions,
  citations: [
    { text: "B. Mennucci, A. Toniolo and C. Cappelli, J. Chem. Phys. 111, 7197 (1999)", doi: "10.1063/1.480048" },
  ],
});

export const SELECTED_METHODS: Method[] = [shci, cipsi];
