import { Scope } from "../compute/scope.ts";
import type { Tensor } from "../compute/tensor.ts";
import { inBasis, type Matrix, tabulate } from "./matrix.ts";

/** Writes the operator times `vector` into `result`. Neither array may be kept. */
export type LinearOperator = (vector: Float64Array, result: Float64Array) => Promise<void>;

/** An orthonormal basis, its images under a symmetric operator, and the operator's matrix in that basis. */
export class Subspace implements Disposable {
  size = 0;
  private readonly scope = new Scope();
  private readonly basis: Tensor;
  private readonly images: Tensor;
  private readonly projected: Float64Array;

  constructor(
    readonly dimension: number,
    readonly capacity: number,
  ) {
    this.basis = this.scope.empty([capacity, dimension]);
    this.images = this.scope.empty([capacity, dimension]);
    this.projected = new Float64Array(capacity * capacity);
  }

  get matrix(): Matrix {
    const { size, capacity, projected } = this;
    return tabulate(size, size, (row, column) => projected[Math.max(row, column) * capacity + Math.min(row, column)]);
  }

  /** The place for the next vector: fill it, then call `extend`. */
  get next(): Float64Array {
    return this.basis.at(this.size).data;
  }

  /**
   * Makes `next` orthonormal to the basis and adds it with its image. Returns false if nothing new was left of it.
   * `project` restores a constraint that cancellation may have spoilt.
   */
  async extend(apply: LinearOperator, project?: (vector: Float64Array) => void): Promise<boolean> {
    using scope = new Scope();
    const vector = this.basis.at(this.size);
    const earlier = this.basis.slice(0, 0, this.size);
    const lengthOf = (): number => Math.sqrt(scope.einsum("x,x->", vector, vector).data[0]);
    const original = lengthOf();
    let length = original;
    for (let before = Infinity; length < 0.3 * before;) {
      // A second projection is needed only after heavy cancellation has magnified the rounding errors.
      if (before === Infinity || length < 1e-3 * before) project?.(vector.data);
      before = length;
      scope.addEinsum(vector, -1, "k,kx->x", scope.einsum("kx,x->k", earlier, vector), earlier);
      length = lengthOf();
      if (!(length > 1e-9 * original)) return false;
    }
    scope.assign(vector, vector, 1 / length);
    await this.computeImage(this.size++, apply);
    return true;
  }

  /** Computes every image again, as when an approximate operator gives way to the exact one. */
  async refresh(apply: LinearOperator): Promise<void> {
    for (let index = 0; index < this.size; index++) await this.computeImage(index, apply);
  }

  /** The overlaps of a vector with the basis. */
  overlaps(vector: Tensor): Float64Array {
    using scope = new Scope();
    return scope.einsum("kx,x->k", this.basis.slice(0, 0, this.size), vector).data.slice();
  }

  /** target += (imageFactor A + basisFactor) x, where x has these coefficients in the basis. */
  addCombination(target: Tensor, coefficients: Float64Array, imageFactor: number, basisFactor: number): void {
    using scope = new Scope();
    const weights = scope.tensor(coefficients);
    if (imageFactor) scope.addEinsum(target, imageFactor, "k,kx->x", weights, this.images.slice(0, 0, this.size));
    if (basisFactor) scope.addEinsum(target, basisFactor, "k,kx->x", weights, this.basis.slice(0, 0, this.size));
  }

  /** Keeps only the combinations given by orthonormal columns. */
  collapse(columns: Matrix): void {
    const small = inBasis(this.matrix, columns);
    const piece = 2 ** 18;
    for (const vectors of [this.basis, this.images]) {
      for (let start = 0; start < this.dimension; start += piece) {
        using scope = new Scope();
        const part = vectors.slice(1, start, Math.min(this.dimension, start + piece));
        const mixed = scope.einsum("kj,kx->jx", scope.matrix(columns), part.slice(0, 0, this.size));
        scope.assign(part.slice(0, 0, columns.columns), mixed);
      }
    }
    this.size = columns.columns;
    for (let row = 0; row < this.size; row++) {
      this.projected.set(small.data.subarray(row * this.size, (row + 1) * this.size), row * this.capacity);
    }
  }

  [Symbol.dispose](): void {
    this.scope[Symbol.dispose]();
  }

  private async computeImage(index: number, apply: LinearOperator): Promise<void> {
    await apply(this.basis.at(index).data, this.images.at(index).data);
    // The older vector's image is used, because it may be exact where the new one is rough.
    using scope = new Scope();
    const row = scope.einsum("kx,x->k", this.images.slice(0, 0, index + 1), this.basis.at(index));
    this.projected.set(row.data, index * this.capacity);
  }
}
