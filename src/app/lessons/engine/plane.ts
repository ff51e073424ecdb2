/** Two model levels of H0 + zV over the complex plane: their gap to the outer levels, the sheets at a branch point, and loops. */
import type { Task } from "../../../compute/task.ts";
import { addComplex, type Complex, complex, divideComplex, multiplyComplex } from "../../../math/complex.ts";
import { combine, identity } from "../../../math/matrix.ts";
import { smallestIndices } from "../../../math/vector.ts";
import { convergeMeeting } from "../../../methods/series/branch-points.ts";
import { distance, levelsAt, type Pencil } from "../../../methods/series/projection.ts";
import { followLevels, followSpectrum, spectrumModel } from "../../../methods/series/spectrum.ts";
import { spread } from "../../charts/scales.ts";
import { PLANE_REACH, type SeriesJob } from "../jobs.ts";
import { memoised } from "./memo.ts";
import { analysisOf, partitioned } from "./series.ts";

const [RINGS, STEPS_PER_TURN] = [14, 60];
const ORIGIN = complex(0);

interface Model extends Pencil {
  /** The model levels at z = 0. */
  start: Complex[];
}

/** Energies count from the upper model function's through first order, so its level starts from 0 and moves slowly. */
const modelOf = memoised(4, async (job: SeriesJob): Promise<Model> => {
  const { problem, zeroth } = await partitioned(job);
  const [lower, upper] = problem.model.toSorted((p, q) => zeroth[p] - zeroth[q]);
  const region = { left: -PLANE_REACH, right: PLANE_REACH, height: PLANE_REACH };
  const model = await spectrumModel(problem, zeroth, { states: 4, tolerance: 2e-3, ...region });
  const unit = identity(model.zeroth.rows);
  return {
    zeroth: combine([1, model.zeroth], [-zeroth[upper], unit]),
    perturbation: combine([1, model.perturbation], [zeroth[upper] - problem.diagonal[upper], unit]),
    start: [ORIGIN, complex(zeroth[lower] - zeroth[upper])],
  };
});

const onCircle = (centre: Complex, radius: number, turns: number): Complex =>
  addComplex(centre, complex(Math.sin(2 * Math.PI * turns), -Math.cos(2 * Math.PI * turns)), radius);

/** Anticlockwise from the lowest point. */
const circleOf = (centre: Complex, radius: number, turns: number): Complex[] =>
  spread(0, turns, turns * STEPS_PER_TURN + 1).map((turn) => onCircle(centre, radius, turn));

const byDistance = (levels: Complex[], from: Complex): Complex[] =>
  levels.toSorted((a, b) => distance(a, from) - distance(b, from));

/** Along a path from z = 0: the model level that is nearest an outer one, the other, and then the outer ones from that one. */
function levelsFromOrigin(model: Model, path: Complex[]): Complex[][] {
  return followSpectrum(model, path, model.start, true).map(({ found, rest }) => {
    const [first, second] = found.map((level) => [level, ...byDistance(rest, level)]);
    const isFirst = distance(first[0], first[1]) <= distance(second[0], second[1]);
    return isFirst ? first.toSpliced(1, 0, second[0]) : second.toSpliced(1, 0, first[0]);
  });
}

/** At the middles of `size` x `size` cells, from the top left. Levels are followed along rays, so cuts point away from 0. */
export async function gapMap({ job, size }: { job: SeriesJob; size: number }, task: Task): Promise<Float32Array> {
  const model = await modelOf(job);
  const cell = (2 * PLANE_REACH) / size;
  const rays: number[][] = [];
  // The rays fan out over the upper half of the square, in steps of equal size along its edge.
  const edgeAt = (place: number): Complex =>
    complex(PLANE_REACH * Math.max(-1, Math.min(1, 2 - place)), PLANE_REACH * Math.min(1, place, 4 - place));
  const steps = Math.ceil(size / 2);
  for (const place of spread(0, 4, size + 1)) {
    await task.checkpoint();
    const path = spread(0, 1, steps + 1).map((share) => addComplex(ORIGIN, edgeAt(place), share));
    rays.push(levelsFromOrigin(model, path).map(([inner, , outer]) => distance(inner, outer)));
  }
  const between = (valueAt: (index: number) => number, place: number, last: number): number => {
    const below = Math.min(last - 1, Math.floor(place));
    return valueAt(below) + (place - below) * (valueAt(below + 1) - valueAt(below));
  };
  return new Float32Array(size ** 2).map((_, index) => {
    const [x, y] = [index % size, Math.floor(index / size)].map((k) => (k + 0.5) * cell - PLANE_REACH);
    const out = Math.max(Math.abs(x), Math.abs(y));
    const place = Math.abs(y) === out ? 2 - x / out : x > 0 ? Math.abs(y) / out : 4 - Math.abs(y) / out;
    return between(
      (ray) => between((step) => rays[ray][step], (steps * out) / PLANE_REACH, steps),
      (place * size) / 4,
      size,
    );
  });
}

