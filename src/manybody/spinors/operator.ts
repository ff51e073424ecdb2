/** Operators within a space of determinants. Vectors hold each coefficient's real and imaginary parts side by side. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { type ComplexMatrix, complexMatrix } from "../../math/complex.ts";
import { tabulate, zeros } from "../../math/matrix.ts";
import { dot } from "../../math/vector.ts";
import { distinctPair, type Remnants, remnantsOf, type SpinorSpace } from "./space.ts";

const REMNANTS_PER_PIECE = 16;

/**
 * The matrix W of H = constant + Σ W[pq, rs] a†p a†q as ar over distinct pairs, transposed. Among N electrons, each is in
 * N - 1 pairs, which so share the one-electron part.
 */
export function pairMatrix({ one, two }: SpinorActiveHamiltonian, electrons: number): ComplexMatrix {
  const { rows: reached, columns: n } = one.re;
  const [re, im] = (["re", "im"] as const).map((plane) => {
    const [f, g] = [one[plane].data, two[plane].data];
    const direct = (p: number, r: number, q: number, s: number): number =>
      g[(p * n + r) * reached * n + q * n + s] +
      ((q === s ? f[p * n + r] : 0) + (p === r ? f[q * n + s] : 0)) / (electrons - 1);
    const matrix = zeros(distinctPair(0, n), distinctPair(0, reached));
    for (let s = 1, to = 0; s < n; s++) {
      for (let r = 0; r < s; r++) {
        for (let q = 1; q < reached; q++)
          for (let p = 0; p < q; p++) matrix.data[to++] = direct(p, r, q, s) - direct(p, s, q, r);
      }
    }
    return matrix;
  });
  return { re, im };
}

/** The remnants through which operators act: of two electrons, unless there is only one. */
export function couplingRemnants(space: SpinorSpace): Remnants {
  return remnantsOf(space, Math.min(2, space.determinants[0].length));
}

/** An operator without its constant. */
export class SpinorOperator implements Disposable {
  private readonly arena = new Arena();
  private readonly order: number;
  private readonly matrix: Float64Array;
  private readonly heap: { starts: Int32Array; taken: Int32Array; amplitudes: Float64Array; images: Float64Array };

  constructor(
    hamiltonian: SpinorActiveHamiltonian,
    private readonly space: SpinorSpace,
    private readonly remnants: Remnants,
  ) {
    const electrons = space.determinants[0].length;
    const { re, im } = electrons > 1 ? pairMatrix(hamiltonian, electrons) : hamiltonian.one;
    // The transpose of a Hermitian matrix is its conjugate.
    const sign = electrons > 1 ? -1 : 1;
    const { arena } = this;
    this.order = re.rows;
    try {
      this.matrix = arena.copyFloat64(
        tabulate(re.data.length, 2, (k, part) => (part ? sign * im.data[k] : re.data[k])).data,
      );
      const [amplitudes, images] = [0, 1].map(() => arena.float64(2 * remnants.taken.length));
      this.heap = {
        starts: arena.copyInt32(remnants.starts),
        taken: arena.copyInt32(remnants.taken),
        amplitudes,
        images,
      };
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  diagonal(): Float64Array {
    const { sources, taken } = this.remnants;
    const diagonal = new Float64Array(this.space.determinants.length);
    sources.forEach((source, entry) => (diagonal[source] += this.matrix[2 * taken[entry] * (this.order + 1)]));
    return diagonal;
  }

  /** The matrix among some of the determinants. */
  among(chosen: readonly number[]): ComplexMatrix {
    const { starts, sources, taken, signs } = this.remnants;
    const places = new Int32Array(this.space.determinants.length).fill(-1);
    chosen.forEach((determinant, place) => (places[determinant] = place));
    const { re, im } = complexMatrix(zeros(chosen.length));
    for (let remnant = 0; remnant + 1 < starts.length; remnant++) {
      const entries: number[] = [];
      for (let e = starts[remnant]; e < starts[remnant + 1]; e++) if (places[sources[e]] >= 0) entries.push(e);
      for (const e of entries) {
        for (const f of entries) {
          const [to, from] = [
            places[sources[e]] * chosen.length + places[sources[f]],
            2 * (taken[e] * this.order + taken[f]),
          ];
          re.data[to] += signs[e] * signs[f] * this.matrix[from];
          im.data[to] += signs[e] * signs[f] * this.matrix[from + 1];
        }
      }
    }
    return { re, im };
  }

  apply(vector: Float64Array, result: Float64Array = new Float64Array(vector.length)): Float64Array {
    const { sources, signs, determinants } = this.remnants;
    const { starts, taken, amplitudes, images } = this.heap;
    for (let e = 0; e < sources.length; e++) {
      amplitudes[2 * e] = signs[e] * vector[2 * sources[e]];
      amplitudes[2 * e + 1] = signs[e] * vector[2 * sources[e] + 1];
    }
    cpu().pool.run(
      "coupleRemnants",
      Math.ceil(determinants.length / REMNANTS_PER_PIECE),
      REMNANTS_PER_PIECE,
      determinants.length,
      starts.byteOffset,
      taken.byteOffset,
      this.matrix.byteOffset,
      this.order,
      amplitudes.byteOffset,
      images.byteOffset,
    );
    result.fill(0);
    for (let e = 0; e < sources.length; e++) {
      result[2 * sources[e]] += signs[e] * images[2 * e];
      result[2 * sources[e] + 1] += signs[e] * images[2 * e + 1];
    }
    return result;
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}

export function expectationValues(
  operator: SpinorActiveHamiltonian,
  space: SpinorSpace,
  remnants: Remnants,
  vectors: readonly Float64Array[],
): number[] {
  using own = new SpinorOperator(operator, space, remnants);
  return vectors.map((vector) => operator.constant + dot(vector, own.apply(vector)));
}

/** Each vector's density as an operator: element [p, q] is ⟨a†q ap⟩. */
export function spinorDensities(space: SpinorSpace, vectors: readonly Float64Array[]): ComplexMatrix[] {
  const { starts, sources, taken, signs } = remnantsOf(space, 1);
  return vectors.map((vector) => {
    const { re, im } = complexMatrix(zeros(space.spinors));
    for (let remnant = 0; remnant + 1 < starts.length; remnant++) {
      for (let e = starts[remnant]; e < starts[remnant + 1]; e++) {
        const x = signs[e] * vector[2 * sources[e]];
        const y = signs[e] * vector[2 * sources[e] + 1];
        for (let f = starts[remnant]; f < starts[remnant + 1]; f++) {
          const to = taken[e] * space.spinors + taken[f];
          re.data[to] += signs[f] * (x * vector[2 * sources[f]] + y * vector[2 * sources[f] + 1]);
          im.data[to] += signs[f] * (y * vector[2 * sources[f]] - x * vector[2 * sources[f] + 1]);
        }
      }
    }
    return { re, im };
  });
}
