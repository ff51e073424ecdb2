/** What every solver is told, and what it returns. */
import type { Task } from "../../compute/task.ts";
import { largestMagnitude, norm } from "../vector.ts";
import type { Operator } from "./operator.ts";

export interface SolverOptions {
  /** On the gap, in the objective's units, and on the largest violation of the primal and dual equations. */
  tolerance: number;
  mostIterations?: number;
  /**
   * Steps back to the central path that the interior-point method takes at the end. Off the path, the variables err by the
   * square root of the gap; on it, by the gap.
   */
  centringSteps?: number;
  /** The same program's solution for a nearby objective. Only the boundary-point method gains from it. */
  start?: Solution;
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
  /** What the boundary-point method needs to go on from here. */
  state?: { variables: Float64Array; scales: Float64Array; matrices: Float64Array[] };
}

/** What the tolerance is compared with. */
export function errorOf({ primal, dual, infeasibility }: Measures): number {
  return Math.max(Math.abs(primal - dual), infeasibility);
}

/** A ray counts as proof that one side is infeasible when it breaks its equations by less than this. */
const CERTAINTY = 1e-8;

/** What a diverging point proves. The objectives are less their offset, `image` is A* Z, and `violation` is the primal's. */
export function proofOf(
  { program, constant }: Operator,
  c: Float64Array,
  {
    primal,
    dual,
    image,
    violation,
    tolerance,
  }: Record<"primal" | "dual" | "violation" | "tolerance", number> & { image: Float64Array },
): Status | undefined {
  const size = 1 + largestMagnitude(constant);
  if (!program.isConsistent || (violation > tolerance && norm(image) * size < CERTAINTY * dual)) return "infeasible";
  return (size + violation) * norm(c) < -CERTAINTY * primal ? "unbounded" : undefined;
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
