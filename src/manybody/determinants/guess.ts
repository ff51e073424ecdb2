import { symmetricEigen } from "../../math/eigen.ts";
import { columnOf } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { addScaled, dot, norm, scale, smallestIndices } from "../../math/vector.ts";
import { denseHamiltonian } from "./matrix-elements.ts";
import type { StringHamiltonian } from "./same-spin.ts";
import type { DeterminantSpace } from "./space.ts";
import type { SpinOperator } from "./spin.ts";

/** Spaces up to this size are diagonalised whole; larger ones give their lowest determinants. */
export const DENSE_DETERMINANTS = 400;
const SPIN_PENALTY = 0.05;
const ADMIXTURE = 0.03;
const ADMIXED_STATES = 30;

/**
 * Orthonormal, spin-pure starting vectors. Unless they are exact, each holds a little of the next states as well: the
 * true lowest state may have a symmetry that the point group does not show, and Davidson's method would never reach it.
 */
export function startingVectors(
  space: DeterminantSpace,
  hamiltonian: StringHamiltonian,
  diagonal: Float64Array,
  spin: SpinOperator,
  count: number,
): Float64Array[] {
  const determinants = smallestIndices(diagonal, Math.max(DENSE_DETERMINANTS, 8 * count));
  const { vectors } = symmetricEigen(denseHamiltonian(space, hamiltonian, determinants, SPIN_PENALTY));
  const isExact = determinants.length === space.size;
  const random = seededRandom(1);
  const guesses: Float64Array[] = [];
  for (let state = 0; state < vectors.columns && guesses.length < count; state++) {
    const small = columnOf(vectors, state);
    for (let other = state + 1; !isExact && other < Math.min(vectors.columns, state + ADMIXED_STATES); other++) {
      addScaled(
        small,
        (ADMIXTURE * (random() - 0.5 < 0 ? -1 : 1) * (1 + random())) / Math.sqrt(other - state),
        columnOf(vectors, other),
      );
    }
    const guess = new Float64Array(space.size);
    determinants.forEach((determinant, index) => (guess[determinant] = small[index]));
    spin.project(guess);
    for (const earlier of guesses) addScaled(guess, -dot(earlier, guess), earlier);
    const length = norm(guess);
    if (length > 0.3) guesses.push(scale(guess, 1 / length));
  }
  // The lowest determinants can span too few states of this spin; any others then serve.
  while (guesses.length < count) {
    const guess = diagonal.map(() => random() - 0.5);
    spin.project(guess);
    guesses.push(guess);
  }
  return guesses;
}
