/**
 * The Hermitian eigenproblem over quaternions (Rösch, Chem. Phys. 80, 1, 1983). Householder reflections make the matrix
 * tridiagonal and unit quaternions make it real, so each Kramers pair comes out once, however degenerate the level.
 */
import { Arena } from "../compute/cpu/arena.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { symmetricEigen } from "./eigen.ts";
import { type Matrix, zeros } from "./matrix.ts";
import {
  adjoint,
  multiplyQuaternions,
  type QuaternionMatrix,
  scaleQuaternionColumns,
  UNIT_SIGNS,
} from "./quaternion.ts";
import { addScaled, dot, norm, scale } from "./vector.ts";

export interface QuaternionEigensystem {
  /** Ascending, each once. */
  values: Float64Array;
  vectors: QuaternionMatrix;
}

function conjugate(to: Float64Array, from: Float64Array): Float64Array {
  for (let index = 0; index < from.length; index++) to[index] = index % 4 ? -from[index] : from[index];
  return to;
}

function times(left: ArrayLike<number>, right: ArrayLike<number>): Float64Array {
  const product = new Float64Array(4);
  for (let a = 0; a < 4; a++) for (let b = 0; b < 4; b++) product[a ^ b] += UNIT_SIGNS[a][b] * left[a] * right[b];
  return product;
}

/** Reflection j is 1 - v† v, for the row v that is left to the right of the diagonal in row j of `work`. */
function tridiagonalise(arena: Arena, work: Float64Array, order: number): { real: Matrix; phases: Float64Array[] } {
  const { kernels } = cpu();
  const real = zeros(order);
  const phases: Float64Array[] = [Float64Array.of(1, 0, 0, 0)];
  const buffers = [0, 1, 2].map(() => arena.float64(4 * order));
  for (let j = 0; j < order; j++) {
    real.data[j * (order + 1)] = work[4 * j * (order + 1)];
    const count = order - j - 1;
    if (count === 0) break;
    const v = work.subarray(4 * (j * (order + 1) + 1), 4 * (j + 1) * order);
    const [length, leading] = [norm(v), norm(v.subarray(0, 4))];
    const phase = leading > 1e-150 ? scale(v.slice(0, 4), 1 / leading) : phases[0];
    // The reflection leaves -phase times the length beside the diagonal.
    phases.push(scale(times(phases[j], phase), -1));
    real.data[j * (order + 1) + 1] = real.data[j * (order + 1) + order] = length;
    if (length < 1e-140) {
      v.fill(0);
      continue;
    }
    addScaled(v.subarray(0, 4), length, phase);
    scale(v, 1 / Math.sqrt(length * (length + leading)));
    const [w, vColumn, wRow] = buffers.map((buffer) => buffer.subarray(0, 4 * count));
    const rest = work.byteOffset + 32 * (j + 1) * (order + 1);
    kernels.quaternionOverlaps(w.byteOffset, rest, order, count, v.byteOffset, count);
    conjugate(vColumn, v);
    conjugate(wRow, addScaled(w, -0.5 * dot(vColumn, w), vColumn));
    kernels.subtractQuaternionOuter(rest, order, count, w.byteOffset, v.byteOffset, count);
    kernels.subtractQuaternionOuter(rest, order, count, vColumn.byteOffset, wRow.byteOffset, count);
  }
  return { real, phases };
}

/** The lowest `skipped` solutions are left out. */
export function quaternionEigen(matrix: QuaternionMatrix, skipped = 0): QuaternionEigensystem {
  using arena = new Arena();
  const { kernels } = cpu();
  const [order, count] = [matrix.rows, matrix.rows - skipped];
  const work = scale(addScaled(arena.copyFloat64(matrix.parts), 1, adjoint(matrix).parts), 0.5);
  const { real, phases } = tridiagonalise(arena, work, order);
  const { values, vectors } = symmetricEigen(real);
  // Each row is the adjoint of an eigenvector.
  const rows = arena.float64(4 * count * order);
  for (let k = 0, to = 0; k < count; k++) {
    for (let j = 0; j < order; j++)
      for (let unit = 0; unit < 4; unit++) rows[to++] = vectors.data[j * order + skipped + k] * phases[j][unit];
  }
  const overlaps = arena.float64(4 * count).byteOffset;
  for (let j = order - 2; j >= 0; j--) {
    const [v, tails] = [work.byteOffset + 32 * (j * (order + 1) + 1), rows.byteOffset + 32 * (j + 1)];
    kernels.quaternionOverlaps(overlaps, tails, order, count, v, order - j - 1);
    kernels.subtractQuaternionOuter(tails, order, count, overlaps, v, order - j - 1);
  }
  return { values: values.slice(skipped), vectors: adjoint({ rows: count, columns: order, parts: rows }) };
}

/** f(matrix) for a Hermitian matrix. */
export function quaternionFunction(matrix: QuaternionMatrix, f: (eigenvalue: number) => number): QuaternionMatrix {
  const { values, vectors } = quaternionEigen(matrix);
  return multiplyQuaternions(scaleQuaternionColumns(vectors, values.map(f)), adjoint(vectors));
}