export interface SheetPoint {
  z: Complex;
  energy: Complex;
}

export interface Sheets {
  /** The branch point, with the energy of the two levels there, and the slope of their mean. */
  centre: SheetPoint;
  slope: Complex;
  /** Within it, the two levels meet no other. */
  radius: number;
  /** [ray][ring], twice round, so that the last ray is the first again. */
  mesh: SheetPoint[][];
}

export async function sheets(job: SeriesJob, task: Task): Promise<Sheets | null> {
  const [model, { branchPoint }] = [await modelOf(job), await analysisOf(job, task)];
  if (!branchPoint) return null;
  const near = addComplex(ORIGIN, branchPoint.z, 0.99);
  const [, [energy]] = levelsFromOrigin(model, [ORIGIN, near]);
  const centre = convergeMeeting(model, { z: branchPoint.z, energy });
  if (!centre) return null;
  const pairsAlong = (path: Complex[]): Complex[][] =>
    followLevels(model, path, byDistance(levelsAt(model, path[0]), centre.energy).slice(0, 2));
  const outwards = (radii: number[]): Complex[][] => pairsAlong(radii.map((own) => onCircle(centre.z, own, 0)));
  const round = (radius: number, pair: Complex[]): Complex[][] =>
    followLevels(model, circleOf(centre.z, radius, 1), pair);
  const swapsAt = (radius: number): boolean => {
    const pair = outwards([radius / 100, radius])[1];
    return round(radius, pair)
      .at(-1)!
      .every((level, k) => distance(level, pair[1 - k]) < 1e-8);
  };
  let radius = 0.02;
  for (; radius < 0.7 * centre.z.im && swapsAt(1.3 * radius); radius *= 1.2) await task.checkpoint();
  const radii = spread(0, 1, RINGS + 1)
    .map((share) => radius * share ** 1.6)
    .slice(1);
  const rings: SheetPoint[][] = [];
  for (const [ring, pair] of outwards(radii).entries()) {
    await task.checkpoint();
    const pairs = round(radii[ring], pair);
    const energies = [...pairs.map(([first]) => first), ...pairs.slice(1).map(([, second]) => second)];
    rings.push(circleOf(centre.z, radii[ring], 2).map((z, step) => ({ z, energy: energies[step] })));
  }
  const [first, second] = [rings[0][0], rings[0][STEPS_PER_TURN]];
  const rise = addComplex(multiplyComplex(addComplex(first.energy, second.energy), complex(0.5)), centre.energy, -1);
  return {
    centre,
    slope: divideComplex(rise, addComplex(first.z, centre.z, -1)),
    radius,
    mesh: rings[0].map((_, ray) => [centre, ...rings.map((ring) => ring[ray])]),
  };
}

export interface Loop {
  /** Twice round: the model level that starts nearest an outer one, and the level that it turns into, or else that one. */
  paths: [SheetPoint[], SheetPoint[]];
  /** What the first is after one turn. */
  arrival: "itself" | "model" | "outer";
}

export async function loop({
  job,
  centre,
  radius,
}: {
  job: SeriesJob;
  centre: Complex;
  radius: number;
}): Promise<Loop> {
  const model = await modelOf(job);
  const points = circleOf(centre, radius, 2);
  const [, start] = levelsFromOrigin(model, [ORIGIN, points[0]]);
  const pathsOf = (places: number[]): SheetPoint[][] => {
    const levels = followLevels(
      model,
      points,
      places.map((place) => start[place]),
    );
    return places.map((_, k) => points.map((z, step) => ({ z, energy: levels[step][k] })));
  };
  const [own, nearest] = pathsOf([0, 2]);
  const [place] = smallestIndices(
    start.map((level) => distance(level, own[STEPS_PER_TURN].energy)),
    1,
  );
  return {
    paths: [own, place === 0 || place === 2 ? nearest : pathsOf([place])[0]],
    arrival: (["itself", "model"] as const)[place] ?? "outer",
  };
}
