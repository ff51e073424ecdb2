/** An active space as one role for each starting orbital, and the job keys that say the same. */
import type { Result } from "../../jobs/result.ts";
import { spinCounts, totalDeterminants } from "../../manybody/determinants/counting.ts";
import { type Draft, withValues } from "../job/draft.ts";

export const ROLES = ["inactive", "active", "virtual"] as const;
export type Role = (typeof ROLES)[number];

export const STARTING_SETS = {
  hf: "Hartree-Fock",
  mp2: "MP2 natural",
  localized: "Localised (Pipek-Mezey)",
  floating: "Floating-occupation",
  file: "The file's orbitals",
};

export interface SpaceCount {
  electrons: number;
  orbitals: number;
  /** Of every irrep together. */
  determinants: number;
  /** Why this space cannot be solved. */
  problem?: string;
}

/** The role of an orbital in the reference determinant. */
export function plainRole({ electrons, multiplicity }: Result["system"], index: number): Role {
  const [open, closed] = spinCounts(electrons, multiplicity);
  return index < closed ? "inactive" : index < open ? "active" : "virtual";
}

export function rolesOf({ active, system, orbitalSets }: Result): Role[] {
  return orbitalSets[0].orbitals.map(({ role }, index) => (active ? (role as Role) : plainRole(system, index)));
}

function numbersOf(roles: readonly Role[], wanted: Role): number[] {
  return roles.flatMap((role, index) => (role === wanted ? [index + 1] : []));
}

export function countSpace({ electrons: all, multiplicity }: Result["system"], roles: readonly Role[]): SpaceCount {
  const orbitals = numbersOf(roles, "active").length;
  const electrons = all - 2 * numbersOf(roles, "inactive").length;
  const refused = (problem: string): SpaceCount => ({ electrons, orbitals, determinants: 0, problem });
  if (orbitals === 0) return refused("No orbital is active yet.");
  if (electrons < Math.max(1, multiplicity - 1)) return refused("Too few electrons: make an inactive orbital active.");
  if (spinCounts(electrons, multiplicity)[0] > orbitals)
    return refused("Too many electrons: make another orbital active.");
  return { electrons, orbitals, determinants: totalDeterminants(orbitals, electrons, multiplicity) };
}

/** The job's `active` for these roles among the starting orbitals of `shown`. */
export function activeKeys(shown: Result, roles: readonly Role[]): Draft {
  const { start, avas, avasThreshold } = shown.job.active ?? {};
  const indices = numbersOf(roles, "active");
  const inactive = numbersOf(roles, "inactive");
  const areLowest = inactive.every((number) => !roles.slice(0, number).includes("virtual"));
  const picked = {
    electrons: countSpace(shown.system, roles).electrons,
    indices,
    inactive: areLowest ? undefined : inactive,
  };
  return withValues({}, { start, avas, avasThreshold, ...(indices.length > 0 && picked) });
}
