/**
 * Second-order minimisation. Each step minimises the quadratic model within a trust radius, exactly in a subspace that
 * grows by preconditioned residuals. Negative curvature needs no special care, and a rejected step is shortened without
 * further Hessian products (Nocedal and Wright, Numerical Optimization, chapter 4).
 */
import { Scope } from "../compute/scope.ts";
import { symmetricEigen } from "./eigen.ts";
import { type Matrix, multiply, transposeTimes } from "./matrix.ts";
import { type LinearOperator, Subspace } from "./subspace.ts";
import { dot, norm } from "./vector.ts";

/** The function near one point. */
export interface QuadraticModel {
  gradient: Float64Array;
  applyHessian: LinearOperator;
  /** An estimate of the Hessian's diagonal. */
  diagonal: Float64Array;
}

/** A point at which the function has been evaluated. It may hold memory, and is disposed of when it is left. */
export interface Iterate<Self> extends Disposable {
  value: number;
  gradientNorm: number;
  /** Not used again once `move` has been called. */
  model(): QuadraticModel;
  move(step: Float64Array): Promise<Self>;
}

export interface MinimiseOptions {
  /** On the norm of the gradient. */
  tolerance: number;
  /** A gradient below this that no longer falls is accepted: it is the function's own roughness along a flat direction. */
  floor?: number;
  mostIterations: number;
  /** Changes of the value below this are rounding. */
  noise: number;
  onIteration?: (iteration: number, value: number, gradientNorm: number) => Promise<void>;
}

const FIRST_RADIUS = 0.5;
const LARGEST_RADIUS = 1;
const MOST_PRODUCTS = 80;
const MOST_SUBSPACE_BYTES = 2 ** 30;

/** Minimises g·x + x·H x / 2 for |x| ≤ radius: x = -(H + shift)⁻¹ g with the least shift that keeps it inside. */
function constrainedStep(
  hessian: Matrix,
  gradient: Float64Array,
  radius: number,
): { step: Float64Array; shift: number; gain: number } {
  const { values, vectors } = symmetricEigen(hessian);
  const slopes = transposeTimes(vectors, { rows: gradient.length, columns: 1, data: gradient }).data;
  const stepAt = (shift: number): Float64Array => slopes.map((slope, mode) => -slope / (values[mode] + shift));
  // The floor keeps the step from wandering along directions that are flat by symmetry or redundancy.
  let low = Math.max(0, -values[0]) + 1e-2 * Math.min(1e-2, norm(gradient));
  let shift = low;
  if (norm(stepAt(low)) > radius) {
    shift = low + norm(gradient) / radius;
    for (let round = 0; round < 50; round++) {
      const middle = (low + shift) / 2;
      if (norm(stepAt(middle)) > radius) low = middle;
      else shift = middle;
    }
  }
  const modes = stepAt(shift);
  const gain = -dot(modes, slopes) - 0.5 * modes.reduce((total, size, mode) => total + values[mode] * size * size, 0);
  return { step: multiply(vectors, { rows: modes.length, columns: 1, data: modes }).data, shift, gain };
}

/** Grows the subspace until the step's residual is small beside the gradient. */
async function explore(subspace: Subspace, model: QuadraticModel, radius: number, tolerance: number): Promise<void> {
  using scope = new Scope();
  const gradient = scope.tensor(model.gradient);
  const residual = scope.copy(gradient);
  const size = norm(model.gradient);
  const target = Math.max(0.3 * tolerance, size * Math.min(0.1, Math.max(size, 0.01)));
  for (let shift = 0; subspace.size < subspace.capacity;) {
    subspace.next.set(
      residual.data.map((value, index) => value / (Math.max(Math.abs(model.diagonal[index]), 1e-3) + shift)),
    );
    if (!(await subspace.extend(model.applyHessian))) return;
    const solution = constrainedStep(subspace.matrix, subspace.overlaps(gradient), radius);
    shift = solution.shift;
    scope.assign(residual, gradient);
    subspace.addCombination(residual, solution.step, 1, shift);
    if (norm(residual.data) < target) return;
  }
}

/** The caller owns the returned point; `start` and all others are disposed of here. */
export async function minimise<Point extends Iterate<Point>>(
  start: Point,
  { tolerance, floor = 0, mostIterations, noise, onIteration }: MinimiseOptions,
): Promise<{ point: Point; converged: boolean; iterations: number }> {
  let point = start;
  let radius = FIRST_RADIUS;
  let leastGradient = Infinity;
  try {
    for (let iteration = 1; ; iteration++) {
      await onIteration?.(iteration, point.value, point.gradientNorm);
      const { gradientNorm } = point;
      const converged = gradientNorm < tolerance || (gradientNorm < floor && gradientNorm > 0.5 * leastGradient);
      leastGradient = Math.min(leastGradient, gradientNorm);
      if (converged || iteration >= mostIterations) return { point, converged, iterations: iteration };
      const model = point.model();
      const dimension = model.gradient.length;
      using scope = new Scope();
      using subspace = new Subspace(
        dimension,
        Math.min(MOST_PRODUCTS, Math.floor(MOST_SUBSPACE_BYTES / 16 / dimension)),
      );
      await explore(subspace, model, radius, tolerance);
      const slopes = subspace.overlaps(scope.tensor(model.gradient));
      for (;;) {
        const { step, gain } = constrainedStep(subspace.matrix, slopes, radius);
        const full = scope.zeros([dimension]);
        subspace.addCombination(full, step, 0, 1);
        const next = await point.move(full.data.slice());
        const drop = point.value - next.value;
        if (drop + noise < 0.25 * gain) radius = 0.4 * norm(step);
        else if (drop > 0.7 * gain && norm(step) > 0.9 * radius) radius = Math.min(LARGEST_RADIUS, 1.6 * radius);
        if (drop > -noise) {
          point[Symbol.dispose]();
          point = next;
          break;
        }
        next[Symbol.dispose]();
        if (!(radius > 1e-8)) return { point, converged: false, iterations: iteration };
      }
    }
  } catch (error) {
    point[Symbol.dispose]();
    throw error;
  }
}
