/** Krylov solvers for A x = b. All restart from a true residual, so a rough product may do the bulk of the work. */
import { addComplex, complex, type Complex, magnitude, multiplyComplex } from "./complex.ts";
import type { LinearOperator } from "./subspace.ts";
import { addScaled, dot, norm, scale } from "./vector.ts";

export interface LinearProblem {
  right: Float64Array;
  apply: LinearOperator;
  /** A cheaper product, good to about six digits. */
  applyRoughly?: LinearOperator;
  /** An approximation to A⁻¹ r, as a new array. Except for GMRES it must be symmetric and positive. */
  precondition?: (residual: Float64Array) => Float64Array;
  guess?: Float64Array;
}

export interface KrylovOptions {
  /** On the norm of the residual. */
  tolerance: number;
  /** It is also enough for the residual to fall to this share of its first value. */
  reduction?: number;
  mostIterations?: number;
  onIteration?: (iteration: number, residual: number) => Promise<void>;
}

export interface LinearSolution {
  solution: Float64Array;
  /** b - A x, and its norm. */
  remainder: Float64Array;
  residual: number;
  iterations: number;
  converged: boolean;
}

/** The steps of one cycle. `proceed` is told the residual after each and says whether to take another. */
interface Cycle {
  multiply: (vector: Float64Array) => Promise<Float64Array>;
  precondition: (residual: Float64Array) => Float64Array;
  proceed: (residual: number) => Promise<boolean>;
}

async function refine(
  problem: LinearProblem,
  { tolerance: least, reduction = 0, mostIterations = 500, onIteration }: KrylovOptions,
  solveCycle: (residual: Float64Array, cycle: Cycle) => Promise<Float64Array | undefined>,
): Promise<LinearSolution> {
  const { right, apply, applyRoughly, guess, precondition = (residual): Float64Array => residual.slice() } = problem;
  const times =
    (operator: LinearOperator) =>
    async (vector: Float64Array): Promise<Float64Array> => {
      const result = new Float64Array(vector.length);
      await operator(vector, result);
      return result;
    };
  const solution = guess?.slice() ?? new Float64Array(right.length);
  let [iterations, tolerance] = [0, least];
  for (let isZero = !guess; ; isZero = false) {
    const residual = isZero ? right.slice() : addScaled(right.slice(), -1, await times(apply)(solution));
    const length = norm(residual);
    if (iterations === 0) tolerance = Math.max(least, reduction * length);
    const target = Math.max(0.9 * tolerance, applyRoughly ? 1e-4 * length : 0);
    const proceed = async (estimate: number): Promise<boolean> => {
      iterations++;
      await onIteration?.(iterations, estimate);
      return estimate > target && iterations < mostIterations;
    };
    const cycle = { multiply: times(applyRoughly ?? apply), precondition, proceed };
    const correction = length > tolerance && iterations < mostIterations && (await solveCycle(residual.slice(), cycle));
    if (!correction)
      return { solution, remainder: residual, residual: length, iterations, converged: length <= tolerance };
    addScaled(solution, 1, correction);
  }
}

/** For a symmetric positive definite operator. It stops, not converged, if it meets a direction that is not positive. */
export function conjugateGradient(problem: LinearProblem, options: KrylovOptions): Promise<LinearSolution> {
  return refine(problem, options, async (residual, { multiply, precondition, proceed }) => {
    const correction = new Float64Array(residual.length);
    let direction = precondition(residual);
    for (let weight = dot(residual, direction); ;) {
      const image = await multiply(direction);
      const curvature = dot(direction, image);
      if (!(curvature > 0)) return undefined;
      addScaled(correction, weight / curvature, direction);
      addScaled(residual, -weight / curvature, image);
      if (!(await proceed(norm(residual)))) return correction;
      const improved = precondition(residual);
      const nextWeight = dot(residual, improved);
      direction = addScaled(improved, nextWeight / weight, direction);
      weight = nextWeight;
    }
  });
}

