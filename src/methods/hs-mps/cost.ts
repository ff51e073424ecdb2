import { binomial } from "../../math/combinatorics.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import type { HilbertOptions } from "./options.ts";

/** In operations, for each particle and spin orbital. Small blocks take longer to plan than to multiply. */
const PLANNING = 1e7;

export function hilbertCost(
  { electrons, orbitals }: { electrons: number; orbitals: number },
  { irreps, choleskyVectors }: Sizes,
  { states }: Settings,
  { bondDimension, form }: HilbertOptions,
): Cost {
  const length = 2 * orbitals;
  const particles = form === "hole" ? length - electrons : electrons;
  const dimension = Math.min(bondDimension, length * states.count * Math.sqrt(binomial(length, particles)));
  // The charges of a bond, weighted by their sizes, and the numbers in the boundaries of one particle at all cuts.
  const sectors = 3 * irreps;
  const layer = (length * (length ** 2 / 6 + 2 * length) * dimension ** 2) / sectors;
  const strings = length ** 4 / (4 * sectors);
  return {
    bytes: 8 * layer * (1 + particles / 5) + 600 * strings + 12 * choleskyVectors * orbitals ** 2,
    flops:
      100 * particles * states.count * layer * (dimension / sectors + length) +
      2e5 * strings +
      PLANNING * (particles * length) * Math.sqrt(sectors * dimension),
    advice: `${particles} particles in ${length} spin orbitals need large operators at bond dimension ${bondDimension}. Lower "bondDimension", choose fewer orbitals with "active" or "frozenCore", or use dmrg.`,
  };
}
