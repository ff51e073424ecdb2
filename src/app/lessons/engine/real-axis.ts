/** H0 + zV for real z: its levels, and the polynomials and Padé approximants that try to follow one of them. */
import type { Task } from "../../../compute/task.ts";
import { complex } from "../../../math/complex.ts";
import { symmetricEigen } from "../../../math/eigen.ts";
import { columnOf, combine, diagonalMatrix, multiply, rowOf, stackRows, transpose } from "../../../math/matrix.ts";
import { evaluateRational, pade } from "../../../math/pade.ts";
import { dot, range, sum } from "../../../math/vector.ts";
import { approximants } from "../../../methods/series/energies.ts";
import { hamiltonianAt, Projection } from "../../../methods/series/projection.ts";
import type { Approximant } from "../../../methods/series/result.ts";
import { type Point, spread } from "../../charts/scales.ts";
import type { SeriesJob } from "../jobs.ts";
import { partitioned, rankOfReference, seriesView } from "./series.ts";

const [STATES, ANCHORS, SAMPLES] = [4, 8, 241];

export interface AxisRequest {
  job: SeriesJob;
  span: Point;
}

export interface RealAxis {
  z: number[];
  /** [state][sample], less the first model function's energy through first order. */
  levels: number[][];
  /** The state that the series is for. */
  followed: number;
  /** In that state, the electrons in orbitals which the first model function leaves empty. */
  promoted: number[];
}

/** The eigenvectors at a few anchors span those between them, so only the anchors need the whole matrix. */
export async function realAxis({ job, span }: AxisRequest, task: Task): Promise<RealAxis> {
  const parts = await partitioned(job);
  const { problem, zeroth } = parts;
  const projection = new Projection(problem, zeroth);
  for (const x of [...spread(...span, ANCHORS), 0, 1]) {
    await task.checkpoint();
    const { vectors } = symmetricEigen(combine([1 - x, diagonalMatrix(zeroth)], [x, problem.matrix]));
    await projection.extend(range(0, STATES).map((state) => columnOf(vectors, state)));
  }
  const [{ pencil }, basis, [first]] = [projection, stackRows(projection.basis), problem.model];
  const reference = problem.occupation(first);
  const promotions = zeroth.map((_, index) => sum(problem.occupation(index).filter((_, p) => reference[p] === 0)));
  const axis: RealAxis = {
    z: spread(...span, SAMPLES),
    levels: range(0, STATES).map(() => []),
    followed: rankOfReference(parts),
    promoted: [],
  };
  for (const x of axis.z) {
    await task.checkpoint();
    const { values, vectors } = symmetricEigen(hamiltonianAt(pencil, complex(x)).re);
    const firstOrder = (1 - x) * zeroth[first] + x * problem.diagonal[first];
    axis.levels.forEach((level, state) => level.push(values[state] - firstOrder));
    const state = multiply(stackRows([rowOf(transpose(vectors), axis.followed)]), basis).data;
    axis.promoted.push(
      dot(
        promotions,
        state.map((value) => value ** 2),
      ),
    );
  }
  return axis;
}

export interface Resummation extends Approximant {
  /** The partial sum and the approximant at each z of `realAxis`, measured as its levels are. */
  polynomial: number[];
  rational: number[];
}

/** One for each order from the second, of a series with a single reference. */
export async function resummations({ job, span }: AxisRequest): Promise<Resummation[]> {
  const [energies] = (await seriesView(job)).energies;
  const totals = energies.slice(1).filter((energy) => energy !== null);
  const steps = totals.map((total, k) => total - (totals[k - 1] ?? 0));
  const curve = (numerator: number, denominator: number): number[] => {
    const ratio = pade(steps, numerator, denominator);
    // The steps start at first order, so they are the series of E(z) with one power of z taken out.
    return spread(...span, SAMPLES).map((z) => (ratio ? z * (evaluateRational(ratio, z) - steps[0]) : NaN));
  };
  return approximants(energies).map((own) => ({
    ...own,
    polynomial: curve(own.numerator + own.denominator, 0),
    rational: curve(own.numerator, own.denominator),
  }));
}
