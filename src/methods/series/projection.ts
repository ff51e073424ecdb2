/** H(z) = H0 + zV in a small real subspace, which grows until the full problem's residuals are small. */
import {
  addComplex,
  type Complex,
  complex,
  type ComplexMatrix,
  divideComplex,
  magnitude,
  multiplyComplex,
} from "../../math/complex.ts";
import { generalEigen, generalEigenvalues } from "../../math/general-eigen.ts";
import { columnOf, combine, type Matrix, stackRows, tabulate } from "../../math/matrix.ts";
import { addScaled, dot, norm, scale } from "../../math/vector.ts";
import type { SeriesProblem } from "./problem.ts";

/** H0 and V in an orthonormal basis. */
export interface Pencil {
  zeroth: Matrix;
  perturbation: Matrix;
}

export interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

export function hamiltonianAt({ zeroth, perturbation }: Pencil, z: Complex): ComplexMatrix {
  return { re: combine([1, zeroth], [z.re, perturbation]), im: combine([z.im, perturbation]) };
}

/** Ascending in their real parts. */
export function levelsAt(pencil: Pencil, z: Complex): Complex[] {
  return generalEigenvalues(hamiltonianAt(pencil, z));
}

export function statesAt(pencil: Pencil, z: Complex): { values: Complex[]; vectors: ComplexVector[] } {
  const { values, vectors } = generalEigen(hamiltonianAt(pencil, z));
  return { values, vectors: values.map((_, k) => ({ re: columnOf(vectors.re, k), im: columnOf(vectors.im, k) })) };
}

export function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

function combination(vectors: Float64Array[], coefficients: Float64Array): Float64Array {
  return coefficients.reduce<Float64Array>(
    (total, factor, k) => addScaled(total, factor, vectors[k]),
    new Float64Array(vectors[0].length),
  );
}

export class Projection {
  readonly basis: Float64Array[] = [];
  /** V on each vector of the basis. */
  private readonly images: Float64Array[] = [];
  /** The lower triangles of H0 and V. */
  private readonly rows: { zeroth: number[]; perturbation: number[] }[] = [];

  constructor(
    private readonly problem: SeriesProblem,
    private readonly zeroth: Float64Array,
  ) {}

  get pencil(): Pencil {
    const { rows } = this;
    const whole = (part: keyof Pencil): Matrix =>
      tabulate(rows.length, rows.length, (i, j) => rows[Math.max(i, j)][part][Math.min(i, j)]);
    return { zeroth: whole("zeroth"), perturbation: whole("perturbation") };
  }

  /** Adds up to `most` directions, each time from the candidate that the subspace represents worst. */
  async extend(candidates: readonly Float64Array[], most: number = candidates.length): Promise<void> {
    const { basis, zeroth } = this;
    const remove = (vector: Float64Array, direction: Float64Array): Float64Array =>
      addScaled(vector, -dot(direction, vector), direction);
    const rest = candidates
      .filter((vector) => norm(vector) > 1e-140)
      .map((vector) => basis.reduce(remove, scale(vector.slice(), 1 / norm(vector))));
    for (let added = 0; added < most && rest.length > 0; added++) {
      const lengths = rest.map(norm);
      const longest = Math.max(...lengths);
      if (longest < 1e-6) return;
      const vector = basis.reduce(remove, rest.splice(lengths.indexOf(longest), 1)[0]);
      basis.push(scale(vector, 1 / norm(vector)));
      for (const other of rest) remove(other, vector);
      const unperturbed = vector.map((value, index) => value * zeroth[index]);
      const image = addScaled((await this.problem.apply(stackRows([vector]))).data, -1, unperturbed);
      this.images.push(image);
      this.rows.push({
        zeroth: basis.map((other) => dot(other, unperturbed)),
        perturbation: basis.map((other) => dot(other, image)),
      });
    }
  }

  /** A state of the subspace in the full space, the norm of its residual there, and Davidson's correction to it. */
  check(
    z: Complex,
    energy: Complex,
    small: ComplexVector,
  ): { state: ComplexVector; residual: number; corrections: Float64Array[] } {
    const { zeroth, basis, images } = this;
    const state = { re: combination(basis, small.re), im: combination(basis, small.im) };
    const image = { re: combination(images, small.re), im: combination(images, small.im) };
    const corrections = [new Float64Array(zeroth.length), new Float64Array(zeroth.length)];
    let squares = 0;
    zeroth.forEach((level, index) => {
      const shifted = complex(level - energy.re, -energy.im);
      const residual = addComplex(
        multiplyComplex(shifted, complex(state.re[index], state.im[index])),
        multiplyComplex(z, complex(image.re[index], image.im[index])),
      );
      squares += residual.re ** 2 + residual.im ** 2;
      const gap = addComplex(shifted, z, this.problem.diagonal[index] - level);
      const { re, im } = divideComplex(residual, magnitude(gap) < 0.03 ? complex(0.03) : gap);
      corrections[0][index] = re;
      corrections[1][index] = im;
    });
    return { state, residual: Math.sqrt(squares), corrections };
  }
}
