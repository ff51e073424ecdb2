/** Brute force for tests: spin-free generators and the Hamiltonian as matrices over all the determinants of a few orbitals. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../chemistry/active-hamiltonian.ts";
import { at, type Matrix, zeros } from "../math/matrix.ts";
import { addScaled, range } from "../math/vector.ts";
import { bitCount } from "./fock-space.ts";

export class Determinants {
  /** For each, the electrons in every orbital. */
  readonly occupations: number[][];
  readonly size: number;
  /** For each p n + q, the triples (from, to, sign) of E_pq. */
  private readonly moves: number[][][];

  constructor(
    readonly n: number,
    alpha: number,
    beta: number,
  ) {
    const strings = (count: number): number[] => range(0, 2 ** n).filter((bits) => bitCount(bits) === count);
    const all = strings(alpha).flatMap((low) => strings(beta).map((high) => low + (high << n)));
    const places = new Map(all.map((bits, place) => [bits, place]));
    this.size = all.length;
    this.occupations = all.map((bits) => range(0, n).map((p) => ((bits >> p) & 1) + ((bits >> (p + n)) & 1)));
    const odd = Uint8Array.from(range(0, 4 ** n));
    for (let bits = 1; bits < odd.length; bits++) odd[bits] = odd[bits >> 1] ^ (bits & 1);
    this.moves = range(0, n * n).map((pq) =>
      [0, n].flatMap((shift) =>
        all.flatMap((bits, from) => {
          const [p, q] = [Math.floor(pq / n), pq % n].map((orbital) => 1 << (orbital + shift));
          if (!(bits & q) || (bits ^ q) & p) return [];
          return [[from, places.get(bits ^ q ^ p) as number, odd[bits & (q - 1)] ^ odd[(bits ^ q) & (p - 1)] ? -1 : 1]];
        }),
      ),
    );
  }

  /** E_pq E_rs ... |vector⟩, for the orbitals p, q, r, s, ... */
  excite([p, q, ...rest]: readonly number[], vector: Float64Array): Float64Array {
    if (p === undefined) return vector;
    const [given, result] = [this.excite(rest, vector), new Float64Array(this.size)];
    for (const [from, to, sign] of this.moves[p * this.n + q]) result[to] += sign * given[from];
    return result;
  }

  /** Σ_spins p† r† ... s q |vector⟩ */
  normalOrdered([p, q, ...rest]: readonly number[], vector: Float64Array): Float64Array {
    if (p === undefined) return vector;
    const result = this.excite([p, q], this.normalOrdered(rest, vector));
    rest.forEach(
      (r, k) => k % 2 === 0 && r === q && addScaled(result, -1, this.normalOrdered(rest.with(k, p), vector)),
    );
    return result;
  }

  oneBody(element: (p: number, q: number) => number): Matrix {
    const matrix = zeros(this.size);
    this.moves.forEach((moves, pq) => {
      const value = element(Math.floor(pq / this.n), pq % this.n);
      for (const [from, to, sign] of moves) matrix.data[to * this.size + from] += sign * value;
    });
    return matrix;
  }

  hamiltonian(integrals: ActiveHamiltonian): Matrix {
    const { n, size } = this;
    const g = (p: number, q: number, r: number, s: number): number => twoElectronIntegral(integrals, p, q, r, s);
    const matrix = this.oneBody((p, q) =>
      range(0, n).reduce((total, r) => total - g(p, r, r, q) / 2, at(integrals.one, p, q)),
    );
    const leaving = range(0, size).map((): number[][] => []);
    this.moves.forEach((moves, pq) =>
      moves.forEach(([from, to, sign]) => leaving[from].push([to, sign, Math.floor(pq / n), pq % n])),
    );
    for (let from = 0; from < size; from++) {
      matrix.data[from * (size + 1)] += integrals.constant;
      for (const [middle, first, r, s] of leaving[from]) {
        for (const move of leaving[middle])
          matrix.data[move[0] * size + from] += (first * move[1] * g(move[2], move[3], r, s)) / 2;
      }
    }
    return matrix;
  }
}
