import * as z from "zod";
import { ResolventError } from "../../compute/errors.ts";
import { type Cost, defineMethod, type Method, type Settings, type Sizes } from "../method.ts";
import { keys, maxIterations, tolerance } from "../options.ts";
import { scfCost } from "../scf/index.ts";

/** Four-index arrays that are alive at once, K⁶ products in one slope, and slopes in a typical flow. */
const ARRAYS = 48;
const PRODUCTS = 26;
const SLOPES = 1500;

function estimate(sizes: Sizes, { frozenCore }: Settings): Cost {
  if (sizes.multiplicity !== 1) {
    throw new ResolventError(
      `GHV starts from a closed shell, so it needs a singlet; the multiplicity is ${sizes.multiplicity}. Use cisd or casscf.`,
    );
  }
  const orbitals = sizes.functions - frozenCore;
  const scf = scfCost(sizes);
  return {
    bytes: Math.max(scf.bytes, 8 * ARRAYS * orbitals ** 4),
    flops: scf.flops + SLOPES * (2 * PRODUCTS * orbitals ** 6 + 2e7),
    advice: `GHV holds dozens of four-index arrays over its ${orbitals} orbitals. Try a smaller basis; about 25 orbitals are practical.`,
  };
}

const ghv = defineMethod({
  name: "ghv",
  title: "GHV",
  family: "Density matrices",
  description:
    "Solves the G-particle-hole hypervirial equation for the two-electron density matrix, with no wave function. For " +
    "closed shells near equilibrium it is about as accurate as CCSD. It is not variational. Freezing the core speeds it up greatly.",
  options: keys({
    name: z.literal("ghv"),
    stop: z
      .enum(["1-cse", "ghv"])
      .default("1-cse")
      .describe("Read the energy at the least error of the first-order contracted Schrödinger equation, or of GHV"),
    integrator: z.enum(["fehlberg", "euler"]).default("fehlberg").describe("Adaptive steps in λ, or fixed ones"),
    cumulant: z
      .enum(["opposite-spin", "full", "none"])
      .default("opposite-spin")
      .describe("The spin blocks of the Nakatsuji-Yasuda three-body cumulant that are kept"),
    step: z.number().min(1e-7).max(1).default(1e-3).describe("Euler's step in λ, or Fehlberg's first"),
    tolerance: tolerance(1e-4, "Fehlberg's largest error in the density matrix for a unit of λ"),
    maxLambda: z.number().positive().default(200).describe("The λ at which to give up"),
    maxIterations: maxIterations(50_000),
    compareMethods: z
      .boolean()
      .default(true)
      .describe("Also run MP2, CISD and, up to two million determinants, full CI"),
  }),
  needs: { active: "no", severalStates: false, frozenCore: true },
  citations: [
    {
      text: "D. R. Alcoba, L. M. Tel, E. Pérez-Romero and C. Valdemoro, Int. J. Quantum Chem. (2010)",
      doi: "10.1002/qua.22458",
    },
  ],
  estimate,
  run: async (calculation, options) => (await import("./run.ts")).runGhv(calculation, options),
});

export const HYPERVIRIAL_METHODS: Method[] = [ghv];
