/** From CISD in every irrep, through growing bond dimensions under noise, to round trips that no longer lower the energy. */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { availableStates } from "../../manybody/determinants/available.ts";
import { spinOrbitalOperator } from "../../manybody/networks/hilbert/hamiltonian.ts";
import { startingBases } from "../../manybody/networks/hilbert/paths.ts";
import { chargesOf, HilbertSweeper, meanOf, type Solved } from "../../manybody/networks/hilbert/sweeps.ts";
import { chargeOf } from "../../manybody/networks/symmetry.ts";
import { growingDimensions } from "../dmrg/schedule.ts";
import type { HilbertOptions } from "./options.ts";
import type { HilbertProblem } from "./problem.ts";
import type { HilbertSweep } from "./result.ts";

/** A state stays in the average while it is within this of those wanted, in hartree: at the start, and after each first trip. */
const MARGINS = [0.1, 0.02, 0];
const [LEAST_START, TRIPS_WHILE_GROWING] = [50, 2];
const FIRST_RESIDUAL = 1e-3;
/** Truncation costs several times the discarded weight in energy, and its root in the wave function. */
const [ENERGY_PER_WEIGHT, RESIDUAL_PER_ROOT_WEIGHT] = [0.5, 0.1];

export interface Swept extends Solved {
  sweeps: HilbertSweep[];
  converged: boolean;
}

function within({ state, values }: Solved, count: number, margin: number): Solved {
  const kept = values.filter((value, root) => root < count || Math.abs(value - values[count - 1]) < margin);
  return { state: { ...state, roots: state.roots.slice(0, kept.length) }, values: kept };
}

/** The values include the Hamiltonian's constant and the spin penalty. */
export async function sweepToConvergence(
  { integrals, request, graph, occupied }: HilbertProblem,
  options: HilbertOptions,
  weights: readonly number[] | undefined,
  task: Task,
): Promise<Swept> {
  const [{ count, electrons, multiplicity }, { bondDimension, tolerance, maxSweeps }] = [request, options];
  // An energy's error goes as the square of its residual.
  const residual = Math.sqrt(tolerance) / 30;
  const irreps = [...availableStates(integrals.irreps, request).keys()];
  const wanted = new Map(irreps.map((irrep) => [chargeOf(electrons, multiplicity - 1, irrep), count]));
  const checked = (solved: Solved): Solved => {
    if (solved.values.length >= count) return solved;
    throw new ResolventError(
      `The manifold ${options.manifold} at bond dimension ${bondDimension} holds ${solved.values.length} of the ${count} states asked for. ` +
        "Raise bondDimension, choose a larger manifold, or ask for other states.",
    );
  };
  // CISD needs a state for each pair of holes, and a bond that is to hold more must not lose those.
  const least = Math.max(LEAST_START, occupied * (occupied - 1)) * Math.sqrt(count);
  const growth = growingDimensions(bondDimension).filter(
    (dimension) => dimension >= least && dimension < bondDimension,
  );
  const dimensions = growth.flatMap((dimension) => new Array<number>(TRIPS_WHILE_GROWING).fill(dimension));
  using sweeper = new HilbertSweeper(spinOrbitalOperator(integrals, options.spinPenalty), task.forExactWork());
  const first = growth[0] ?? bondDimension;
  let last = checked(
    await sweeper.solve(startingBases(graph, [...wanted.keys()], first, occupied), wanted, FIRST_RESIDUAL),
  );
  let [best, lostWeight, converged, quietTrips] = [within(last, count, 0), FIRST_RESIDUAL, false, 0];
  const sweeps: HilbertSweep[] = [];
  for (let done = 0; !converged && done < dimensions.length + maxSweeps; done++) {
    last = within(last, count, MARGINS[done] ?? 0);
    const [dimension, isFinal] = [
      dimensions[done] ?? bondDimension,
      done > dimensions.length && done >= MARGINS.length - 1,
    ];
    const trip = await sweeper.roundTrip(last, {
      dimension,
      noise: Math.min(options.noise, lostWeight) * (isFinal ? 0.1 ** ++quietTrips : 1),
      tolerance: Math.max(residual, RESIDUAL_PER_ROOT_WEIGHT * Math.sqrt(lostWeight)),
      weights: last.values.length === count ? weights : undefined,
    });
    const { up: discardedWeight, down } = trip.discardedWeights;
    [last, lostWeight] = [checked(trip.last), Math.max(discardedWeight, down)];
    const found = within(trip.best, count, 0);
    const [fall, limit] = [
      meanOf(best, weights) - meanOf(found, weights),
      Math.max(tolerance, ENERGY_PER_WEIGHT * discardedWeight),
    ];
    if (fall > 0) best = found;
    converged = isFinal && fall <= limit;
    const energies = found.values.map((value) => value + integrals.constant);
    const iteration = sweeps.push({ dimension, energies, discardedWeight });
    await task.iteration({
      iteration,
      energy: energies[0],
      residual: Math.abs(fall),
      tolerance: limit,
      discardedWeight,
    });
  }
  best = await sweeper.solve(best.state, chargesOf(best.state), residual, true);
  return { state: best.state, values: best.values.map((value) => value + integrals.constant), sweeps, converged };
}
