import { spinCounts, totalDeterminants } from "../../manybody/determinants/counting.ts";
import { fullCiCost } from "../../manybody/determinants/memory.ts";
import { sum } from "../../math/vector.ts";
import type { Cost, Settings, Sizes } from "../method.ts";

export interface ActiveSize {
  electrons: number;
  orbitals: number;
}

/** The active space as far as the job fixes it. Where the orbitals decide (AVAS), the least that it can be. */
export function foreseenActiveSpace(sizes: Sizes, { active, frozenCore }: Settings): ActiveSize {
  if (!active) return { electrons: sizes.electrons - 2 * frozenCore, orbitals: sizes.functions - frozenCore };
  const orbitals = active.orbitals ?? active.indices?.length ?? sum(Object.values(active.irreps ?? {}));
  return {
    electrons: active.electrons ?? sizes.multiplicity - 1,
    orbitals: Math.max(orbitals, sizes.multiplicity - 1),
  };
}

function formatCount(count: number): string {
  return count < 1e9
    ? Math.round(count).toLocaleString("en-US")
    : Number.isFinite(count)
      ? count.toExponential(1)
      : "over 1e308";
}

export function activeSpaceCost({ electrons, orbitals }: ActiveSize, sizes: Sizes, settings: Settings): Cost {
  const { multiplicity, irreps, choleskyVectors, functions } = sizes;
  const [alpha, beta] = spinCounts(electrons, multiplicity);
  const determinants = totalDeterminants(orbitals, electrons, multiplicity) / irreps;
  const { bytes, flops } = fullCiCost({ orbitals, alpha, beta, determinants, irreps, roots: settings.states.count });
  const remedy = settings.active
    ? "Choose fewer active orbitals"
    : 'Freeze the core, or choose an active space with "active"';
  return {
    bytes: bytes + 8 * choleskyVectors * orbitals * (1.5 * orbitals + (settings.active?.optimize ? functions : 0)),
    flops: flops * (settings.states.irrep === undefined ? (1 + irreps) / 2 : 1),
    advice:
      `${electrons} electrons in ${orbitals} orbitals make ${formatCount(determinants)} determinants` +
      `${irreps > 1 ? " an irrep" : ""}. ${remedy}; about 14 electrons in 14 orbitals fit.`,
  };
}
