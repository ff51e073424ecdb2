import * as z from "zod";
import { keys, maxIterations, tolerance } from "../options.ts";

export const gmcOptions = keys({
  name: z.literal("gmc-qdpt"),
  space: z
    .enum(["complete", "selected", "parents", "singles", "doubles"])
    .default("complete")
    .describe(
      "The reference configurations: all of the active space, those that matter in it, or the parents alone, with their singles, or with singles and doubles",
    ),
  threshold: z.number().gt(0).lt(1).default(1e-4).describe("For a selected space: the least coefficient in any state"),
  parents: z
    .array(z.string().regex(/^[012]+$/, 'expected occupations such as "2200"'))
    .min(1)
    .optional()
    .describe(
      'Occupations of the active orbitals or pairs, such as ["2200", "2110"]; by default those of Hartree-Fock',
    ),
  partitioning: z
    .enum(["average", "state", "scf"])
    .default("average")
    .describe(
      "The one-electron energies: from the states' mean density, from each level's own, or of the starting set",
    ),
  avoidance: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe("Against intruders, each denominator Δ becomes Δ + this/Δ; in hartree², usually 0.02"),
  order: z.int().min(1).max(3).default(2).describe("1 stops at the configuration interaction; 3 is for small problems"),
  form: z
    .enum(["determinants", "particles", "holes"])
    .default("determinants")
    .describe(
      "How the second order is summed: over determinants, or by diagrams for the active electrons or the active holes",
    ),
  screening: z
    .number()
    .min(0)
    .max(1e-4)
    .default(1e-9)
    .describe("For diagrams: a coupling coefficient times its determinant's coefficient may be dropped below this"),
  tolerance: tolerance(1e-6, "Norm of each reference state's residual at convergence, in hartree"),
  maxIterations: maxIterations(300),
}).refine(
  ({ space, parents }) => !parents || (space !== "complete" && space !== "selected"),
  '"parents" goes with the space "parents", "singles" or "doubles"',
);

export type GmcOptions = z.output<typeof gmcOptions>;
