/** `dmrg` over the spinors of a molecule's active space, or those of a file. */
import type { Task } from "../../compute/task.ts";
import { bondDimensions } from "../../manybody/networks/mps.ts";
import { twiceOmegaOf } from "../../manybody/networks/spinors.ts";
import { binomial } from "../../math/combinatorics.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { interceptOf } from "../../math/fit.ts";
import { rowOf } from "../../math/matrix.ts";
import { ascendingOrder } from "../../math/vector.ts";
import { extrapolate } from "../dmrg/extrapolation.ts";
import type { DmrgOptions } from "../dmrg/options.ts";
import type { DmrgExtrapolation, DmrgResult } from "../dmrg/result.ts";
import { describeSweeps } from "../dmrg/run.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import {
  activePairs,
  activeSpinorHamiltonian,
  type ActiveSpinorStates,
  describeActiveStates,
} from "../relativity/active-space.ts";
import { describeFileStates } from "../relativity/run-ci.ts";
import { halves } from "../relativity/wording.ts";
import { spinorDmrgCost } from "./cost.ts";
import { solveSpinorDmrg, type SpinorMpsStates, type SpinorRequest } from "./solver.ts";

/** The root of the real network that is nearest to a state. */
function realRootOf({ outcome, roots }: SpinorMpsStates, target: number): number {
  const { state, energy } = roots[target];
  const distances = outcome.roots.map(
    (own) => Math.abs(own.energy - energy) + Number(own.state.charge !== state.charge),
  );
  return ascendingOrder(distances, 1e-9)[0];
}

/** With the paper's parabola in 1/M beside the line in the discarded weight. */
async function extrapolateTwice(states: SpinorMpsStates, target: number, task: Task): Promise<DmrgExtrapolation> {
  const line = await extrapolate(states.outcome, realRootOf(states, target), task);
  const { points } = line;
  if (points.length < 4) return line;
  return {
    ...line,
    byDimension: interceptOf(
      points.map(({ dimension }) => 1 / dimension),
      points.map(({ energy }) => energy),
      2,
    ),
  };
}

async function solve(
  calculation: Calculation,
  given: Omit<SpinorRequest, "count">,
  options: DmrgOptions,
): Promise<{ states: ActiveSpinorStates; dmrg: DmrgResult }> {
  const { task, settings } = calculation;
  const [{ count }, target] = [settings.states, settings.states.target - 1];
  const found = await task.stage("DMRG", (stage) => solveSpinorDmrg({ ...given, count }, options, stage));
  const { chain, mpo, outcome, roots } = found;
  const densities: ComplexMatrix[] = [];
  const { entropies, mutualInformation } = await task.stage("Entanglement", async (stage) => {
    for (const root of roots.keys()) densities.push(await found.density(root, stage));
    return found.entanglement(target, stage);
  });
  const extrapolation =
    options.extrapolate && (await task.stage("Extrapolation", (stage) => extrapolateTwice(found, target, stage)));
  const labelOf = (irrep: number): string => (given.twiceOmega ? `Ω = ${halves(twiceOmegaOf(irrep) / 2)}` : "A");
  return {
    states: {
      energies: roots.map(({ energy }) => energy),
      densities,
      expectationValues: (operator) => found.expectationValues(operator, task),
      determinants: binomial(chain.order.length, given.electrons),
      converged: outcome.converged,
    },
    dmrg: {
      ...describeSweeps(outcome, realRootOf(found, target), labelOf, task),
      spinors: { isComplex: chain.imaginaryUnit !== undefined },
      order: chain.order.map((spinor) => spinor + 1),
      bondDimensions: bondDimensions(roots[target].state),
      mpoWidth: Math.max(...mpo.widths),
      entropies,
      mutualInformation: entropies.map((_, spinor) => [...rowOf(mutualInformation, spinor)]),
      ...(extrapolation && { extrapolation }),
    },
  };
}

export async function runSpinorDmrg(calculation: Calculation, options: DmrgOptions): Promise<MethodOutput> {
  const { spinorIntegrals, electrons } = calculation.system;
  if (spinorIntegrals) {
    const { states, dmrg } = await solve(calculation, { hamiltonian: spinorIntegrals, electrons }, options);
    return { ...describeFileStates(states, calculation), dmrg };
  }
  const space = await activePairs(calculation);
  calculation.requireMemory(
    spinorDmrgCost(space.electrons, 2 * space.active, calculation.settings.states.count, options),
  );
  const hamiltonian = await activeSpinorHamiltonian(space, calculation);
  const { states, dmrg } = await solve(
    calculation,
    { hamiltonian, electrons: space.electrons, twiceOmega: space.twiceOmega },
    options,
  );
  return { ...(await describeActiveStates(space, states, calculation)), dmrg };
}
