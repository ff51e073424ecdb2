import type { Task } from "../../compute/task.ts";
import { bondsOf, type NetworkState } from "../../manybody/networks/network.ts";
import type { Stage } from "../../manybody/networks/eigenstates.ts";
import { dot, sum } from "../../math/vector.ts";
import type { DmrgExtrapolation } from "./result.ts";
import type { SweptOutcome } from "./states.ts";

const SHARES = [1, 0.8, 0.64, 0.5];
/** Below this nothing was discarded but rounding. */
const NO_WEIGHT = 1e-13;

export function extrapolated(points: DmrgExtrapolation["points"]): DmrgExtrapolation {
  const [weights, energies] = [points.map((own) => own.discardedWeight), points.map((own) => own.energy)];
  if (points.length < 3 || weights[0] < NO_WEIGHT) return { points, energy: energies[0], error: 0 };
  const [meanWeight, meanEnergy] = [weights, energies].map((values) => sum(values) / points.length);
  const centred = weights.map((weight) => weight - meanWeight);
  const slope =
    dot(
      centred,
      energies.map((own) => own - meanEnergy),
    ) / dot(centred, centred) || 0;
  const energy = meanEnergy - slope * meanWeight;
  const misses = energies.map((own, k) => own - energy - slope * weights[k]);
  const variance =
    (dot(misses, misses) / (points.length - 2)) * (1 / points.length + (meanWeight ** 2 / dot(centred, centred) || 0));
  return { points, energy, error: Math.max(Math.abs(energies[0] - energy) / 5, Math.sqrt(variance)) };
}

/** Sweeps down from the converged state, since each point is then as well converged as the first. */
export async function extrapolate<State extends NetworkState>(
  { roots, candidates, problem }: SweptOutcome<State>,
  target: number,
  task: Task,
): Promise<DmrgExtrapolation> {
  const { charge } = roots[target].state;
  const root = roots.slice(0, target).filter(({ state }) => state.charge === charge).length;
  let start = candidates.find(({ state }) => state.charge === charge)!;
  const largest = Math.max(1, ...bondsOf(start.state));
  const points: DmrgExtrapolation["points"] = [];
  for (const dimension of new Set(SHARES.map((share) => Math.ceil(share * largest)))) {
    const stage: Stage = {
      dimension,
      width: 2,
      noise: 0,
      precision: "exact",
      mostSweeps: 6,
      energyTolerance: 1e-9,
      residualTolerance: 1e-6,
    };
    const point = { dimension, discardedWeight: 0, energy: 0 };
    start = await problem.lower(
      start,
      [stage],
      {
        roots: start.state.roots.length,
        onSweep({ energies, discardedWeight }) {
          Object.assign(point, { discardedWeight, energy: energies[root] + problem.offset });
          return task.checkpoint();
        },
      },
      task,
    );
    points.push(point);
    if (point.discardedWeight < NO_WEIGHT) break;
  }
  return extrapolated(points);
}
