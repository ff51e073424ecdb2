/** The densities that a set of conditions allows, as a semidefinite program that takes any objective. */
import type { Task } from "../../compute/task.ts";
import { interiorPoint } from "../../math/semidefinite/interior-point.ts";
import type { Affine } from "../../math/semidefinite/problem.ts";
import { prepare, type Program } from "../../math/semidefinite/program.ts";
import type { Solution } from "../../math/semidefinite/solution.ts";
import { requireConditions } from "./conditions.ts";
import { Moments } from "./moments.ts";
import type { BoundOptions } from "./options.ts";

export class PairProgram {
  readonly moments: Moments;
  private readonly program: Program;

  constructor(
    orbitals: number,
    pairs: number,
    private readonly options: Pick<BoundOptions, "conditions" | "extraBlocks" | "tolerance" | "maxIterations">,
  ) {
    this.moments = new Moments(orbitals, pairs);
    requireConditions(this.moments, options.conditions, options.extraBlocks);
    this.program = prepare(this.moments.problem, this.moments.centre);
  }

  minimise(objective: Affine, task: Task, tolerance: number = this.options.tolerance): Promise<Solution> {
    return interiorPoint(this.program, objective, { tolerance, mostIterations: this.options.maxIterations }, task);
  }
}
