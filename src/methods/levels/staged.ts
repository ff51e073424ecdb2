/**
 * The staged search for one vibrational level (Baiardi, Kelemen and Reiher, J. Chem. Theory Comput. 18, 415, 2022, section
 * 6.3): an estimate, a wide window on a reduced potential, and a narrow one on the whole.
 */
import { reducedField } from "../../chemistry/force-field.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { matrixElement, overlap } from "../../manybody/networks/measure.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import type { FeastOptions } from "./options.ts";
import type { Oscillators } from "./oscillators.ts";
import { energyOf, type Found, type Interval, type LevelProblem, type Search } from "./problem.ts";
import { quantaLabel } from "./quanta.ts";
import type { Contour } from "./result.ts";
import { contourOf, guessesFor, rootsIn, searchWindows } from "./windows.ts";

/** In cm⁻¹. The wide window doubles until it holds the level. */
const WIDTHS = { wide: [50, 100, 200, 400], narrow: 10 };
const REDUCED_BODIES = 4;
/** A level with less of the harmonic state is not the one that was meant. */
const LEAST_WEIGHT = 0.2;

const around = (centre: number, width: number): Interval => [centre - width / 2, centre + width / 2];

/** The root with the most of a harmonic state. It is certain if no level elsewhere is likely to have more. */
async function mostLike(
  harmonic: Mps,
  roots: readonly Found[],
  task: Task,
): Promise<{ best?: Found; isCertain: boolean }> {
  const weights: number[] = [];
  for (const { state } of roots) weights.push((await overlap({ bra: harmonic, ket: state }, task)) ** 2);
  const most = Math.max(LEAST_WEIGHT, ...weights);
  return { best: roots[weights.indexOf(most)], isCertain: most > 0.4 };
}

export async function stagedSearch(
  oscillators: Oscillators,
  whole: LevelProblem,
  quanta: number[],
  options: FeastOptions,
  task: Task,
): Promise<Search> {
  const [{ field }, { irrep, excitation }] = [oscillators.model, oscillators.estimates.of(quanta)];
  const [harmonic, quiet] = [oscillators.harmonicState(quanta), task.quiet({ cpuOnly: true })];
  const fewer = reducedField(field, { bodies: REDUCED_BODIES });
  const mpo = fewer.terms.length < field.terms.length ? await oscillators.hamiltonian(quiet, fewer) : whole.mpo;
  const [reduced, contours] = [{ ...whole, mpo }, [] as Contour[]];
  let [systems, best] = [0, undefined as Found | undefined];
  for (const width of WIDTHS.wide) {
    const window = around(whole.groundEnergy + excitation, width);
    const others = guessesFor(reduced, irrep, window, options);
    // The estimate needs neither the last digits nor the levels that no guess leads to.
    const rough = { ...options, tolerance: 30 * options.tolerance, probes: others.length > 0 ? 0 : options.probes };
    const outcome = await task.stage(`Window of ${width} cm⁻¹`, (stage) =>
      rootsIn(reduced, { irrep, window, guesses: others.length > 0 ? others : [harmonic] }, rough, stage),
    );
    contours.push(contourOf(window, options.points));
    systems += outcome.systems;
    const likeness = await mostLike(harmonic, outcome.roots, quiet);
    best = likeness.best;
    if (likeness.isCertain || (best && width > WIDTHS.wide[0])) break;
  }
  if (!best)
    throw new ResolventError(
      `No level within ${WIDTHS.wide.at(-1)! / 2} cm⁻¹ of its estimate is even ${100 * LEAST_WEIGHT}% ${quantaLabel(quanta)}. Give a window, and read the assignments.`,
    );
  // The terms that were left out shift the level, to first order, by their mean value.
  const centre = energyOf(whole, await matrixElement({ bra: best.state, ket: best.state }, whole.mpo, quiet));
  const last = await searchWindows({ ...whole, irreps: [irrep] }, around(centre, WIDTHS.narrow), options, task, [
    best.state,
  ]);
  const { feast } = last;
  return {
    ...last,
    converged: last.converged && last.found.length > 0,
    feast: { ...feast, contours: [...contours, ...feast.contours], linearSystems: systems + feast.linearSystems },
  };
}
