/** The orbitals of a Molden or FCIDUMP file, made ready to start from. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../chemistry/active-hamiltonian.ts";
import { adoptOrbitals } from "../chemistry/adopt-orbitals.ts";
import type { OrbitalSpace } from "../chemistry/hamiltonian.ts";
import { pickOrbitals } from "../chemistry/orbitals.ts";
import { at, pickColumns } from "../math/matrix.ts";
import { ascendingOrder, range, sum } from "../math/vector.ts";
import type { GivenOrbitals, OrbitalRole, OrbitalSetOutput } from "../methods/method.ts";
import type { FileOrbitals } from "./sources.ts";

const REORDERED = "The file's orbitals were sorted by occupation and energy, and are numbered in that order here.";
const roleOf = (occupation: number): OrbitalRole => (occupation > 0.5 ? "occupied" : "virtual");

export function moldenOrbitals(
  space: OrbitalSpace,
  given: readonly FileOrbitals[],
  note: (message: string) => void,
): GivenOrbitals {
  const room = space.orthonormal.irreps.length;
  // A file may hold more β electrons than α; here α is always the majority.
  const sets = given
    .toSorted((left, right) => Math.round(sum(right.occupations) - sum(left.occupations)))
    .map((set, spin): OrbitalSetOutput => {
      const { occupations, energies } = set;
      const all = range(0, occupations.length);
      const order = all.toSorted((p, q) => occupations[q] - occupations[p] || energies[p] - energies[q]).slice(0, room);
      if (order.some((orbital, place) => orbital !== place)) note(REORDERED);
      const edges = [
        ...new Set([1.999, 0.999, 1e-6, -Infinity].map((least) => order.filter((p) => occupations[p] > least).length)),
      ];
      const orbitals = adoptOrbitals(space, pickColumns(set.coefficients, order), edges);
      const padded = (values: ArrayLike<number>): number[] => range(0, room).map((place) => values[order[place]] ?? 0);
      const title = given.length === 1 ? "The file's orbitals" : `The file's ${"αβ"[spin]} orbitals`;
      return {
        ...orbitals,
        title,
        energies: padded(energies),
        occupations: padded(occupations),
        roles: padded(occupations).map(roleOf),
      };
    });
  return { origin: "file", sets };
}

/** The file's own orbitals in its own order, unless that is by irrep: they are then sorted by their mean-field energies. */
export function fcidumpOrbitals(
  space: OrbitalSpace,
  integrals: ActiveHamiltonian,
  counts: readonly number[],
  note: (message: string) => void,
): GivenOrbitals {
  const { irreps, one } = integrals;
  const all = range(0, irreps.length);
  const filling = all.map((place) => counts.filter((count) => place < count).length);
  const repulsion = (p: number, q: number): number =>
    twoElectronIntegral(integrals, p, p, q, q) - twoElectronIntegral(integrals, p, q, q, p) / 2;
  const energiesFor = (order: number[]): number[] =>
    all.map((p) => at(one, p, p) + sum(order.map((q, place) => filling[place] * repulsion(p, q))));
  const blocks = all.filter((p) => irreps[p] !== irreps[p - 1]).length;
  const isByIrrep = blocks > 1 && blocks === new Set(irreps).size;
  const energyOf = (order: number[]): number => {
    const levels = energiesFor(order);
    return sum(order.map((p, place) => filling[place] * (levels[p] + at(one, p, p))));
  };
  let order = all;
  for (let round = 0, trial = ascendingOrder(all.map((p) => at(one, p, p))); isByIrrep && round < 20; round++) {
    trial = ascendingOrder(energiesFor(trial), 1e-8);
    if (energyOf(trial) < energyOf(order) + 1e-9) order = trial;
  }
  if (order.some((orbital, place) => orbital !== place)) note(REORDERED);
  const energies = energiesFor(order);
  const set = {
    ...pickOrbitals(space.orthonormal, order),
    energies: order.map((p) => energies[p]),
    occupations: filling,
  };
  return { origin: "file", sets: [{ ...set, title: "The file's orbitals", roles: filling.map(roleOf) }] };
}
