import { leastCapacity } from "../../math/davidson.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import { scfCost } from "../scf/index.ts";

/** Four-virtual integrals are kept up to this size; the rest are built again for every product. */
export const LADDER_KEPT_BYTES = 2 ** 29;
export const LADDER_BATCH_BYTES = 2 ** 25;
const SUBSPACE_BYTES = 2 ** 29;

/** The vectors that Davidson's method keeps, when all the irreps searched hold this many determinants. */
export function subspaceCapacity(determinants: number, roots: number): number {
  return Math.max(leastCapacity(roots) + 2, Math.min(16 + 6 * roots, Math.floor(SUBSPACE_BYTES / 16 / determinants)));
}

export function cisdCost(sizes: Sizes, { frozenCore, states }: Settings): Cost {
  const open = sizes.multiplicity - 1;
  const closed = (sizes.electrons - open) / 2;
  const [o, v] = [closed + open - frozenCore, sizes.functions - closed];
  const block = (o * v) ** 2;
  const determinants = (1.5 * block) / (states.irrep === undefined ? 1 : sizes.irreps);
  const ladder = 4 * v ** 4;
  const numbers =
    sizes.choleskyVectors * ((o + v) ** 2 + 4 * o * v) +
    14 * block +
    determinants * (2 * subspaceCapacity(determinants, states.count) + states.count);
  const rebuilt = sizes.choleskyVectors * v ** 4 * Math.max(0, 1 - LADDER_KEPT_BYTES / ladder);
  const product = (open ? 4 : 1) * block * (v * v + 4 * o * v + 2 * sizes.choleskyVectors) + rebuilt;
  const scf = scfCost(sizes);
  const batch = Math.min(ladder, Math.max(LADDER_BATCH_BYTES, 8 * v ** 3));
  return {
    bytes: Math.max(scf.bytes, 8 * numbers + Math.min(ladder, LADDER_KEPT_BYTES) + 2 * batch),
    flops: scf.flops + sizes.choleskyVectors * v ** 4 + 20 * states.count * product,
    advice: "Freezing the core orbitals with frozenCore, naming states.irrep or asking for fewer states also helps.",
  };
}
