/**
 * An infeasible primal-dual interior-point method with Mehrotra's predictor and corrector, in the Nesterov-Todd direction
 * (Todd, Toh and Tütüncü, SIAM J. Optim. 8, 769, 1998). Each step finds the frame G in which S and Z are the same diagonal
 * matrix, Λ = G S Gᵀ = G⁻ᵀ Z G⁻¹. There the Newton equation for S Z = μ reads ΔS + ΔZ = K.
 */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { addScaled, dot, largestMagnitude, norm, scale } from "../vector.ts";
import { Operator } from "./operator.ts";
import type { Affine } from "./problem.ts";
import type { Program } from "./program.ts";
import { SchurMatrix } from "./schur.ts";
import { errorOf, type Measures, proofOf, report, type Solution, type SolverOptions, type Status } from "./solution.ts";

/** Once the error is below NEAR, this many steps without progress are a stall. */
const PATIENCE = 6;
const NEAR = 1e-4;
const MOST_REFINEMENTS = 6;

/** `s` and `z` are ΔS and ΔZ in the frame G. `reach` is how far each can be followed before it leaves the cone. */
interface Direction {
  variables: Float64Array;
  s: Float64Array;
  z: Float64Array;
  reach: [primal: number, dual: number];
}

class Iterate {
  readonly variables: Float64Array;
  private readonly s: Float64Array;
  private readonly z: Float64Array;
  private readonly g: Float64Array;
  private readonly work: Float64Array;
  private readonly primalResidual: Float64Array;
  private readonly target: Float64Array;
  private readonly directions: Direction[];
  private dualResidual: Float64Array = new Float64Array(0);
  private lambda: Float64Array = new Float64Array(0);

  constructor(
    private readonly operator: Operator,
    private readonly schur: SchurMatrix,
    private readonly c: Float64Array,
    private readonly tolerance: number,
  ) {
    const { blocks, program, constant } = operator;
    const zeros = (): Float64Array => blocks.zeros();
    [this.s, this.z, this.g, this.work, this.primalResidual, this.target] = Array.from({ length: 6 }, zeros);
    this.variables = new Float64Array(program.free);
    this.directions = [0, 1].map(() => ({ variables: this.variables, s: zeros(), z: zeros(), reach: [0, 0] }));
    const slope = largestMagnitude(c) || 1;
    if (program.isCentred) {
      // Z = μ S⁻¹ is on the central path but for its equations.
      this.s.set(constant);
      this.g.set(constant);
      const values = blocks.diagonalise(this.g);
      const mu = (slope * values.reduce((total, value) => total + value, 0)) / blocks.order;
      blocks.gram(
        this.z,
        blocks.scale(
          this.g,
          values.map((value) => Math.sqrt(mu / value)),
        ),
      );
    } else {
      const size = 10 * Math.max(1, largestMagnitude(constant));
      blocks.addDiagonal(this.s, () => size);
      blocks.addDiagonal(this.z, () => 10 * slope);
    }
  }

  /** The objectives, less their offset, and what a diverging point proves. It also renews the residuals. */
  measure(): Measures & { proof?: Status } {
    const { operator, c, tolerance } = this;
    const { blocks, constant } = operator;
    blocks.add(operator.evaluate(this.primalResidual, this.variables), -1, this.s);
    const image = operator.adjoint(this.z);
    this.dualResidual = addScaled(c.slice(), -1, image);
    const [primal, dual] = [dot(c, this.variables), -blocks.dot(constant, this.z)];
    const violation = largestMagnitude(this.primalResidual);
    const infeasibility = Math.max(violation, largestMagnitude(this.dualResidual));
    return { primal, dual, infeasibility, proof: proofOf(operator, c, { primal, dual, image, violation, tolerance }) };
  }

