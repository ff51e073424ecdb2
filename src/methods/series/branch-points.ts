/**
 * The branch points of H0 + zV at which a state that comes from P meets one that comes from Q. Only those limit Heff.
 *
 * The search runs in a subspace that holds the series' own vectors, in which an intruder grows with each order. Two-state
 * models along the real axis give the starts, a secant iteration on (Ei - Ej)² finds each point, and continuation from
 * z = 0 says whose states meet there. The nearest is then converged against the full problem.
 */
import type { Task } from "../../compute/task.ts";
import { addComplex, type Complex, complex, divideComplex, magnitude, multiplyComplex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, inBasis, rowOf } from "../../math/matrix.ts";
import { ascendingOrder, range, smallestIndices, sum } from "../../math/vector.ts";
import { type BlochSeries, NO_COUPLING } from "./bloch.ts";
import { type SeriesProblem, unitVector } from "./problem.ts";
import {
  type ComplexVector,
  distance,
  hamiltonianAt,
  levelsAt,
  type Pencil,
  Projection,
  statesAt,
} from "./projection.ts";
import { followLevels } from "./spectrum.ts";
import { twoStateBranchPoint } from "./two-state.ts";

/** A larger model space would make the subspace too slow to search. */
export const MOST_SEARCHED_FUNCTIONS = 12;
export const SEARCH_VECTORS = 80;
export const BRANCH_RESIDUAL = 1e-3;
const SEARCH_RADIUS = 5;
const MOST_STARTS = 24;
const REAL_POINTS = [0, ...[0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1, 1.25, 1.5, 2, 2.5, 3, 4].flatMap((x) => [x, -x])];

interface Meeting {
  z: Complex;
  energy: Complex;
}

export interface BranchPoint extends Meeting {
  /** The one eigenvector that the two states share there. */
  state: ComplexVector;
  /** The norm of its residual in the full problem. */
  residual: number;
}

/** The subspace's first `count` vectors are the model functions. */
function startingPoints(pencil: Pencil, count: number): Meeting[] {
  const starts: (Meeting & { reach: number })[] = [];
  let ranks: number[] = [];
  for (const x of REAL_POINTS) {
    const { values, vectors } = symmetricEigen(hamiltonianAt(pencil, complex(x)).re);
    const slopes = inBasis(pencil.perturbation, vectors);
    const all = range(0, values.length);
    const weights = all.map((state) => sum(range(0, count).map((p) => at(vectors, p, state) ** 2)));
    // Coupled levels do not cross on the real axis, so those from P keep their ranks.
    if (x === 0) ranks = ascendingOrder(weights).slice(-count);
    for (const i of all.filter((state) => ranks.includes(state) || weights[state] > 0.5)) {
      for (const j of all.filter((state) => state !== i && !ranks.includes(state))) {
        const [zerothGap, coupling] = [values[j] - values[i], at(slopes, i, j)];
        const offset = twoStateBranchPoint({
          zerothGap,
          gap: zerothGap + at(slopes, j, j) - at(slopes, i, i),
          coupling,
        });
        if (!offset || Math.abs(coupling) < NO_COUPLING) continue;
        if (Math.abs(offset.re) > 0.15 + 0.2 * Math.abs(x) + (x === 0 ? offset.im : 0)) continue;
        const energy = addComplex(
          complex((values[i] + values[j]) / 2),
          offset,
          (at(slopes, i, i) + at(slopes, j, j)) / 2,
        );
        starts.push({ z: addComplex(offset, complex(x)), energy, reach: Math.abs(offset.re) });
      }
    }
  }
  const distinct: Meeting[] = [];
  for (const start of starts.sort((a, b) => a.reach - b.reach)) {
    const isKnown = distinct.some(({ z }) => distance(z, start.z) < 0.1 * start.z.im);
    if (!isKnown && magnitude(start.z) < SEARCH_RADIUS) distinct.push(start);
  }
  return distinct.sort((a, b) => magnitude(a.z) - magnitude(b.z)).slice(0, MOST_STARTS);
}

function nearestTwo(levels: Complex[], energy: Complex): Complex[] {
  return smallestIndices(
    levels.map((level) => distance(level, energy)),
    2,
  ).map((k) => levels[k]);
}

