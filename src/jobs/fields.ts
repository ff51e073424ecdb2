/** The orbitals and densities of a result, as functions in space. Nothing here loads the numerical kernels. */
import { ResolventError } from "../compute/errors.ts";
import type { Density, PointResult } from "./result.ts";

export const DENSITY_KINDS = ["total", "spin", "difference", "transition"] as const;
export type DensityKind = (typeof DENSITY_KINDS)[number];

/** Things count from 1. `difference` is the state less the lowest one, and `transition` is from the lowest one. */
export type FieldChoice = { orbital: number; set?: number } | { density: DensityKind; state?: number };

export function numbered<Item>(items: readonly Item[], number: number, name: string): Item {
  if (items[number - 1] !== undefined) return items[number - 1];
  throw new ResolventError(`There is no ${name} ${number}: the result has ${items.length}.`);
}

/** Nothing if the state has no such density. */
export function densityOf(
  { states }: Pick<PointResult, "states">,
  kind: DensityKind,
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
