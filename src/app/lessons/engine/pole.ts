/** CASPT2 along a bond. Each geometry keeps its equations, so that a new shift costs only their iterations. */
import { Task } from "../../../compute/task.ts";
import { openCalculation } from "../../../jobs/calculation.ts";
import { planJob } from "../../../jobs/plan.ts";
import { StepCache } from "../../../jobs/step-cache.ts";
import { dot, norm, scale } from "../../../math/vector.ts";
import { runActiveSpace } from "../../../methods/casscf/run.ts";
import { type AmplitudeEquation, solveAmplitudes } from "../../../methods/mrpt/amplitudes.ts";
import { FockOperator, shiftedResolvent } from "../../../methods/mrpt/caspt2.ts";
import { caspt2Options, strongOptions } from "../../../methods/mrpt/options.ts";
import { findReference } from "../../../methods/mrpt/reference.ts";
import { runPerturbation } from "../../../methods/mrpt/run.ts";
import { hydrideJob, type Shifts } from "../jobs.ts";
import { memoised } from "./memo.ts";

/** More geometries than the lesson has, as each holds a little of the heap for good. */
const MOST_GEOMETRIES = 100;
const RULES = { tolerance: 1e-4, maxIterations: 30, referenceEnergy: 0 };

export interface PolePoint {
  distance: number;
  exact: number;
  casscf: number;
  nevpt2: number;
  caspt2: number;
  referenceWeight: number;
  /** The intruder's, without the shift, but lowered to second order by its coupling to the other class. */
  denominator: number;
}

interface Geometry extends Pick<PolePoint, "exact" | "casscf" | "nevpt2"> {
  equation: AmplitudeEquation;
  /** The intruder's plain denominator, and H0 between it and the other functions. */
  intruder: { denominator: number; couplings: Float64Array };
}

const geometryAt = memoised(MOST_GEOMETRIES, async (distance: number): Promise<Geometry> => {
  const { job, system } = await planJob(hydrideJob(distance));
  using cache = new StepCache();
  const task = new Task();
  const calculation = openCalculation(system, job, cache, task);
  const options = caspt2Options.parse({ name: "caspt2" });
  const nevpt2 = await runPerturbation(calculation, strongOptions.parse({ name: "sc-nevpt2" }));
  const exact = await runActiveSpace(
    { ...calculation, settings: { ...calculation.settings, active: undefined } },
    { tolerance: 1e-4, maxIterations: 100 },
  );
  const reference = await findReference(calculation, options);
  const operator = await FockOperator.of(reference, await reference.states.perturbation!({}, task), [1], options, task);
  const equation = await operator.equation(await operator.space(task.scope(), [0]), 0);
  const { source, denominators } = equation;
  const denominator = Math.min(...denominators.filter((_, k) => Math.abs(source[k]) > 1e-4));
  // The two π orbitals give degenerate functions, of which H reaches one combination.
  const reached = source.map((value, k) => (Math.abs(denominators[k] - denominator) < 1e-4 ? value : 0));
  const couplings = await equation.couple!(scale(reached, 1 / norm(reached)), "exact");
  const energies = {
    exact: exact.states[0].energy,
    casscf: reference.states.states[0].energy,
    nevpt2: nevpt2.states[0].energy,
  };
  return { ...energies, equation, intruder: { denominator, couplings } };
});

async function pointAt(distance: number, shifts: Shifts, task: Task): Promise<PolePoint> {
  const { equation, intruder, ...energies } = await geometryAt(distance);
  const invert = shiftedResolvent(shifts);
  const resolvent = equation.resolvent.map((own, k) => own && invert(equation.denominators[k]));
  const { amplitudes, weights } = await solveAmplitudes({ ...equation, resolvent }, RULES, task);
  return {
    distance,
    ...energies,
    caspt2: energies.casscf + dot(amplitudes, weights),
    referenceWeight: 1 / (1 + dot(amplitudes, amplitudes)),
    denominator:
      intruder.denominator -
      dot(
        intruder.couplings.map((value) => value ** 2),
        resolvent,
      ),
  };
}

export async function poleCurve(
  { distances, shifts }: { distances: number[]; shifts: Shifts },
  task: Task,
): Promise<PolePoint[]> {
  const points: PolePoint[] = [];
  for (const distance of distances) points.push(await pointAt(distance, shifts, task));
  return points;
}
