import * as z from "zod";
import { bondDimension, keys, maxIterations, tolerance } from "../options.ts";

const energy = z.number().min(-1e7).max(1e7);

/** Both methods solve (z - H) x = b by sweeps. */
const linearSweeps = {
  relative: z.boolean().default(false).describe("Count the window or the shift from the ground state, not from zero"),
  bondDimension: bondDimension.default(50).describe("The most states kept at a cut, or multiplets for electrons"),
  sweeps: z
    .enum(["auto", "one-site", "two-site"])
    .default("auto")
    .describe(
      "The kind of sweep that solves a linear system. auto takes one site, with subspace expansion, for a force field and two for electrons",
    ),
  maxSweeps: z.int().min(1).max(1000).default(5).describe("The most sweeps for one linear system"),
  overlapTolerance: tolerance(1e-6, "Those sweeps stop once one of them changes the solution by this 1 - |overlap|"),
  gmresSteps: z.int().min(1).max(1000).default(30).describe("The most steps of GMRES on one site"),
  gmresReduction: tolerance(0.03, "GMRES stops once the residual has fallen to this share"),
  tolerance: tolerance(
    1e-7,
    "Change of each level between iterations at convergence, in hartree (1e-7 is 0.02 cm⁻¹), unless truncation moves it more",
  ),
  seed: z.int().default(1).describe("Of the random states, and of the sampling that assigns the levels"),
};

export const feastOptions = keys({
  name: z.literal("dmrg-feast"),
  window: z
    .array(energy)
    .min(2, "expected the two ends of the window")
    .max(101)
    .refine((edges) => edges.every((edge, k) => k === 0 || edge > edges[k - 1]), "expected ascending energies")
    .optional()
    .describe("Its two ends, in hartree, or in cm⁻¹ for a force field. Further edges cut it into independent windows"),
  follow: z
    .string()
    .optional()
    .describe("For a force field, in place of a window: a level to search for in stages, such as v11 or 2v1+v3"),
  ...linearSweeps,
  points: z.int().min(2).max(32).default(8).describe("Gauss-Legendre points on the upper half of the contour"),
  guesses: z
    .enum(["harmonic", "random"])
    .default("harmonic")
    .describe("For a force field: start from the harmonic states that should end in the window, or from probes alone"),
  probes: z
    .int()
    .min(0)
    .max(64)
    .default(1)
    .describe("Random states in each search for levels that are still missing. With 0 there is no such search"),
  maxDeviation: z
    .number()
    .gt(0)
    .optional()
    .describe("Reject a root whose √(⟨H²⟩ - ⟨H⟩²) is larger, in the window's unit. Truncation alone adds to it"),
  maxIterations: maxIterations(30),
});

export const inverseOptions = keys({
  name: z.literal("dmrg-ip"),
  shift: energy
    .optional()
    .describe("The energy to look near, in hartree, or in cm⁻¹ for a force field, where it defaults to the start's"),
  start: z
    .string()
    .optional()
    .describe(
      "Quanta such as 2v1+v3, or occupations such as 2110. By default the harmonic state nearest the shift, or random electronic states",
    ),
  algorithm: z
    .enum(["inverse-iteration", "root-homing"])
    .default("inverse-iteration")
    .describe("Go to the level nearest the shift, or keep to the start's character by shift-and-invert sweeps"),
  ...linearSweeps,
  maxIterations: maxIterations(40),
});

export type FeastOptions = z.output<typeof feastOptions>;
export type InverseOptions = z.output<typeof inverseOptions>;
export type LevelOptions = FeastOptions | InverseOptions;
