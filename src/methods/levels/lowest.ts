/** Vibrational DMRG for the lowest levels (Baiardi, Stein, Barone and Reiher, J. Chem. Theory Comput. 13, 3764, 2017). */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { type EigenRequest, type Eigenstates, lowerEnergy } from "../../manybody/networks/eigenstates.ts";
import type { Mpo } from "../../manybody/networks/mpo.ts";
import { type Mps, rootOf } from "../../manybody/networks/mps.ts";
import { seededRandom } from "../../math/random.ts";
import type { DmrgOptions } from "../dmrg/options.ts";
import { finalStages, growingDimensions, growingStage } from "../dmrg/schedule.ts";
import type { Estimate } from "./estimates.ts";
import type { Oscillators } from "./oscillators.ts";
import { energyOf, type Found, fromHartree, reporter } from "./problem.ts";

export type LowestOptions = Pick<
  DmrgOptions,
  "bondDimension" | "sweeps" | "noise" | "tolerance" | "maxSweeps" | "excitedStates" | "seed"
>;

/** States whose estimate lies within this share of the last wanted one's excitation are solved too, in case they are lower. */
const SPARE = 0.02;
/** Taken for a starting state, before a sweep has measured it. */
const FIRST_WEIGHT = 1e-4;

/** The harmonic states that the lowest levels should come from. */
function candidatesFor({ estimates, model }: Oscillators, count: number, irrep?: number): Estimate[] {
  const lowest = estimates.around(0, count, irrep);
  if (lowest.length < count)
    throw new ResolventError(
      `states.count is ${count}, but the oscillator functions make only ${lowest.length}${irrep === undefined ? "" : ` in ${model.group.irreps[irrep]}`}. Raise model.functions.`,
    );
  const last = Math.abs(lowest[count - 1].excitation);
  return estimates.between(-last, (1 + SPARE) * last, irrep);
}

function lowered(
  oscillators: Oscillators,
  state: Mps,
  request: EigenRequest,
  options: LowestOptions,
  task: Task,
): Promise<Eigenstates> {
  const tolerance = fromHartree(oscillators, options.tolerance);
  const accuracy = { ...options, tolerance, residual: Math.sqrt(tolerance) / 30 };
  const growth = growingDimensions(options.bondDimension).map((dimension, step) => ({
    ...growingStage(dimension, accuracy, step === 0),
    // One site takes the place of two by its noise alone.
    ...(options.sweeps === "one-site" && { width: 1 as const, leastNoise: options.noise / (step === 0 ? 1 : 100) }),
  }));
  const stages = [...growth, ...finalStages(accuracy)];
  return lowerEnergy(
    { state, discardedWeight: FIRST_WEIGHT },
    stages,
    { ...request, onSweep: reporter(oscillators, task) },
    task,
  );
}

/** The states of one irrep: in one basis, or each orthogonal to those before it. */
async function solveIrrep(
  oscillators: Oscillators,
  mpo: Mpo,
  wanted: readonly Estimate[],
  options: LowestOptions,
  task: Task,
): Promise<Eigenstates[]> {
  const [roots, { irrep, excitation }] = [wanted.length, wanted[wanted.length - 1]];
  if (roots > 1 && options.excitedStates === "average") {
    const sizes = { dimension: Math.max(roots, growingDimensions(options.bondDimension)[0]), roots };
    const start = oscillators.randomStates(irrep, excitation, sizes, seededRandom(options.seed, irrep))!;
    const shared = await lowered(oscillators, start, { mpo, roots }, options, task);
    if (shared.energies.length < roots)
      throw new ResolventError(
        `A bond dimension of ${options.bondDimension} is too small to hold ${roots} states in one basis.`,
      );
    return [shared];
  }
  const [solved, penalty] = [[] as Eigenstates[], 1 + (2 * excitation) / oscillators.scale];
  for (const { quanta } of wanted) {
    const request = { mpo, roots: 1, avoided: solved.map(({ state }) => state), penalty };
    solved.push(await lowered(oscillators, oscillators.harmonicState(quanta), request, options, task));
  }
  return solved;
}

export async function lowestLevels(
  oscillators: Oscillators,
  { mpo, count, irrep }: { mpo: Mpo; count: number; irrep?: number },
  options: LowestOptions,
  task: Task,
): Promise<{ found: Found[]; converged: boolean }> {
  const candidates = candidatesFor(oscillators, count, irrep);
  const [irreps, solved] = [new Set(candidates.map((own) => own.irrep)), [] as Eigenstates[]];
  for (const own of irreps) {
    const wanted = candidates.filter((candidate) => candidate.irrep === own).slice(0, count);
    const solve = (stage: Task): Promise<Eigenstates[]> => solveIrrep(oscillators, mpo, wanted, options, stage);
    solved.push(
      ...(await (irreps.size > 1 ? task.stage(`DMRG ${oscillators.model.group.irreps[own]}`, solve) : solve(task))),
    );
  }
  const found = solved.flatMap(({ state, energies }) =>
    energies.map((value, root) => ({ state: rootOf(state, root), energy: energyOf(oscillators, value) })),
  );
  return {
    found: found.sort((a, b) => a.energy - b.energy).slice(0, count),
    converged: solved.every((own) => own.converged),
  };
}
