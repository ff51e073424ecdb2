/** The semidefinite program of a sector. It is built once, and solved for any number of Hamiltonians. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { SHELL_LETTERS } from "../../chemistry/elements.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { type Matrix, zeros } from "../../math/matrix.ts";
import { barrier } from "../../math/semidefinite/barrier.ts";
import { boundaryPoint } from "../../math/semidefinite/boundary-point.ts";
import { interiorPoint } from "../../math/semidefinite/interior-point.ts";
import { type Problem, valueAt } from "../../math/semidefinite/problem.ts";
import { prepare, type Program } from "../../math/semidefinite/program.ts";
import { errorOf, type Solution } from "../../math/semidefinite/solution.ts";
import { range, sum } from "../../math/vector.ts";
import { buildProblem } from "./conditions.ts";
import { chooseAlgorithm } from "./cost.ts";
import { Densities } from "./densities.ts";
import { type CoupledHamiltonian, coupleHamiltonian, shellCentres } from "./hamiltonian.ts";
import { likeLevels, type Sector } from "./levels.ts";
import { countStates, equalMixture } from "./mixture.ts";
import { oneParticlePicture } from "./one-particle.ts";
import type { RelaxationOptions } from "./options.ts";
import type { RdmLevels, RdmResult } from "./result.ts";
import { blockSpectra } from "./spectra.ts";

const ALGORITHMS = {
  "interior-point": { solve: interiorPoint, tolerance: 1e-8 },
  barrier: { solve: barrier, tolerance: 1e-4 },
  "boundary-point": { solve: boundaryPoint, tolerance: 1e-5 },
};
/** Unless the job names a tolerance, a solver that rounding stops within this has converged. */
const SUFFICIENT = 1e-6;
const LEAST_OCCUPATION = 1e-6;

export interface Minimum extends Solution {
  hamiltonian: CoupledHamiltonian;
  uncertainty: number;
  converged: boolean;
}

export class Relaxation {
  readonly densities: Densities;
  readonly program: Program;
  readonly algorithm: keyof typeof ALGORITHMS;
  private readonly problem: Problem;

  /** `irreps` names the irreps of a molecule. */
  constructor(
    readonly sector: Sector,
    private readonly options: RelaxationOptions,
    private readonly irreps: readonly string[],
  ) {
    if (!(countStates(sector) > 0.5)) {
      throw new ResolventError(
        `${sector.electrons} correlated electrons have no state of multiplicity ${sector.multiplicity} with L = ${sector.angularMomentum} ` +
          "in this basis. Choose another angularMomentum, or a larger basis.",
      );
    }
    this.densities = new Densities(sector);
    this.problem = buildProblem(this.densities, options.conditions, irreps);
    this.program = prepare(this.problem, equalMixture(this.densities));
    this.algorithm = chooseAlgorithm(options, this.densities.count);
  }

  async minimise(active: ActiveHamiltonian, task: Task, start?: Minimum): Promise<Minimum> {
    const { solve, tolerance: usual } = ALGORITHMS[this.algorithm];
    const { tolerance = usual, maxIterations: mostIterations } = this.options;
    const hamiltonian = coupleHamiltonian(this.densities, active);
    const solution = await solve(
      this.program,
      hamiltonian.energy,
      { tolerance, mostIterations, start, centringSteps: 2 },
      task,
    );
    const error = errorOf(solution);
    if (solution.status === "stalled")
      task.note(`Rounding stopped the semidefinite solver with an error of ${error.toExponential(1)} Eh.`);
    const isSufficient = solution.status === "stalled" && this.options.tolerance === undefined && error < SUFFICIENT;
    return {
      ...solution,
      hamiltonian,
      uncertainty: Math.max(tolerance, error),
      converged: solution.status === "optimal" || isSufficient,
    };
  }

  /** Over the Hamiltonian's orbitals. */
  oneBody({ x }: Minimum): { alpha: Matrix; beta: Matrix } {
    const { levels, rho } = this.densities;
    const centres = shellCentres(this.sector.shells);
    const count = sum(this.sector.shells.map(({ l }) => 2 * l + 1));
    const [alpha, beta] = [1, -1].map((spin) => {
      const matrix = zeros(count);
      for (const set of likeLevels(levels).filter(([a]) => levels[a].spin !== -spin)) {
        for (const m of range(-levels[set[0]].l, levels[set[0]].l + 1)) {
          const orbital = (a: number): number => centres[levels[a].shell] + m;
          for (const a of set)
            for (const c of set) matrix.data[orbital(a) * count + orbital(c)] = valueAt(rho(a, c), x);
        }
      }
      return matrix;
    });
    return { alpha, beta };
  }

  describeLevels(minimum: Minimum): RdmLevels[] {
    const { levels } = this.densities;
    const leastOccupation = Math.max(LEAST_OCCUPATION, 100 * errorOf(minimum));
    return likeLevels(levels).map((set) => {
      const { l, n, irrep, spin, size } = levels[set[0]];
      const space = this.sector.angularMomentum === undefined ? this.irreps[irrep] : SHELL_LETTERS[l];
      return {
        symmetry: spin ? `${space} ${spin > 0 ? "α" : "β"}` : space,
        ...(n && { firstShell: n }),
        degeneracy: size,
        ...oneParticlePicture(this.densities, minimum.hamiltonian, minimum.x, set, leastOccupation),
      };
    });
  }

  describe(minimum: Minimum): RdmResult {
    const { status, iterations, primal, dual, infeasibility, x } = minimum;
    const { algorithm, options, program, sector } = this;
    return {
      conditions: options.conditions,
      ...{ algorithm, status, iterations, primal, dual, infeasibility },
      variables: program.free,
      blocks: blockSpectra(this.problem, x),
      ...(sector.angularMomentum !== undefined && { angularMomentum: sector.angularMomentum }),
      levels: this.describeLevels(minimum),
    };
  }
}
