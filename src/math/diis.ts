import { matrixFunction } from "./eigen.ts";
import { multiply, tabulate } from "./matrix.ts";
import { addScaled, dot, norm, sum } from "./vector.ts";

/** Pulay's direct inversion in the iterative subspace (Chem. Phys. Lett. 73, 393, 1980). */
export class Diis {
  private readonly history: { value: Float64Array; error: Float64Array; overlaps: number[] }[] = [];

  constructor(private readonly depth: number = 10) {}

  /** Remembers an iterate, and returns the combination of recent ones, with weights that sum to 1, of least error. */
  extrapolate(value: Float64Array, error: Float64Array): Float64Array {
    const { history } = this;
    if (norm(error) === 0) return value.slice();
    if (history.length === this.depth) {
      history.shift();
      for (const entry of history) entry.overlaps.shift();
    }
    history.push({ value: value.slice(), error: error.slice(), overlaps: [] });
    history[history.length - 1].overlaps = history.map((entry) => dot(entry.error, error));

    // Errors are scaled to unit length, so that the small recent ones are not lost beside the first.
    const count = history.length;
    const inverseLengths = tabulate(count, 1, (index) => history[index].overlaps[index] ** -0.5);
    const scales = inverseLengths.data;
    const cosines = tabulate(
      count,
      count,
      (i, j) => history[Math.max(i, j)].overlaps[Math.min(i, j)] * scales[i] * scales[j],
    );
    const inverse = matrixFunction(cosines, (eigenvalue) => 1 / Math.max(eigenvalue, 1e-13));
    const weights = multiply(inverse, inverseLengths).data.map((weight, index) => weight * scales[index]);
    const combined = new Float64Array(value.length);
    history.forEach((entry, index) => addScaled(combined, weights[index] / sum(weights), entry.value));
    return combined;
  }
}
