/** Jobs on force fields. */
import type { ForceField } from "../../chemistry/force-field.ts";
import type { Job } from "../../jobs/schema.ts";

/** What a new force field starts with: its lowest levels, in a few seconds. */
export const LOWEST_LEVELS = {
  method: { name: "dmrg", bondDimension: 20, sweeps: "one-site", excitedStates: "projection" },
  states: { count: 4 },
};

export function modelOf({ frequencies, terms, irreps }: ForceField): NonNullable<Job["model"]> {
  const rounded = (value: number): number => Number(value.toFixed(4));
  const constants = terms.map(({ modes, value }) => [...modes, rounded(value)]);
  return { name: "vibrational", frequencies: frequencies.map(rounded), irreps, constants };
}
