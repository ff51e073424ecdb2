/** The dispersion density of eqs. 27 to 32, from a result. It loads no numerical kernel. */
import { sum } from "../../math/vector.ts";
import type { InteractionResult, InteractionState } from "./result.ts";

/** The mean of both monomers' maps, or one of them. */
export const MAP_PARTS = { "": "the dimer", "-a": "fragment A", "-b": "fragment B" };
/** For the job's states, for the ground states, or the first less the second. */
export const MAP_STATES = { "": "", "-ground": ", ground state", "-change": ", excited less ground state" };

export type MapKind = `dispersion${keyof typeof MAP_PARTS}${keyof typeof MAP_STATES}`;

const MAPS = Object.entries(MAP_PARTS).flatMap(([part, partName]) =>
  Object.entries(MAP_STATES).map(([state, stateName]) => ({
    kind: `dispersion${part}${state}` as MapKind,
    title: `dispersion density of ${partName}${stateName}`,
    sides: { "-a": [0], "-b": [1] }[part] ?? [0, 1],
    factors: { "-ground": [0, 1], "-change": [1, -1] }[state] ?? [1, 0],
  })),
);

export const MAP_KINDS: MapKind[] = MAPS.map(({ kind }) => kind);

interface MapOrbital {
  role: string;
  occupation: number;
  coefficients: number[];
}

export interface MapSource {
  interaction?: InteractionResult;
  orbitalSets: { orbitals: MapOrbital[] }[];
}

/** The energy that each occupied orbital of one monomer has with all of the other's. */
function orbitalEnergies({ pairEnergies }: InteractionState, side: number): number[] {
  return side === 0 ? pairEnergies.map(sum) : pairEnergies[0].map((_, s) => sum(pairEnergies.map((row) => row[s])));
}

/** A closed orbital carries its own energy. The active ones share theirs by occupation. */
function weightsOf(energies: number[], orbitals: MapOrbital[]): number[] {
  const overActive = (values: number[]): number => sum(values.filter((_, q) => orbitals[q].role === "active"));
  const perElectron = overActive(energies) / overActive(orbitals.map(({ occupation }) => occupation));
  return energies.map((energy, q) => (orbitals[q].role === "active" ? perElectron * orbitals[q].occupation : energy));
}

/** Σ weight · orbital², in hartree per cubic bohr. Nothing if the result has no such map. */
export function dispersionMap(
  { interaction, orbitalSets }: MapSource,
  wanted: string,
): { title: string; orbitals: number[][]; weights: number[] } | undefined {
  const map = MAPS.find(({ kind }) => kind === wanted);
  if (!map || !interaction || (map.factors[1] !== 0 && !interaction.ground)) return undefined;
  const parts = [interaction, interaction.ground].flatMap((state, index) =>
    (state && map.factors[index] ? map.sides : []).flatMap((side) => {
      const { orbitals } = orbitalSets[state!.monomers[side].orbitalSet - 1];
      return weightsOf(orbitalEnergies(state!, side), orbitals).map((weight, q) => ({
        weight: (weight * map.factors[index]) / map.sides.length,
        orbital: orbitals[q].coefficients,
      }));
    }),
  );
  return {
    title: map.title,
    orbitals: parts.map(({ orbital }) => orbital),
    weights: parts.map(({ weight }) => weight),
  };
}
