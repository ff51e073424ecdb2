import * as z from "zod";
import {
  type ActiveSettings,
  broadening,
  DEFAULT_BROADENING,
  keys,
  maxIterations,
  samplingOptions,
  selectionSettings,
  tolerance,
} from "../options.ts";

const threshold = z.number().min(0).max(1);

const shared = {
  orbitals: z
    .enum(["auto", "hf", "mp2", "floating"])
    .default("auto")
    .describe(
      "Hartree-Fock, MP2 natural or floating-occupation orbitals; auto takes active.start, or the file's, or Hartree-Fock",
    ),
  broadening: broadening
    .default(DEFAULT_BROADENING)
    .describe("For floating occupations: each level's width, in hartree"),
  naturalOrbitals: z
    .boolean()
    .default(false)
    .describe("Select roughly first, and start again in that state's natural orbitals"),
  extrapolate: z
    .boolean()
    .default(false)
    .describe("Find the second order of three smaller spaces too, and extrapolate to full CI"),
  tolerance: tolerance(1e-5, "Norm of each state's residual at convergence, in hartree"),
  maxIterations: maxIterations(300),
};

export const shciOptions = keys({
  name: z.literal("shci"),
  epsilon1: selectionSettings.epsilon1
    .default(5e-4)
    .describe("A determinant is selected if |H c| from a selected one exceeds this, in hartree"),
  epsilon2: threshold.default(1e-8).describe("Second order keeps the terms with |H c| above this, in hartree"),
  perturbation: z
    .enum(["semistochastic", "stochastic", "deterministic", "none"])
    .default("semistochastic")
    .describe("Sum the large second-order terms and sample the rest, sample all, sum all, or leave them out"),
  epsilon2Deterministic: threshold
    .optional()
    .describe("Semistochastic: terms above this are summed; by default epsilon1 / 100"),
  draws: z.int().min(2).max(1_000_000).default(400).describe("Determinants drawn for each sample"),
  ...samplingOptions(5e-5),
  schedule: z
    .array(threshold)
    .optional()
    .describe("Looser values of epsilon1 to pass through; by default, halving from 0.02"),
  growth: z.number().min(0).max(1).default(0.01).describe("Selection ends when a step adds less than this share"),
  maxSteps: z.int().min(1).default(20).describe("The most steps of selection at each threshold"),
  spinComplete: selectionSettings.spinComplete
    .default(false)
    .describe("Always select whole configurations, which makes spin exact; otherwise only if a state loses its spin"),
  ...shared,
})
  .refine(
    ({ schedule = [], epsilon1 }) => schedule.every((value, index) => value > (schedule[index + 1] ?? epsilon1)),
    {
      error: 'the "schedule" must fall, and stay above "epsilon1"',
    },
  )
  .refine(({ extrapolate, perturbation }) => !extrapolate || perturbation !== "none", {
    error: '"extrapolate" needs the second-order energy, so "perturbation" cannot be "none"',
  });

export const cipsiOptions = keys({
  name: z.literal("cipsi"),
  sigma: selectionSettings.sigma
    .default(5e-4)
    .describe("Selection aims at this squared norm of each state's first-order function"),
  maxDeterminants: selectionSettings.maxDeterminants
    .default(20_000)
    .describe("Selection stops short of that aim at this many determinants in an irrep"),
  partition: z
    .enum(["en", "mp"])
    .default("en")
    .describe("Epstein-Nesbet or barycentric Møller-Plesset, for selection and the energy. Both are reported"),
  epsilon2: threshold.default(5e-7).describe("Second order keeps the terms with |H c| above this, in hartree"),
  firstOrderDensities: z
    .boolean()
    .default(false)
    .describe("Correct densities, dipoles and oscillator strengths to first order"),
  maxSteps: z.int().min(0).default(30).describe("The most steps of selection"),
  ...shared,
});

export type ShciOptions = z.output<typeof shciOptions>;
export type CipsiOptions = z.output<typeof cipsiOptions>;
export type SelectedOptions = ShciOptions | CipsiOptions;

/** The threshold of the terms that are summed exactly: Infinity if none are. */
export function summedAbove(options: SelectedOptions): number {
  if (options.name === "cipsi" || options.perturbation === "deterministic") return options.epsilon2;
  if (options.perturbation !== "semistochastic") return Infinity;
  return Math.max(options.epsilon2, options.epsilon2Deterministic ?? options.epsilon1 / 100);
}

/** The options of `active.solver`, with the method's defaults. Its second order is only a gauge, and is not sampled. */
export function asSelectedSolver(solver: ActiveSettings["solver"]): SelectedOptions {
  if (solver.name === "cipsi") return cipsiOptions.parse(solver);
  const options = shciOptions.parse(solver);
  return { ...options, perturbation: "deterministic", epsilon2: summedAbove(options) };
}
