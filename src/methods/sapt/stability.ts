/**
 * An excited state, or orbitals made for an average, leave A± indefinite. Downward modes, and any that would make the
 * rest unstable, are kept but left uncoupled, so that every route solves one well-posed problem.
 */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { davidson } from "../../math/davidson.ts";
import { diagonalOf, type Matrix, rowOf } from "../../math/matrix.ts";
import { randomVector } from "../../math/random.ts";
import { addScaled, smallestIndices } from "../../math/vector.ts";

/** In hartree. Below it, an eigenvalue of A± counts as an instability. */
const LEAST_CURVATURE = 1e-3;

/** The lowest eigenvalue of the diagonal `levels` plus `coupling`, and the mode that has the most weight in its vector. */
async function softestMode(
  levels: Float64Array,
  coupling: Matrix,
  task: Task,
): Promise<{ value: number; mode: number }> {
  using scope = new Scope();
  const matrix = scope.matrix(coupling);
  const diagonal = addScaled(diagonalOf(coupling), 1, levels);
  const least = diagonal[smallestIndices(diagonal, 1)[0]];
  const guess = randomVector(diagonal.length, 1).map(
    (value, k) => (value + Math.sign(value)) / (diagonal[k] - least + 0.1) ** 3,
  );
  const apply = async (vector: Float64Array, result: Float64Array): Promise<void> => {
    using work = scope.child();
    await work.read(work.einsum("ij,j->i", matrix, work.tensor(vector)), result);
    levels.forEach((level, k) => (result[k] += level * vector[k]));
    await task.checkpoint();
  };
  const isSettled = (value: number, residual: number): boolean => residual < 0.02 * Math.abs(value);
  const { values, vectors } = await davidson({ diagonal, apply }, [guess], { roots: 1, tolerance: 1e-4, isSettled });
  return {
    value: values[0],
    mode: smallestIndices(
      vectors[0].map((value) => -Math.abs(value)),
      1,
    )[0],
  };
}

/** Zeroes those modes' rows and columns of the first-order matrices, and returns how many were unstable. */
export async function stabilise(energies: Float64Array, couplings: Matrix[], task: Task): Promise<number> {
  const levels = energies.slice();
  const uncouple = (mode: number): void => {
    for (const matrix of couplings) {
      rowOf(matrix, mode).fill(0);
      for (let row = 0; row < matrix.rows; row++) matrix.data[row * matrix.columns + mode] = 0;
    }
    // A high level keeps it from being found again.
    levels[mode] = 1;
  };
  energies.forEach((energy, mode) => energy < 0 && uncouple(mode));
  let unstable = 0;
  for (const coupling of energies.length > 0 ? couplings : []) {
    for (; ; unstable++) {
      const { value, mode } = await softestMode(levels, coupling, task);
      if (value > LEAST_CURVATURE) break;
      uncouple(mode);
    }
  }
  return unstable;
}
