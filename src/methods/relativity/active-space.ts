/** An active space of spinors: what a solver is given, and how its states become a result. */
import {
  type ConservedMomentum,
  spinGenerators,
  squaredOperator,
} from "../../chemistry/relativity/angular-momentum.ts";
import { noPairHamiltonian, type SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { inTwoComponents, type SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import { NO_SYMMETRY } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { combineQuaternions, fromComplex, type QuaternionMatrix, quaternionColumns } from "../../math/quaternion.ts";
import { range, sum } from "../../math/vector.ts";
import type { Calculation, MethodOutput, OrbitalRole, Settings } from "../method.ts";
import { alignPairs, SAME_SHELL } from "./alignment.ts";
import { degeneracyOf, densityOfPairs, describePairs, levelsOf, momentumOf } from "./describe.ts";
import { diracFock, type DiracFockSolution, type PairSet, pickPairs } from "./dirac-fock.ts";
import { spinorMp2 } from "./mp2.ts";
import { naturalPairs } from "./natural-pairs.ts";
import type { SpinorResult } from "./result.ts";

export interface ActivePairs {
  hamiltonian: SpinorHamiltonian;
  /** In the order inactive, active, virtual. */
  set: PairSet;
  inactive: number;
  active: number;
  electrons: number;
  momentum?: ConservedMomentum;
  /** For each active spinor of an atom or a linear molecule. The Hamiltonian conserves their sum, within `cholesky`. */
  twiceOmega?: number[];
  reference?: DiracFockSolution;
}

/** What any solver finds in a `SpinorActiveHamiltonian`. */
export interface ActiveSpinorStates {
  /** Ascending. */
  energies: number[];
  /** For each state: element [p, q] is ⟨a†q ap⟩. */
  densities: ComplexMatrix[];
  /** For each state. */
  expectationValues(operator: SpinorActiveHamiltonian): number[] | Promise<number[]>;
  determinants: number;
  converged: boolean;
}

/** The set that the job chooses among. */
export async function startingPairs(calculation: Calculation, reference: DiracFockSolution): Promise<PairSet> {
  return calculation.settings.active?.start === "mp2"
    ? (await spinorMp2(calculation, reference)).natural
    : reference.set;
}

/** The inactive pairs and the active ones, by their places in the set. Without `active`, all but the frozen core. */
export function choosePairs({ occupations }: PairSet, total: number, { active, frozenCore }: Settings): number[][] {
  const all = range(0, occupations.length);
  if (!active) return [all.slice(0, frozenCore), all.slice(frozenCore)];
  const { electrons: given, orbitals = 0, indices, occupations: window } = active;
  const first = (total - (given ?? 0)) / 2;
  const chosen =
    indices?.map((number) => number - 1) ??
    (window
      ? all.filter((pair) => occupations[pair] >= window[0] && occupations[pair] <= window[1])
      : range(first, first + orbitals));
  const beyond = [...chosen, ...(active.inactive ?? []).map((number) => number - 1)].find((pair) => pair >= all.length);
  if (beyond !== undefined)
    throw new ResolventError(`The active space needs pair ${beyond + 1}, but there are only ${all.length}.`);
  const others = all.filter((pair) => !chosen.includes(pair));
  const filled = given === undefined ? others.filter((pair) => occupations[pair] > 1).length : first;
  const inactive = active.inactive?.map((number) => number - 1) ?? others.slice(0, filled);
  const electrons = total - 2 * inactive.length;
  if (electrons < 1 || electrons > 2 * chosen.length || electrons !== (given ?? electrons)) {
    throw new ResolventError(
      `This active space would have ${electrons} electrons in ${chosen.length} Kramers pairs${given ? `, and active.electrons is ${given}` : ""}. Choose another.`,
    );
  }
  return [inactive, chosen];
}

export function withRoles(set: PairSet, [inactive, active]: number[][], frozen: number): PairSet {
  const roleOf = (pair: number): OrbitalRole => {
    if (inactive.includes(pair)) return inactive.indexOf(pair) < frozen ? "frozen" : "inactive";
    return active.includes(pair) ? "active" : "virtual";
  };
  return { ...set, roles: set.roles.map((_, pair) => roleOf(pair)) };
}

export async function activePairs(calculation: Calculation): Promise<ActivePairs> {
  const { system, settings, task } = calculation;
  const hamiltonian = await calculation.spinorHamiltonian();
  const reference = await diracFock(calculation);
  const start = await startingPairs(calculation, reference);
  const [inactive, active] = choosePairs(start, system.electrons, settings);
  const others = range(0, start.roles.length).filter((pair) => !active.includes(pair));
  const isTwin = (pair: number): boolean =>
    others.some((other) => Math.abs(start.energies[other] - start.energies[pair]) < SAME_SHELL);
  if (active.some(isTwin))
    task.note(
      "The active space takes only part of a degenerate level of spinors, which splits the states' own levels.",
    );
  const order = [...inactive, ...active, ...others.filter((pair) => !inactive.includes(pair))];
  const set = pickPairs(withRoles(start, [inactive, active], settings.frozenCore), order);
  const electrons = system.electrons - 2 * inactive.length;
  const momentum = momentumOf(system, hamiltonian);
  const aligned =
    momentum && alignPairs(hamiltonian, set, [inactive.length, inactive.length + active.length], momentum);
  return {
    hamiltonian,
    set,
    ...aligned,
    inactive: inactive.length,
    active: active.length,
    electrons,
    momentum,
    reference,
  };
}

/** The inactive pairs and the active ones. */
export function splitPairs({
  set,
  inactive,
  active,
}: Pick<ActivePairs, "set" | "inactive" | "active">): QuaternionMatrix[] {
  return [range(0, inactive), range(inactive, inactive + active)].map((own) => quaternionColumns(set.pairs, own));
}

export function activeSpinorHamiltonian(
  space: ActivePairs,
  calculation: Calculation,
): Promise<SpinorActiveHamiltonian> {
  const [closed, active] = splitPairs(space);
  return calculation.task.stage("Spinor integrals", (task) =>
    noPairHamiltonian(space.hamiltonian, { closed, active }, task),
  );
}

/** S², or the square of the given momentum. */
export function squareAmong(
  space: Pick<ActivePairs, "hamiltonian" | "set" | "inactive" | "active">,
  generators = spinGenerators(space.hamiltonian.large.columns),
): SpinorActiveHamiltonian {
  const [closed, active] = splitPairs(space).map((pairs) => inTwoComponents(space.hamiltonian, pairs));
  return squaredOperator(generators, closed, active);
}

/** The natural pairs of the mean of some states' densities. */
export function meanNaturalPairs(space: ActivePairs, densities: ComplexMatrix[], weights: number[]): PairSet {
  const total = sum(weights);
  const mean = combineQuaternions(
    ...densities.map((density, k) => [weights[k] / total, fromComplex(density)] as const),
  );
  const occupations = space.set.occupations.map((_, pair) => (pair < space.inactive ? 2 : 0));
  return { ...naturalPairs({ ...space.set, occupations }, space.inactive, mean), title: "Natural pairs" };
}

export async function describeActiveStates(
  space: ActivePairs,
  states: ActiveSpinorStates,
  { settings, task }: Calculation,
): Promise<MethodOutput> {
  const { hamiltonian, momentum, reference, electrons, active } = space;
  const { energies, densities, determinants } = states;
  const spins = await states.expectationValues(squareAmong(space));
  const squares = momentum ? await states.expectationValues(squareAmong(space, momentum.generators)) : [];
  const levels = levelsOf(energies, momentum?.symbol, squares);
  const last = levels[levels.length - 1];
  const whole = momentum && last.momentum ? degeneracyOf(momentum.symbol, last.momentum) : 1;
  if (energies.length > 1 && last.states < whole)
    task.note(`The highest level has ${whole} states, and states.count takes only ${last.states} of them.`);
  const sets = [meanNaturalPairs(space, densities, settings.states.weights), space.set];
  return {
    converged: states.converged && (reference?.converged ?? true),
    group: NO_SYMMETRY,
    states: energies.map((energy, state) => ({
      energy,
      irrep: 0,
      spinSquared: spins[state],
      density: densityOfPairs(hamiltonian, meanNaturalPairs(space, [densities[state]], [1])),
    })),
    referenceEnergy: reference?.energy,
    orbitals: sets.map((set) => describePairs(hamiltonian, set, momentum)),
    active: { electrons, orbitals: active, determinants, orbitalSet: 1 },
    spinors: { ...shellFindings(momentum, reference), levels },
  };
}

export function shellFindings(
  momentum?: ConservedMomentum,
  reference?: DiracFockSolution,
): Omit<SpinorResult, "levels"> {
  return {
    ...(momentum && { symbol: momentum.symbol }),
    ...(reference?.openShell && { openShell: reference.openShell }),
  };
}
