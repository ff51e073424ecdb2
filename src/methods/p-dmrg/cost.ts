import { dmrgCost } from "../dmrg/cost.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import { firstOrderDimensionOf, type PerturbativeOptions } from "./options.ts";

export function perturbativeCost(
  space: { electrons: number; orbitals: number },
  sizes: Sizes,
  settings: Settings,
  options: PerturbativeOptions,
): Cost {
  const [small, large] = [options.bondDimension, firstOrderDimensionOf(options)];
  const zeroth = dmrgCost(space, sizes, settings, { bondDimension: small, spin: "su2" });
  // The Hamiltonian's boundaries lie between a state of each size, and only one irrep is swept.
  const oneIrrep = { ...settings, states: { ...settings.states, irrep: "" } };
  const mixed = dmrgCost(space, sizes, oneIrrep, { bondDimension: Math.sqrt(small * large), spin: "su2" });
  return {
    bytes: Math.max(zeroth.bytes, mixed.bytes),
    flops: zeroth.flops + mixed.flops * (options.secondOrder === "stochastic" ? 0.3 : options.firstOrderStates),
    advice: `${space.orbitals} orbitals have large operators between states of ${small} and ${large} multiplets. Lower "bondDimension" or "firstOrderDimension", or choose fewer orbitals with "active" or "frozenCore".`,
  };
}
