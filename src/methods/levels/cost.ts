/** Rough counts of work. How many levels a window holds is not known beforehand, so they assume one in each irrep. */
import type { ForceField } from "../../chemistry/force-field.ts";
import type { Cost } from "../method.ts";
import type { LevelOptions } from "./options.ts";

const USUAL = { filterings: 4, inverseSteps: 8, sweeps: 4 };

/** A complex system counts twice. */
export function sweepsPerIrrep(options: LevelOptions): number {
  if (options.name === "dmrg-ip") return USUAL.inverseSteps * USUAL.sweeps;
  const windows = options.window ? options.window.length - 1 : 2;
  return windows * USUAL.filterings * 2 * options.points * USUAL.sweeps;
}

export function oscillatorCost(
  { frequencies: { length: modes }, terms }: ForceField,
  sizes: { functions: number; irreps: number; bondDimension: number; sweeps: number },
): Cost {
  const { functions, irreps, bondDimension, sweeps } = sizes;
  const dimension = Math.min(bondDimension, functions ** Math.floor(modes / 2));
  const labels = 2 + 1.5 * Math.sqrt(terms.length);
  const side = (labels * (functions * dimension) ** 2) / irreps / 2;
  // Small blocks cost more to plan than to multiply.
  const perSite = side * (40 * (dimension / irreps) + 4 * labels + 300) + 2e6;
  return {
    bytes: 8 * 4 * side + (8 * modes * labels * dimension ** 2) / irreps + 30 * modes * (labels * functions) ** 2,
    flops: sweeps * modes * perSite + 2e3 * modes * labels * terms.length,
    advice: `${modes} modes with ${functions} functions each have about ${Math.round(labels)} operators at a cut. Lower "bondDimension" or model.functions.`,
  };
}
