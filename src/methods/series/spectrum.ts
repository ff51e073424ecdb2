/** The lowest eigenvalues of H(z) over a region of the complex plane, and states followed along a path in it. */
import { addComplex, type Complex, complex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import {
  columnOf,
  combine,
  diagonalMatrix,
  inBasis,
  pickColumns,
  stackRows,
  transposeTimes,
} from "../../math/matrix.ts";
import { range, smallestIndices } from "../../math/vector.ts";
import type { DenseProblem } from "./problem.ts";
import { distance, levelsAt, type Pencil, Projection, statesAt } from "./projection.ts";

/** As fractions of one leg of a path. */
const [LEAST_STEP, LONGEST_STEP] = [1e-5, 0.2];

export interface SplitSpectrum {
  found: Complex[];
  rest: Complex[];
}

/**
 * The eigenvalues at each point of a path that continue from those nearest `start` at its first, and the rest. Steps
 * between the points shrink until each choice is clear. With `asSet`, the states may change places among themselves.
 */
export function followSpectrum(
  pencil: Pencil,
  path: readonly Complex[],
  start: readonly Complex[],
  asSet = false,
): SplitSpectrum[] {
  const match = (z: Complex, expected: readonly Complex[]): SplitSpectrum & { doubt: number } => {
    const all = levelsAt(pencil, z);
    const free = [...all];
    const found = expected.map(
      (level) =>
        free.splice(
          smallestIndices(
            free.map((other) => distance(level, other)),
            1,
          )[0],
          1,
        )[0],
    );
    const doubts = expected.map((level, k) => {
      const rivals = (asSet ? free : all).filter((other) => other !== found[k]);
      return distance(level, found[k]) / Math.min(...rivals.map((other) => distance(level, other) + 1e-12));
    });
    return { found, rest: free, doubt: Math.max(...doubts) };
  };
  let { found: levels, rest: others } = match(path[0], start);
  /** The change of each level per length of path. */
  let slopes = levels.map(() => complex(0));
  let step = 0;
  return path.map((to, leg) => {
    const from = path[leg - 1] ?? to;
    const length = distance(from, to);
    for (let done = 0; done < length;) {
      const next = Math.min(length, done + Math.max(step, LEAST_STEP * length));
      const taken = next - done;
      const z = addComplex(from, addComplex(to, from, -1), next / length);
      const { found, rest, doubt } = match(
        z,
        levels.map((level, k) => addComplex(level, slopes[k], taken)),
      );
      if (doubt > 0.25 && step > LEAST_STEP * length) {
        step = taken / 3;
        continue;
      }
      slopes = found.map(({ re, im }, k) => complex((re - levels[k].re) / taken, (im - levels[k].im) / taken));
      step = Math.min(
        Math.max(step, taken * (doubt < 0.01 ? 8 : doubt < 0.1 ? 2 : 1)),
        Math.max(0.05, LONGEST_STEP * length),
      );
      [levels, others, done] = [found, rest, next];
    }
    return { found: levels, rest: others };
  });
}

export function followLevels(pencil: Pencil, path: readonly Complex[], start: readonly Complex[]): Complex[][] {
  return followSpectrum(pencil, path, start).map(({ found }) => found);
}

export interface SpectrumRequest {
  /** How many of the lowest states, by real part. */
  states: number;
  /** The rectangle from `left` to `right`, and `height` to either side of the real axis. */
  left: number;
  right: number;
  height: number;
  /** In hartree; by default 1e-3. A larger one gives a smaller and faster model. */
  tolerance?: number;
}

export interface SpectrumModel extends Pencil {
  /** The largest error of a level on a grid of test points, against states that were converged in the full problem. */
  error: number;
}

/** A small model of the lowest states, for `levelsAt` and `followLevels`. Levels at conjugate points are conjugate. */
export async function spectrumModel(
  problem: DenseProblem,
  zeroth: Float64Array,
  request: SpectrumRequest,
): Promise<SpectrumModel> {
  const { left, right, height, tolerance = 1e-3 } = request;
  const states = range(0, Math.min(request.states, problem.size));
  const abscissas = range(0, 4).map((k) => left + (k * (right - left)) / 3);
  const projection = new Projection(problem, zeroth);
  for (const x of abscissas) {
    const { vectors } = symmetricEigen(combine([1 - x, diagonalMatrix(zeroth)], [x, problem.matrix]));
    await projection.extend(range(0, Math.min(problem.size, states.length + 2)).map((k) => columnOf(vectors, k)));
  }
  const points = abscissas.flatMap((x) => [1, 0.5, 0].map((share) => complex(x, share * height)));
  const samples: { z: Complex; levels: Complex[]; vectors: Float64Array[] }[] = [];
  for (const z of points) {
    for (let isDone = false; !isDone;) {
      const { values, vectors } = statesAt(projection.pencil, z);
      const checks = states.map((k) => projection.check(z, values[k], vectors[k]));
      const before = projection.basis.length;
      // A level's error goes as the square of its residual.
      await projection.extend(
        checks.flatMap(({ residual, corrections }) => (residual ** 2 > tolerance / 10 ? corrections : [])),
      );
      isDone = projection.basis.length === before;
      if (isDone)
        samples.push({
          z,
          levels: states.map((k) => values[k]),
          vectors: states.flatMap((k) => [vectors[k].re, vectors[k].im]),
        });
    }
  }

  // The directions that those states use most, and as few of them as meet the tolerance.
  const large = projection.pencil;
  const size = large.zeroth.rows;
  const snapshots = stackRows(
    samples.flatMap(({ vectors }) => vectors).map((own) => Float64Array.from(range(0, size), (k) => own[k] ?? 0)),
  );
  const { vectors: directions } = symmetricEigen(transposeTimes(snapshots, snapshots));
  for (let kept = states.length; ; kept = Math.min(size, kept + 2)) {
    const basis = pickColumns(directions, range(size - kept, size));
    const small = { zeroth: inBasis(large.zeroth, basis), perturbation: inBasis(large.perturbation, basis) };
    const errors = samples.flatMap(({ z, levels }) => {
      const own = levelsAt(small, z);
      return levels.map((level, k) => distance(level, own[k]));
    });
    const error = Math.max(...errors);
    if (error <= tolerance || kept === size) return { ...small, error };
  }
}
