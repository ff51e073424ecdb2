import { spinCounts, totalDeterminants } from "../../manybody/determinants/counting.ts";
import { fullCiCost } from "../../manybody/determinants/memory.ts";
import type { Cost, Settings, Sizes } from "../method.ts";

/** The size of the space, the numbers kept in vectors and matrices, and the products with H. */
export interface Storage {
  determinants: number;
  numbers: number;
  products: number;
}

/** Without `storage`, the least that any series needs. */
export function seriesCost(sizes: Omit<Sizes, "choleskyVectors">, { frozenCore }: Settings, storage?: Storage): Cost {
  const { multiplicity, irreps } = sizes;
  const [electrons, orbitals] = [sizes.electrons - 2 * frozenCore, sizes.functions - frozenCore];
  const [alpha, beta] = spinCounts(electrons, multiplicity);
  const determinants = storage?.determinants ?? totalDeterminants(orbitals, electrons, multiplicity) / irreps;
  const { bytes, flops } = fullCiCost({ orbitals, alpha, beta, determinants, irreps, roots: 1 });
  return {
    bytes: bytes + 8 * (storage?.numbers ?? 0),
    flops: (flops * (storage?.products ?? 60)) / 15,
    advice:
      `A series keeps a full CI vector of ${electrons} electrons in ${orbitals} orbitals for each order and model ` +
      'function. Freeze the core, use a smaller basis, order or model space, or set "analysis" to false.',
  };
}
