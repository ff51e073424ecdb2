import type { ActiveSpace } from "../casscf/active-space.ts";
import { solveReference } from "../casscf/run.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { describeHilbert } from "./analysis.ts";
import { compare } from "./comparison.ts";
import { hilbertCost } from "./cost.ts";
import type { HilbertOptions } from "./options.ts";
import { hilbertSolver, type HilbertStates } from "./solver.ts";

/** From here on the energy's error is likely to be a millihartree or more. */
const LARGE_WEIGHT = 3e-5;
const IMPURE_SPIN = 0.05;

export async function runHilbert(calculation: Calculation, options: HilbertOptions): Promise<MethodOutput> {
  const { system, settings, task } = calculation;
  const selection = await selectActiveSpace(calculation);
  const space = selection.space as ActiveSpace;
  const { count: choleskyVectors } = (await calculation.hamiltonian()).twoElectron;
  const sizes = { ...system, functions: system.basis.size, choleskyVectors, irreps: system.space.group.irreps.length };
  calculation.requireMemory(hilbertCost({ ...space, orbitals: space.active }, sizes, settings, options));
  // The solver's options are there to tell one step from another.
  const rules = {
    solving: { ...options, compare: false },
    tolerance: options.tolerance,
    maxIterations: options.maxSweeps,
  };
  const method = { name: "Hilbert-space MPS", solver: hilbertSolver(options, settings.states.weights) };
  const { output, solution } = await solveReference(calculation, { ...selection, space }, method, rules);
  const [states, inputs] = [solution.states as HilbertStates, [settings, rules]];
  const hilbert = await calculation.step("Schmidt spectra", inputs, () =>
    Promise.resolve(describeHilbert(states, settings.states.target - 1, options)),
  );
  const comparison =
    options.compare && (await calculation.step("Comparison", inputs, (stage) => compare(states, options, stage)));
  if (hilbert.discardedWeight > LARGE_WEIGHT)
    task.note(
      `The discarded weight is ${hilbert.discardedWeight.toExponential(1)}, so the energy may be a millihartree or more too high. Raise the bond dimension.`,
    );
  const pure = (system.multiplicity ** 2 - 1) / 4;
  if (options.spinPenalty > 0 && output.states.some(({ spinSquared }) => spinSquared > pure + IMPURE_SPIN))
    task.note("A state is not of the molecule's spin. Raise spinPenalty or the bond dimension.");
  return { ...output, differentiate: undefined, hilbert: { ...hilbert, ...(comparison && { comparison }) } };
}
