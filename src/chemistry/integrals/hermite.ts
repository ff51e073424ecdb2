/** Products of Gaussians as sums of Hermite Gaussians (McMurchie and Davidson, J. Comput. Phys. 26, 218, 1978). */
import { monomialIndex } from "../basis/angular.ts";

/** The number of Hermite functions (t, u, v) with t + u + v ≤ degree. They are numbered by degree, then as monomials. */
export function hermiteCount(degree: number): number {
  return ((degree + 1) * (degree + 2) * (degree + 3)) / 6;
}

export function hermiteIndex(t: number, u: number, v: number): number {
  return hermiteCount(t + u + v - 1) + monomialIndex(u, v);
}

/** An expansion's element (i, j, t) lies at I_STEP i + J_STEP j + t. */
export const J_STEP = 16;
export const I_STEP = 8 * J_STEP;

export function newExpansions(): Float64Array[] {
  return [0, 1, 2].map(() => new Float64Array(8 * I_STEP));
}

/**
 * Fills in E(i, j, t) along one axis, for powers up to `iMost` and `jMost` on centres `separation` = A - B apart. The
 * Gaussian prefactor is left out.
 */
export function expandProduct(
  out: Float64Array,
  iMost: number,
  jMost: number,
  a: number,
  b: number,
  separation: number,
): void {
  const half = 0.5 / (a + b);
  out[0] = 1;
  for (let i = 0; i <= iMost; i++) {
    for (let j = i === 0 ? 1 : 0; j <= jMost; j++) {
      const to = I_STEP * i + J_STEP * j;
      const from = to - (j > 0 ? J_STEP : I_STEP);
      const offset = 2 * half * separation * (j > 0 ? a : -b);
      for (let t = 0, degree = i + j; t <= degree; t++) {
        let value = t > 0 ? half * out[from + t - 1] : 0;
        if (t < degree) value += offset * out[from + t];
        if (t + 1 < degree) value += (t + 1) * out[from + t + 1];
        out[to + t] = value;
      }
    }
  }
}
