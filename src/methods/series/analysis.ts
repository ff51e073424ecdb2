/** How far a series converges, and which state stops it. */
import type { Task } from "../../compute/task.ts";
import { complex, magnitude } from "../../math/complex.ts";
import { at } from "../../math/matrix.ts";
import { smallestIndices } from "../../math/vector.ts";
import { type BlochSeries, NO_COUPLING } from "./bloch.ts";
import { BRANCH_RESIDUAL, type BranchPoint, MOST_SEARCHED_FUNCTIONS, nearestBranchPoint } from "./branch-points.ts";
import { radiusFromGrowth } from "./growth.ts";
import { occupationText } from "./model-space.ts";
import { hamiltonianRows, type SeriesProblem } from "./problem.ts";
import type { BranchPointResult, NamedConfiguration, SeriesAnalysis, StatePair } from "./result.ts";
import { intruderKind, twoStateBranchPoint, type TwoStateModel, twoStateRadius } from "./two-state.ts";

const PAIRS_RANKED = 10;
/** From here on the growth of the terms is good enough to overrule a branch point that lies well beyond it. */
const TRUSTED_ORDER = 30;

export function nameFunction({ occupation, orbitals }: SeriesProblem, index: number): NamedConfiguration {
  const electrons = occupation(index);
  const shells = electrons.flatMap((held, p) =>
    held === 0 || orbitals.set.roles[p] === "frozen" ? [] : [`${orbitals.labels[p]}${held === 2 ? "^2" : ""}`],
  );
  return { occupation: occupationText(electrons), label: shells.join(" ") };
}

/** How far to take a series that `analyse` is to be given. */
export function analysisOrder({ matrix, model }: SeriesProblem): number {
  return !matrix ? 16 : model.length > MOST_SEARCHED_FUNCTIONS ? TRUSTED_ORDER : 60;
}

function pairModel(
  { diagonal }: SeriesProblem,
  zeroth: Float64Array,
  p: number,
  q: number,
  coupling: number,
): TwoStateModel {
  return { zerothGap: zeroth[q] - zeroth[p], gap: diagonal[q] - diagonal[p], coupling: Math.abs(coupling) };
}

/** The coupled pairs of a model function and an outer one whose two-state models have the smallest radii. */
export async function rankPairs(
  problem: SeriesProblem,
  zeroth: Float64Array,
  count: number = PAIRS_RANKED,
): Promise<{ pair: StatePair; outerIndex: number }[]> {
  const { model } = problem;
  const rows = await hamiltonianRows(problem, model);
  const inner = new Set(model);
  const ranked = model.flatMap((p, row) => {
    const modelOf = (q: number): TwoStateModel => pairModel(problem, zeroth, p, q, at(rows, row, q));
    const radii = zeroth.map((_, q) =>
      Math.abs(at(rows, row, q)) < NO_COUPLING || inner.has(q) ? Infinity : twoStateRadius(modelOf(q)),
    );
    return smallestIndices(radii, count).map((q) => ({ p, q, radius: radii[q], twoState: modelOf(q) }));
  });
  return ranked
    .sort((a, b) => a.radius - b.radius)
    .slice(0, count)
    .map(({ p, q, radius, twoState }) => {
      const z = twoStateBranchPoint(twoState) ?? complex(0);
      const names = { model: nameFunction(problem, p), outer: nameFunction(problem, q) };
      return { pair: { ...names, ...twoState, z, radius, kind: intruderKind(z, twoState) }, outerIndex: q };
    });
}

function describeBranchPoint(
  problem: SeriesProblem,
  zeroth: Float64Array,
  { z, state, residual }: BranchPoint,
): BranchPointResult {
  const { model } = problem;
  const negated = state.re.map((re, index) => -(re ** 2 + state.im[index] ** 2));
  const leading = smallestIndices(negated, 200);
  const p =
    model[
      smallestIndices(
        model.map((index) => negated[index]),
        1,
      )[0]
    ];
  const q = leading.find((index) => !model.includes(index)) as number;
  const weights = new Map<string, BranchPointResult["weights"][number]>();
  for (const index of leading) {
    const name = nameFunction(problem, index);
    const weight = (weights.get(name.occupation)?.weight ?? 0) - negated[index];
    weights.set(name.occupation, { ...name, weight, inModelSpace: model.includes(index) });
  }
  return {
    z,
    residual,
    kind: intruderKind(z, pairModel(problem, zeroth, p, q, 0)),
    model: nameFunction(problem, p),
    outer: nameFunction(problem, q),
    weights: [...weights.values()].sort((a, b) => b.weight - a.weight).slice(0, 8),
  };
}

/** Without `search`, only the pairs and the growth of the terms are examined. */
export async function analyse(
  problem: SeriesProblem,
  zeroth: Float64Array,
  series: BlochSeries,
  { search = true, task }: { search?: boolean; task?: Task } = {},
): Promise<SeriesAnalysis> {
  const { waves, stopped } = series;
  const ranked = await rankPairs(problem, zeroth);
  const growthRadius = radiusFromGrowth(waves);
  const known = { growthRadius, pairs: ranked.map(({ pair }) => pair) };
  if (stopped?.reason === "zero-denominator") return { radius: 0, radiusFrom: "zero-denominator", ...known };
  if (ranked.length === 0) return { radius: null, radiusFrom: "terminates", ...known };
  const suspects = ranked.slice(0, 6).map(({ outerIndex }) => outerIndex);
  const point =
    search && problem.model.length <= MOST_SEARCHED_FUNCTIONS
      ? await nearestBranchPoint(problem, zeroth, series, suspects, task)
      : undefined;
  if (!point || (waves.length >= TRUSTED_ORDER && (growthRadius ?? Infinity) < 0.85 * magnitude(point.z)))
    return { radius: growthRadius, radiusFrom: growthRadius === null ? "unknown" : "growth", ...known };
  return {
    radius: magnitude(point.z),
    radiusFrom: point.residual < BRANCH_RESIDUAL ? "branch-point" : "subspace",
    ...known,
    branchPoint: describeBranchPoint(problem, zeroth, point),
  };
}
