import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import { pairCount } from "../../math/combinatorics.ts";
import type { ActiveSize } from "../casscf/cost.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import type { SelectedOptions } from "./options.ts";

/** Elements in a row of the Hamiltonian's triangle, for each electron. */
const ELEMENTS_PER_ELECTRON = 12;
/** What a matrix product does in the time that one element, or one excitation, takes. */
const FLOPS = { element: 4000, excitation: 1500 };

/** A rough fit to first-row diatomics. Only the calculation itself can tell, so it checks its memory as it grows. */
function likelyDeterminants({ electrons, orbitals }: ActiveSize, options: SelectedOptions): number {
  if (options.name === "cipsi") return options.maxDeterminants;
  return (0.004 * (electrons * orbitals)) / options.epsilon1 ** 1.35;
}

export function selectedCost(
  size: ActiveSize,
  sizes: Sizes,
  { states, active }: Settings,
  options: SelectedOptions,
): Cost {
  const { electrons, orbitals } = size;
  const { irreps, multiplicity, choleskyVectors } = sizes;
  const whole = totalDeterminants(orbitals, electrons, multiplicity) / irreps;
  const determinants = Math.min(whole, Math.sqrt(states.count) * likelyDeterminants(size, options));
  const elements = ELEMENTS_PER_ELECTRON * electrons * determinants;
  const excitations = (0.3 * (electrons * (orbitals - electrons / 2)) ** 2) / irreps;
  const integrals = pairCount(orbitals) ** 2 * (8 + 20 / irreps) + (active?.optimize ? 24 * orbitals ** 4 : 0);
  // A guess at the selected space must not refuse a job that might fit.
  const selected = Math.min(12 * elements + 400 * states.count * determinants, 2 ** 30);
  return {
    bytes: Math.max(integrals + selected, 8 * pairCount(orbitals) ** 2 + 12 * choleskyVectors * orbitals ** 2),
    flops: FLOPS.element * elements * states.count + 0.1 * FLOPS.excitation * excitations * determinants,
    advice: `The sorted integrals of ${orbitals} orbitals take most of it. Choose fewer with "active" or "frozenCore", or a smaller basis.`,
  };
}
