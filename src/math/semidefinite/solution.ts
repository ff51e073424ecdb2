/** What every solver is told, and what it returns. */
import type { Task } from "../../compute/task.ts";

export interface SolverOptions {
  /** On the gap, in the objective's units, and on the largest violation of the primal and dual equations. */
  tolerance: number;
  mostIterations?: number;
}

/**
 * - `infeasible`: no point meets the constraints. `unbounded`: the objective has no minimum.
 * - `stalled`: rounding stopped progress short of the tolerance. `unfinished`: the iterations ran out.
 */
export type Status = "optimal" | "infeasible" | "unbounded" | "stalled" | "unfinished";

export interface Measures {
  /** The objective at the solution, which is not below the minimum. */
  primal: number;
  /** The lower bound on the minimum. */
  dual: number;
  /** The largest violation of the primal and dual equations. Both bounds hold only as far as it is zero. */
  infeasibility: number;
}

/** Short of the tolerance, it holds the best point that was met. */
export interface Solution extends Measures {
  status: Status;
  /** The problem's variables. */
  x: Float64Array;
  iterations: number;
}

/** What the tolerance is compared with. */
export function errorOf({ primal, dual, infeasibility }: Measures): number {
  return Math.max(Math.abs(primal - dual), infeasibility);
}

export function report(task: Task, iteration: number, measures: Measures, tolerance: number): Promise<void> {
  const { primal, dual } = measures;
  return task.iteration({
    iteration,
    energy: primal,
    residual: errorOf(measures),
    tolerance,
    bounds: { primal, dual },
  });
}
