/** Series for the lessons. A question is the job that "open in the workbench" gives, so the two cannot disagree. */
import { Task } from "../../../compute/task.ts";
import { openCalculation } from "../../../jobs/calculation.ts";
import { planJob } from "../../../jobs/plan.ts";
import { StepCache } from "../../../jobs/step-cache.ts";
import { symmetricEigen } from "../../../math/eigen.ts";
import { smallestIndices } from "../../../math/vector.ts";
import { analyse, analysisOrder, nameFunction } from "../../../methods/series/analysis.ts";
import { blochSeries } from "../../../methods/series/bloch.ts";
import { seriesEnergies } from "../../../methods/series/energies.ts";
import { radiusFromGrowth } from "../../../methods/series/growth.ts";
import { orbitalEnergies, zerothOrder } from "../../../methods/series/partitionings.ts";
import { type DenseProblem, prepareDenseProblem } from "../../../methods/series/problem.ts";
import type { SeriesAnalysis } from "../../../methods/series/result.ts";
import type { SeriesJob } from "../jobs.ts";
import { memoised } from "./memo.ts";

const OUTER_LEVELS = 40;

export interface Rung {
  energy: number;
  label: string;
  inModelSpace: boolean;
}

export interface SeriesView {
  /** [state][order], null once it has overflowed. */
  energies: (number | null)[][];
  /** The full CI energy that each state should reach. */
  exact: number[];
  /** The model space and the lowest other functions, from the lowest of the model space: in H0, and on the diagonal of H. */
  ladder: Rung[];
  diagonalLadder: Rung[];
  growthRadius: number | null;
  /** The energy that forced degeneracy gives the valence orbitals. */
  valenceEnergy: number;
  modelFunctions: number;
  functions: number;
}

interface Partitioned {
  problem: DenseProblem;
  /** Of full CI. */
  levels: Float64Array;
  zeroth: Float64Array;
}

const problemOf = memoised(40, async (input: SeriesJob) => {
  const { job, system } = await planJob(input);
  using cache = new StepCache();
  const problem = await prepareDenseProblem(openCalculation(system, job, cache, new Task()), input.method);
  return { problem, levels: symmetricEigen(problem.matrix).values };
});

/** Jobs that differ only in H0 share their Hamiltonian. */
function hamiltonianOf({ method: { valence, orbitalsFrom }, ...system }: SeriesJob): ReturnType<typeof problemOf> {
  return problemOf({ ...system, method: { name: "series", partitioning: "mp", order: 1, valence, orbitalsFrom } });
}

export const partitioned = memoised(16, async (job: SeriesJob): Promise<Partitioned> => {
  const hamiltonian = await hamiltonianOf(job);
  return { ...hamiltonian, zeroth: await zerothOrder(hamiltonian.problem, job.method) };
});

/** Levels do not cross for real z, so a single reference leads to the level with its own rank in H0. */
export function rankOfReference({ problem: { model }, zeroth }: Partitioned): number {
  return model.length > 1 ? 0 : zeroth.filter((energy) => energy < zeroth[model[0]]).length;
}

export const seriesView = memoised(64, async (job: SeriesJob): Promise<SeriesView> => {
  const parts = await partitioned(job);
  const { problem, levels, zeroth } = parts;
  const { model, size, valence } = problem;
  const [{ order }, states] = [job.method, job.states.count];
  const series = await blochSeries(problem, zeroth, order);
  const ladderOf = (energies: Float64Array): Rung[] => {
    const lowest = Math.min(...model.map((p) => energies[p]));
    return [...new Set([...smallestIndices(energies, model.length + OUTER_LEVELS), ...model])].map((index) => ({
      energy: energies[index] - lowest,
      label: nameFunction(problem, index).label,
      inModelSpace: model.includes(index),
    }));
  };
  return {
    energies: seriesEnergies(series, { order, states }).energies,
    exact: Array.from(levels.subarray(rankOfReference(parts)).slice(0, states)),
    ladder: ladderOf(zeroth),
    diagonalLadder: ladderOf(problem.diagonal),
    growthRadius: radiusFromGrowth(series.waves),
    valenceEnergy: orbitalEnergies(problem, { ...job.method, partitioning: "fd" })[valence[0]],
    modelFunctions: model.length,
    functions: size,
  };
});

const analyses = memoised(64, async (job: SeriesJob, task: Task) => {
  const { problem, zeroth } = await partitioned(job);
  return analyse(problem, zeroth, await blochSeries(problem, zeroth, analysisOrder(problem), task), { task });
});

/** The analysis may have been started for another question. If that one was dropped, it starts again. */
export function analysisOf(job: SeriesJob, task: Task): Promise<SeriesAnalysis> {
  return analyses(job, task).catch(() => task.checkpoint().then(() => analyses(job, task)));
}

export async function exactLevels(job: SeriesJob): Promise<number[]> {
  return Array.from((await hamiltonianOf(job)).levels.slice(0, job.states.count));
}
