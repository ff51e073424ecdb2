/** Configuration interaction with complex integrals, in any space of determinants. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { hermitianDavidson, hermitianEigen } from "../../math/hermitian-eigen.ts";
import { randomVector } from "../../math/random.ts";
import { norm, scale, smallestIndices } from "../../math/vector.ts";
import { couplingRemnants, SpinorOperator } from "./operator.ts";
import type { Remnants, SpinorSpace } from "./space.ts";

export interface SpinorStates {
  space: SpinorSpace;
  remnants: Remnants;
  /** Ascending, with each member of a degenerate level. */
  energies: number[];
  vectors: Float64Array[];
  converged: boolean;
}

export interface SpinorCiOptions {
  roots: number;
  tolerance: number;
  maxIterations: number;
}

/** The lowest determinants are diagonalised outright, which solves a small space and starts a large one. */
const DENSE_DETERMINANTS = 250;
/** The guesses hold this much of every determinant, so that they miss no symmetry. */
const NOISE = 1e-3;

export async function solveSpinorCi(
  hamiltonian: SpinorActiveHamiltonian,
  space: SpinorSpace,
  { roots, tolerance, maxIterations }: SpinorCiOptions,
  task: Task,
): Promise<SpinorStates> {
  const size = space.determinants.length;
  if (roots > size) throw new ResolventError(`states.count is ${roots}, but the space has only ${size} determinants.`);
  const remnants = couplingRemnants(space);
  using operator = new SpinorOperator(hamiltonian, space, remnants);
  const diagonal = operator.diagonal();
  const lowest = smallestIndices(diagonal, Math.min(size, Math.max(DENSE_DETERMINANTS, 4 * roots)));
  const dense = hermitianEigen(operator.among(lowest));
  const isWhole = lowest.length === size;
  const guesses = dense.vectors.slice(0, isWhole ? roots : roots + 3).map((own, seed) => {
    const noise = randomVector(2 * size, seed + 1);
    const vector = scale(noise, isWhole ? 0 : NOISE / norm(noise));
    lowest.forEach((determinant, k) => vector.set(own.subarray(2 * k, 2 * k + 2), 2 * determinant));
    return vector;
  });
  const apply = (vector: Float64Array, result: Float64Array): Promise<void> => {
    operator.apply(vector, result);
    return task.checkpoint();
  };
  const { values, vectors, converged } = isWhole
    ? { values: dense.values.slice(0, roots), vectors: guesses, converged: true }
    : await hermitianDavidson({ diagonal, apply }, guesses, {
        roots,
        tolerance,
        mostIterations: maxIterations,
        onIteration: (iteration, own, residual) =>
          task.iteration({ iteration, energy: hamiltonian.constant + own[0], residual, tolerance }),
      });
  return { space, remnants, energies: [...values].map((value) => hamiltonian.constant + value), vectors, converged };
}
