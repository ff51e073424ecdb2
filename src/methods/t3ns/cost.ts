import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import { dmrgCost } from "../dmrg/cost.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import type { TreeOptions } from "./options.ts";

/** A tensor's copies: Davidson's subspace, and the orders of its legs. */
const COPIES = 60;

/** A chain's cost, and that of the branches. */
export function treeCost(
  active: { electrons: number; orbitals: number },
  sizes: Sizes,
  settings: Settings,
  options: TreeOptions,
): Cost {
  const { electrons, orbitals } = active;
  const chain = dmrgCost(active, sizes, settings, options);
  if (options.tree === "chain") return chain;
  const [{ count, irrep }, sectors] = [settings.states, 7 * sizes.irreps];
  // An arm holds about a third of the orbitals.
  const dimension = Math.min(
    options.bondDimension,
    4 * count * Math.cbrt(totalDeterminants(orbitals, electrons, sizes.multiplicity)),
  );
  const numbers = ((options.sweeps === "two-site" ? 4 : 1) * dimension ** 3) / sectors;
  const perProduct = 20 * orbitals ** 2 * numbers * (2 + dimension / sectors);
  const searched = irrep === undefined ? (1 + sizes.irreps) / 2 : 1;
  return {
    bytes: chain.bytes + 8 * COPIES * count * numbers,
    flops: chain.flops + 6 * searched * count * 4 * orbitals * perProduct,
    advice: `A branch at bond dimension ${options.bondDimension} holds about ${numbers.toExponential(0)} numbers. Lower "bondDimension", or choose fewer orbitals with "active" or "frozenCore".`,
  };
}
