import { combine, identity, type Matrix, multiply } from "./matrix.ts";
import { largestMagnitude, norm } from "./vector.ts";

/** exp(matrix), by scaling, a Taylor series and squaring. Zero blocks stay exactly zero. */
export function exponential(matrix: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(4 * norm(matrix.data))));
  let term = identity(matrix.rows);
  let total = term;
  for (let order = 1; largestMagnitude(term.data) > 1e-17; order++) {
    term = combine([2 ** -squarings / order, multiply(term, matrix)]);
    total = combine([1, total], [1, term]);
  }
  for (let round = 0; round < squarings; round++) total = multiply(total, total);
  return total;
}
