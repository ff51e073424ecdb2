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
  algorithm: z
    .enum(["auto", "interior-point", "boundary-point"])
    .default("auto")
    .describe("The semidefinite solver; auto takes the interior point up to 10,000 unknowns, and always for 4-POS"),
  tolerance: z
    .number()
    .min(1e-12)
    .max(0.1)
    .optional()
    .describe(
      "Gap and infeasibility at convergence, in hartree; by default 1e-8 for the interior point, and 1e-5 for the boundary point",
    ),
  maxIterations: z
    .int()
    .min(1)
    .optional()
    .describe("Iterations before giving up; by default 100, or 100,000 for the boundary point"),
});

export type DociOptions = z.output<typeof dociOptions>;
export type BoundOptions = z.output<typeof boundOptions>;
