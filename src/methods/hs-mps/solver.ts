/** The Hilbert-space MPS as an active-space solver. Its states are measured as ordinary ones, which they are exactly. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import type { ActiveSpaceSolver, ActiveStates, StateRequest } from "../../manybody/active-space-solver.ts";
import type { HilbertMps } from "../../manybody/networks/hilbert/state.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { irrepOf } from "../../manybody/networks/symmetry.ts";
import { leadingDeterminants } from "../dmrg/determinants.ts";
import { chainProblem } from "../dmrg/problem.ts";
import { MpsStates, type NetworkRoot } from "../dmrg/states.ts";
import type { HilbertOptions } from "./options.ts";
import { type HilbertProblem, hilbertProblem } from "./problem.ts";
import type { HilbertSweep } from "./result.ts";
import { sweepToConvergence } from "./schedule.ts";

export interface HilbertStates extends MpsStates, Pick<ActiveStates, "leadingDeterminants"> {
  /** Each state by itself, in the order of `states`. */
  hilbert: { problem: HilbertProblem; request: StateRequest; singles: HilbertMps[]; sweeps: HilbertSweep[] };
}

export async function solveHilbert(
  integrals: ActiveHamiltonian,
  request: StateRequest,
  options: HilbertOptions,
  weights: readonly number[] | undefined,
  task: Task,
): Promise<HilbertStates> {
  const problem = hilbertProblem(integrals, request, options);
  const { state: all, values, sweeps, converged } = await sweepToConvergence(problem, options, weights, task);
  const [onChain, { discardedWeight }] = [chainProblem(problem.chain, integrals, request), sweeps.at(-1)!];
  const roots: (NetworkRoot<Mps> & { single: HilbertMps })[] = [];
  for (const [index, root] of all.roots.entries()) {
    const single = { ...all, roots: [root] };
    const { state, spinSquared } = await onChain.describe(problem.ordinary(single), 0, task);
    const energy = values[index] - options.spinPenalty * (spinSquared - (request.multiplicity ** 2 - 1) / 4);
    roots.push({ single, state, spinSquared, energy, discardedWeight });
  }
  roots.sort((a, b) => (Math.abs(a.energy - b.energy) > 1e-9 ? a.energy - b.energy : 0));
  const lowestByIrrep = new Map(roots.toReversed().map(({ state, energy }) => [irrepOf(state.charge), energy]));
  const outcome = { problem: onChain, roots, candidates: [], lowestByIrrep, converged, sweeps: [] };
  return Object.assign(await MpsStates.of(outcome, task.quiet()), {
    hilbert: { problem, request, singles: roots.map(({ single }) => single), sweeps },
    leadingDeterminants: (root: number) => leadingDeterminants(problem.chain, roots[root].state),
  });
}

export function hilbertSolver(options: HilbertOptions, weights: readonly number[]): ActiveSpaceSolver {
  return {
    solve: (integrals, request, _, task) =>
      solveHilbert(integrals, request, options, request.count === weights.length ? weights : undefined, task),
  };
}
