/**
 * The search direction of the interior-point method. It is found in the frame G of Nesterov and Todd, in which S and Z are the
 * same diagonal matrix, Λ = G S Gᵀ = G⁻ᵀ Z G⁻¹ (Todd, Toh and Tütüncü, SIAM J. Optim. 8, 769, 1998). There the Newton equation
 * for the product S Z reads ΔS + ΔZ = K, and one factorisation of the Schur matrix serves any number of targets K.
 */
import type { Task } from "../../compute/task.ts";
import { conjugateGradient } from "../krylov.ts";
import { addScaled, dot, norm } from "../vector.ts";
import { reachOf } from "./blocks.ts";
import type { Operator } from "./operator.ts";
import type { SchurMatrix } from "./schur.ts";

const CENTRALITY_CORRECTORS = 2;
/** They aim at a step this much longer, and at eigenvalues of S Z within this factor of μ. */
const FURTHER = 0.2;
const SPREAD = 5;
const MOST_REFINEMENTS = 30;

export interface Point {
  s: Float64Array;
  z: Float64Array;
  /** C + A z - S */
  primalResidual: Float64Array;
  /** c - A* Z */
  dualResidual: Float64Array;
}

/** `s` and `z` are ΔS and ΔZ in the frame. `reach` is how far each can be followed before it leaves the cone. */
export interface Direction {
  variables: Float64Array;
  s: Float64Array;
  z: Float64Array;
  reach: [primal: number, dual: number];
}

export class NewtonSystem {
  /** G */
  readonly frame: Float64Array;
  private readonly work: Float64Array;
  private readonly target: Float64Array;
  private readonly primalResidual: Float64Array;
  private readonly directions: Direction[];
  private dualResidual: Float64Array = new Float64Array(0);
  private lambda: Float64Array = new Float64Array(0);

  constructor(
    private readonly operator: Operator,
    private readonly schur: SchurMatrix,
    private readonly tolerance: number,
    private readonly task: Task,
  ) {
    const zeros = (): Float64Array => operator.blocks.zeros();
    [this.frame, this.work, this.target, this.primalResidual] = Array.from({ length: 4 }, zeros);
    this.directions = [0, 1].map(() => ({ variables: new Float64Array(0), s: zeros(), z: zeros(), reach: [0, 0] }));
  }

  /** Nothing if rounding has taken the point out of the cone. With `onlyCentres`, it leads to the path at the present gap. */
  async directionAt(point: Point, onlyCentres: boolean): Promise<Direction | undefined> {
    if (!(await this.factorise(point))) return undefined;
    const { lambda, target, work } = this;
    const { blocks } = this.operator;
    let [best, trial] = this.directions;
    blocks.addDiagonal(target.fill(0), (row) => -lambda[row]);
    const gap = dot(lambda, lambda);
    let mu = gap / blocks.order;
    if (!onlyCentres) {
      // Mehrotra: how far the predictor gets says how much to centre, and it gives the second-order term.
      this.solve(trial);
      const sigma = Math.min(1, blocks.dot(...this.moved(trial, 0, best)) / gap) ** 3;
      mu = Math.max(sigma * gap, 0.2 * this.tolerance) / blocks.order;
      this.addToTarget(blocks.multiply(work, trial.s, trial.z), -1);
    }
    blocks.addDiagonal(target, (row) => mu / lambda[row]);
    this.solve(best);

    // Gondzio (Comput. Optim. Appl. 6, 137, 1996): the eigenvalues of S Z that would stray on a longer step are held back.
    const worth = ({ reach }: Direction): number => Math.min(1, reach[0]) * Math.min(1, reach[1]);
    const shiftOf = (value: number): number =>
      Math.max(-SPREAD * mu, Math.min(SPREAD * mu, Math.max(mu / SPREAD, value)) - value);
    for (let round = 0; round < CENTRALITY_CORRECTORS && worth(best) < 1; round++) {
      await this.task.checkpoint();
      const vectors = blocks.symmetrise(trial.s, blocks.multiply(work, ...this.moved(best, FURTHER, trial)));
      const values = blocks.diagonalise(vectors);
      const shifts = blocks.addDiagonal(trial.z.fill(0), (row) => shiftOf(values[row]));
      this.addToTarget(blocks.transformBack(work, vectors, shifts), 1);
      this.solve(trial);
      if (!(worth(trial) > 1.02 * worth(best))) break;
      [best, trial] = [trial, best];
    }
    await this.refine(best);
    return best;
  }

