/**
 * The branch points of H0 + zV at which a state that comes from P meets one that comes from Q. Only those limit Heff.
 *
 * The search runs in a subspace that holds the series' own vectors, in which an intruder grows with each order. The late
 * terms and two-state models along the real axis give the starts, a secant iteration on (Ei - Ej)² finds each point, and
 * continuation from z = 0 says whose states meet there. The nearest is then converged against the full problem.
 */
import type { Task } from "../../compute/task.ts";
import { addComplex, type Complex, complex, divideComplex, magnitude, multiplyComplex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, diagonalOf, identity, inBasis, pick, place, rowOf } from "../../math/matrix.ts";
import { ascendingOrder, range, smallestIndices, sum } from "../../math/vector.ts";
import { blochSeries, type BlochSeries, NO_COUPLING } from "./bloch.ts";
import { singularitiesFromGrowth } from "./growth.ts";
import { denseProduct, type SeriesProblem, unitVector } from "./problem.ts";
import {
  type ComplexVector,
  distance,
  hamiltonianAt,
  levelsAt,
  type Pencil,
  Projection,
  statesAt,
} from "./projection.ts";
import { followSpectrum } from "./spectrum.ts";
import { twoStateBranchPoint } from "./two-state.ts";

/** A larger model space would make the subspace too slow to search. */
export const MOST_SEARCHED_FUNCTIONS = 12;
export const SEARCH_VECTORS = 80;
export const BRANCH_RESIDUAL = 1e-3;
const SEARCH_RADIUS = 5;
const SUBSPACE_ORDER = 100;
const MOST_ROUNDS = 4;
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
export function convergeMeeting(pencil: Pencil, start: Meeting): Meeting | undefined {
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

/** The levels at z that continue from P along the ray from 0, and the others. */
function splitLevels(pencil: Pencil, count: number, z: Complex): { inner: Complex[]; outer: Complex[] } {
  const start = range(0, count).map((p) => complex(at(pencil.zeroth, p, p)));
  const [, { found, rest }] = followSpectrum(pencil, [complex(0), z], start, true);
  return { inner: found, outer: rest };
}

function joinsModelToOuter(pencil: Pencil, count: number, { z, energy }: Meeting): boolean {
  const { inner, outer } = splitLevels(pencil, count, multiplyComplex(z, complex(0.9999)));
  return nearestTwo([...inner, ...outer], energy).filter((level) => inner.includes(level)).length === 1;
}

/** The subspace's own series is cheap to take to a high order, where it points at singularities far from the real axis. */
async function pointsOfSeries(pencil: Pencil, count: number): Promise<Complex[]> {
  const size = pencil.zeroth.rows;
  const [model, outer] = [range(0, count), range(count, size)];
  const rotation = place(identity(size), outer, outer, symmetricEigen(pick(pencil.zeroth, outer)).vectors);
  const apply = denseProduct(inBasis(hamiltonianAt(pencil, complex(1)).re, rotation));
  const { waves } = await blochSeries(
    { size, model, apply },
    diagonalOf(inBasis(pencil.zeroth, rotation)),
    SUBSPACE_ORDER,
  );
  return singularitiesFromGrowth(waves);
}

function closestMeeting(pencil: Pencil, count: number, z: Complex): Meeting {
  const { inner, outer } = splitLevels(pencil, count, z);
  const pairs = inner.map((level) => [level, nearestTwo(outer, level)[0]]);
  const [a, b] =
    pairs[
      smallestIndices(
        pairs.map(([own, other]) => distance(own, other)),
        1,
      )[0]
    ];
  return { z, energy: complex((a.re + b.re) / 2, (a.im + b.im) / 2) };
}

/** `known` is a point that has been found already. It is returned unless another is nearer. */
async function nearestInSubspace(
  pencil: Pencil,
  count: number,
  known?: Meeting,
  task?: Task,
): Promise<Meeting | undefined> {
  const tried = known ? [known] : [];
  let best = known;
  const consider = async (start: Meeting): Promise<void> => {
    await task?.checkpoint();
    const found = convergeMeeting(pencil, start);
    if (!found || tried.some(({ z }) => distance(z, found.z) < 1e-5)) return;
    tried.push(found);
    if ((!best || magnitude(found.z) < magnitude(best.z)) && joinsModelToOuter(pencil, count, found)) best = found;
  };
  for (const z of await pointsOfSeries(pencil, count)) {
    const isNew = tried.every((other) => distance(other.z, z) > 0.01 * magnitude(z));
    if (isNew && (!best || magnitude(z) < 1.02 * magnitude(best.z))) await consider(closestMeeting(pencil, count, z));
  }
  // A weak coupling gives a point close to the real axis, which shows in the series only at enormous orders.
  for (const start of known ? [] : startingPoints(pencil, count)) {
    if (best && magnitude(start.z) > 1.1 * magnitude(best.z)) break;
    await consider(start);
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
  let point: Meeting | undefined;
  // A larger subspace may lose a point, or show a nearer one, so the search is repeated until it finds nothing new.
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const nearest = await nearestInSubspace(projection.pencil, model.length, point, task);
    if (nearest === point) break;
    point = nearest;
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
      point = convergeMeeting(projection.pencil, point);
    }
  }
  return point && result;
}