  /** Takes one step. False if rounding has taken the point out of the cone. */
  async advance(task: Task): Promise<boolean> {
    const { blocks } = this.operator;
    const { g, work } = this;
    // With Z = Uᵀ U and U S Uᵀ = Vᵀ Λ² V, the frame is Λ^(-1/2) V U.
    const u = blocks.factorise(this.target, this.z);
    const lambda = (this.lambda = blocks.diagonalise(blocks.transform(work, u, this.s)).map(Math.sqrt));
    if (!lambda.every((value) => value > 0)) return false;
    blocks.scale(
      blocks.multiply(g, work, u),
      lambda.map((value) => value ** -0.5),
    );
    if (!(await this.schur.factorise(blocks.gram(work, g), () => task.checkpoint()))) return false;
    blocks.transform(this.primalResidual, g, this.primalResidual);

    const [predictor, corrector] = this.directions;
    const gap = dot(lambda, lambda);
    this.solve(predictor, 0);
    const [alpha, beta] = predictor.reach.map((reach) => Math.min(1, reach));
    const along = (step: Float64Array): number =>
      lambda.reduce((total, value, row) => total + value * step[blocks.diagonal[row]], 0);
    const predicted =
      gap +
      alpha * along(predictor.s) +
      beta * along(predictor.z) +
      alpha * beta * blocks.dot(predictor.s, predictor.z);
    const shortest = Math.min(alpha, beta);
    const sigma = Math.min(1, Math.max(0, predicted / gap) ** Math.max(1, 3 * shortest ** 2));
    this.solve(corrector, Math.max(sigma * gap, 0.2 * this.tolerance) / blocks.order, predictor);

    const caution = 0.9 + 0.09 * Math.min(1, ...corrector.reach);
    const [primal, dual] = corrector.reach.map((reach) => Math.min(1, caution * reach));
    addScaled(this.variables, primal, corrector.variables);
    // S + α ΔS mixes S with the blocks at the full step, which needs no way back from the frame.
    this.operator.evaluate(work, addScaled(this.variables.slice(), 1 - primal, corrector.variables));
    blocks.add(scale(this.s, 1 - primal), primal, work);
    blocks.add(this.z, dual, blocks.transformBack(work, g, corrector.z));
    return primal > 0 && dual > 0;
  }

  /** The Newton step towards S Z = μ, with the second-order term of an earlier direction. */
  private solve(direction: Direction, mu: number, earlier?: Direction): void {
    const { operator, g, work, lambda, target } = this;
    const { blocks } = operator;
    const { rows, columns, mirrors } = blocks;
    if (earlier) {
      blocks.multiply(work, earlier.s, earlier.z);
      for (let k = 0; k < work.length; k++)
        target[k] = -(work[k] + work[mirrors[k]]) / (lambda[rows[k]] + lambda[columns[k]]);
    } else target.fill(0);
    blocks.addDiagonal(target, (row) => mu / lambda[row] - lambda[row]);

    // Rounding in the Schur matrix shows as an error in the dual equations, so that error is measured and solved for again.
    const { s, z } = direction;
    const variables = (direction.variables = new Float64Array(this.c.length));
    s.set(this.primalResidual);
    z.set(target);
    blocks.add(z, -1, s);
    const wanted = Math.max(1e-3 * this.tolerance, 1e-3 * norm(this.dualResidual));
    for (let pass = 0, last = Infinity; pass <= (earlier ? MOST_REFINEMENTS : 0); pass++) {
      const error = addScaled(operator.adjoint(blocks.transformBack(work, g, z)), -1, this.dualResidual);
      if (pass > 0 && (norm(error) < wanted || (pass > 1 && norm(error) > 0.8 * last))) break;
      last = norm(error);
      const change = this.schur.solve(error);
      blocks.transform(work, g, operator.apply(work, change));
      addScaled(variables, 1, change);
      blocks.add(s, 1, work);
      blocks.add(z, -1, work);
    }

    const scales = lambda.map((value) => value ** -0.5);
    const primalValues = blocks.eigenvalues(s, scales);
    const dualValues = earlier ? blocks.eigenvalues(z, scales) : primalValues.map((value) => -1 - value);
    const reach = (values: Float64Array): number => 1 / values.reduce((most, value) => Math.max(most, -value), 0);
    direction.reach = [reach(primalValues), reach(dualValues)];
  }
}

/** Minimises the objective. It needs 8 bytes for each pair of variables, and some twenty factorisations of that size. */
export async function interiorPoint(
  program: Program,
  objective: Affine,
  options: SolverOptions,
  task: Task,
): Promise<Solution> {
  const { tolerance, mostIterations = 100 } = options;
  using operator = new Operator(program);
  using scope = new Scope();
  const { offset, c } = operator.reduce(objective);
  const iterate = new Iterate(operator, new SchurMatrix(operator, scope), c, tolerance);
  let best: Omit<Solution, "status"> | undefined;
  for (let iterations = 0, idle = 0; ; iterations++) {
    const { primal, dual, infeasibility, proof } = iterate.measure();
    const now = {
      primal: offset + primal,
      dual: offset + dual,
      infeasibility,
      iterations,
      x: operator.point(iterate.variables),
    };
    if (proof) return { ...now, status: proof };
    if (iterations > 0) await report(task, iterations, now, tolerance);
    // Far from the answer the error may grow for a while, or for ever if the point is on its way to a proof.
    idle = !best || errorOf(best) > NEAR || errorOf(now) < 0.9 * errorOf(best) ? 0 : idle + 1;
    if (!best || errorOf(now) < errorOf(best)) best = now;
    if (errorOf(now) <= tolerance) return { ...now, status: "optimal" };
    if (iterations >= mostIterations) return { ...best, iterations, status: "unfinished" };
    if (idle >= PATIENCE || !(await iterate.advance(task))) return { ...best, iterations, status: "stalled" };
  }
}
