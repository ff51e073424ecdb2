import { exponential } from "../math/exponential.ts";
import { combine, type Matrix, multiply, tabulate, transpose } from "../math/matrix.ts";
import { seededRandom } from "../math/random.ts";

const NUDGE = 0.05;

/** A symmetric start can lead to a saddle, which only rounding would then leave. A small seeded rotation decides instead. */
export function nudged(orbitals: Matrix): Matrix {
  const random = seededRandom(1);
  const numbers = tabulate(orbitals.columns, orbitals.columns, () => NUDGE * random());
  return multiply(orbitals, exponential(combine([1, numbers], [-1, transpose(numbers)])));
}
