/**
 * The matrix-free barrier method of Verstichel and others, Phys. Rev. A 80, 032508 (2009), eqs. 35 to 46: Newton's method on
 * c·z - t ln det S for a falling t, with conjugate gradients in place of the Schur matrix. It needs little memory and always
 * stays feasible, but the Hessian's condition grows as 1/t², and the conjugate gradients with it.
 */
import type { Task } from "../../compute/task.ts";
import { conjugateGradient } from "../krylov.ts";
import { addScaled, dot, largestMagnitude, scale, sum } from "../vector.ts";
import { reachOf } from "./blocks.ts";
import { Operator } from "./operator.ts";
import { Preconditioner } from "./preconditioner.ts";
import type { Affine } from "./problem.ts";
import { type Program, rowWeights } from "./program.ts";
import { errorOf, report, type Solution, type SolverOptions } from "./solution.ts";

const REDUCTION = 3;
/** A step goes no more than this part of the way to the edge: Newton's method is slow to come back from there. */
const CAUTION = 0.6;
const PRODUCTS_PER_VARIABLE = 30;

/** The step α that solves slope = Σ weight μ / (1 + α μ), or infinity if nothing stops the descent. */
function lineSearch(slope: number, mu: Float64Array, weights: Float64Array): number {
  const edge = reachOf(mu);
  if (edge === Infinity && slope < 0) return edge;
  let [low, high] = [0, Math.min(CAUTION * edge, 1e6)];
  for (let halving = 0; halving < 60; halving++) {
    const alpha = (low + high) / 2;
    if (slope < mu.reduce((total, value, k) => total + (weights[k] * value) / (1 + alpha * value), 0)) low = alpha;
    else high = alpha;
  }
  return low;
}

/** The program must have been prepared with a centre. An iteration is one Newton step. */
export async function barrier(
  program: Program,
  objective: Affine,
  options: SolverOptions,
  task: Task,
): Promise<Solution> {
  if (!program.isCentred) throw new Error("The barrier method needs a strictly feasible start.");
  const { tolerance, mostIterations = 500 } = options;
  using operator = new Operator(program);
  const { blocks } = operator;
  const { offset, c } = operator.reduce(objective);
  const weights = rowWeights(program);
  const [frame, inverse, work] = [0, 1, 2].map(() => blocks.zeros());
  const z = new Float64Array(program.free);
  const last = (0.5 * tolerance) / sum(weights);
  let t = Math.max(last, 0.1 * largestMagnitude(c));
  let best: Omit<Solution, "status"> | undefined;
  for (let iterations = 1; ; iterations++) {
    const values = blocks.diagonalise(operator.evaluate(frame, z));
    if (!values.every((value) => value > 0)) return { ...(best as Solution), status: "stalled" };
    blocks.gram(
      inverse,
      blocks.scale(
        frame,
        values.map((value) => value ** -0.5),
      ),
    );

    // Eqs. 42, 44 and 46, all divided by t.
    work.set(inverse);
    const right = addScaled(operator.adjoint(blocks.scale(work, weights)), -1 / t, c);
    using preconditioner = new Preconditioner(
      program,
      weights.map((weight, row) => Math.sqrt(weight) * inverse[blocks.diagonal[row]]),
    );
    const newton = await conjugateGradient(
      {
        right,
        precondition: preconditioner.apply,
        apply: async (step, image) => {
          image.set(
            operator.adjoint(blocks.scale(blocks.transform(work, inverse, operator.apply(work, step)), weights)),
          );
          await task.checkpoint();
        },
      },
      {
        tolerance: Math.min(0.1 / Math.sqrt(t), t === last ? (0.5 * tolerance) / t : Infinity),
        mostIterations: PRODUCTS_PER_VARIABLE * program.free + 100,
      },
    );
    const mu = blocks.eigenvalues(blocks.transform(work, frame, operator.apply(work, newton.solution)));

    // The step implies the dual point Z = t S⁻¹ (S - ΔS) S⁻¹, which is positive if no μ exceeds 1.
    const primal = offset + dot(c, z);
    const excess = mu.reduce((most, value) => Math.max(most, value - 1), 0);
    const dual = primal - t * (sum(weights) - dot(weights, mu));
    const now = {
      primal,
      dual,
      infeasibility: t * Math.max(newton.residual, excess * sum(weights)),
      iterations,
      x: operator.point(z),
    };
    await report(task, iterations, now, tolerance);
    if (!best || errorOf(now) < errorOf(best)) best = now;
    if (errorOf(now) <= tolerance && excess === 0) return { ...now, status: "optimal" };
    if (iterations >= mostIterations) return { ...best, iterations, status: "unfinished" };

    const alpha = lineSearch(dot(c, newton.solution) / t, mu, weights);
    if (alpha === Infinity) return { ...now, status: "unbounded" };
    if (alpha < 1e-9 && largestMagnitude(mu) > 1e-3) return { ...best, iterations, status: "stalled" };
    addScaled(z, 1, scale(newton.solution, alpha));
    if (
      dot(
        weights,
        mu.map((value) => value ** 2),
      ) < 1
    )
      t = Math.max(last, t / REDUCTION);
  }
}
