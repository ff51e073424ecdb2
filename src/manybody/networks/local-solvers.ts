/** What a sweep can do on a window. */
import { davidson } from "../../math/davidson.ts";
import { conjugateGradient, type KrylovOptions, minres } from "../../math/krylov.ts";
import { randomVector } from "../../math/random.ts";
import { addScaled, dot, norm, range, scale } from "../../math/vector.ts";
import type { PlainOperator, SweepRule } from "./sweep.ts";

export interface EigenOptions {
  roots: number;
  /** On the norm of each residual. */
  tolerance: number;
  mostIterations: number;
  /** How far each fixed state is raised. */
  penalty?: number;
}

/** The lowest states of the first link's operator. Further links are overlaps with states to keep away from. */
export function lowestStates({
  roots,
  tolerance,
  mostIterations,
  penalty = 0,
}: EigenOptions): SweepRule<PlainOperator>["solve"] {
  return async ({ guesses, size, links: [{ operator }, ...avoided] }) => {
    const diagonal = await operator.diagonal();
    for (const { image } of avoided) image!.forEach((value, k) => (diagonal[k] += penalty * value ** 2));
    const apply = async (vector: Float64Array, result: Float64Array): Promise<void> => {
      await operator.apply(vector, result);
      for (const { image } of avoided) addScaled(result, penalty * dot(image!, vector), image!);
    };
    // Truncation can leave nothing of a state, or make two alike. A little of a random vector mends both.
    const starts = range(0, Math.min(roots, size)).map((root) => {
      const [guess, random] = [guesses[root] ?? new Float64Array(size), randomVector(size, root + 1)];
      return norm(guess) > 1e-3 &&
        guesses.slice(0, root).every((other) => Math.abs(dot(other, guess)) < 0.9 * norm(other) * norm(guess))
        ? guess
        : addScaled(scale(random, 0.1 / norm(random)), 1, guess);
    });
    const { values, vectors } = await davidson({ diagonal, apply }, starts, {
      roots,
      tolerance,
      mostIterations,
      capacity: 8 + 4 * roots,
    });
    return { vectors, values: [...values] };
  };
}

/** The state nearest to Σ coefficient × operator × fixed state over the links. Its value is minus its squared norm. */
export function nearestToSum(coefficients: readonly number[]): SweepRule["solve"] {
  return ({ size, links }) => {
    const vector = links.reduce<Float64Array>(
      (total, { image }, k) => addScaled(total, coefficients[k], image!),
      new Float64Array(size),
    );
    return Promise.resolve({ vectors: [vector], values: [-dot(vector, vector)] });
  };
}

/** The preconditioner takes no diagonal element as smaller than this, in the operator's units. */
const LEAST_DIAGONAL = 0.05;

/**
 * The stationary point of ⟨x|A|x⟩ - 2 ⟨x|b⟩, which is its value, for the first link's operator A and the second's image b.
 * Conjugate gradients serve until they find that A is not positive, and MINRES from then on.
 */
export class LinearSolver {
  isIndefinite = false;
  /** The largest residual left since this was last set to zero. */
  residual = 0;

  solver(options: Required<Pick<KrylovOptions, "tolerance" | "mostIterations">>): SweepRule["solve"] {
    return async ({ guesses: [guess], links: [{ operator }, { image }] }) => {
      const gaps = (await operator.diagonal()).map((own) => Math.max(LEAST_DIAGONAL, Math.abs(own)));
      const problem = {
        right: image!,
        guess,
        apply: async (vector: Float64Array, result: Float64Array): Promise<void> => {
          await operator.apply(vector, result);
        },
        precondition: (residual: Float64Array): Float64Array => residual.map((value, k) => value / gaps[k]),
      };
      let found = this.isIndefinite ? undefined : await conjugateGradient(problem, options);
      if (!found || (!found.converged && found.iterations < options.mostIterations)) {
        this.isIndefinite = true;
        found = await minres(problem, { ...options, mostIterations: 10 * options.mostIterations });
      }
      const { solution, remainder, residual } = found;
      this.residual = Math.max(this.residual, residual);
      return { vectors: [solution], values: [-dot(solution, image!) - dot(solution, remainder)] };
    };
  }
}