/** MINRES (Paige and Saunders, SIAM J. Numer. Anal. 12, 617, 1975), for a symmetric operator that may be indefinite. */
export function minres(problem: LinearProblem, options: KrylovOptions): Promise<LinearSolution> {
  return refine(problem, options, async (residual, { multiply, precondition, proceed }) => {
    const empty = (): Float64Array => new Float64Array(residual.length);
    const [correction, length] = [empty(), norm(residual)];
    // Lanczos vectors in the preconditioner's metric, and the Givens rotations that make their matrix triangular.
    let [before, current, improved] = [empty(), residual, precondition(residual)];
    const start = Math.sqrt(dot(current, improved));
    let [lastBeta, beta, left] = [1, start, start];
    let [older, old] = [0, 1].map(() => ({ cosine: 1, sine: 0, direction: empty() }));
    for (;;) {
      const basis = scale(improved, 1 / beta);
      const next = await multiply(basis);
      const alpha = dot(basis, next);
      addScaled(addScaled(next, -alpha / beta, current), -beta / lastBeta, before);
      improved = precondition(next);
      const nextBeta = Math.sqrt(dot(next, improved));
      const leading = old.cosine * alpha - older.cosine * old.sine * beta;
      const pivot = Math.hypot(leading, nextBeta);
      if (!(pivot > 0)) return undefined;
      addScaled(basis, -older.sine * beta, older.direction);
      addScaled(basis, -(old.sine * alpha + older.cosine * old.cosine * beta), old.direction);
      [older, old] = [old, { cosine: leading / pivot, sine: nextBeta / pivot, direction: scale(basis, 1 / pivot) }];
      addScaled(correction, old.cosine * left, old.direction);
      left *= -old.sine;
      if (!(await proceed((length * Math.abs(left)) / start)) || nextBeta === 0) return correction;
      [before, current, lastBeta, beta] = [current, next, beta, nextBeta];
    }
  });
}

interface Rotation {
  cosine: Complex;
  sine: number;
}

function rotated({ cosine, sine }: Rotation, upper: Complex, lower: Complex): Complex[] {
  return [
    addComplex(multiplyComplex(complex(cosine.re, -cosine.im), upper), lower, sine),
    addComplex(multiplyComplex(cosine, lower), upper, -sine),
  ];
}

/** ⟨x|y⟩, and y += factor x, for vectors that are real, or else their real parts and then their imaginary ones. */
function vectorAlgebra(
  size: number,
  isComplex: boolean,
): {
  overlap(x: Float64Array, y: Float64Array): Complex;
  add(y: Float64Array, factor: Complex, x: Float64Array): Float64Array;
} {
  if (!isComplex) return { overlap: (x, y) => complex(dot(x, y)), add: (y, { re }, x) => addScaled(y, re, x) };
  const half = size / 2;
  return {
    overlap(x, y): Complex {
      let re = 0;
      let im = 0;
      for (let k = 0; k < half; k++) {
        re += x[k] * y[k] + x[half + k] * y[half + k];
        im += x[k] * y[half + k] - x[half + k] * y[k];
      }
      return { re, im };
    },
    add(y, { re, im }, x): Float64Array {
      for (let k = 0; k < half; k++) {
        y[k] += re * x[k] - im * x[half + k];
        y[half + k] += re * x[half + k] + im * x[k];
      }
      return y;
    },
  };
}

/**
 * Restarted GMRES with right preconditioning (Saad and Schultz, 1986), for indefinite or unsymmetric operators.
 * With `isComplex`, a vector holds its real parts and then its imaginary ones, and A and the preconditioner must
 * commute with i. The same system taken as a real one would need up to twice the steps.
 */
export function gmres(
  problem: LinearProblem,
  options: KrylovOptions & { restart?: number; isComplex?: boolean },
): Promise<LinearSolution> {
  const { overlap, add } = vectorAlgebra(problem.right.length, options.isComplex ?? false);
  const over = ({ re, im }: Complex, divisor: number): Complex => complex(re / divisor, im / divisor);
  return refine(problem, options, async (residual, { multiply, precondition, proceed }) => {
    const length = norm(residual);
    const basis = [scale(residual, 1 / length)];
    // Givens rotations make the Hessenberg matrix triangular, and the right side's last entry is then the misfit.
    const [columns, rotations, target] = [[] as Complex[][], [] as Rotation[], [complex(length)]];
    for (let step = 0; ; step++) {
      const next = await multiply(precondition(basis[step]));
      const column = basis.map((vector) => {
        const share = overlap(vector, next);
        add(next, over(share, -1), vector);
        return share;
      });
      const remainder = norm(next);
      rotations.forEach((rotation, row) => column.splice(row, 2, ...rotated(rotation, column[row], column[row + 1])));
      const pivot = Math.hypot(magnitude(column[step]), remainder);
      if (!(pivot > 0)) return undefined;
      rotations.push({ cosine: over(column[step], pivot), sine: remainder / pivot });
      columns.push(column.with(step, complex(pivot)));
      target.splice(step, 1, ...rotated(rotations[step], target[step], complex(0)));
      if (!(await proceed(magnitude(target[step + 1]))) || remainder === 0 || step + 1 >= (options.restart ?? 40)) {
        next.fill(0);
        for (let last = step; last >= 0; last--) {
          const weight = over(target[last], columns[last][last].re);
          for (let row = 0; row < last; row++)
            target[row] = addComplex(target[row], multiplyComplex(columns[last][row], weight), -1);
          add(next, weight, basis[last]);
        }
        return Number.isFinite(norm(next)) ? precondition(next) : undefined;
      }
      basis.push(scale(next, 1 / remainder));
    }
  });
}
