import * as z from "zod";
import { bondDimension, keys, tolerance } from "../options.ts";

export const hilbertOptions = keys({
  name: z.literal("hs-mps"),
  bondDimension: bondDimension.default(100).describe("The most states kept between two particles"),
  form: z
    .enum(["particle", "hole"])
    .default("particle")
    .describe("One tensor for each electron, or for each empty spin orbital"),
  manifold: z
    .enum(["fci", "hf", "cis", "doubles", "cisd", "cisdt", "cisdtq", "cas", "mrcisd", "doci"])
    .default("fci")
    .describe("The CI space that the state is kept within. doubles leaves out the reference"),
  referenceElectrons: z
    .int()
    .min(1)
    .optional()
    .describe("For cas and mrcisd: the electrons of the complete space around the Fermi level"),
  referenceOrbitals: z.int().min(1).optional().describe("For cas and mrcisd: its orbitals"),
  compare: z
    .boolean()
    .default(false)
    .describe("Also run ordinary DMRG at the same bond dimensions, and truncated and full CI where they are small"),
  spinPenalty: z
    .number()
    .min(0)
    .max(100)
    .default(0.25)
    .describe("This times S₋S₊, in hartree, keeps states of higher spin away. With 0 they count too"),
  noise: z.number().min(0).max(0.01).default(1e-4).describe("The most noise while the bond dimension grows"),
  tolerance: tolerance(
    1e-7,
    "Fall of the energy in a round trip at convergence, or half the discarded weight if that is more",
  ),
  maxSweeps: z.int().min(2).default(30).describe("Round trips at the full bond dimension before giving up"),
}).refine(
  ({ manifold, referenceElectrons, referenceOrbitals }) =>
    [referenceElectrons, referenceOrbitals].every(
      (own) => (own !== undefined) === ["cas", "mrcisd"].includes(manifold),
    ),
  { error: "the manifolds cas and mrcisd need referenceElectrons and referenceOrbitals, and no other takes them" },
);

export type HilbertOptions = z.output<typeof hilbertOptions>;