  private async factorise({ s, z, primalResidual, dualResidual }: Point): Promise<boolean> {
    const { frame, work } = this;
    const { blocks } = this.operator;
    // With Z = Uᵀ U and U S Uᵀ = Vᵀ Λ² V, the frame is Λ^(-1/2) V U.
    const u = blocks.factorise(this.target, z);
    this.lambda = blocks.diagonalise(blocks.transform(work, u, s)).map(Math.sqrt);
    if (!this.lambda.every((value) => value > 0)) return false;
    blocks.scale(
      blocks.multiply(frame, work, u),
      this.lambda.map((value) => value ** -0.5),
    );
    blocks.transform(this.primalResidual, frame, primalResidual);
    this.dualResidual = dualResidual;
    return this.schur.factorise(blocks.gram(work, frame), this.task);
  }

  /** S and Z in the frame, `further` than the direction reaches but no more than a full step. They overwrite `spare`. */
  private moved({ s, z, reach }: Direction, further: number, spare: Direction): [Float64Array, Float64Array] {
    const { blocks } = this.operator;
    const after = (out: Float64Array, step: number, change: Float64Array): Float64Array =>
      blocks.addDiagonal(blocks.add(out.fill(0), Math.min(1, step + further), change), (row) => this.lambda[row]);
    return [after(spare.s, reach[0], s), after(spare.z, reach[1], z)];
  }

  /** Asks for a further change of the symmetrised product S Z. */
  private addToTarget(change: Float64Array, factor: number): void {
    const { lambda, target } = this;
    const { rows, columns, mirrors } = this.operator.blocks;
    for (let k = 0; k < target.length; k++) {
      target[k] += (factor * (change[k] + change[mirrors[k]])) / (lambda[rows[k]] + lambda[columns[k]]);
    }
  }

  private solve(direction: Direction): void {
    direction.variables = new Float64Array(this.dualResidual.length);
    direction.s.set(this.primalResidual);
    direction.z.set(this.target);
    this.operator.blocks.add(direction.z, -1, direction.s);
    this.shift(direction, this.schur.solve(this.dualError(direction)));
  }

  /** Rounding in the Schur matrix shows as an error in the dual equations. Its factor is still a good preconditioner. */
  private async refine(direction: Direction): Promise<void> {
    const { operator, frame, work } = this;
    const { blocks } = operator;
    const right = this.dualError(direction);
    const tolerance = 1e-3 * Math.max(this.tolerance, norm(this.dualResidual));
    const apply = async (step: Float64Array, image: Float64Array): Promise<void> => {
      image.set(
        operator.adjoint(blocks.transformBack(work, frame, blocks.transform(work, frame, operator.apply(work, step)))),
      );
      await this.task.checkpoint();
    };
    const precondition = (residual: Float64Array): Float64Array => this.schur.solve(residual);
    const { solution, residual } = await conjugateGradient(
      { right, apply, precondition },
      { tolerance, mostIterations: MOST_REFINEMENTS },
    );
    if (residual < norm(right)) this.shift(direction, solution);
  }

  private dualError({ z }: Direction): Float64Array {
    const { operator, frame, work } = this;
    return addScaled(operator.adjoint(operator.blocks.transformBack(work, frame, z)), -1, this.dualResidual);
  }

  /** Adds a change of the variables to a direction, and finds its reach. */
  private shift(direction: Direction, change: Float64Array): void {
    const { operator, frame, work } = this;
    const { blocks } = operator;
    blocks.transform(work, frame, operator.apply(work, change));
    addScaled(direction.variables, 1, change);
    const scales = this.lambda.map((value) => value ** -0.5);
    const reach = (step: Float64Array): number => reachOf(blocks.eigenvalues(step, scales));
    direction.reach = [reach(blocks.add(direction.s, 1, work)), reach(blocks.add(direction.z, -1, work))];
  }
}
