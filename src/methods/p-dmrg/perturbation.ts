/** Φ, the perturbation v = (H - E) Ψ0 compressed into a matrix product state. */
import type { Task } from "../../compute/task.ts";
import { fit } from "../../manybody/networks/fitting.ts";
import type { Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";

/** Each step of the growth starts from the last, so one sweep under noise brings in the charges that it lacks. */
const [FIRST_NOISES, LATER_NOISES] = [[1e-2, 1e-3], [1e-4]];
/** Relative. Φ only steers, so it need not be converged any further. */
const TOLERANCE = 0.02;

/** A quarter, a half and all of it. */
export function growthTo(dimension: number): number[] {
  return [...new Set([4, 2, 1].map((part) => Math.ceil(dimension / part)))];
}

export interface Compressed {
  state: Mps;
  steps: { dimension: number; squaredNorm: number }[];
}

export async function compressPerturbation(
  source: Mpo,
  reference: Mps,
  dimensions: readonly number[],
  task: Task,
): Promise<Compressed> {
  const found: Compressed = { state: reference, steps: [] };
  for (const dimension of dimensions) {
    const rule = { dimension, tolerance: TOLERANCE, noises: found.steps.length > 0 ? LATER_NOISES : FIRST_NOISES };
    const { state, squaredNorm } = await fit(
      [{ coefficient: 1, mpo: source, state: reference }],
      found.state,
      rule,
      task,
    );
    found.state = state;
    found.steps.push({ dimension, squaredNorm });
  }
  return found;
}
