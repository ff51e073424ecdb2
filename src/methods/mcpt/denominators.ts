/** Denominators that are sums of one-particle energies, counted from a pivot determinant. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { DeterminantList, type Occupation } from "../../manybody/determinants/list.ts";
import { dot } from "../../math/vector.ts";

export interface Term {
  occupation: Occupation;
  coefficient: number;
}

/** The energy that an electron has in an orbital that it leaves, or in one that it enters. */
export type Levels = (spin: number, orbital: number, enters: boolean) => number;

function expectation(hamiltonian: ActiveHamiltonian, terms: readonly Term[]): number {
  const vector = Float64Array.from(terms, ({ coefficient }) => coefficient);
  const list = new DeterminantList(terms.map(({ occupation }) => occupation));
  return dot(vector, list.apply(hamiltonian, vector)) / dot(vector, vector);
}

/** The reference's ionisation energies (negated) and electron affinities, with frozen orbitals: eq. 3.21 of Nagy's thesis. */
export function ionisationLevels(hamiltonian: ActiveHamiltonian, reference: readonly Term[]): Levels {
  const energy = expectation(hamiltonian, reference);
  const known = new Map<number, number>();
  const compute: Levels = (spin, orbital, enters) => {
    const ion = reference.flatMap(({ occupation, coefficient }): Term[] => {
      const string = occupation[spin];
      if (string.includes(orbital) === enters) return [];
      const below = string.filter((p) => p < orbital);
      const changed = [...below, ...(enters ? [orbital] : []), ...string.filter((p) => p > orbital)];
      return [
        {
          occupation: spin ? [occupation[0], changed] : [changed, occupation[1]],
          coefficient: coefficient * (-1) ** below.length,
        },
      ];
    });
    return (enters ? 1 : -1) * (expectation(hamiltonian, ion) - energy);
  };
  return (spin, orbital, enters) => {
    const key = 4 * orbital + 2 * spin + Number(enters);
    if (!known.has(key)) known.set(key, compute(spin, orbital, enters));
    return known.get(key) as number;
  };
}

/** For each determinant, the levels entered less those left, averaged over the pivots with the squares of their coefficients. */
export function levelDifferences(list: DeterminantList, levels: Levels, pivots: readonly Term[]): Float64Array {
  const total = pivots.reduce((weight, { coefficient }) => weight + coefficient ** 2, 0);
  const known = [0, 1].map(() => new Map<readonly number[], number>());
  const ofString = (string: readonly number[], spin: number): number => {
    let difference = known[spin].get(string);
    if (difference !== undefined) return difference;
    difference = 0;
    for (const { occupation, coefficient } of pivots) {
      const weight = coefficient ** 2 / total;
      for (const p of string) if (!occupation[spin].includes(p)) difference += weight * levels(spin, p, true);
      for (const p of occupation[spin]) if (!string.includes(p)) difference -= weight * levels(spin, p, false);
    }
    known[spin].set(string, difference);
    return difference;
  };
  return Float64Array.from({ length: list.size }, (_, index) => {
    const [alpha, beta] = list.occupation(index);
    return ofString(alpha, 0) + ofString(beta, 1);
  });
}
