/**
 * Solutions of A₋ y = ω x and A₊ x = ω y, with x · y = 1. A transition to a lower state is a solution with ω < 0.
 */
import { cholesky } from "../../math/cholesky.ts";
import { matrixFunction, symmetricEigen } from "../../math/eigen.ts";
import { generalEigen } from "../../math/general-eigen.ts";
import { columnOf, diagonalOf, inBasis, type Matrix, multiply, scaleColumns, tabulate } from "../../math/matrix.ts";
import { ascendingOrder, range } from "../../math/vector.ts";

/** One mode a column. */
export interface Modes {
  frequencies: Float64Array;
  x: Matrix;
  y: Matrix;
}

/** In hartree². Below it, a mode is unstable or costs nothing. */
const LEAST_SQUARE = 1e-9;

/** With A₊ = L Lᵀ, the matrix Lᵀ A₋ L is symmetric and has the eigenvalues ω². Nothing unless all are positive. */
export function upwardModes(plus: Matrix, minus: Matrix): Modes | undefined {
  const root = cholesky(plus);
  if (!root) return undefined;
  const { values, vectors } = symmetricEigen(inBasis(minus, root));
  if (values[0] < LEAST_SQUARE) return undefined;
  const frequencies = values.map(Math.sqrt);
  const y = scaleColumns(
    multiply(root, vectors),
    frequencies.map((ω) => ω ** -0.5),
  );
  return {
    frequencies,
    y,
    x: scaleColumns(
      multiply(minus, y),
      frequencies.map((ω) => 1 / ω),
    ),
  };
}

/** For small matrices of any signature. Modes whose ω² is not real and positive are left out. */
export function stableModes(plus: Matrix, minus: Matrix): Modes {
  const upward = upwardModes(plus, minus);
  if (upward) return upward;
  const { values, vectors } = generalEigen(multiply(plus, minus));
  const kept = range(0, values.length).filter(
    (k) => values[k].re > LEAST_SQUARE && Math.abs(values[k].im) < 1e-7 * values[k].re,
  );
  // Each vector comes with some phase. Its largest element shows which, and then two conjugates stay independent.
  const real = kept.map((k) => {
    const [re, im] = [columnOf(vectors.re, k), columnOf(vectors.im, k)];
    const [largest] = ascendingOrder(re.map((value, row) => -Math.hypot(value, im[row])));
    const angle = Math.atan2(im[largest], re[largest]) + Math.PI / 4;
    return re.map((value, row) => value * Math.cos(angle) + im[row] * Math.sin(angle));
  });
  const raw = tabulate(plus.rows, kept.length, (row, k) => real[k][row]);
  // Only degenerate modes overlap in the metric A₋, so making it diagonal mixes no others.
  const unit = multiply(
    raw,
    matrixFunction(inBasis(minus, raw), (value) => Math.abs(value) ** -0.5),
  );
  const frequencies = diagonalOf(inBasis(minus, unit)).map(
    (sign, k) => Math.sign(sign) * Math.sqrt(values[kept[k]].re),
  );
  const y = scaleColumns(
    unit,
    frequencies.map((ω) => Math.sqrt(Math.abs(ω))),
  );
  return {
    frequencies,
    y,
    x: scaleColumns(
      multiply(minus, y),
      frequencies.map((ω) => 1 / ω),
    ),
  };
}
