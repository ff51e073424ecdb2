import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import type { DmrgOptions } from "./options.ts";

/** Boundaries beyond the heap's share lie in ordinary arrays, which a browser or Node limits too. */
const SPILLED_SHARE = 0.4;

export function dmrgCost(
  { electrons, orbitals }: { electrons: number; orbitals: number },
  sizes: Sizes,
  { states }: Settings,
  { bondDimension, spin }: Pick<DmrgOptions, "bondDimension" | "spin">,
): Cost {
  const { irreps, multiplicity, choleskyVectors } = sizes;
  const exact = 4 * states.count * Math.sqrt(totalDeterminants(orbitals, electrons, multiplicity));
  const dimension = Math.min(bondDimension, exact);
  const labels = (spin === "su2" ? 1 : 2) * orbitals ** 2 + 4 * orbitals;
  // The charges of a cut, weighted by their sizes, and the numbers in one operator.
  const sectors = 7 * irreps;
  const numbers = (1.5 * dimension ** 2) / sectors;
  const boundary = 8 * labels * numbers;
  const strings = orbitals ** 4 / irreps;
  const searched = states.irrep === undefined ? (1 + irreps) / 2 : 1;
  const perSweep = 5 * states.count * orbitals * labels * (60 * numbers * (dimension / sectors) + 1e4 * sectors);
  return {
    bytes: boundary * (8 + (SPILLED_SHARE * orbitals) / 2) + 200 * strings + 12 * choleskyVectors * orbitals ** 2,
    flops: 8 * searched * perSweep + 2e5 * strings,
    advice: `${orbitals} orbitals at bond dimension ${bondDimension} have about ${labels} operators at a cut. Lower "bondDimension", or choose fewer orbitals with "active" or "frozenCore".`,
  };
}