/** The squared gap and the mean of a pair are analytic at its branch point, although each level is not. */
function converge(pencil: Pencil, start: Meeting): Meeting | undefined {
  const sample = (z: Complex, expected: Complex): Meeting & { squaredGap: Complex } => {
    const [a, b] = nearestTwo(levelsAt(pencil, z), expected);
    const gap = addComplex(a, b, -1);
    return { z, energy: addComplex(b, gap, 0.5), squaredGap: multiplyComplex(gap, gap) };
  };
  let last = sample(start.z, start.energy);
  let current = sample(addComplex(start.z, complex(0, 1e-4 * Math.max(start.z.im, 1e-3))), last.energy);
  for (let iteration = 0; iteration < 20; iteration++) {
    const change = addComplex(current.z, last.z, -1);
    const slope = (part: "energy" | "squaredGap"): Complex =>
      divideComplex(addComplex(current[part], last[part], -1), change);
    const full = divideComplex(current.squaredGap, slope("squaredGap"));
    if (!Number.isFinite(magnitude(full)) || magnitude(current.z) > SEARCH_RADIUS) return undefined;
    const share = Math.min(1, (0.25 * magnitude(current.z)) / magnitude(full));
    const z = addComplex(current.z, full, -share);
    const energy = addComplex(current.energy, multiplyComplex(slope("energy"), full), -share);
    if (magnitude(full) < 1e-7)
      return z.im < 0 ? { z: complex(z.re, -z.im), energy: complex(energy.re, -energy.im) } : { z, energy };
    [last, current] = [current, sample(z, energy)];
  }
  return undefined;
}

function joinsModelToOuter(pencil: Pencil, count: number, { z, energy }: Meeting): boolean {
  const near = multiplyComplex(z, complex(0.999));
  const start = range(0, count).map((p) => complex(at(pencil.zeroth, p, p)));
  const [, inner] = followLevels(pencil, [complex(0), near], start, true);
  const pair = nearestTwo(levelsAt(pencil, near), energy);
  return pair.filter((level) => inner.some((own) => distance(own, level) < 1e-9)).length === 1;
}

async function nearestInSubspace(pencil: Pencil, count: number, task?: Task): Promise<Meeting | undefined> {
  const tried: Meeting[] = [];
  let best: Meeting | undefined;
  for (const start of startingPoints(pencil, count)) {
    if (best && magnitude(start.z) > 1.4 * magnitude(best.z)) break;
    await task?.checkpoint();
    const found = converge(pencil, start);
    if (!found || tried.some(({ z }) => distance(z, found.z) < 1e-5)) continue;
    tried.push(found);
    if ((!best || magnitude(found.z) < magnitude(best.z)) && joinsModelToOuter(pencil, count, found)) best = found;
  }
  return best;
}

/** In the upper half plane. `suspects` are outer functions that the subspace should hold from the start. */
export async function nearestBranchPoint(
  problem: SeriesProblem,
  zeroth: Float64Array,
  { waves }: BlochSeries,
  suspects: number[],
  task?: Task,
): Promise<BranchPoint | undefined> {
  const { model, size } = problem;
  const projection = new Projection(problem, zeroth);
  await projection.extend(model.map((p) => unitVector(size, p)));
  await projection.extend(suspects.map((q) => unitVector(size, q)));
  const vectors = waves.slice(1).flatMap((wave) => model.map((_, row) => rowOf(wave, row)));
  await projection.extend(vectors, 16 + 2 * model.length);
  let result: BranchPoint | undefined;
  // A point that moves far as the subspace grows may have been the subspace's own, so the search is then repeated.
  for (let round = 0; round < 3; round++) {
    const first = await nearestInSubspace(projection.pencil, model.length, task);
    let point = first;
    result = undefined;
    while (point) {
      const { z, energy } = point;
      const { values, vectors: states } = statesAt(projection.pencil, z);
      const [own] = smallestIndices(
        values.map((level) => distance(level, energy)),
        1,
      );
      const { state, residual, corrections } = projection.check(z, values[own], states[own]);
      result = { z, energy, state, residual };
      const before = projection.basis.length;
      if (residual > BRANCH_RESIDUAL / 3) await projection.extend(corrections, SEARCH_VECTORS - before);
      if (projection.basis.length === before) break;
      await task?.checkpoint();
      point = converge(projection.pencil, point);
    }
    if (!first || (point && distance(point.z, first.z) < 0.03 * magnitude(first.z))) break;
  }
  return result;
}
