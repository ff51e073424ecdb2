/** The densities that a set of conditions allows, as a semidefinite program that takes any objective. */
import type { Task } from "../../compute/task.ts";
import { boundaryPoint } from "../../math/semidefinite/boundary-point.ts";
import { interiorPoint } from "../../math/semidefinite/interior-point.ts";
import type { Affine } from "../../math/semidefinite/problem.ts";
import { prepare, type Program } from "../../math/semidefinite/program.ts";
import type { Solution } from "../../math/semidefinite/solution.ts";
import { sum } from "../../math/vector.ts";
import type { RdmBlock, RdmResult } from "../rdm/result.ts";
import { blockSpectra } from "../rdm/spectra.ts";
import { requireConditions } from "./conditions.ts";
import { algorithmFor } from "./cost.ts";
import { Moments } from "./moments.ts";
import type { BoundOptions } from "./options.ts";

const ALGORITHMS = {
  "interior-point": { solve: interiorPoint, tolerance: 1e-8 },
  "boundary-point": { solve: boundaryPoint, tolerance: 1e-5 },
};
/** More would swell a result, and could not be told apart in a plot. */
const MOST_EIGENVALUES = 5000;

export class PairProgram {
  readonly moments: Moments;
  private readonly program: Program;
  private readonly algorithm: keyof typeof ALGORITHMS;

  constructor(
    orbitals: number,
    pairs: number,
    private readonly options: BoundOptions,
  ) {
    this.moments = new Moments(orbitals, pairs);
    requireConditions(this.moments, options.conditions, options.extraBlocks);
    this.program = prepare(this.moments.problem, this.moments.centre);
    this.algorithm = algorithmFor(orbitals, options);
  }

  minimise(objective: Affine, task: Task, tolerance = this.options.tolerance): Promise<Solution> {
    const { solve, tolerance: usual } = ALGORITHMS[this.algorithm];
    return solve(
      this.program,
      objective,
      { tolerance: tolerance ?? usual, mostIterations: this.options.maxIterations },
      task,
    );
  }

  /** Blocks of one matrix and order share a spectrum. Nothing if there are too many. */
  describe({ status, iterations, primal, dual, infeasibility, x }: Solution): RdmResult | undefined {
    const { problem } = this.moments;
    if (sum(problem.blocks.map(({ order }) => order)) > MOST_EIGENVALUES) return undefined;
    const merged = new Map<string, RdmBlock>();
    for (const block of blockSpectra(problem, x)) {
      const symmetry = `order ${block.eigenvalues.length}`;
      const known = merged.get(block.matrix + symmetry);
      if (known) known.eigenvalues.push(...block.eigenvalues);
      else merged.set(block.matrix + symmetry, { ...block, symmetry });
    }
    const blocks = [...merged.values()];
    for (const { eigenvalues } of blocks) eigenvalues.sort((left, right) => left - right);
    const { algorithm, options, program } = this;
    return {
      conditions: options.conditions,
      algorithm,
      status,
      iterations,
      primal,
      dual,
      infeasibility,
      variables: program.free,
      blocks,
    };
  }
}
