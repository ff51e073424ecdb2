/** A FEAST job as narrower windows, and their results as one. Neighbours overlap, so that no level is lost or doubled on an edge. */
import { ResolventError } from "../../compute/errors.ts";
import type { Share } from "../../compute/share.ts";
import { range, sum } from "../../math/vector.ts";
import type { Result } from "../result.ts";
import type { CompleteJob } from "../schema.ts";

/** As a share of a window's width, on each side. */
const OVERLAP = 0.04;

/** The job's own edges if they make as many windows, and else even ones. */
function edgesOf({ method }: CompleteJob, parts: number): number[] {
  const edges = method.window as number[];
  const [low, high] = [edges[0], edges[edges.length - 1]];
  return edges.length === parts + 1 ? edges : range(0, parts + 1).map((k) => low + ((high - low) * k) / parts);
}

export function windowJob(job: CompleteJob, { part, parts }: Share): CompleteJob {
  const [low, high] = edgesOf(job, parts).slice(part);
  const margin = OVERLAP * (high - low);
  const window = [part > 0 ? low - margin : low, part + 1 < parts ? high + margin : high];
  return { ...job, method: { ...job.method, window } };
}

/** The middle of the widest gap between the levels that either neighbour found where both looked. */
function seamOf(below: Result, above: Result): number {
  const [from, to] = [above.spectrum!.feast!.contours[0].window[0], below.spectrum!.feast!.contours[0].window[1]];
  const marks = [from, to, ...below.energies, ...above.energies]
    .filter((own) => own >= from && own <= to)
    .sort((a, b) => a - b);
  const gaps = marks.slice(1).map((own, k) => own - marks[k]);
  const widest = gaps.indexOf(Math.max(...gaps));
  return marks[widest] + gaps[widest] / 2;
}

/** The orbitals are those of the lowest window with a level. Transitions from its lowest level are known only within it. */
export function joinWindows(job: CompleteJob, results: readonly Result[]): Result {
  if (results.some(({ spectrum }) => !spectrum?.feast))
    throw new ResolventError("A part's result is not that of a FEAST window.");
  const seams = [-Infinity, ...results.slice(1).map((above, k) => seamOf(results[k], above)), Infinity];
  const kept = results.flatMap((result, part) =>
    result.spectrum!.levels.flatMap((level, k) =>
      level.energy >= seams[part] && level.energy < seams[part + 1] ? [{ result, level, state: result.states[k] }] : [],
    ),
  );
  const base = kept[0]?.result ?? results[0];
  const states = kept.map(({ result, state }) => {
    if (result === base) return state;
    const densities = state.densities && { ...state.densities, transition: undefined };
    return { ...state, densities, transitionDipole: undefined, oscillatorStrength: undefined };
  });
  const searches = results.map(({ spectrum }) => spectrum!.feast!);
  const isBeyond = ({ energy }: { energy: number }): boolean =>
    energy < searches[0].contours[0].window[0] || energy > searches.at(-1)!.contours[0].window[1];
  return {
    ...base,
    job,
    converged: results.every(({ converged }) => converged),
    energy: kept[0]?.level.energy ?? base.energy,
    energies: kept.map(({ level }) => level.energy),
    states: kept.length > 0 ? states : base.states,
    spectrum: {
      ...base.spectrum!,
      levels: kept.map(({ level }) => level),
      feast: {
        contours: searches.flatMap(({ contours }) => contours),
        rejected: searches.flatMap(({ rejected }) =>
          rejected.filter((root) => root.reason !== "outside" || isBeyond(root)),
        ),
        linearSystems: sum(searches.map(({ linearSystems }) => linearSystems)),
      },
    },
    notes: [
      ...new Set(
        results.flatMap((own) => (own.energies.length > 0 || !own.converged || kept.length === 0 ? own.notes : [])),
      ),
    ],
  };
}
