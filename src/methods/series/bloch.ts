/**
 * The Bloch effective Hamiltonian, order by order (Chaudhuri, Finley and Freed 1997, eqs. 2.11 and 2.12):
 *
 *   Ω(0) = P,  Heff(n) = P V Ω(n-1),  Ω(n)[q, p] = (V Ω(n-1) - Σ_m Ω(m) Heff(n-m))[q, p] / (E0_p - E0_q).
 *
 * An energy is an eigenvalue of Heff summed through some order. With several references that is not a Taylor polynomial.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import type { Task } from "../../compute/task.ts";
import { Block } from "../../math/block.ts";
import type { Complex } from "../../math/complex.ts";
import { generalEigenvalues } from "../../math/general-eigen.ts";
import { at, combine, diagonalMatrix, type Matrix, stackRows, tabulate, transpose } from "../../math/matrix.ts";
import { largestMagnitude } from "../../math/vector.ts";
import { type ModelProblem, unitVector } from "./problem.ts";

const OVERFLOW = 1e100;
export const ZERO_DENOMINATOR = 1e-8;
/** A numerator this small beside the others is rounding, left where a symmetry forbids the coupling. */
export const NO_COUPLING = 1e-7;

export interface BlochSeries {
  /** Heff(n), from n = 0. */
  terms: Matrix[];
  /** Ω(n) from n = 0, with a row for each model function. There is one fewer than there are terms. */
  waves: Matrix[];
  /** Why there is no term of `order` or above. A zero denominator names its model function and its outer one. */
  stopped?: { reason: "overflow" | "zero-denominator"; order: number; pair?: [number, number] };
}

/** Divides in place. Returns the pair whose denominator vanishes, if its numerator does not. */
function divideByGaps(wave: Matrix, model: number[], zeroth: Float64Array): [number, number] | undefined {
  const { data, columns } = wave;
  const noise = NO_COUPLING * Math.max(1, largestMagnitude(data));
  for (const [row, p] of model.entries()) {
    for (const inner of model) data[row * columns + inner] = 0;
    for (let q = 0, place = row * columns; q < columns; q++, place++) {
      const gap = zeroth[p] - zeroth[q];
      if (Math.abs(gap) > ZERO_DENOMINATOR) data[place] /= gap;
      else if (Math.abs(data[place]) > noise) return [p, q];
      else data[place] = 0;
    }
  }
  return undefined;
}

export async function blochSeries(
  problem: ModelProblem,
  zeroth: Float64Array,
  order: number,
  task?: Task,
): Promise<BlochSeries> {
  const { size, model } = problem;
  const count = model.length;
  const terms = [diagonalMatrix(model.map((p) => zeroth[p]))];
  const waves: Matrix[] = [];
  let wave = stackRows(model.map((p) => unitVector(size, p)));
  using arena = new Arena();
  // Ω(1), Ω(2), ... lie one below another, so that the sum over m is a single product.
  const earlier = Block.zeros(arena, Math.max(1, order - 1) * count, size);
  for (let n = 1; n <= order; n++) {
    const image = await problem.apply(wave);
    for (let row = 0, place = 0; row < count; row++) {
      for (let q = 0; q < size; q++, place++) image.data[place] -= zeroth[q] * wave.data[place];
    }
    if (!(largestMagnitude(image.data) < OVERFLOW)) return { terms, waves, stopped: { reason: "overflow", order: n } };
    waves.push(wave);
    terms.push(tabulate(count, count, (row, column) => at(image, column, model[row])));
    if (n === order) break;
    using work = new Arena();
    const next = Block.copyOf(work, image);
    if (n > 1) {
      const factors = tabulate(count, (n - 1) * count, (p, k) =>
        at(terms[n - 1 - Math.floor(k / count)], k % count, p),
      );
      next.addProduct(-1, Block.copyOf(work, factors), earlier.part(0, factors.columns));
    }
    wave = next.toMatrix();
    const pair = divideByGaps(wave, model, zeroth);
    if (pair) return { terms, waves, stopped: { reason: "zero-denominator", order: n + 1, pair } };
    earlier.data.set(wave.data, (n - 1) * count * size);
    await task?.fraction(n / order);
  }
  return { terms, waves };
}

/** Heff summed through each order. */
export function partialSums(terms: readonly Matrix[], symmetrize = false): Matrix[] {
  const sums = [terms[0]];
  for (const term of terms.slice(1)) sums.push(combine([1, sums[sums.length - 1]], [1, term]));
  return symmetrize ? sums.map((total) => combine([0.5, total], [0.5, transpose(total)])) : sums;
}

/** [order][state], ascending in their real parts. */
export function levelsByOrder(terms: readonly Matrix[], symmetrize = false): Complex[][] {
  return partialSums(terms, symmetrize).map((total) => {
    const rounding = 1e-10 * largestMagnitude(total.data);
    return generalEigenvalues(total).map(({ re, im }) => ({ re, im: Math.abs(im) > rounding ? im : 0 }));
  });
}
