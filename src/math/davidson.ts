/**
 * The lowest eigenpairs of a large symmetric operator, by the block Davidson method. A restart keeps the Ritz vectors of
 * this iteration and the last, which loses almost nothing (Stathopoulos and Saad, ETNA 7, 163, 1998).
 *
 * The method finds only what the guesses overlap with. A caller who cannot rule out a hidden symmetry should mix a little
 * of other low states into them.
 */
import { Scope } from "../compute/scope.ts";
import type { Tensor } from "../compute/tensor.ts";
import { symmetricEigen } from "./eigen.ts";
import { at, columnOf, joinColumns, type Matrix, pickColumns, tabulate } from "./matrix.ts";
import { qr } from "./qr.ts";
import { type LinearOperator, Subspace } from "./subspace.ts";
import { largestMagnitude, range } from "./vector.ts";

export interface EigenProblem {
  diagonal: Float64Array;
  apply: LinearOperator;
  /** A cheaper product, good to about six digits. It then does the bulk of the work, and `apply` mends its error. */
  applyRoughly?: LinearOperator;
  /** Projects, in place, onto an invariant subspace that the solutions must lie in. */
  project?: (vector: Float64Array) => void;
}

export interface DavidsonOptions {
  roots: number;
  /** On the norm of each residual. */
  tolerance: number;
  mostIterations?: number;
  /** Vectors kept between restarts; each takes twice its own memory. */
  capacity?: number;
  /** Lets a root stop early, say because it is clearly too high to matter. */
  isSettled?: (value: number, residual: number) => boolean;
  onIteration?: (iteration: number, values: Float64Array, residual: number) => Promise<void>;
}

export interface Eigenpairs {
  values: Float64Array;
  vectors: Float64Array[];
  residuals: number[];
  converged: boolean;
}

/** The smallest `capacity` that works. */
export function leastCapacity(roots: number): number {
  return 3 * roots + 1;
}

function precondition(out: Float64Array, residual: Float64Array, diagonal: Float64Array, value: number): void {
  for (let index = 0; index < out.length; index++) {
    out[index] = residual[index] / Math.max(Math.abs(diagonal[index] - value), 1e-3);
  }
}

function padRows(matrix: Matrix, rows: number): Matrix {
  return tabulate(rows, matrix.columns, (row, column) => (row < matrix.rows ? at(matrix, row, column) : 0));
}

/** Returns fewer roots than asked for only if the guesses span fewer. */
export async function davidson(
  problem: EigenProblem,
  guesses: readonly Float64Array[],
  options: DavidsonOptions,
): Promise<Eigenpairs> {
  const { diagonal, apply, applyRoughly = apply, project } = problem;
  const { tolerance, mostIterations = 200, isSettled } = options;
  const capacity = Math.max(options.capacity ?? 16 + 6 * options.roots, leastCapacity(options.roots), guesses.length);
  using scope = new Scope();
  using subspace = new Subspace(diagonal.length, capacity);
  for (const guess of guesses) {
    subspace.next.set(guess);
    await subspace.extend(applyRoughly, project);
  }
  const roots = Math.min(options.roots, subspace.size);
  const residuals = range(0, roots).map(() => scope.empty([diagonal.length]));
  const combination = (target: Tensor, coefficients: Float64Array, ofImages: number, ofBasis: number): Tensor => {
    target.data.fill(0);
    subspace.addCombination(target, coefficients, ofImages, ofBasis);
    return target;
  };
  let isExact = applyRoughly === apply;
  let refreshBelow = 1e-5 * largestMagnitude(diagonal);
  let previous: Matrix | undefined;

  for (let iteration = 1; ; iteration++) {
    const ritz = symmetricEigen(subspace.matrix);
    const values = ritz.values.slice(0, roots);
    let current = pickColumns(ritz.vectors, range(0, roots));
    const norms = residuals.map((residual, root) => {
      combination(residual, columnOf(current, root), 1, -values[root]);
      return Math.sqrt(scope.einsum("x,x->", residual, residual).data[0]);
    });
    const open = range(0, roots).filter((root) => norms[root] > tolerance && !isSettled?.(values[root], norms[root]));
    const worst = largestMagnitude(norms);
    if (!isExact && (open.length === 0 || worst < refreshBelow || iteration >= mostIterations)) {
      subspace.collapse(current);
      await subspace.refresh(apply);
      [isExact, refreshBelow, previous] = [true, 1e-4 * worst, undefined];
      iteration--;
      continue;
    }
    await options.onIteration?.(iteration, values, worst);

    let added = 0;
    if (open.length > 0 && iteration < mostIterations) {
      if (subspace.size + open.length > capacity) {
        // A few Ritz vectors beyond those wanted help most when roots lie close together.
        const spare = Math.min(ritz.values.length - roots, Math.floor((capacity - 3 * roots) / 3));
        const kept = [pickColumns(ritz.vectors, range(0, roots + spare))];
        const { q, r } = qr(joinColumns(previous ? [...kept, padRows(previous, subspace.size)] : kept));
        subspace.collapse(q);
        current = pickColumns(r, range(0, roots));
      }
      for (const root of open) {
        precondition(subspace.next, residuals[root].data, diagonal, values[root]);
        let isNew = await subspace.extend(applyRoughly, project);
        if (!isNew) {
          subspace.next.set(residuals[root].data);
          isNew = await subspace.extend(applyRoughly, project);
        }
        if (isNew) added++;
      }
    }
    if (added === 0 && !isExact) refreshBelow = Infinity;
    else if (added === 0) {
      const vectors = residuals.map((target, root) => combination(target, columnOf(current, root), 0, 1).data.slice());
      return { values, vectors, residuals: norms, converged: open.length === 0 };
    }
    previous = current;
    isExact = applyRoughly === apply;
  }
}
