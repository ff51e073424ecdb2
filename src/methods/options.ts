/** Building blocks of job schemas, and the settings that several methods share. */
import * as z from "zod";
import { nearestName } from "../compute/spelling.ts";

/** An object that refuses unknown keys, and names the nearest known one. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys") return undefined;
      const known = Object.keys(shape);
      return `unknown key "${issue.keys[0]}". Did you mean "${nearestName(issue.keys[0], known)}"?`;
    },
  });
}

export function tolerance(value: number, help: string): z.ZodDefault<z.ZodNumber> {
  return z.number().min(1e-12).max(0.1).default(value).describe(help);
}

export function maxIterations(value: number): z.ZodDefault<z.ZodInt> {
  return z.int().min(1).default(value).describe("Iterations before giving up");
}

/** The options of every stochastic method. A job that differs only in the last two goes on from saved samples. */
export function samplingOptions(targetError: number): {
  seed: z.ZodDefault<z.ZodInt>;
  targetError: z.ZodDefault<z.ZodNumber>;
  maxSamples: z.ZodDefault<z.ZodInt>;
} {
  return {
    seed: z.int().default(1).describe("Of the random numbers. One seed gives one result, on any number of threads"),
    targetError: z.number().gt(0).default(targetError).describe("Sampling stops at this standard error, in hartree"),
    maxSamples: z.int().min(2).max(100_000).default(2000).describe("Samples before giving up on that error"),
  };
}

const count = z.int().min(0);

export const scfSettings = keys({
  occupation: z
    .record(z.string(), z.union([count, z.tuple([count, count])], "expected a number of electrons, or [α, β]"))
    .optional()
    .describe('Electrons in each irrep, as a number or [α, β]: { "A1": 6 }. Irreps left out are filled by energy'),
  openShell: keys({
    electrons: count.describe("Electrons in the open shell"),
    pairs: count.describe("Its Kramers pairs"),
  })
    .optional()
    .describe("With spinors: the shell above the closed ones whose configurations are averaged"),
  stability: z
    .enum(["follow", "check", "off"])
    .default("follow")
    .describe("Look for a lower solution and move to it (follow), only report it (check), or do not look (off)"),
  tolerance: tolerance(1e-6, "Norm of the orbital gradient at convergence, in hartree"),
  maxIterations: maxIterations(150),
});

/** The choices that the method v2rdm and the active-space solver of that name share. */
export const relaxationSettings = {
  conditions: z.enum(["P", "PQ", "PQG", "PQGT1", "PQGT1T2"]),
  spin: z.enum(["ensemble", "highest-weight"]),
  algorithm: z.enum(["auto", "interior-point", "barrier", "boundary-point"]),
};

export const bondDimension = z.int().min(1).max(20_000);

/** The choices that the methods shci and cipsi share with the active-space solvers of those names. */
export const selectionSettings = {
  epsilon1: z.number().min(0).max(1),
  spinComplete: z.boolean(),
  sigma: z.number().min(1e-14).max(10),
  maxDeterminants: z.int().min(1).max(16_000_000),
};

export const broadening = z.number().min(1e-4).max(2);
export const DEFAULT_BROADENING = 0.2;

const SOLVER_KEYS: Record<string, string[]> = {
  fci: [],
  v2rdm: Object.keys(relaxationSettings),
  dmrg: ["bondDimension"],
  shci: ["epsilon1", "spinComplete"],
  cipsi: ["sigma", "maxDeterminants"],
};

const solverSettings = keys({
  name: z.enum(["fci", "dmrg", "v2rdm", "shci", "cipsi"]).default("fci"),
  bondDimension: bondDimension.optional().describe("For dmrg: the most multiplets kept at a cut (250)"),
  conditions: relaxationSettings.conditions.optional().describe("For v2rdm: as in the method of that name (PQG)"),
  spin: relaxationSettings.spin.optional().describe("For v2rdm: as in the method of that name (ensemble)"),
  algorithm: relaxationSettings.algorithm.optional().describe("For v2rdm: as in the method of that name (auto)"),
  epsilon1: selectionSettings.epsilon1.optional().describe("For shci: as in the method of that name (0.0005)"),
  spinComplete: selectionSettings.spinComplete.optional().describe("For shci: as in the method of that name (false)"),
  sigma: selectionSettings.sigma.optional().describe("For cipsi: as in the method of that name (0.0005)"),
  maxDeterminants: selectionSettings.maxDeterminants
    .optional()
    .describe("For cipsi: as in the method of that name (20000)"),
}).refine(({ name, ...rest }) => Object.keys(rest).every((key) => SOLVER_KEYS[name].includes(key)), {
  error: ({ input }) =>
    SOLVER_KEYS[(input as { name: string }).name].length > 0
      ? "an option belongs to another solver"
      : "the solver fci has no options",
});

export const activeSettings = keys({
  electrons: z.int().min(1).optional().describe("Active electrons"),
  orbitals: z.int().min(1).optional().describe("Active orbitals; alone, those around the Fermi level"),
  irreps: z.record(z.string(), count).optional().describe('Active orbitals in each irrep: { "A1": 2, "B2": 2 }'),
  indices: z.array(z.int().min(1)).min(1).optional().describe("The active orbitals by number, counted from 1"),
  avas: z.array(z.string()).min(1).optional().describe('Atomic orbitals that the active space should span: ["C 2pz"]'),
  avasThreshold: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe("Least weight of those atomic orbitals in an active orbital (0.2)"),
  occupations: z
    .tuple([z.number().min(0), z.number().max(2)])
    .optional()
    .describe("Take the starting orbitals whose occupations lie in this range: [0.02, 1.98]"),
  inactive: z
    .array(z.int().min(1))
    .optional()
    .describe('With "indices": the inactive orbitals by number; by default the lowest of the rest'),
  start: z
    .enum(["hf", "mp2", "localized", "floating", "file"])
    .optional()
    .describe(
      "The orbitals to choose among: Hartree-Fock (the default), MP2 natural, Pipek-Mezey, floating-occupation, or those of the job's file (the default if it has any)",
    ),
  broadening: broadening
    .optional()
    .describe(`For floating occupations: each level's width, in hartree (${DEFAULT_BROADENING})`),
  optimize: z.boolean().optional().describe("Optimise the orbitals; false keeps the starting ones"),
  solver: solverSettings.prefault({}).describe("What solves the active space"),
});

export const stateSettings = keys({
  count: z.int().min(1).max(200).default(1).describe("States to find, all of the molecule's multiplicity"),
  weights: z.array(z.number().min(0)).optional().describe("Each state's weight in the average; equal by default"),
  irrep: z.string().optional().describe("The irrep of the states; by default the lowest of any"),
  target: z.int().min(1).default(1).describe("The state whose energy is the result, counted from 1"),
});

export type ScfSettings = z.output<typeof scfSettings>;
export type ActiveSettings = z.output<typeof activeSettings>;
export type StateSettings = z.output<typeof stateSettings> & { weights: number[] };
