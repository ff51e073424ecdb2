/** FEAST and inverse iteration as solvers of an active space. The ground state comes first, and fixes the chain. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import type { ActiveStates, StateRequest } from "../../manybody/active-space-solver.ts";
import { availableStates } from "../../manybody/determinants/available.ts";
import { randomState } from "../../manybody/networks/random-state.ts";
import { chargeOf } from "../../manybody/networks/symmetry.ts";
import { seededRandom } from "../../math/random.ts";
import { range } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { solveActiveSpace } from "../casscf/run.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import { likelyOccupations } from "../dmrg/guess.ts";
import { asSolver } from "../dmrg/options.ts";
import { dmrgSolver } from "../dmrg/solver.ts";
import { startingCandidates } from "../dmrg/start.ts";
import { type DmrgOutcome, leadingConfigurations, MpsStates } from "../dmrg/states.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { searchNearest } from "./nearest.ts";
import type { LevelOptions } from "./options.ts";
import { type LevelProblem, type Search, spectrumOf } from "./problem.ts";
import type { SpectrumResult } from "./result.ts";
import { edgesOf, MOST_LEVELS, searchWindows } from "./windows.ts";

const CONFIGURATIONS_KEPT = 5;
/** A probe's occupations lie this far from the ground state's towards even filling, so that it holds high states too. */
const EVENNESS = 0.5;

type LevelStates = ActiveStates & { spectrum: SpectrumResult };

function problemOf(ground: DmrgOutcome, request: StateRequest, labels: string[], dimension: number): LevelProblem {
  const { chain, integrals, mpo, offset } = ground.problem;
  const { electrons, multiplicity } = request;
  const occupations = likelyOccupations(integrals, electrons);
  const likelihoods = chain.likelihoods(
    occupations.map((own) => own + EVENNESS * (electrons / occupations.length - own)),
  );
  return {
    mpo,
    unit: "Eh",
    bestWidth: 2,
    scale: 1,
    offset,
    groundEnergy: ground.roots[0].energy,
    irreps: [...availableStates(integrals.irreps, request).keys()],
    labels,
    guesses: () => [],
    probe: (irrep, _, random) =>
      randomState(chain.sites, chargeOf(electrons, multiplicity - 1, irrep), {
        dimension,
        likelihoods,
        seed: Math.floor(2 ** 31 * random()),
      }),
    assign: (state) =>
      leadingConfigurations(chain, state, CONFIGURATIONS_KEPT).map(({ occupation, weight }) => ({
        label: occupation,
        weight,
      })),
  };
}

function search(
  problem: LevelProblem,
  ground: DmrgOutcome,
  request: StateRequest,
  options: LevelOptions,
  task: Task,
): Promise<Search> {
  if (options.name === "dmrg-feast") return searchWindows(problem, edgesOf(problem, options), options, task);
  const { start, seed, bondDimension: dimension } = options;
  const shift = options.shift! + (options.relative ? problem.groundEnergy : 0);
  const { chain, integrals } = ground.problem;
  const guesses =
    start === undefined
      ? problem.irreps.flatMap((irrep) => problem.probe(irrep, [shift, shift], seededRandom(seed, irrep)) ?? [])
      : startingCandidates(chain, integrals, request, { start, seed, dimension }).map(({ state }) => state);
  return searchNearest(problem, { shift, guesses }, options, task);
}

async function solve(
  integrals: ActiveHamiltonian,
  request: StateRequest,
  labels: string[],
  options: LevelOptions,
  task: Task,
): Promise<LevelStates> {
  const { bondDimension, seed, tolerance } = options;
  const solver = dmrgSolver({ ...asSolver({ bondDimension }), seed, tolerance });
  const { outcome: ground } = (await task.stage("Ground state", (stage) =>
    solver.solve(integrals, { ...request, irrep: undefined }, { tolerance: Math.sqrt(tolerance) / 30 }, stage),
  )) as MpsStates;
  const problem = problemOf(ground, request, labels, bondDimension);
  const outcome = await search(problem, ground, request, options, task);
  const roots = outcome.found.map(({ state, energy }) => ({ ...ground.roots[0], state, energy }));
  const converged = outcome.converged && ground.converged;
  const states = await MpsStates.of(
    { ...ground, roots: roots.length > 0 ? roots : ground.roots, converged },
    task.quiet(),
  );
  return Object.assign(states, { spectrum: spectrumOf(problem, outcome) });
}

export async function runElectronicLevels(calculation: Calculation, options: LevelOptions): Promise<MethodOutput> {
  const { settings, system } = calculation;
  const selection = await selectActiveSpace(calculation);
  // However many levels there are, the natural orbitals are those of the lowest.
  const states = { ...settings.states, weights: range(0, MOST_LEVELS).map((level) => Number(level === 0)) };
  const rules = { solving: options, tolerance: options.tolerance, maxIterations: options.maxIterations };
  return solveActiveSpace(
    { ...calculation, settings: { ...settings, states } },
    { ...selection, space: selection.space as ActiveSpace },
    {
      name: "Levels",
      solver: {
        solve: (integrals, request, _, task) => solve(integrals, request, system.space.group.irreps, options, task),
      },
      findings: (found) => ({ spectrum: (found as LevelStates).spectrum }),
    },
    rules,
  );
}
