/** An infeasible primal-dual interior-point method. It follows the path S Z = μ towards μ = 0, by the steps of newton.ts. */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { addScaled, dot, largestMagnitude, scale, sum } from "../vector.ts";
import { NewtonSystem } from "./newton.ts";
import { Operator } from "./operator.ts";
import type { Affine } from "./problem.ts";
import type { Program } from "./program.ts";
import { SchurMatrix } from "./schur.ts";
import { errorOf, proofOf, report, type Solution, type SolverOptions, type Status } from "./solution.ts";

/** Once the error is below NEAR, this many steps without progress are a stall. */
const PATIENCE = 6;
const NEAR = 1e-4;

/** S and Z, for an objective whose largest factor is `slope`. */
function startingPoint({ blocks, program, constant }: Operator, slope: number, work: Float64Array): Float64Array[] {
  const [s, z] = [blocks.zeros(), blocks.zeros()];
  if (!program.isCentred) {
    const size = 10 * Math.max(1, largestMagnitude(constant));
    return [blocks.addDiagonal(s, () => size), blocks.addDiagonal(z, () => 10 * slope)];
  }
  // Z = μ S⁻¹ is on the path but for its equations.
  s.set(constant);
  work.set(constant);
  const values = blocks.diagonalise(work);
  const mu = (slope * sum(values)) / blocks.order;
  return [
    s,
    blocks.gram(
      z,
      blocks.scale(
        work,
        values.map((value) => Math.sqrt(mu / value)),
      ),
    ),
  ];
}

/** Minimises the objective. It needs 8 bytes for each pair of variables, and some twenty factorisations of that size. */
export async function interiorPoint(
  program: Program,
  objective: Affine,
  options: SolverOptions,
  task: Task,
): Promise<Solution> {
  const { tolerance, mostIterations = 100, centringSteps = 0 } = options;
  using operator = new Operator(program);
  using scope = new Scope();
  const { blocks, constant } = operator;
  const { offset, c } = operator.reduce(objective);
  const newton = new NewtonSystem(operator, new SchurMatrix(operator, scope), tolerance, task);
  const work = blocks.zeros();
  const variables = new Float64Array(program.free);
  const [s, z] = startingPoint(operator, largestMagnitude(c) || 1, work);
  let best: Omit<Solution, "status"> | undefined;
  for (let iterations = 0, idle = 0, centred = 0; ; iterations++) {
    const primalResidual = blocks.add(operator.evaluate(work, variables), -1, s);
    const image = operator.adjoint(z);
    const dualResidual = addScaled(c.slice(), -1, image);
    const [primal, dual, violation] = [dot(c, variables), -blocks.dot(constant, z), largestMagnitude(primalResidual)];
    const infeasibility = Math.max(violation, largestMagnitude(dualResidual));
    const now = {
      primal: offset + primal,
      dual: offset + dual,
      infeasibility,
      iterations,
      x: operator.point(variables),
    };
    const proof = proofOf(operator, c, { primal, dual, image, violation, tolerance });
    if (proof) return { ...now, status: proof };
    if (iterations > 0) await report(task, iterations, now, tolerance);
    const isOptimal = errorOf(now) <= tolerance;
    // Far from the answer the error may grow for a while, or for ever if the point is on its way to a proof.
    idle = !best || errorOf(best) > NEAR || errorOf(now) < 0.9 * errorOf(best) ? 0 : idle + 1;
    if (!best || isOptimal || errorOf(now) < errorOf(best)) best = now;
    const outcome = { ...best, iterations };
    const end = (status: Status): Solution => ({
      ...outcome,
      status: errorOf(outcome) <= tolerance ? "optimal" : status,
    });
    if (iterations >= mostIterations || (errorOf(best) <= tolerance && centred++ >= centringSteps))
      return end("unfinished");
    const direction =
      idle < PATIENCE && (await newton.directionAt({ s, z, primalResidual, dualResidual }, centred > 0));
    if (!direction || !direction.reach.every((reach) => reach > 0)) return end("stalled");

    // A short step keeps further from the edge, so that the next can be longer.
    const caution = 0.7 + 0.29 * Math.min(1, ...direction.reach);
    const [alpha, beta] = direction.reach.map((reach) => Math.min(1, caution * reach));
    // S + α ΔS mixes S with the blocks at the full step, which needs no way back from the frame.
    operator.evaluate(work, addScaled(variables.slice(), 1, direction.variables));
    blocks.add(scale(s, 1 - alpha), alpha, work);
    addScaled(variables, alpha, direction.variables);
    blocks.add(z, beta, blocks.transformBack(work, newton.frame, direction.z));
  }
}
