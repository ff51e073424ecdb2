/** FEAST in each irrep and each window, and the choice of the roots that count. */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { feast, GAIN_OF_A_LEVEL } from "../../manybody/networks/feast.ts";
import { overlap } from "../../manybody/networks/measure.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { contourQuadrature } from "../../math/quadrature.ts";
import { seededRandom } from "../../math/random.ts";
import type { FeastOptions } from "./options.ts";
import {
  describeLevels,
  energyOf,
  type Found,
  type Interval,
  type LevelProblem,
  noteCpuOnly,
  reporter,
  ruleOf,
  type Search,
  valueOf,
} from "./problem.ts";
import { type Contour, LEVEL_UNITS, type RejectedRoot } from "./result.ts";

export const MOST_LEVELS = 200;
/** The work of a subspace grows as the square of this. */
const MOST_GUESSES = 48;

export function contourOf([low, high]: Interval, points: number): Contour {
  return { window: [low, high], points: contourQuadrature([low, high], points).map(({ z }) => [z.re, z.im]) };
}

interface Root extends Found {
  /** How far it lies outside the window that gave it. Inside it is negative. */
  distance: number;
}

/** The roots of one irrep in one window, with those that the filter let through just outside it. */
export async function rootsIn(
  problem: LevelProblem,
  { irrep, window, guesses }: { irrep: number; window: Interval; guesses: Mps[] },
  options: FeastOptions,
  task: Task,
): Promise<{ roots: Root[]; converged: boolean; systems: number }> {
  const [[low, high], random] = [window, seededRandom(options.seed, irrep)];
  const { pairs, ...outcome } = await feast(
    {
      mpo: problem.mpo,
      window: [valueOf(problem, low), valueOf(problem, high)],
      guesses,
      probe: () => problem.probe(irrep, window, random),
      onIteration: reporter(problem, task),
    },
    { ...ruleOf(problem, options), points: options.points, probes: options.probes },
    task,
  );
  const roots = pairs.flatMap(({ state, energy: value, gain }) => {
    const energy = energyOf(problem, value);
    const distance = Math.max(low - energy, energy - high);
    return distance > 0 || gain > GAIN_OF_A_LEVEL ? [{ state, energy, distance }] : [];
  });
  return { roots, ...outcome };
}

export function guessesFor(problem: LevelProblem, irrep: number, window: Interval, options: FeastOptions): Mps[] {
  const guesses = options.guesses === "harmonic" ? problem.guesses(irrep, window) : [];
  if (guesses.length > MOST_GUESSES)
    throw new ResolventError(
      `About ${guesses.length} levels of ${problem.labels[irrep]} lie between ${window.map((edge) => edge.toFixed(0)).join(" and ")}, and one window can hold ${MOST_GUESSES}. Narrow it, or cut it with more edges.`,
    );
  return guesses;
}

/** A level on the edge between two windows is found by both. The copy that lies deeper in its own is kept. */
async function withoutCopies(windows: readonly Root[][], task: Task): Promise<Root[]> {
  const kept: { root: Root; window: number }[] = [];
  const all = windows.flatMap((roots, window) => roots.map((root) => ({ root, window })));
  for (const { root, window } of all.sort((a, b) => a.root.distance - b.root.distance)) {
    let known = 0;
    for (const other of kept.filter((own) => Math.abs(own.window - window) === 1))
      known += (await overlap({ bra: other.root.state, ket: root.state }, task)) ** 2;
    if (known < 0.5) kept.push({ root, window });
  }
  return kept.map(({ root }) => root);
}

/** `edges` are energies, not counted from the ground state. `known` may add guesses for every window. */
export async function searchWindows(
  problem: LevelProblem,
  edges: readonly number[],
  options: FeastOptions,
  task: Task,
  known: readonly Mps[] = [],
): Promise<Search & Required<Pick<Search, "feast">>> {
  const windows = edges.slice(1).map((high, k): Interval => [edges[k], high]);
  const [inside, rejected] = [[] as Root[], [] as RejectedRoot[]];
  const plans = problem.irreps.map((irrep) =>
    windows.map((window) => ({
      irrep,
      window,
      guesses: known.length > 0 ? [...known] : guessesFor(problem, irrep, window, options),
    })),
  );
  noteCpuOnly(task);
  let [converged, linearSystems] = [true, 0];
  for (const [place, irrep] of problem.irreps.entries()) {
    const [label, byWindow] = [problem.labels[irrep], [] as Root[][]];
    for (const plan of plans[place]) {
      const name = `FEAST${problem.labels.length > 1 ? ` ${label}` : ""}${windows.length > 1 ? `, window ${byWindow.length + 1}` : ""}`;
      const outcome = await task.stage(name, (stage) => rootsIn(problem, plan, options, stage));
      if (!outcome.converged)
        task.note(
          `${name} did not settle, so levels may be missing or wrong. Raise the bond dimension, or cut the window with more edges.`,
        );
      converged &&= outcome.converged;
      linearSystems += outcome.systems;
      byWindow.push(outcome.roots);
    }
    for (const root of await withoutCopies(byWindow, task.quiet({ cpuOnly: true }))) {
      if (root.energy >= edges[0] && root.energy <= edges[edges.length - 1]) inside.push(root);
      else rejected.push({ energy: root.energy, irrep: label, reason: "outside" });
    }
    if (inside.length > MOST_LEVELS)
      throw new ResolventError(`The window holds more than ${MOST_LEVELS} levels. Take it a part at a time.`);
  }
  const { maxDeviation = Infinity } = options;
  const described = await describeLevels(problem, inside, task);
  const found = described.filter(({ level }) => level.deviation <= maxDeviation);
  for (const { level } of described.filter((own) => !found.includes(own)))
    rejected.push({ energy: level.energy, irrep: level.irrep, reason: "deviation" });
  if (found.length < described.length)
    task.note(
      `maxDeviation rejected ${described.length - found.length} of the ${described.length} roots in the window.`,
    );
  if (options.probes === 0) task.note("With no probes, a level that no guess leads to is missed.");
  if (described.length === 0) {
    const { symbol, decimals } = LEVEL_UNITS[problem.unit];
    task.note(
      `No level lies in the window, so the energy given is the ground state's, ${problem.groundEnergy.toFixed(decimals)} ${symbol}.` +
        (options.relative ? "" : ' With "relative", the window counts from there.'),
    );
  }
  const contours = windows.map((window) => contourOf(window, options.points));
  return {
    found,
    converged,
    feast: { contours, rejected: rejected.sort((a, b) => a.energy - b.energy), linearSystems },
  };
}

export function edgesOf({ groundEnergy }: LevelProblem, { window = [], relative }: FeastOptions): number[] {
  return window.map((edge) => edge + (relative ? groundEnergy : 0));
}
