/** Which orbitals hold the electrons: the lowest, or the lowest that give each irrep its share. */
import { type Orbitals, pickOrbitals } from "../../chemistry/orbitals.ts";
import { findIrrep, type PointGroup } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import { IRREPS } from "../../manybody/determinants/counting.ts";
import { range, sum } from "../../math/vector.ts";
import type { ScfSettings } from "../options.ts";
import type { Determinant } from "./determinant.ts";

/** For each irrep, its α and β electrons. */
export type Occupation = (readonly [number, number])[];
/** For each irrep: its α and β electrons, their total alone, or no demand. */
export type OccupationDemand = (readonly [number, number] | number | undefined)[];

export function readDemand(given: ScfSettings["occupation"], group: PointGroup): OccupationDemand | undefined {
  if (!given || Object.keys(given).length === 0) return undefined;
  const demand: OccupationDemand = [];
  for (const [label, electrons] of Object.entries(given)) demand[findIrrep(group, label, "scf.occupation")] = electrons;
  return demand;
}

export function occupationOf({ sets, counts }: Determinant): Occupation {
  const held = (spin: number, irrep: number): number =>
    sets[spin % sets.length].irreps.slice(0, counts[spin]).filter((own) => own === irrep).length;
  return range(0, IRREPS).map((irrep) => [held(0, irrep), held(1, irrep)]);
}

/** Moves to the front the first orbitals of each irrep, as many as the occupation gives it. */
export function occupy(sets: readonly Orbitals[], occupation: Occupation): Determinant {
  const arranged = sets.map((set, s) => {
    const seen = new Array<number>(IRREPS).fill(0);
    const spins = sets.length === 1 ? [0, 1] : [s];
    const electrons = set.irreps.map((irrep) => {
      const rank = seen[irrep]++;
      return spins.filter((spin) => rank < occupation[irrep][spin]).length;
    });
    return pickOrbitals(
      set,
      range(0, electrons.length).sort((left, right) => electrons[right] - electrons[left]),
    );
  });
  return { sets: arranged, counts: [sum(occupation.map(([alpha]) => alpha)), sum(occupation.map(([, beta]) => beta))] };
}

/** The occupation of least total orbital energy that meets the demand, by dynamic programming over the irreps. */
export function lowestOccupation(
  levels: readonly { irreps: readonly number[]; energies: ArrayLike<number> }[],
  counts: readonly [number, number],
  demand: OccupationDemand,
): Occupation {
  let best = new Map([["0,0", { used: [0, 0], energy: 0, occupation: [] as Occupation }]]);
  for (const irrep of range(0, IRREPS)) {
    const ladders = [0, 1].map((spin) => {
      const { irreps, energies } = levels[spin % levels.length];
      return range(0, irreps.length).flatMap((index) => (irreps[index] === irrep ? [energies[index]] : []));
    });
    const wanted = demand[irrep];
    const next: typeof best = new Map();
    for (const alpha of range(0, Math.min(counts[0], ladders[0].length) + 1)) {
      for (const beta of range(0, Math.min(counts[1], ladders[1].length) + 1)) {
        const isPaired = beta <= alpha && alpha - beta <= counts[0] - counts[1];
        if (
          typeof wanted === "object"
            ? alpha !== wanted[0] || beta !== wanted[1]
            : (wanted ?? alpha + beta) !== alpha + beta
        )
          continue;
        if (!isPaired && (levels.length === 1 || Math.abs(alpha - beta) > counts[0] - counts[1] + 2)) continue;
        const energy = sum(ladders[0].slice(0, alpha)) + sum(ladders[1].slice(0, beta));
        for (const earlier of best.values()) {
          const used = [earlier.used[0] + alpha, earlier.used[1] + beta];
          const rival = next.get(used.join());
          if (used[0] > counts[0] || used[1] > counts[1] || (rival && rival.energy < earlier.energy + energy + 1e-9))
            continue;
          next.set(used.join(), {
            used,
            energy: earlier.energy + energy,
            occupation: [...earlier.occupation, [alpha, beta]],
          });
        }
      }
    }
    best = next;
  }
  const found = best.get(counts.join());
  if (found) return found.occupation;
  throw new ResolventError(
    `scf.occupation cannot be met with ${counts[0]} α and ${counts[1]} β electrons in this basis. ` +
      "Check its total, and that the irreps with an odd count agree with the multiplicity.",
  );
}
