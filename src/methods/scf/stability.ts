/** Looks for a lower determinant nearby, along the lowest eigenvector of the orbital Hessian. */
import type { OrbitalHessian } from "../../chemistry/orbital-hessian.ts";
import type { Rotations } from "../../chemistry/rotations.ts";
import { davidson } from "../../math/davidson.ts";
import { randomVector } from "../../math/random.ts";
import { range } from "../../math/vector.ts";
import { descend, type ScfRun } from "./converge.ts";
import {
  type Determinant,
  evaluate,
  type EvaluatedDeterminant,
  hessianDiagonal,
  hessianOf,
  rotate,
  rotationsOf,
  type SetView,
  viewsOf,
} from "./determinant.ts";

/** The Hessian is approximate, and rotations of a degenerate state have no curvature, so less than this means nothing. */
const CLEARLY_NEGATIVE = -2e-3;
const MODES_COMPARED = 3;
/** Two roughly converged descents that end this close, in hartree, count as equally good. */
export const SAME_END = 1e-5;
const MOST_DESCENTS = 8;
const SURVEY = { tolerance: 1e-3, maxIterations: 25 };

export interface Instability {
  /** A lower determinant. Its orbitals' irreps are all 0 if it breaks the symmetry. */
  lower: EvaluatedDeterminant;
  breaksSymmetry: boolean;
}

/** Those of the lowest `count` eigenvectors that lead downhill. */
async function negativeModes(
  run: ScfRun,
  hessian: OrbitalHessian,
  views: SetView[],
  rotations: Rotations[],
  count: number,
): Promise<Float64Array[]> {
  const diagonal = hessianDiagonal(views, rotations);
  if (diagonal.length === 0) return [];
  const least = diagonal.reduce((a, b) => Math.min(a, b));
  // Random signs, with most weight on the softest rotations, leave no symmetry for a mode to hide behind.
  const guess = (seed: number): Float64Array =>
    randomVector(diagonal.length, seed).map(
      (value, i) => (value + Math.sign(value)) / (diagonal[i] - least + 0.3) ** 3,
    );
  const apply = async (vector: Float64Array, result: Float64Array): Promise<void> => {
    result.set(await hessian.apply(vector, { rotations }));
    await run.task.checkpoint();
  };
  const search = async (guesses: Float64Array[], accuracy: number): Promise<Float64Array[]> => {
    const { values, vectors } = await davidson({ diagonal, apply }, guesses, {
      roots: guesses.length,
      tolerance: 2e-3,
      mostIterations: 50,
      isSettled: (value, residual) => residual < accuracy * Math.abs(value),
    });
    return vectors.filter((_, root) => values[root] < CLEARLY_NEGATIVE);
  };
  const lowest = await search([guess(1)], 0.05);
  return lowest.length === 0 || count === 1 ? lowest : search([...lowest, ...range(2, count + 1).map(guess)], 0.2);
}

async function lowestAlong(
  run: ScfRun,
  energy: number,
  place: (angle: number) => Determinant,
): Promise<EvaluatedDeterminant | undefined> {
  for (const angle of [0.4, -0.4, 0.1, -0.1]) {
    const trial = await evaluate(run.hamiltonian, place(angle), run.task);
    if (trial.energy < energy - 1e-8) return trial;
  }
  return undefined;
}

/** A lower determinant along each of up to `count` modes that keep the point group, and then of those that break it. */
async function waysDown(run: ScfRun, point: EvaluatedDeterminant, count: number): Promise<Instability[]> {
  const views = viewsOf(point);
  using hessian = hessianOf(
    run.hamiltonian,
    point,
    views.map((view) => rotationsOf(view)),
    run.task,
  );
  const ways: Instability[] = [];
  for (const breaksSymmetry of [false, true]) {
    const rotations = views.map((view) => rotationsOf(view, (product) => (product !== 0) === breaksSymmetry));
    const sets = point.sets.map((set) => (breaksSymmetry ? { ...set, irreps: set.irreps.map(() => 0) } : set));
    for (const mode of await negativeModes(run, hessian, views, rotations, count)) {
      const place = (angle: number): Determinant =>
        rotate(
          { sets, counts: point.counts },
          rotations,
          mode.map((value) => angle * value),
        );
      const lower = await lowestAlong(run, point.energy, place);
      if (lower) ways.push({ lower, breaksSymmetry });
    }
    if (count === 1 && ways.length > 0) break;
  }
  return ways;
}

function descendRoughly(run: ScfRun, { lower }: Instability): Promise<EvaluatedDeterminant> {
  return descend({ ...run, task: run.task.quiet(), ...SURVEY, progress: { iteration: 0 } }, lower);
}

/**
 * Rotations that keep the point group come first. With `compareWays`, several are followed and the lowest end wins:
 * when more than one bond is broken, each way of pairing the freed spins is a minimum of its own.
 */
export async function findInstability(
  run: ScfRun,
  point: EvaluatedDeterminant,
  compareWays = false,
): Promise<Instability | undefined> {
  const ways = await waysDown(run, point, compareWays ? MODES_COMPARED : 1);
  if (ways.length < 2) return ways[0];
  let best: Instability | undefined;
  for (const way of ways) {
    const lower = await descendRoughly(run, way);
    if (!best || lower.energy < best.lower.energy - SAME_END) best = { ...way, lower };
  }
  return best;
}

/** A rival that wins is the next point to be compared, and keeps its orbitals. */
const surveyed = new WeakMap<Determinant["sets"], number>();

/** Roughly, the energy at which following every instability from a point ends, whatever becomes of the symmetry. */
export async function energyWhenStable(run: ScfRun, start: EvaluatedDeterminant): Promise<number> {
  const known = surveyed.get(start.sets);
  if (known !== undefined) return known;
  let point = start;
  for (let descent = 0; descent < MOST_DESCENTS; descent++) {
    const instability = await findInstability(run, point);
    if (!instability) break;
    point = await descendRoughly(run, instability);
  }
  surveyed.set(start.sets, point.energy);
  return point.energy;
}
