/**
 * The seniority of a state is its mean number of unpaired electrons, N - Σ_i Γ[i, i, i, i]. Making it least is
 * Edmiston and Ruedenberg's localisation with Γ in place of the integrals (Alcoba et al., J. Chem. Phys. 139, 084103, 2013).
 */
import type { Task } from "../../compute/task.ts";
import { unpackPairs } from "../../chemistry/active-hamiltonian.ts";
import { pairTransformation } from "../../chemistry/explicit-integrals.ts";
import { pairIndex } from "../../math/combinatorics.ts";
import { at, diagonalOf, inBasis, type Matrix } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import type { SymmetricDensities } from "../active-space-solver.ts";

const MOST_SWEEPS = 2000;
/** A sweep that lowers the seniority by less than this is the last. */
const LEAST_GAIN = 1e-13;

/** In the orbitals that are the columns of `rotation`. */
export function seniority({ one, two }: SymmetricDensities, rotation: Matrix): number {
  const turned = inBasis(two, pairTransformation(rotation));
  return sum(diagonalOf(one)) - sum(range(0, one.rows).map((i) => at(turned, pairIndex(i, i), pairIndex(i, i))));
}

/** Turns two slices of the axis, of length n, that has the given stride. */
function turnAxis(data: Float64Array, n: number, stride: number, [i, j]: number[], angle: number): void {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  for (let outer = 0; outer < data.length; outer += n * stride) {
    for (
      let first = outer + i * stride, second = outer + j * stride, end = first + stride;
      first < end;
      first++, second++
    ) {
      const x = data[first];
      data[first] = c * x + s * data[second];
      data[second] = c * data[second] - s * x;
    }
  }
}

/** Jacobi sweeps from `start` to the nearest orbitals of least seniority. */
export async function leastSeniority({ two }: SymmetricDensities, start: Matrix, task: Task): Promise<Matrix> {
  const n = start.rows;
  const gamma = unpackPairs(inBasis(two, pairTransformation(start)), n);
  const element = (p: number, q: number, r: number, s: number): number => gamma[((p * n + q) * n + r) * n + s];
  const rotation = { ...start, data: start.data.slice() };
  for (let sweep = 0, gained = Infinity; sweep < MOST_SWEEPS && gained > LEAST_GAIN; sweep++) {
    gained = 0;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) {
        const a = element(i, j, i, j) - (element(i, i, i, i) + element(j, j, j, j) - 2 * element(i, i, j, j)) / 4;
        const b = element(i, i, i, j) - element(j, j, i, j);
        const gain = a + Math.hypot(a, b);
        if (gain < LEAST_GAIN / n ** 2) continue;
        const angle = Math.atan2(b, -a) / 4;
        for (const axis of range(0, 4)) turnAxis(gamma, n, n ** axis, [i, j], angle);
        turnAxis(rotation.data, n, 1, [i, j], angle);
        gained += gain;
      }
      await task.checkpoint();
    }
  }
  return rotation;
}
