/** Integrals over spinors of positive energy. Spinors 2k and 2k + 1 are the Kramers partners of pair k. */
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { type ComplexMatrix, complexMatrix } from "../../math/complex.ts";
import { zeros } from "../../math/matrix.ts";
import {
  adjoint,
  combineQuaternions,
  multiplyQuaternions,
  projectorOnto,
  type QuaternionMatrix,
  realTimes,
  toComplex,
  UNIT_SIGNS,
} from "../../math/quaternion.ts";
import { dot } from "../../math/vector.ts";
import { meanField } from "./mean-field.ts";
import type { SpinorHamiltonian } from "./spinor-hamiltonian.ts";
import { halfTransformed, matrixCount } from "./spinor-vectors.ts";

/**
 * H = constant + Σ one[p, q] a†p aq + ½ Σ (pq|rs) a†p a†r as aq, over orthonormal spinors. The only symmetries are
 * (pq|rs) = (rs|pq) = (qp|sr)*. For perturbation theory, p and r run on beyond q and s into the virtual spinors.
 */
export interface SpinorActiveHamiltonian {
  constant: number;
  one: ComplexMatrix;
  /** (pq|rs) at [p n + q, r n + s], where n is the number of columns of `one`. */
  two: ComplexMatrix;
}

/** One interaction's matrices A between two sets of pairs. */
export interface TransformedVectors {
  sign: number;
  /** [A, left pair, right pair, unit] */
  values: Tensor;
}

/** The tensor L for which Σ x[μ, a] L[μ, a, p, u] is part u of (C† x)[p]. */
function leftFactor(scope: Scope, { rows, columns, parts }: QuaternionMatrix): Tensor {
  const factor = scope.empty([rows, 4, columns, 4]);
  const { data } = factor;
  parts.forEach((value, index) => {
    const [b, p, mu] = [index & 3, (index >> 2) % columns, Math.floor(index / (4 * columns))];
    for (let a = 0; a < 4; a++)
      data[4 * ((4 * mu + a) * columns + p) + (a ^ b)] = (b ? -value : value) * UNIT_SIGNS[b][a];
  });
  return factor;
}

/** It is cheaper if `right` is the narrower. */
export async function transformVectors(
  owner: Scope,
  { orthonormal, interactions }: SpinorHamiltonian,
  left: QuaternionMatrix,
  right: QuaternionMatrix,
  task: Task,
): Promise<TransformedVectors[]> {
  using scope = owner.child();
  const factor = leftFactor(scope, realTimes(orthonormal, left));
  const transformed: TransformedVectors[] = [];
  for (const vectors of interactions) {
    const values = owner.zeros([matrixCount(vectors), left.columns, right.columns, 4]);
    let start = 0;
    for (const { half, work } of halfTransformed(scope, vectors, realTimes(orthonormal, right))) {
      work.addEinsum(values.slice(0, start, (start += half.shape[0])), 1, "Pmqa,mapu->Ppqu", half, factor);
      await task.checkpoint();
    }
    transformed.push({ sign: vectors.sign, values });
  }
  return transformed;
}

/** For each element of a quaternion's 2 x 2 block, the unit and sign of its real part and of its imaginary part. */
const [REAL_UNITS, REAL_SIGNS] = [Int32Array.of(0, 2, 2, 0), Int32Array.of(1, -1, 1, 1)];
const [IMAGINARY_UNITS, IMAGINARY_SIGNS] = [Int32Array.of(3, 1, 1, 3), Int32Array.of(-1, -1, -1, 1)];

/** For each two spinors: where the real and imaginary parts of their element lie among the pairs' quaternions. */
function partsOf(left: number, right: number): { re: number; im: number; reSign: number; imSign: number }[] {
  return Array.from({ length: 4 * left * right }, (_, index) => {
    const [p, q] = [Math.floor(index / (2 * right)), index % (2 * right)];
    const [start, place] = [4 * ((p >> 1) * right + (q >> 1)), 2 * (p & 1) + (q & 1)];
    const [re, im] = [start + REAL_UNITS[place], start + IMAGINARY_UNITS[place]];
    return { re, im, reSign: REAL_SIGNS[place], imSign: IMAGINARY_SIGNS[place] };
  });
}

/**
 * (pq|rs) as a matrix from (p, q) to (r, s). With `only`, q runs over the two spinors of that pair. The products are
 * taken between real parts, which costs a quarter of the complex ones.
 */
export async function repulsionOf(owner: Scope, vectors: TransformedVectors[], only?: number): Promise<ComplexMatrix> {
  using scope = owner.child();
  const [, left, right] = vectors[0].values.shape;
  const [first, end] = only === undefined ? [0, right] : [only, only + 1];
  const products = scope.zeros([left, end - first, 4, left, right, 4]);
  for (const { sign, values } of vectors)
    scope.addEinsum(products, sign, "Ppqu,Prsw->pqursw", values.slice(2, first, end), values);
  const real = await scope.view(products);
  const [rows, columns] = [partsOf(left, end - first), partsOf(left, right)];
  const result = complexMatrix(zeros(rows.length, columns.length));
  const [re, im] = [result.re.data, result.im.data];
  let to = 0;
  for (const a of rows) {
    const [x, y] = [a.re * columns.length, a.im * columns.length];
    for (const b of columns) {
      re[to] = a.reSign * b.reSign * real[x + b.re] - a.imSign * b.imSign * real[y + b.im];
      im[to++] = a.reSign * b.imSign * real[x + b.im] + a.imSign * b.reSign * real[y + b.re];
    }
  }
  return result;
}

/** The Hamiltonian of the pairs `active` beside the filled pairs `closed`. `reached` starts with `active`. */
export async function noPairHamiltonian(
  hamiltonian: SpinorHamiltonian,
  {
    closed,
    active,
    reached = active,
  }: { closed: QuaternionMatrix; active: QuaternionMatrix; reached?: QuaternionMatrix },
  task: Task,
): Promise<SpinorActiveHamiltonian> {
  using scope = task.scope();
  const { constant, oneElectron } = hamiltonian;
  const fock = combineQuaternions([1, oneElectron], [1, await meanField(hamiltonian, closed, task)]);
  const density = projectorOnto(closed).parts;
  return {
    constant: constant + dot(density, oneElectron.parts) + dot(density, fock.parts),
    one: toComplex(multiplyQuaternions(adjoint(reached), fock, active)),
    two: await repulsionOf(scope, await transformVectors(scope, hamiltonian, reached, active, task)),
  };
}
