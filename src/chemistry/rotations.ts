import { exponential } from "../math/exponential.ts";
import { at, type Matrix, multiply, zeros } from "../math/matrix.ts";
import type { Orbitals } from "./orbitals.ts";

/**
 * The independent rotations of a set of orbitals, C → C exp(κ), with one parameter κ[p, q] = -κ[q, p] for each pair.
 * The orbitals fall into consecutive classes (inactive, active, virtual), and rotations inside a class change nothing.
 */
export class Rotations {
  readonly pairs: [number, number][] = [];
  private readonly size: number;

  /** `edges` are where each class but the last ends. `allows` takes the product of a pair's irreps. */
  constructor(
    irreps: readonly number[],
    edges: readonly number[],
    allows = (product: number): boolean => product === 0,
  ) {
    this.size = irreps.length;
    edges.forEach((edge, index) => {
      for (let q = edges[index - 1] ?? 0; q < edge; q++) {
        for (let p = edge; p < irreps.length; p++) if (allows(irreps[p] ^ irreps[q])) this.pairs.push([p, q]);
      }
    });
  }

  get count(): number {
    return this.pairs.length;
  }

  generator(parameters: Float64Array): Matrix {
    const kappa = zeros(this.size);
    this.pairs.forEach(([p, q], index) => {
      kappa.data[p * this.size + q] = parameters[index];
      kappa.data[q * this.size + p] = -parameters[index];
    });
    return kappa;
  }

  rotate(orbitals: Orbitals, parameters: Float64Array): Orbitals {
    return { ...orbitals, coefficients: multiply(orbitals.coefficients, exponential(this.generator(parameters))) };
  }

  /** 2 (F[p, q] - F[q, p]): the energy's gradient, from a generalised Fock matrix [any orbital, occupied orbital]. */
  gradient(fock: Matrix): Float64Array {
    return Float64Array.from(this.pairs, ([p, q]) => 2 * (at(fock, p, q) - (p < fock.columns ? at(fock, q, p) : 0)));
  }

  /** An estimate of the Hessian's diagonal (Chaban, Schmidt and Gordon, Theor. Chem. Acc. 97, 88, 1997). */
  hessianDiagonal(fock: Matrix, occupations: ArrayLike<number>, energies: ArrayLike<number>): Float64Array {
    const part = (p: number, q: number): number =>
      p < fock.columns ? occupations[p] * energies[q] - at(fock, p, p) : 0;
    return Float64Array.from(this.pairs, ([p, q]) => 2 * (part(p, q) + part(q, p)));
  }
}
