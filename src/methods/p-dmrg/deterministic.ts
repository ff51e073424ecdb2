/** Second order as the minimum of the Hylleraas functional, over one matrix product state or a sum of several. */
import type { Task } from "../../compute/task.ts";
import type { Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { type FirstOrderTerm, nextTerm } from "../../manybody/networks/projected-equation.ts";
import { extrapolated } from "../dmrg/extrapolation.ts";
import type { Partition } from "./partitioning.ts";
import type { Correction, MinimisedSums } from "./result.ts";

export interface Minimisation {
  /** H - E_DMRG, on the partition's chain. */
  source: Mpo;
  guess: Mps;
  /** Those that the first state grows through. Further states have the last. */
  dimensions: readonly number[];
  states: number;
}

export async function minimiseSecondOrder(
  { reference, zeroth }: Partition,
  { source, guess, dimensions, states }: Minimisation,
  task: Task,
): Promise<Pick<Correction, "secondOrder" | "converged" | "minimised">> {
  const [terms, steps] = [[] as FirstOrderTerm[], [] as MinimisedSums["steps"]];
  let iteration = 0;
  const solve = async (place: number, dimension: number): Promise<void> => {
    const term = await nextTerm(
      { reference: reference.state, zeroth, source },
      {
        dimension,
        frozen: terms.slice(0, place),
        guess: terms[place]?.state ?? guess,
        onSweep: (step) => task.iteration({ ...step, iteration: ++iteration, energy: reference.energy + step.energy }),
      },
      task,
    );
    terms[place] = term;
    steps.push({ states: place + 1, dimension, discardedWeight: term.discardedWeight, secondOrder: term.energy });
  };
  for (const dimension of dimensions) await solve(0, dimension);
  const line = extrapolated(steps.toReversed().map((own) => ({ ...own, energy: own.secondOrder })));
  for (let place = 1; place < states; place++) await solve(place, dimensions.at(-1)!);
  if (terms.some(({ isIndefinite }) => isIndefinite))
    task.note("Some perturbers lie below E0, so the second order is a stationary value and no minimum. Lower lambda.");
  return {
    secondOrder: { value: terms.at(-1)!.energy },
    converged: terms.every(({ converged }) => converged),
    minimised: { steps, extrapolated: { value: line.energy, error: line.error } },
  };
}
