/** The orbitals and densities of a result, as functions in space. Nothing here loads the numerical kernels. */
import type { Field } from "../chemistry/grid/evaluate.ts";
import { ResolventError } from "../compute/errors.ts";
import { dispersionMap, MAP_KINDS, type MapKind } from "../methods/sapt/maps.ts";
import type { Density, OrbitalResult, PointResult } from "./result.ts";

export const STATE_DENSITIES = ["total", "spin", "difference", "transition"] as const;
export type StateDensity = (typeof STATE_DENSITIES)[number];
export type DensityKind = StateDensity | MapKind;
export const DENSITY_KINDS: DensityKind[] = [...STATE_DENSITIES, ...MAP_KINDS];

/** Things count from 1. `difference` is the state less the lowest one, and `transition` is from the lowest one. */
export type FieldChoice = { orbital: number; set?: number } | { density: DensityKind; state?: number };

export function numbered<Item>(items: readonly Item[], number: number, name: string): Item {
  if (items[number - 1] !== undefined) return items[number - 1];
  throw new ResolventError(`There is no ${name} ${number}: the result has ${items.length}.`);
}

/** Nothing if the state has no such density. */
export function densityOf(
  { states }: Pick<PointResult, "states">,
  kind: StateDensity,
  state: number,
): Density | undefined {
  const { densities } = numbered(states, state, "state");
  if (kind !== "difference") return densities?.[kind];
  const lowest = states[0].densities?.total;
  if (!densities || !lowest || state === 1) return undefined;
  const { weights, functions } = densities.total;
  return {
    weights: [...weights, ...lowest.weights.map((weight) => -weight)],
    functions: [...functions, ...lowest.functions],
  };
}

/** A Kramers pair has no sign to show, and stands as its density. */
export function orbitalField({ coefficients, density }: OrbitalResult): Field {
  return density ? { orbitals: density.functions, weights: density.weights } : { orbital: coefficients };
}

export function fieldOf(
  result: Pick<PointResult, "states" | "orbitalSets" | "interaction">,
  choice: FieldChoice,
): { field: Field; title: string } {
  if ("orbital" in choice) {
    const { title, orbitals } = numbered(result.orbitalSets, choice.set ?? 1, "orbital set");
    const orbital = numbered(orbitals, choice.orbital, "orbital");
    const name = `${orbital.density ? "density of pair" : "orbital"} ${choice.orbital}`;
    return { field: orbitalField(orbital), title: `${name}${orbital.irrep && ` (${orbital.irrep})`}, ${title}` };
  }
  const { density: kind, state = 1 } = choice;
  if (MAP_KINDS.includes(kind as MapKind)) {
    const map = dispersionMap(result, kind);
    if (map) return { field: map, title: `${map.title}, in hartree per cubic bohr` };
    const need = result.interaction ? "an excited fragment" : 'the method "dispersion" or "sapt"';
    throw new ResolventError(`The result has no density "${kind}": that needs ${need}.`);
  }
  const density = densityOf(result, kind as StateDensity, state);
  if (density)
    return {
      field: { orbitals: density.functions, weights: density.weights },
      title: `${kind} density of state ${state}`,
    };
  const reason =
    kind === "spin"
      ? "it is a singlet, or its method gives none"
      : "that is taken from the lowest state to a higher one";
  throw new ResolventError(`State ${state} has no ${kind} density: ${reason}.`);
}
