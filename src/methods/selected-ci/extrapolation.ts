/** Extrapolation to full CI, from the spaces that selection passed through. */
import { Arena } from "../../compute/cpu/arena.ts";
import type { Task } from "../../compute/task.ts";
import type { Expansion } from "../../manybody/selected/determinants.ts";
import { SortedIntegrals } from "../../manybody/selected/integrals.ts";
import { SelectedSpace } from "../../manybody/selected/space.ts";
import type { SelectedStates, SelectionLevel } from "../../manybody/selected/states.ts";
import { interceptOf, polynomialFit } from "../../math/fit.ts";
import { dot, norm, sum } from "../../math/vector.ts";
import { type SelectedOptions, summedAbove } from "./options.ts";
import type { ExtrapolationPoint, SelectedExtrapolation, SelectedResult } from "./result.ts";
import {
  addSamples,
  type Corrections,
  isSampled,
  type Spaces,
  summedCorrections,
  sumSecondOrder,
} from "./second-order.ts";

const EARLIER_POINTS = 3;
/** A space counts as another point if the next is this much larger. */
const LEAST_RATIO = 1.2;
/** A correction below this is rounding: the space is whole. */
const NO_CORRECTION = 1e-12;

/**
 * A straight line of the total energy against the correction, weighted by the inverse square of the correction (Holmes,
 * Umrigar and Sharma, J. Chem. Phys. 147, 164111, 2017). Its error is the sampling error, and a fifth of the distance
 * extrapolated or the change when the smallest space is left out, whichever is more.
 */
export function extrapolated(points: ExtrapolationPoint[]): SelectedExtrapolation {
  const totalOf = ({ variationalEnergy, correction }: ExtrapolationPoint): number => variationalEnergy + correction;
  const last = points[points.length - 1];
  if (points.length < 2 || points.some(({ correction }) => Math.abs(correction) < NO_CORRECTION))
    return { points, energy: totalOf(last), error: Math.hypot(last.uncertainty, last.correction / 5), slope: 0 };
  const line = (own: ExtrapolationPoint[]): { shift: number; slope: number; noise: number } => {
    const corrections = own.map(({ correction }) => correction);
    const [intercept, gradient] = polynomialFit(
      corrections,
      1,
      corrections.map((value) => value ** -2),
    );
    const rises = own.map((point) => totalOf(point) - totalOf(last));
    return {
      shift: dot(intercept, rises),
      slope: dot(gradient, rises),
      noise: norm(own.map((point, k) => intercept[k] * point.uncertainty)),
    };
  };
  const { shift, slope, noise } = line(points);
  const bend = points.length > 2 ? line(points.slice(1)).shift - shift : 0;
  const thresholds = points.flatMap(({ epsilon1 }) => epsilon1 ?? []);
  return {
    points,
    energy: totalOf(last) + shift,
    error: Math.hypot(noise, Math.max(Math.abs(shift) / 5, Math.abs(bend))),
    slope,
    ...(thresholds.length > 2 && { energyByThreshold: interceptOf(thresholds, points.map(totalOf), 2) }),
  };
}

/** The last few levels that differ enough, with only the states that were kept to the end. */
function earlierLevels(states: SelectedStates): SelectionLevel[] {
  const sizeOf = (expansions: readonly Expansion[]): number =>
    sum(expansions.map(({ determinants }) => determinants.size));
  const chosen: SelectionLevel[] = [];
  for (const level of states.levels.toReversed()) {
    const expansions = states.expansions.map(({ irrep, vectors }) => {
      const own = level.expansions.find((other) => other.irrep === irrep)!;
      return { ...own, vectors: own.vectors.slice(0, vectors.length) };
    });
    if (LEAST_RATIO * sizeOf(expansions) < sizeOf(chosen[0]?.expansions ?? states.expansions))
      chosen.unshift({ ...level, expansions });
  }
  return chosen.slice(-EARLIER_POINTS);
}

/** A level's states were found only roughly, and perhaps for an earlier Hamiltonian. */
async function solveAgain(
  { hamiltonian, counts }: Spaces,
  level: SelectionLevel,
  tolerance: number,
  task: Task,
): Promise<Spaces> {
  using arena = new Arena();
  const integrals = new SortedIntegrals(arena, hamiltonian, counts);
  const expansions = [];
  for (const expansion of level.expansions) {
    using space = new SelectedSpace(integrals, expansion.irrep, task);
    await space.resume(expansion, { tolerance });
    expansions.push(space.expansion);
  }
  return { hamiltonian, counts, expansions };
}

function pointsOf({ expansions }: Spaces, { values, sampled }: Corrections, epsilon1?: number): ExtrapolationPoint[] {
  return expansions
    .flatMap(({ determinants, energies }) =>
      energies.map((variationalEnergy) => ({ determinants: determinants.size, variationalEnergy })),
    )
    .map((own, state) => ({
      ...(epsilon1 !== undefined && { epsilon1 }),
      ...own,
      correction: values[state],
      uncertainty: sampled?.errors[state] ?? 0,
    }));
}

/** One extrapolation for each state, numbered as in `Spaces`. */
export async function extrapolateStates(
  states: SelectedStates,
  final: Corrections,
  options: SelectedOptions,
  task: Task,
): Promise<SelectedExtrapolation[]> {
  const [levels, quiet, threshold] = [earlierLevels(states), task.quiet(), summedAbove(options)];
  const rows: ExtrapolationPoint[][] = [];
  for (const [index, level] of levels.entries()) {
    const spaces = await solveAgain(states, level, options.tolerance, quiet);
    const summed = summedCorrections(
      spaces,
      options,
      threshold < Infinity ? await sumSecondOrder(spaces, { threshold }, quiet) : undefined,
    );
    // Each point has a seed of its own, so that their errors are independent.
    const corrections = isSampled(options)
      ? await addSamples(
          spaces,
          { ...options, seed: options.seed + (index + 1) * 2 ** 32 },
          summed,
          { state: 0, offset: 0 },
          quiet,
        )
      : { values: summed };
    rows.push(pointsOf(spaces, corrections, level.threshold));
    await task.fraction((index + 1) / levels.length);
  }
  rows.push(pointsOf(states, final, options.name === "shci" ? options.epsilon1 : undefined));
  return final.values.map((_, state) => extrapolated(rows.map((row) => row[state])));
}

/** One state's deterministic correction at four and two times ε2, and so at ε2 = 0. */
export async function extrapolateScreening(
  spaces: Spaces,
  { values }: Corrections,
  state: number,
  options: SelectedOptions,
  task: Task,
): Promise<SelectedResult["screening"]> {
  const points = [];
  for (const threshold of [4 * options.epsilon2, 2 * options.epsilon2]) {
    const outcomes = await sumSecondOrder(spaces, { threshold }, task.quiet());
    points.push({ epsilon2: threshold, correction: summedCorrections(spaces, options, outcomes)[state] });
  }
  points.push({ epsilon2: options.epsilon2, correction: values[state] });
  return {
    points,
    correction: interceptOf(
      points.map((own) => own.epsilon2),
      points.map((own) => own.correction),
      1,
    ),
  };
}
