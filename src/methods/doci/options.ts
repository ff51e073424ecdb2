import * as z from "zod";
import { keys, maxIterations, tolerance } from "../options.ts";
import { CONDITIONS, ORBITAL_CHOICES } from "./result.ts";

const orbitals = z
  .enum(ORBITAL_CHOICES)
  .default("canonical")
  .describe(
    "The orbitals that hold the pairs: the starting ones, full CI's natural ones, those of least full CI seniority, or those of least DOCI energy",
  );

export const dociOptions = keys({
  name: z.literal("doci"),
  orbitals,
  tolerance: tolerance(1e-6, "Norm of each state's residual at convergence, in hartree"),
  maxIterations: maxIterations(300),
});

export const boundOptions = keys({
  name: z.literal("v2rdm-doci"),
  conditions: z
    .enum(CONDITIONS)
    .default("PQG")
    .describe("The N-representability conditions; excited states need 4-POS"),
  orbitals,
  compare: z
    .enum(["exact", "all", "none"])
    .default("exact")
    .describe("Also run exact DOCI, up to a million determinants (exact), and the weaker sets of conditions too (all)"),
  extraBlocks: z
    .boolean()
    .default(true)
    .describe("4-POS: keep the two largest blocks that move one pair, which the paper leaves out"),
  lambdaPoints: z
    .int()
    .min(0)
    .max(1000)
    .default(0)
    .describe("4-POS: evenly spaced samples of f(λ), beyond those of the search for states"),
  lambdaFrom: z.number().optional().describe("4-POS: the first of those λ; by default just below the lowest state"),
  lambdaTo: z.number().optional().describe("4-POS: the last; by default just above the highest state asked for"),
  tolerance: tolerance(1e-8, "The duality gap at convergence, in hartree"),
  maxIterations: maxIterations(100),
});

export type DociOptions = z.output<typeof dociOptions>;
export type BoundOptions = z.output<typeof boundOptions>;
