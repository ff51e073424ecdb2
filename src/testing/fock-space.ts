/** Brute force for tests: states as vectors over every occupation of a few spin orbitals, which are numbered 2 p + spin. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../chemistry/active-hamiltonian.ts";
import { pairCount, pairIndex } from "../math/combinatorics.ts";
import { at, type Matrix, tabulate } from "../math/matrix.ts";
import { randomVector } from "../math/random.ts";
import { addScaled, range } from "../math/vector.ts";

export const bitCount = (bits: number): number => bits.toString(2).replaceAll("0", "").length;

function ladder(orbital: number, vector: Float64Array, creates: boolean): Float64Array {
  const result = new Float64Array(vector.length);
  const bit = 1 << orbital;
  vector.forEach((value, bits) => {
    if (value !== 0 && Boolean(bits & bit) !== creates)
      result[bits ^ bit] = bitCount(bits & (bit - 1)) % 2 ? -value : value;
  });
  return result;
}

export const create = (orbital: number, vector: Float64Array): Float64Array => ladder(orbital, vector, true);
export const annihilate = (orbital: number, vector: Float64Array): Float64Array => ladder(orbital, vector, false);
export const move = (to: number, from: number, vector: Float64Array): Float64Array =>
  create(to, annihilate(from, vector));

/** Every list of `length` indices below n, the last changing fastest. */
export function tuples(n: number, length: number): number[][] {
  return length === 0 ? [[]] : tuples(n, length - 1).flatMap((start) => range(0, n).map((last) => [...start, last]));
}

export function applyHamiltonian(integrals: ActiveHamiltonian, vector: Float64Array): Float64Array {
  const n = integrals.irreps.length;
  const excite = (p: number, q: number, x: Float64Array): Float64Array =>
    addScaled(move(2 * p, 2 * q, x), 1, move(2 * p + 1, 2 * q + 1, x));
  const result = vector.map((value) => value * integrals.constant);
  for (const [r, s] of tuples(n, 2)) {
    const once = excite(r, s, vector);
    addScaled(result, at(integrals.one, r, s), once);
    for (const [p, q] of tuples(n, 2)) {
      addScaled(result, twoElectronIntegral(integrals, p, q, r, s) / 2, excite(p, q, once));
      if (p === q) addScaled(result, -twoElectronIntegral(integrals, r, p, p, s) / 2, once);
    }
  }
  return result;
}

/** Integrals with the right symmetries and no other structure. */
export function randomIntegrals(n: number, seed: number): ActiveHamiltonian {
  const symmetric = (order: number, own: number): Matrix => {
    const numbers = randomVector(pairCount(order), own);
    return tabulate(order, order, (row, column) => numbers[pairIndex(row, column)]);
  };
  return {
    irreps: range(0, n).map(() => 0),
    constant: 0.3,
    one: symmetric(n, seed),
    two: symmetric(pairCount(n), seed + 1),
  };
}
