/** Three ways to make vectors orthonormal. Vectors are columns. */
import { matrixFunction } from "./eigen.ts";
import { diagonalOf, type Matrix, multiply, scaleColumns, tabulate, transposeTimes } from "./matrix.ts";
import { qr } from "./qr.ts";

/** Each vector loses its parts along the earlier ones, so the result depends on their order. */
export function gramSchmidt(vectors: Matrix): Matrix {
  const { q, r } = qr(vectors);
  return scaleColumns(
    q,
    diagonalOf(r).map((value) => (value < 0 ? -1 : 1)),
  );
}

/** The orthonormal set nearest to the given one (Löwdin, J. Chem. Phys. 18, 365, 1950). */
export function lowdin(vectors: Matrix): Matrix {
  return multiply(
    vectors,
    matrixFunction(transposeTimes(vectors, vectors), (value) => value ** -0.5),
  );
}

/**
 * The unit vector v, and in place of each axis k > 0 the nearest vector orthogonal to it and to the others, in closed form
 * (Mayer, Theor. Chem. Acc. 104, 163, 2000). It equals projecting v out of the axes and then applying Löwdin's method.
 */
export function mayer(v: ArrayLike<number>): Matrix {
  return tabulate(v.length, v.length, (l, k) =>
    k === 0 ? v[l] : l === 0 ? -v[k] : (l === k ? 1 : 0) - (v[k] * v[l]) / (1 + v[0]),
  );
}

/** A power of the overlap 1 - v vᵀ of the axes k > 0 once the unit vector v is projected out of them. */
export function projectedOverlapPower(v: ArrayLike<number>, power: -1 | -0.5): Matrix {
  const weight = power === -1 ? 1 / v[0] ** 2 : 1 / (v[0] * (1 + v[0]));
  return tabulate(v.length - 1, v.length - 1, (l, k) => (l === k ? 1 : 0) + weight * v[l + 1] * v[k + 1]);
}
