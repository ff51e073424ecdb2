/** What the integrals alone say about some spinors: how to order them, how full each is, and which Ω the low states have. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { fiedlerOrder } from "../../manybody/networks/entanglement.ts";
import { at, type Matrix, tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { MEAN_FIELD_STEPS, warmFilling } from "../dmrg/guess.ts";

/** In hartree: the least denominator of an amplitude, and how far above the best an Ω's best determinant may lie. */
const [LEAST_GAP, HIGHEST_SECTOR] = [0.5, 0.3];
const LEAST_HOLES = 0.01;

/** The real part of (pq|rs). */
function integral({ one, two }: SpinorActiveHamiltonian, p: number, q: number, r: number, s: number): number {
  return at(two.re, p * one.re.rows + q, r * one.re.rows + s);
}

export function spinorExchange(hamiltonian: SpinorActiveHamiltonian): Matrix {
  const n = hamiltonian.one.re.rows;
  return tabulate(n, n, (p, q) => integral(hamiltonian, p, q, q, p));
}

/** Kramers partners have one density, so the repulsion of their difference vanishes. A file does not name them. */
function kramersPairs(hamiltonian: SpinorActiveHamiltonian): number[][] {
  const repulsion = (p: number, q: number): number => integral(hamiltonian, p, p, q, q);
  const [left, pairs] = [range(0, hamiltonian.one.re.rows), [] as number[][]];
  while (left.length > 0) {
    const p = left.shift()!;
    const distances = left.map((q) => Math.abs(repulsion(p, p) + repulsion(q, q) - 2 * repulsion(p, q)));
    const nearest = Math.min(...distances);
    pairs.push([
      p,
      ...left.splice(
        distances.findIndex((own) => own < nearest + 1e-9),
        1,
      ),
    ]);
  }
  return pairs;
}

/** Fiedler's order of the Kramers pairs, with the partners side by side. */
export function pairedOrder(hamiltonian: SpinorActiveHamiltonian, couplings: Matrix): number[] {
  const pairs = kramersPairs(hamiltonian);
  const between = (i: number, j: number): number =>
    sum(pairs[i].flatMap((p) => pairs[j].map((q) => Math.abs(at(couplings, p, q)))));
  return fiedlerOrder(tabulate(pairs.length, pairs.length, between)).flatMap((pair) => pairs[pair]);
}

export interface SpinorFilling {
  energies: Float64Array;
  /** None is quite empty or quite full. */
  occupations: Float64Array;
}

/** From a warm mean field in the given spinors, and the first-order amplitudes of its double excitations. */
export function likelyFilling(hamiltonian: SpinorActiveHamiltonian, electrons: number): SpinorFilling {
  const { one, two } = hamiltonian;
  const n = one.re.rows;
  let [filled, energies] = [new Float64Array(n).fill(electrons / n), new Float64Array(n)];
  for (let step = 0; step < MEAN_FIELD_STEPS; step++) {
    const field = (p: number): number =>
      sum(filled.map((share, q) => share * (integral(hamiltonian, p, p, q, q) - integral(hamiltonian, p, q, q, p))));
    energies = energies.map((_, p) => at(one.re, p, p) + field(p));
    const filling = warmFilling(energies, electrons, 1);
    filled = filled.map((share, p) => 0.6 * share + 0.4 * filling(energies[p]));
  }
  const occupations = filled.slice();
  const pairs = range(0, n).flatMap((p) => range(0, p).map((q) => [p, q]));
  for (const [i, j] of pairs.filter(([p, q]) => filled[p] * filled[q] > 0.1)) {
    for (const [a, b] of pairs.filter((pair) => !pair.includes(i) && !pair.includes(j))) {
      const [re, im] = [two.re, two.im].map(
        (plane) => at(plane, a * n + i, b * n + j) - at(plane, a * n + j, b * n + i),
      );
      const gap = Math.max(LEAST_GAP, energies[a] + energies[b] - energies[i] - energies[j]);
      const moved = (filled[i] * filled[j] * (1 - filled[a]) * (1 - filled[b]) * (re ** 2 + im ** 2)) / gap ** 2;
      for (const spinor of [a, b]) occupations[spinor] += moved;
      for (const spinor of [i, j]) occupations[spinor] -= moved;
    }
  }
  return { energies, occupations: occupations.map((own) => Math.max(LEAST_HOLES, Math.min(1 - LEAST_HOLES, own))) };
}

export interface Sector {
  twiceOmega: number;
  determinants: number;
}

/** Those that may hold one of the lowest states. Time reversal gives the ones of negative Ω. */
export function likelySectors(
  twiceOmega: readonly number[],
  energies: Float64Array,
  electrons: number,
  count: number,
): Sector[] {
  // By number of electrons and twice Ω: the determinants, and the least sums of their spinors' energies.
  const table = range(0, electrons + 1).map(() => new Map<number, { determinants: number; lowest: number[] }>());
  table[0].set(0, { determinants: 1, lowest: [0] });
  twiceOmega.forEach((own, spinor) => {
    for (let filled = electrons; filled > 0; filled--) {
      for (const [before, { determinants, lowest }] of table[filled - 1]) {
        const old = table[filled].get(before + own) ?? { determinants: 0, lowest: [] };
        const sums = [...old.lowest, ...lowest.map((energy) => energy + energies[spinor])].sort((a, b) => a - b);
        table[filled].set(before + own, {
          determinants: old.determinants + determinants,
          lowest: sums.slice(0, count),
        });
      }
    }
  });
  const all = [...table[electrons]].sort(([a], [b]) => a - b);
  const highest = all.flatMap(([, { lowest }]) => lowest).sort((a, b) => a - b)[count - 1] ?? Infinity;
  return all
    .filter(([own, { lowest }]) => own >= 0 && lowest[0] < highest + HIGHEST_SECTOR)
    .map(([own, { determinants }]) => ({ twiceOmega: own, determinants }));
}
