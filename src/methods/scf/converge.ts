/** Converges a determinant: by DIIS, which is cheap, and by second-order steps where that fails. */
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import type { OrbitalHessian } from "../../chemistry/orbital-hessian.ts";
import { diagonaliseWithin } from "../../chemistry/orbitals.ts";
import type { Task } from "../../compute/task.ts";
import { Diis } from "../../math/diis.ts";
import { at, fromBasis, type Matrix, multiply, tabulate, transposeTimes } from "../../math/matrix.ts";
import { type Iterate, minimise, type QuadraticModel } from "../../math/trust-region.ts";
import { concatenate } from "../../math/vector.ts";
import {
  canonical,
  type Determinant,
  evaluate,
  type EvaluatedDeterminant,
  gradientOf,
  hessianDiagonal,
  hessianOf,
  rotate,
  rotationsOf,
  type SetView,
  viewsOf,
} from "./determinant.ts";
import { lowestOccupation, type OccupationDemand, occupy } from "./occupation.ts";

export interface ScfRun {
  hamiltonian: Hamiltonian;
  task: Task;
  tolerance: number;
  maxIterations: number;
  /** Iterations so far, over all attempts. */
  progress: { iteration: number };
}

export interface ScfOutcome extends EvaluatedDeterminant {
  converged: boolean;
}

/** DIIS is given up after this many iterations without halving the least gradient. */
const PATIENCE = 8;
/** Above this gradient, the leading Cholesky vectors in f32 are accurate enough. */
const ROUGH_GRADIENT = 0.05;
const ROUGH_INTEGRAL_ERROR = 1e-3;

function report({ task, tolerance, progress }: ScfRun, energy: number, residual: number): Promise<void> {
  return task.iteration({ iteration: ++progress.iteration, energy, residual, tolerance });
}

/** Diagonalises Fock matrices over the orthonormal basis, and fills the lowest orbitals. */
export function aufbau(
  hamiltonian: Hamiltonian,
  focks: Matrix[],
  counts: Determinant["counts"],
  demand?: OccupationDemand,
): Determinant {
  const solved = focks.map((fock) => diagonaliseWithin(hamiltonian.orthonormal, fock));
  const sets = solved.map(({ orbitals }) => orbitals);
  if (!demand) return { sets, counts };
  const levels = solved.map(({ orbitals, values }) => ({ irreps: orbitals.irreps, energies: values }));
  return occupy(sets, lowestOccupation(levels, counts, demand));
}

/** The mean Fock matrix, except that open shells couple to closed ones by β's and to virtual ones by α's. */
function effectiveFock({ fock, focks, occupations }: SetView): Matrix {
  if (focks.length === 1) return fock;
  return tabulate(fock.rows, fock.rows, (p, q) => {
    const electrons = occupations[p] + occupations[q];
    return at(electrons === 3 ? focks[1] : electrons === 1 ? focks[0] : fock, p, q);
  });
}

async function iterateDiis(run: ScfRun, start: Determinant, demand?: OccupationDemand): Promise<EvaluatedDeterminant> {
  const { hamiltonian, task } = run;
  const rough = { ...hamiltonian, twoElectron: hamiltonian.twoElectron.leading(ROUGH_INTEGRAL_ERROR) };
  const projector = transposeTimes(hamiltonian.orthonormal.coefficients, hamiltonian.overlap);
  const diis = new Diis();
  let determinant = start;
  let lowest: EvaluatedDeterminant | undefined;
  let record = { gradient: Infinity, iteration: 0 };
  let isRough = true;
  for (let iteration = 1; ; iteration++) {
    let point = await evaluate(isRough ? rough : hamiltonian, determinant, task, isRough ? "fast" : "exact");
    if (isRough && point.gradientNorm < ROUGH_GRADIENT / 10) {
      isRough = false;
      point = await evaluate(hamiltonian, determinant, task);
    }
    await report(run, point.energy, point.gradientNorm);
    if (!isRough && point.gradientNorm < run.tolerance && iteration > 1) return point;
    if (!lowest || point.energy < lowest.energy + 1e-3 * Math.min(1, point.gradientNorm)) lowest = point;
    if (point.gradientNorm < record.gradient / 2) record = { gradient: point.gradientNorm, iteration };
    if (iteration - record.iteration >= PATIENCE || run.progress.iteration >= run.maxIterations) {
      return evaluate(hamiltonian, lowest, task);
    }
    isRough &&= point.gradientNorm > ROUGH_GRADIENT;

    const parts = viewsOf(point).map((view) => {
      const rotations = rotationsOf(view);
      const frame = multiply(projector, view.orbitals.coefficients);
      const error = rotations.generator(rotations.gradient(view.generalisedFock));
      return { fock: fromBasis(effectiveFock(view), frame), error: fromBasis(error, frame) };
    });
    const mixed = diis.extrapolate(
      concatenate(parts.map(({ fock }) => fock.data)),
      concatenate(parts.map(({ error }) => error.data)),
    );
    const focks = parts.map(({ fock }, set) => ({
      ...fock,
      data: mixed.subarray(set * fock.data.length, (set + 1) * fock.data.length),
    }));
    determinant = aufbau(hamiltonian, focks, start.counts, demand);
  }
}

class ScfIterate implements Iterate<ScfIterate> {
  readonly point: EvaluatedDeterminant;
  readonly value: number;
  readonly gradientNorm: number;
  private readonly views: SetView[];
  private hessian?: OrbitalHessian;

  constructor(
    private readonly run: ScfRun,
    point: EvaluatedDeterminant,
  ) {
    this.point = canonical(point);
    this.views = viewsOf(this.point);
    [this.value, this.gradientNorm] = [point.energy, point.gradientNorm];
  }

  model(): QuadraticModel {
    const { hamiltonian, task } = this.run;
    const rotations = this.views.map((view) => rotationsOf(view));
    this[Symbol.dispose]();
    const hessian = (this.hessian = hessianOf(hamiltonian, this.point, rotations, task));
    return {
      gradient: gradientOf(this.views),
      diagonal: hessianDiagonal(this.views, rotations),
      applyHessian: async (vector, result): Promise<void> => {
        result.set(await hessian.apply(vector));
        await task.checkpoint();
      },
    };
  }

  async move(step: Float64Array): Promise<ScfIterate> {
    this[Symbol.dispose]();
    const moved = rotate(
      this.point,
      this.views.map((view) => rotationsOf(view)),
      step,
    );
    return new ScfIterate(this.run, await evaluate(this.run.hamiltonian, moved, this.run.task));
  }

  [Symbol.dispose](): void {
    this.hessian?.[Symbol.dispose]();
  }
}

/** Goes downhill from a point, so it cannot fall back to a saddle that it has left. */
export async function descend(run: ScfRun, start: EvaluatedDeterminant): Promise<ScfOutcome> {
  const { point, converged } = await minimise(new ScfIterate(run, start), {
    tolerance: run.tolerance,
    floor: 10 * run.hamiltonian.twoElectron.threshold,
    mostIterations: run.maxIterations - run.progress.iteration,
    noise: 1e-13 * Math.abs(start.energy) + 1e-12,
    onIteration: (_, energy, gradient) => report(run, energy, gradient),
  });
  point[Symbol.dispose]();
  return { ...point.point, converged };
}

export async function converge(run: ScfRun, start: Determinant, demand?: OccupationDemand): Promise<ScfOutcome> {
  const point = await iterateDiis(run, start, demand);
  return point.gradientNorm < run.tolerance ? { ...canonical(point), converged: true } : descend(run, point);
}
