/** Configuration interaction in the job's general space. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { ResolventError } from "../../compute/errors.ts";
import { solveSpinorCi, type SpinorStates } from "../../manybody/spinors/ci.ts";
import { expectationValues } from "../../manybody/spinors/operator.ts";
import type { SpinorDeterminant } from "../../manybody/spinors/space.ts";
import { binomial } from "../../math/combinatorics.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { combine } from "../../math/matrix.ts";
import type { Calculation } from "../method.ts";
import { type ActivePairs, activeSpinorHamiltonian, squareAmong } from "../relativity/active-space.ts";
import { spinorCiCost } from "../relativity/cost.ts";
import {
  type Configuration,
  determinantCount,
  determinantsOf,
  everyConfiguration,
  leadingConfigurations,
  parentsOf,
  readParents,
  withSingles,
} from "./configurations.ts";
import type { GmcOptions } from "./options.ts";

/** In hartree for each unit of S(S + 1): it lifts the states of higher spin above those that are wanted. */
const SPIN_PENALTY = 2;

function withSpinPenalty(
  hamiltonian: SpinorActiveHamiltonian,
  square: SpinorActiveHamiltonian,
  wanted: number,
): SpinorActiveHamiltonian {
  const added = (own: ComplexMatrix, penalty: ComplexMatrix): ComplexMatrix => ({
    re: combine([1, own.re], [SPIN_PENALTY, penalty.re]),
    im: combine([1, own.im], [SPIN_PENALTY, penalty.im]),
  });
  return {
    constant: hamiltonian.constant + SPIN_PENALTY * (square.constant - wanted),
    one: added(hamiltonian.one, square.one),
    two: added(hamiltonian.two, square.two),
  };
}

/** With `allows`, the spinors are spin orbitals, and only states of the molecule's multiplicity count. */
export async function solveGeneralSpace(
  calculation: Calculation,
  space: ActivePairs,
  options: GmcOptions,
  allows?: (determinant: SpinorDeterminant) => boolean,
): Promise<SpinorStates> {
  const { set, inactive, active, electrons } = space;
  const roots = calculation.settings.states.count;
  const requireRoom = (determinants: number): void =>
    calculation.requireMemory(spinorCiCost(determinants, electrons, 2 * active, roots));
  const isComplete = options.space === "complete" || options.space === "selected";
  requireRoom(isComplete ? binomial(2 * active, electrons) : 1);
  const own = await activeSpinorHamiltonian(space, calculation);
  const square = allows && squareAmong(space);
  const spinSquared = (calculation.system.multiplicity ** 2 - 1) / 4;
  const hamiltonian = square ? withSpinPenalty(own, square, spinSquared) : own;

  const solve = async (name: string, configurations: Configuration[]): Promise<SpinorStates> => {
    requireRoom(determinantCount(configurations));
    const determinants = configurations.flatMap(determinantsOf).filter(allows ?? Boolean);
    const states = await calculation.task.stage(name, (task) =>
      solveSpinorCi(hamiltonian, { spinors: 2 * active, core: 0, determinants }, { ...options, roots }, task),
    );
    const spins = square ? expectationValues(square, states.space, states.remnants, states.vectors) : [];
    const found = spins.findIndex((value) => Math.abs(value - spinSquared) > 0.01);
    if (found < 0) return states;
    throw new ResolventError(
      `states.count is ${roots}, but only ${found} of this multiplicity were found in the space.`,
    );
  };

  if (isComplete) {
    const complete = await solve("Complete CI", everyConfiguration(active, electrons));
    return options.space === "complete"
      ? complete
      : solve("General CI", leadingConfigurations(complete, options.threshold));
  }
  const parents = options.parents
    ? readParents(options.parents, active, electrons)
    : parentsOf(set.occupations.slice(inactive, inactive + active), electrons);
  const singles = options.space === "parents" ? parents : withSingles(parents);
  return solve("General CI", options.space === "doubles" ? withSingles(singles) : singles);
}
