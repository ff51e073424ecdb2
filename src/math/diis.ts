import { matrixFunction } from "./eigen.ts";
import { multiply, tabulate } from "./matrix.ts";
import { addScaled, dot, sum } from "./vector.ts";

/** Pulay's direct inversion in the iterative subspace (Chem. Phys. Lett. 73, 393, 1980). */
export class Diis {
  private readonly history: { value: Float64Array; error: Float64Array; overlaps: number[] }[] = [];

  constructor(private readonly depth: number = 10) {}

  /** Remembers an iterate, and returns the combination of recent ones, with weights that sum to 1, of least error. */
  extrapolate(
    value: Float64Array,
    error: Float64Array,
    combined: Float64Array = new Float64Array(value.length),
  ): Float64Array {
    const { history } = this;
    if (error.every((element) => element === 0)) return addScaled(combined.fill(0), 1, value);
    // The oldest entry's arrays are used again, as fresh ones of millions of numbers cost more than all the sums.
    const oldest = history.length === this.depth ? history.shift() : undefined;
    if (oldest) for (const entry of history) entry.overlaps.shift();
    oldest?.value.set(value);
    oldest?.error.set(error);
    history.push(oldest ?? { value: value.slice(), error: error.slice(), overlaps: [] });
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
    combined.fill(0);
    history.forEach((entry, index) => addScaled(combined, weights[index] / sum(weights), entry.value));
    return combined;
  }
}
