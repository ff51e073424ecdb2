/** DMRG as an active-space solver. Each irrep has a chain of its own, whose states share one basis. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import type {
  ActiveSpaceSolver,
  ActiveStates,
  SolveOptions,
  StateRequest,
} from "../../manybody/active-space-solver.ts";
import { ElectronChain, type SpinTreatment } from "../../manybody/networks/electrons.ts";
import { entanglementOf, fiedlerOrder } from "../../manybody/networks/entanglement.ts";
import { type Matrix, pick } from "../../math/matrix.ts";
import { sum } from "../../math/vector.ts";
import { leadingDeterminants } from "./determinants.ts";
import { exchangeOrder, irrepOrder } from "./guess.ts";
import type { DmrgOptions } from "./options.ts";
import { chainProblem } from "./problem.ts";
import { copyProgress, type Progress } from "./progress.ts";
import { type Accuracy, growingDimensions } from "./schedule.ts";
import { startingCandidates } from "./start.ts";
import { MpsStates } from "./states.ts";
import { Sweeper } from "./sweeper.ts";

export interface DmrgSettings extends Omit<Accuracy, "residual"> {
  spin: SpinTreatment;
  /** A way to order the orbitals along the chain, or that order counted from 0. */
  order: DmrgOptions["order"] | readonly number[];
  excitedStates: "average" | "projection";
  start?: DmrgOptions["start"];
  seed: number;
}

export const ROUGH_DIMENSION = 47;
/** Beyond this many, Fiedler's order scatters the orbitals of an irrep, which may cost more than it gains. */
const FEW_ORBITALS = 12;

/** For a caller who saves the run, or takes up a saved one. */
export interface Restarting {
  /** What the first solution goes on from. */
  from?: Progress;
  onProgress?: (progress: Progress) => Promise<void>;
}

/** Where each solution's sweeps ended. */
const ends = new WeakMap<ActiveStates, Progress>();

export function progressOf(states: ActiveStates): Progress {
  return ends.get(states)!;
}

/** By orbital, from a chain of few multiplets. */
export async function roughMutualInformation(
  settings: Omit<DmrgSettings, "order">,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  task: Task,
): Promise<Matrix> {
  const bondDimension = Math.min(settings.bondDimension, ROUGH_DIMENSION);
  const rough = { ...settings, order: "auto", bondDimension, tolerance: 1e-5 } as const;
  const { problem, roots } = (await solve(rough, integrals, request, { tolerance: 1e-3 }, task.quiet())).outcome;
  return pick((await entanglementOf(roots[0].state, task)).mutualInformation, problem.chain.places);
}

/** The orders worth trying. */
async function ordersOf(
  settings: DmrgSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  task: Task,
): Promise<(readonly number[])[]> {
  const { order } = settings;
  if (typeof order !== "string") return [order];
  if (order === "given") return [[...integrals.irreps.keys()]];
  if (order === "irreps") return [irrepOrder(integrals)];
  const suitsIrreps = integrals.irreps.length > FEW_ORBITALS && new Set(integrals.irreps).size > 1;
  if (order === "auto" && suitsIrreps) return [irrepOrder(integrals), exchangeOrder(integrals)];
  if (order !== "mutual-information") return [exchangeOrder(integrals)];
  return [fiedlerOrder(await roughMutualInformation(settings, integrals, request, task))];
}

/**
 * Several orders are each swept at the first bond dimension, and the one with the lowest states goes on. Each tries every
 * irrep, since an order that suits the ground state badly can trap it far above the others.
 */
async function freshProgress(
  settings: DmrgSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  task: Task,
): Promise<Progress> {
  const [dimension] = growingDimensions(settings.bondDimension);
  const open = (order: readonly number[]): Progress => {
    const chain = new ElectronChain(integrals.irreps, settings.spin, order);
    const candidates = startingCandidates(chain, integrals, request, { ...settings, dimension });
    return { chain, candidates, sweeps: [], lowestByIrrep: new Map() };
  };
  const orders = await ordersOf(settings, integrals, request, task);
  if (orders.length === 1) return open(orders[0]);
  const scoreOf = ({ candidates }: Progress): number =>
    sum(
      candidates
        .flatMap(({ energies }) => energies)
        .sort((a, b) => a - b)
        .slice(0, request.count),
    );
  let best: Progress | undefined;
  for (const [index, order] of orders.entries()) {
    const progress = open(order);
    const accuracy = { ...settings, bondDimension: dimension, residual: Infinity };
    await task.stage(`Trying order ${index + 1}`, (stage) =>
      new Sweeper(chainProblem(progress.chain, integrals, request), progress, accuracy, stage).grow(request.count),
    );
    if (!best || scoreOf(progress) < scoreOf(best)) best = progress;
  }
  return best!;
}

async function solve(
  settings: DmrgSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  options: SolveOptions,
  task: Task,
  { from, onProgress }: Restarting = {},
): Promise<MpsStates> {
  const earlier = options.previous && ends.get(options.previous);
  const start =
    earlier?.chain.irreps.join() === integrals.irreps.join()
      ? { ...earlier, sweeps: [] }
      : (from ?? (await freshProgress(settings, integrals, request, task)));
  const progress = copyProgress(start);
  const problem = chainProblem(progress.chain, integrals, request);
  const accuracy = { ...settings, residual: options.tolerance };
  const sweeper = new Sweeper(problem, progress, accuracy, task, () => onProgress?.(progress));
  const outcome = { ...(await sweeper.solve(request.count, settings.excitedStates === "projection")), problem };
  const states = Object.assign(await MpsStates.of(outcome, task.quiet()), {
    leadingDeterminants: (root: number) => leadingDeterminants(progress.chain, outcome.roots[root].state),
  });
  ends.set(states, progress);
  return states;
}

export function dmrgSolver(settings: DmrgSettings, { from, onProgress }: Restarting = {}): ActiveSpaceSolver {
  const unused = [from];
  return { solve: (...given) => solve(settings, ...given, { from: unused.pop(), onProgress }) };
}
