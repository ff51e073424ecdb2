/** Iterative diagonalisation by repeated unitary steps, and Jacobi sweeps to compare it with (Nagy, 2011, chapter 5). */
import type { Matrix } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { dot, norm, range, sum } from "../../math/vector.ts";
import { jacobiAngle, optimalAngle, withCommutatorCorrection } from "./unitary.ts";

export interface DiagonaliserOptions {
  /** `noisy` is the control of eq. 5.2: every angle near the mean, and their scale optimised. */
  scheme: "plain" | "optimised" | "noisy" | "jacobi";
  commutatorCorrection?: boolean;
  seed?: number;
}

export interface DiagonaliserStep {
  /** The first diagonal element, and the norm of the rest of its row. */
  energy: number;
  residual: number;
}

const times = ({ rows, data }: Matrix, vector: Float64Array): Float64Array =>
  vector.map((_, row) => dot(vector, data.subarray(row * rows)));

/** H ← Uᵀ H U in place, where U holds the unit vector v and its Mayer vectors. It is a rank-two update. */
export function rotateOnto(matrix: Matrix, v: Float64Array): void {
  const { rows: n, data } = matrix;
  const w = v.map((value, k) => (k === 0 ? value + 1 : value));
  const weight = 2 / dot(w, w);
  const t = times(matrix, w).map((value) => weight * value);
  const overlap = (weight * dot(w, t)) / 2;
  const q = t.map((value, k) => value - overlap * w[k]);
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < n; column++) {
      const value = data[row * n + column] - w[row] * q[column] - q[row] * w[column];
      data[row * n + column] = (row === 0) === (column === 0) ? value : -value;
    }
  }
}

function jacobiSweep({ rows: n, data }: Matrix): void {
  for (let k = 1; k < n; k++) {
    const angle = jacobiAngle(data[k], data[k * (n + 1)] - data[0]);
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    for (const [along, across] of [
      [1, n],
      [n, 1],
    ]) {
      for (let first = 0, second = k * across; first < n * along; first += along, second += along) {
        const x = data[first];
        data[first] = c * x + s * data[second];
        data[second] = c * data[second] - s * x;
      }
    }
  }
}

/** Yields the start, and then each step for as long as it is asked. The given matrix is left alone. */
export function* diagonalise(
  given: Matrix,
  { scheme, commutatorCorrection, seed = 1 }: DiagonaliserOptions,
): Generator<DiagonaliserStep, never> {
  const matrix = { ...given, data: given.data.slice() };
  const { rows: n, data } = matrix;
  const random = seededRandom(seed);
  for (;;) {
    yield { energy: data[0], residual: norm(data.subarray(1, n)) };
    if (scheme === "jacobi") {
      jacobiSweep(matrix);
      continue;
    }
    let angles: Float64Array = Float64Array.from(range(0, n), (k) =>
      k === 0 ? 0 : jacobiAngle(data[k], data[k * (n + 1)] - data[0]),
    );
    const mean = sum(angles) / (n - 1);
    if (scheme === "noisy") angles = angles.map((_, k) => (k === 0 ? 0 : mean * (0.9 + 0.2 * random())));
    if (commutatorCorrection) angles = withCommutatorCorrection(angles, n - 1);
    const length = norm(angles);
    if (length === 0) continue;
    const direction = angles.map((angle) => angle / length);
    const image = times(matrix, direction);
    const angle =
      scheme === "plain"
        ? length
        : optimalAngle({ reference: data[0], coupling: image[0], excited: dot(direction, image) });
    rotateOnto(
      matrix,
      direction.map((value, k) => (k === 0 ? Math.cos(angle) : Math.sin(angle) * value)),
    );
  }
}

/** Eq. 5.1, for lags from 0 to `lags` - 1. It dies away if the sequence is chaotic. */
export function autocorrelation(values: readonly number[], lags: number): number[] {
  const mean = sum(values) / values.length;
  const deviations = values.map((value) => value - mean);
  return range(0, Math.min(lags, values.length)).map(
    (lag) => dot(deviations.slice(lag), deviations) / (values.length - lag),
  );
}
