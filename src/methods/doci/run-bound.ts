/** v2RDM-DOCI: the least energy over the pair densities that a set of conditions allows. */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { type PairState, PairStates } from "../../manybody/pairs/states.ts";
import { combine, diagonalOf } from "../../math/matrix.ts";
import { errorOf, type Solution } from "../../math/semidefinite/solution.ts";
import { norm } from "../../math/vector.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import type { RdmResult } from "../rdm/result.ts";
import { compareWithExact, dispersionStates } from "./dispersion.ts";
import type { BoundOptions } from "./options.ts";
import { PairProgram } from "./program.ts";
import type { Conditions, PairingBound, PairingResult } from "./result.ts";
import { describePairs, exactStates, type PairProblem, pairProblem } from "./run.ts";

interface Bound {
  conditions: Conditions;
  solution: Solution;
  state: PairState;
  rdm?: RdmResult;
}

const MOST_COMPARED_DETERMINANTS = 1e6;
const MOST_DIAGONALISED = 4000;
/** Rounding can stop the solver short of its tolerance. A gap this small still counts as converged. */
const ACCEPTED_GAP = 1e-6;
const WIDE_ENCLOSURE = 5e-5;

const WEAKER: Record<Conditions, Conditions[]> = {
  PQG: [],
  PQGT1: ["PQG"],
  PQGT1T2: ["PQG", "PQGT1"],
  "PQGT1T2'": ["PQG", "PQGT1"],
  "2-POS": [],
  "3-POS": ["2-POS"],
  "4-POS": ["2-POS", "3-POS"],
};

const programOf = ({ space, pairs }: PairProblem, options: BoundOptions): PairProgram =>
  new PairProgram(space.active, pairs, options);

async function lowerBound(problem: PairProblem, options: BoundOptions, task: Task): Promise<Bound> {
  const program = programOf(problem, options);
  const { moments } = program;
  const solution = await program.minimise(moments.expectation(moments.terms(problem.hamiltonian)), task);
  const rdm = program.describe(solution);
  return {
    conditions: options.conditions,
    solution,
    rdm,
    state: { energy: solution.dual, ...moments.densitiesAt(solution.x) },
  };
}

function hasConverged({ conditions, solution }: Bound, task: Task): boolean {
  if (solution.status === "optimal") return true;
  const error = errorOf(solution);
  const why = solution.status === "stalled" ? "rounding stopped the solver" : `the solver ended as ${solution.status}`;
  task.note(`With ${conditions}, ${why} at a gap or residual of ${error.toExponential(1)}.`);
  return solution.status === "stalled" && error < ACCEPTED_GAP;
}

function summarise({ conditions, solution, state }: Bound, exact?: PairState): PairingBound {
  const errors = exact && diagonalOf(combine([2, state.transfer], [-2, exact.transfer]));
  return {
    conditions,
    energy: state.energy,
    gap: solution.primal - solution.dual,
    iterations: solution.iterations,
    ...(errors && { occupationError: norm(errors) / Math.sqrt(errors.length) }),
  };
}

async function excitedStates(
  calculation: Calculation,
  problem: PairProblem,
  options: BoundOptions,
  groundBound: number,
): Promise<{ states: readonly PairState[]; isComplete: boolean; findings: Partial<PairingResult> }> {
  const { settings, task } = calculation;
  const { count, target } = settings.states;
  const { states, dispersion } = await calculation.step("Dispersion", [settings, options], (stage) =>
    dispersionStates(programOf(problem, options), problem.hamiltonian, { count, groundBound }, options, stage),
  );
  if (states.length < count) {
    const [flat] = dispersion.unresolved;
    const shortfall =
      `Only ${states.length} of the ${count} states could be found: ` +
      (flat
        ? `f(λ) is zero all the way from ${flat.map((end) => end.toFixed(5)).join(" to ")}, which resolves none.`
        : "f(λ) shows no more distinct levels.");
    if (states.length < target) throw new ResolventError(`${shortfall} The method doci gives them all.`);
    task.note(shortfall);
  }
  dispersion.enclosures.forEach(([from, to], state) => {
    if (to - from > WIDE_ENCLOSURE)
      task.note(`f(λ) fixes state ${state + 1} rigorously only between ${from.toFixed(6)} and ${to.toFixed(6)}.`);
  });
  if (options.compare === "none" || problem.determinants > MOST_DIAGONALISED)
    return { states, isComplete: states.length === count, findings: { dispersion } };
  const { levels, errors, missed } = await compareWithExact(problem.hamiltonian, problem.pairs, states, task);
  if (missed !== undefined)
    task.note(
      `The exact level at ${missed.toFixed(6)} lies too close to another for f(λ) to part them. In a molecule, freezing the core helps.`,
    );
  const highest = dispersion.samples[dispersion.samples.length - 1].lambda;
  return {
    states,
    isComplete: states.length === count && missed === undefined,
    findings: {
      dispersion: { ...dispersion, errors },
      exact: levels.filter((level, index) => index === 0 || level < highest),
    },
  };
}

export async function runBound(calculation: Calculation, options: BoundOptions): Promise<MethodOutput> {
  const { settings, task } = calculation;
  const problem = await pairProblem(calculation, options);
  const isCompared = options.compare !== "none" && problem.determinants <= MOST_COMPARED_DETERMINANTS;
  const [exact] = isCompared
    ? (await exactStates(calculation, problem, 1, { tolerance: 1e-6, maxIterations: 300 })).found
    : [];
  const bounds: Bound[] = [];
  for (const conditions of [...(options.compare === "all" ? WEAKER[options.conditions] : []), options.conditions]) {
    const own = { ...options, conditions };
    bounds.push(
      await calculation.step(conditions, [settings, { ...own, compare: undefined }], (stage) =>
        lowerBound(problem, own, stage),
      ),
    );
  }
  const converged = !bounds.map((bound) => hasConverged(bound, task)).includes(false);
  const { state: ground, rdm } = bounds[bounds.length - 1];
  const { states, isComplete, findings } =
    settings.states.count > 1 || options.lambdaPoints > 0
      ? await excitedStates(calculation, problem, options, ground.energy)
      : { states: [ground], isComplete: true, findings: {} };
  const output = await describePairs(calculation, problem, new PairStates(states, converged && isComplete), {
    ...(exact && { exact: [exact.energy] }),
    bounds: bounds.map((bound) => summarise(bound, exact)),
    ...findings,
  });
  // Densities alone say nothing of transitions between the states.
  return { ...output, rdm, states: output.states.map((state) => ({ ...state, transitionDensity: undefined })) };
}
