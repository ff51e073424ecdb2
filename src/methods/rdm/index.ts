import { foreseenActiveSpace } from "../casscf/cost.ts";
import { type Cost, defineMethod, type Method, type Settings, type Sizes } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { atomicCost, foreseenShells, molecularCost } from "./cost.ts";
import { type RdmOptions, rdmOptions, usesHighestWeight } from "./options.ts";

/** The settings are the whole job, so they hold the method's options too. */
function estimate(sizes: Sizes, settings: Settings & { method?: unknown }): Cost {
  const options = rdmOptions.parse(settings.method ?? { name: "v2rdm" });
  const { multiplicity, functions, irreps } = sizes;
  const isHighestWeight = usesHighestWeight(options, multiplicity);
  const own = options.atomic
    ? atomicCost({ shells: foreseenShells(functions), isHighestWeight }, options)
    : molecularCost(foreseenActiveSpace(sizes, settings).orbitals, irreps, multiplicity, options);
  const scf = scfCost(sizes);
  const runs = 1 + (options.nuclearCharges?.length ?? 0);
  return { ...own, bytes: Math.max(own.bytes, scf.bytes), flops: runs * (own.flops + scf.flops) };
}

const v2rdm = defineMethod<RdmOptions>({
  name: "v2rdm",
  title: "Variational 2-RDM",
  family: "Density matrices",
  description:
    "Minimises the energy over two-electron density matrices, with no wave function, and so gives a lower bound to full CI. " +
    "Its cost is polynomial, and broken bonds do not trouble it. It suits about 25 orbitals at most, or 55 in an atom.",
  options: rdmOptions,
  needs: { active: "optional", severalStates: false, frozenCore: true },
  citations: [
    {
      text: "B. Verstichel, H. van Aggelen, D. Van Neck, P. W. Ayers and P. Bultinck, Phys. Rev. A 80, 032508 (2009)",
      doi: "10.1103/PhysRevA.80.032508",
    },
  ],
  estimate,
  run: async (calculation, options) => (await import("./run.ts")).runRdm(calculation, options),
});

export const RDM_METHODS: Method[] = [v2rdm];
