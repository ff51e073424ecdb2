/** Sizes of determinant spaces, found without building them. */
import { binomial } from "../../math/combinatorics.ts";
import { range, sum } from "../../math/vector.ts";

/** Abelian groups have at most this many irreps, and every table here has a place for each. */
export const IRREPS = 8;

/** The numbers of α and β electrons when Ms = S. */
export function spinCounts(electrons: number, multiplicity: number): [number, number] {
  return [(electrons + multiplicity - 1) / 2, (electrons - multiplicity + 1) / 2];
}

function stringCounts(irreps: readonly number[], electrons: number): number[] {
  const counts = range(0, Math.max(0, electrons) + 1).map((filled) =>
    range(0, IRREPS).map((g): number => (filled + g === 0 ? 1 : 0)),
  );
  for (const irrep of irreps) {
    for (let filled = electrons; filled > 0; filled--)
      counts[filled - 1].forEach((count, g) => (counts[filled][g ^ irrep] += count));
  }
  return counts[electrons] ?? new Array<number>(IRREPS).fill(0);
}

/** The number of determinants in each irrep. */
export function determinantCounts(irreps: readonly number[], alpha: number, beta: number): number[] {
  const [alphas, betas] = [stringCounts(irreps, alpha), stringCounts(irreps, beta)];
  return range(0, IRREPS).map((irrep) => sum(alphas.map((count, g) => count * betas[g ^ irrep])));
}

/** The number of states of spin S = Ms in each irrep. */
export function stateCounts(irreps: readonly number[], alpha: number, beta: number): number[] {
  const higher = determinantCounts(irreps, alpha + 1, beta - 1);
  return determinantCounts(irreps, alpha, beta).map((count, irrep) => count - higher[irrep]);
}

/** The number of determinants of every irrep together. */
export function totalDeterminants(orbitals: number, electrons: number, multiplicity: number): number {
  const [alpha, beta] = spinCounts(electrons, multiplicity);
  return binomial(orbitals, alpha) * binomial(orbitals, beta);
}
