/** Three one-particle pictures of a correlated state (sections III C to E), for each set of like levels. */
import { symmetricEigen } from "../../math/eigen.ts";
import {
  columnOf,
  combine,
  inBasis,
  type Matrix,
  multiply,
  pickColumns,
  scaleColumns,
  tabulate,
} from "../../math/matrix.ts";
import { valueAt } from "../../math/semidefinite/problem.ts";
import { norm, range, sum } from "../../math/vector.ts";
import { type Densities, pairNorm } from "./densities.ts";
import type { CoupledHamiltonian } from "./hamiltonian.ts";
import { couplingsOf, degeneracy } from "./levels.ts";

export interface OneParticlePicture {
  /** Natural occupations of a spin orbital, descending. */
  occupations: number[];
  /** The eigenvalues of the mean field of the correlated density (eq. 61), ascending. */
  orbitalEnergies: number[];
  /** By the extended Koopmans theorem, ascending. */
  ionisations: { energy: number; strength: number }[];
}

/** F_ac = -⟨a†_a [H, a_c]⟩ */
export function generalisedFock(
  densities: Densities,
  { one, two }: CoupledHamiltonian,
  x: Float64Array,
  set: number[],
): Matrix {
  const { levels, channels, rho, gamma } = densities;
  const over = (element: (a: number, c: number) => number): Matrix =>
    tabulate(set.length, set.length, (i, j) => element(set[i], set[j]));
  const first = levels[set[0]];
  const terms: [number, Matrix][] = [
    [
      1,
      multiply(
        over((a, c) => valueAt(rho(a, c), x)),
        over(one),
      ),
    ],
  ];
  levels.forEach((partner, b) => {
    for (const { L, S } of couplingsOf(first, partner)) {
      const [irrep, spin] = [first.irrep ^ partner.irrep, first.spin + partner.spin];
      const channel = channels.find((own) => own.L === L && own.S === S && own.irrep === irrep && own.spin === spin);
      if (!channel) continue;
      const { pairs } = channel;
      const density = tabulate(set.length, pairs.length, (i, k) => valueAt(gamma(channel, set[i], b, ...pairs[k]), x));
      const interaction = tabulate(
        pairs.length,
        set.length,
        (k, j) => two(channel, set[j], b, ...pairs[k]) / pairNorm(...pairs[k]) ** 2,
      );
      terms.push([degeneracy(channel) / first.size, multiply(density, interaction)]);
    }
  });
  return combine(...terms);
}

function meanField(
  { levels, rho }: Densities,
  { one, two }: CoupledHamiltonian,
  x: Float64Array,
  set: number[],
): Matrix {
  const all = range(0, levels.length);
  const occupied = all
    .flatMap((b) => all.map((d) => [b, d, valueAt(rho(b, d), x)]))
    .filter(([, , value]) => value !== 0);
  return tabulate(set.length, set.length, (i, j) => {
    const [a, c] = [set[i], set[j]];
    const field = occupied.map(
      ([b, d, value]) =>
        value * sum(couplingsOf(levels[a], levels[b]).map((own) => degeneracy(own) * two(own, a, b, c, d))),
    );
    return one(a, c) + sum(field) / levels[a].size;
  });
}

/** Natural orbitals emptier than `leastOccupation` are left out of F c = ε ρ c, where the solver's error would give false roots. */
export function oneParticlePicture(
  densities: Densities,
  hamiltonian: CoupledHamiltonian,
  x: Float64Array,
  set: number[],
  leastOccupation: number,
): OneParticlePicture {
  const rho = tabulate(set.length, set.length, (i, j) => valueAt(densities.rho(set[i], set[j]), x));
  const natural = symmetricEigen(rho);
  const kept = range(0, set.length).filter((k) => natural.values[k] > leastOccupation);
  const basis = scaleColumns(
    pickColumns(natural.vectors, kept),
    kept.map((k) => natural.values[k] ** -0.5),
  );
  const roots = symmetricEigen(inBasis(generalisedFock(densities, hamiltonian, x, set), basis));
  const dyson = multiply(rho, basis, roots.vectors);
  return {
    occupations: [...natural.values].reverse(),
    orbitalEnergies: [...symmetricEigen(meanField(densities, hamiltonian, x, set)).values],
    ionisations: [...roots.values]
      .map((value, k) => ({ energy: -value, strength: norm(columnOf(dyson, k)) ** 2 }))
      .reverse(),
  };
}
