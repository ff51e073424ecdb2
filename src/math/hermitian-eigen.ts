/** Complex Hermitian eigenproblems. A vector holds each element's real and imaginary parts side by side. */
import type { ComplexMatrix } from "./complex.ts";
import { davidson, type DavidsonOptions, type Eigenpairs, type EigenProblem } from "./davidson.ts";
import { quaternionEigen } from "./quaternion-eigen.ts";
import { combineQuaternions, timesUnit } from "./quaternion.ts";
import { addScaled, dot, norm, range, scale } from "./vector.ts";

export function timesImaginaryUnit(vector: Float64Array): Float64Array {
  return vector.map((_, index) => (index & 1 ? vector[index - 1] : -vector[index + 1]));
}

/** Ascending. Complex numbers are the quaternions of two units, and their eigensolver never leaves them. */
export function hermitianEigen({ re, im }: ComplexMatrix): Pick<Eigenpairs, "values" | "vectors"> {
  const { values, vectors } = quaternionEigen(combineQuaternions([1, timesUnit(re)], [1, timesUnit(im, 1)]));
  const order = re.rows;
  const column = (k: number): Float64Array =>
    Float64Array.from({ length: 2 * order }, (_, index) => vectors.parts[4 * ((index >> 1) * order + k) + (index & 1)]);
  return { values, vectors: range(0, order).map(column) };
}

/** A vector with less than this outside the earlier solutions is a complex multiple of them. */
const LEAST_NEW_PART = 0.1;

/** As a real problem, each root comes twice, as v and iv. `diagonal` has one element for each complex one. */
export async function hermitianDavidson(
  { diagonal, apply }: Pick<EigenProblem, "diagonal" | "apply">,
  guesses: readonly Float64Array[],
  options: DavidsonOptions,
): Promise<Pick<Eigenpairs, "values" | "vectors" | "converged">> {
  const doubled = Float64Array.from({ length: 2 * diagonal.length }, (_, index) => diagonal[index >> 1]);
  const starts = guesses.flatMap((guess) => [guess, timesImaginaryUnit(guess)]);
  const real = await davidson({ diagonal: doubled, apply }, starts, { ...options, roots: 2 * options.roots });
  const [values, vectors, span]: [number[], Float64Array[], Float64Array[]] = [[], [], []];
  real.vectors.forEach((vector, index) => {
    for (const earlier of span) addScaled(vector, -dot(earlier, vector), earlier);
    if (vectors.length === options.roots || norm(vector) < LEAST_NEW_PART) return;
    values.push(real.values[index]);
    vectors.push(scale(vector, 1 / norm(vector)));
    span.push(vector, timesImaginaryUnit(vector));
  });
  return { values: Float64Array.from(values), vectors, converged: real.converged };
}
