/**
 * All ways to place M pairs in K orbitals. A pair moves by way of the strings A of M - 1 pairs: with the amplitudes
 * G[A, j] = ⟨A| b_j |c⟩, the pairing term is one matrix product with G, and Π is Gᵀ G.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { binomial } from "../../math/combinatorics.ts";
import { at, combine, type Matrix, readMatrix, transpose, zeros } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { subsets } from "../determinants/strings.ts";
import type { PairDensities, PairHamiltonian } from "./hamiltonian.ts";

/** The size of G for one batch of strings: what a cache holds, or enough to fill a GPU. */
const CPU_BATCH_ELEMENTS = 2 ** 16;
const GPU_BATCH_ELEMENTS = 2 ** 22;
const FULL = -1;

export class PairSpace {
  readonly size: number;
  private readonly occupied: Int16Array;
  /** [A, j]: the determinant b†_j |A⟩, or FULL if A holds j already. */
  private readonly raised: Int32Array;

  constructor(
    readonly orbitals: number,
    readonly pairs: number,
  ) {
    this.size = binomial(orbitals, pairs);
    const occupied = (this.occupied = subsets(orbitals, pairs));
    const raised = (this.raised = new Int32Array(binomial(orbitals, pairs - 1) * orbitals).fill(FULL));
    const rankTerms = range(0, orbitals).map((p) => range(0, pairs + 1).map((k) => binomial(p, k)));
    for (let determinant = 0; determinant < this.size; determinant++) {
      // Each orbital above the one that is taken out moves down a place in the rank.
      for (let k = pairs - 1, rank = determinant; k >= 0; k--) {
        const p = occupied[determinant * pairs + k];
        rank -= rankTerms[p][k + 1];
        raised[rank * orbitals + p] = determinant;
        rank += rankTerms[p][k];
      }
    }
  }

  occupiedIn(determinant: number): Int16Array {
    return this.occupied.subarray(determinant * this.pairs, (determinant + 1) * this.pairs);
  }

  /** Without the Hamiltonian's constant, as everything here is. */
  diagonal({ monopole: { data } }: PairHamiltonian): Float64Array {
    const { occupied, orbitals, pairs } = this;
    const diagonal = new Float64Array(this.size);
    for (let determinant = 0, first = 0; determinant < this.size; determinant++, first += pairs) {
      let energy = 0;
      for (let k = first; k < first + pairs; k++) {
        const row = occupied[k] * orbitals;
        energy += data[row + occupied[k]];
        for (let l = first; l < k; l++) energy += 2 * data[row + occupied[l]];
      }
      diagonal[determinant] = energy;
    }
    return diagonal;
  }

  /** The Hamiltonian among some determinants. */
  denseHamiltonian({ pairing }: PairHamiltonian, diagonal: Float64Array, determinants: readonly number[]): Matrix {
    const strings = determinants.map((determinant) => this.occupiedIn(determinant));
    const matrix = zeros(strings.length);
    strings.forEach((bra, row) => {
      const holds = new Uint8Array(this.orbitals);
      for (const p of bra) holds[p] = 1;
      const total = bra.reduce((sum, p) => sum + p, 0);
      matrix.data[row * (matrix.columns + 1)] = diagonal[determinants[row]];
      for (let column = 0; column < row; column++) {
        let [differences, from, to] = [0, 0, total];
        for (const p of strings[column]) {
          if (holds[p]) to -= p;
          else [differences, from] = [differences + 1, p];
        }
        if (differences === 1)
          matrix.data[row * matrix.columns + column] = matrix.data[column * matrix.columns + row] = at(
            pairing,
            to,
            from,
          );
      }
    });
    return matrix;
  }

  /** result = H vector */
  async apply(
    { pairing }: PairHamiltonian,
    diagonal: Float64Array,
    vector: Float64Array,
    result: Float64Array,
    task: Task,
  ): Promise<void> {
    for (let index = 0; index < result.length; index++) result[index] = diagonal[index] * vector[index];
    using owner = task.scope();
    const moves = owner.matrix(pairing);
    const batches = this.batches(owner);
    const buffer = new Float64Array(batches[0].length);
    for (const raised of batches) {
      using scope = owner.child();
      const moved = await scope.read(scope.einsum("Aj,ji->Ai", this.lowered(scope, raised, vector), moves), buffer);
      for (let x = 0; x < raised.length; x++) if (raised[x] !== FULL) result[raised[x]] += moved[x];
      await task.checkpoint();
    }
  }

  /** The symmetric part of the densities between two vectors. */
  async densities(bra: Float64Array, ket: Float64Array, task: Task): Promise<PairDensities> {
    const { occupied, orbitals, pairs } = this;
    using owner = task.scope();
    const total = owner.zeros([orbitals, orbitals]);
    for (const raised of this.batches(owner)) {
      using scope = owner.child();
      const left = this.lowered(scope, raised, bra);
      scope.addEinsum(total, 0.5, "Ai,Aj->ij", left, bra === ket ? left : this.lowered(scope, raised, ket));
      await task.checkpoint();
    }
    const lower = zeros(orbitals);
    for (let determinant = 0, first = 0; determinant < this.size; determinant++, first += pairs) {
      const weight = bra[determinant] * ket[determinant];
      for (let k = first; k < first + pairs; k++) {
        const row = occupied[k] * orbitals;
        lower.data[row + occupied[k]] += weight / 2;
        for (let l = first; l < k; l++) lower.data[row + occupied[l]] += weight;
      }
    }
    const [correlation, transfer] = [lower, await readMatrix(owner, total)].map((half) =>
      combine([1, half], [1, transpose(half)]),
    );
    return { correlation, transfer };
  }

  /** ⟨bra| n_i |ket⟩ */
  occupations(bra: Float64Array, ket: Float64Array): Float64Array {
    const { occupied, pairs } = this;
    const occupations = new Float64Array(this.orbitals);
    for (let determinant = 0, k = 0; determinant < this.size; determinant++) {
      for (const end = k + pairs; k < end; k++) occupations[occupied[k]] += bra[determinant] * ket[determinant];
    }
    return occupations;
  }

  private batches({ mayUseGpu }: Scope): Int32Array[] {
    const length = this.orbitals * Math.ceil((mayUseGpu ? GPU_BATCH_ELEMENTS : CPU_BATCH_ELEMENTS) / this.orbitals);
    return range(0, Math.ceil(this.raised.length / length)).map((batch) =>
      this.raised.subarray(batch * length, (batch + 1) * length),
    );
  }

  /** One batch of G. */
  private lowered(scope: Scope, raised: Int32Array, vector: Float64Array): Tensor {
    const g = scope.empty([raised.length / this.orbitals, this.orbitals]);
    const { data } = g;
    for (let x = 0; x < raised.length; x++) data[x] = raised[x] === FULL ? 0 : vector[raised[x]];
    return g;
  }
}
