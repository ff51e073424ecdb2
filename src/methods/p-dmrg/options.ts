import * as z from "zod";
import { dmrgOptions } from "../dmrg/options.ts";
import { bondDimension, keys, samplingOptions } from "../options.ts";

const { orbitals, order } = dmrgOptions.shape;

export const perturbativeOptions = keys({
  name: z.literal("p-dmrg"),
  bondDimension: bondDimension.default(100).describe("M0, the most multiplets at a cut of the zeroth-order state"),
  secondOrder: z
    .enum(["stochastic", "deterministic"])
    .default("stochastic")
    .describe("Sample the second order over determinants, or minimise it over a first-order matrix product state"),
  firstOrderDimension: bondDimension
    .optional()
    .describe("M1, that of the state that is sampled or of each first-order state (8 times bondDimension)"),
  lambda: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe(
      "Moves E0 from the DMRG energy (0) to the mean of the diagonal (1). 0.5 suits hard cases; 1 invites intruders",
    ),
  partitioning: z
    .enum(["auto", "spin-free", "epstein-nesbet"])
    .default("auto")
    .describe(
      "H0 keeps each orbital's occupation, or each determinant. auto is epstein-nesbet for the stochastic correction, and otherwise spin-free",
    ),
  firstOrderStates: z
    .int()
    .min(1)
    .max(20)
    .default(1)
    .describe("Deterministic: the first order is a sum of so many states"),
  extrapolate: z
    .boolean()
    .default(false)
    .describe("Repeat with two smaller M0 and extrapolate to no correction, beside DMRG's own extrapolation"),
  casscfElectrons: z
    .int()
    .min(1)
    .optional()
    .describe("With casscfOrbitals: a small CASSCF that first gives the orbitals"),
  casscfOrbitals: z.int().min(1).optional().describe("The active orbitals of that CASSCF"),
  orbitals,
  order,
  ...samplingOptions(1e-4),
  draws: z.int().min(1).max(100_000).default(500).describe("Determinants drawn for each sample"),
  exactDeterminants: z
    .int()
    .min(1)
    .max(1_000_000)
    .default(2000)
    .describe("So many leading determinants of each state are summed exactly, and only the rest are sampled"),
  estimator: z
    .enum(["exact", "compressed"])
    .default("exact")
    .describe("Weigh each determinant by its true coupling, or take the sampled state for H Ψ0, which errs upwards"),
  couplings: z
    .enum(["mpo", "determinants"])
    .default("mpo")
    .describe("Find ⟨D|H|Ψ0⟩ by contracting the MPO, or more slowly as a sum over the determinants connected to D"),
})
  .refine((own) => own.secondOrder !== "stochastic" || own.partitioning !== "spin-free", {
    error:
      'the stochastic correction needs a diagonal H0. Use "partitioning": "epstein-nesbet", or "secondOrder": "deterministic"',
  })
  .refine((own) => (own.casscfElectrons === undefined) === (own.casscfOrbitals === undefined), {
    error: "casscfElectrons and casscfOrbitals go together",
  });

export type PerturbativeOptions = z.output<typeof perturbativeOptions>;

export function firstOrderDimensionOf(
  options: Pick<PerturbativeOptions, "bondDimension" | "firstOrderDimension">,
): number {
  return options.firstOrderDimension ?? 8 * options.bondDimension;
}
