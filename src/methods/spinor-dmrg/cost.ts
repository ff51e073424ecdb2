import { ResolventError } from "../../compute/errors.ts";
import { binomial } from "../../math/combinatorics.ts";
import { checkDynamicDimension, type DmrgOptions } from "../dmrg/options.ts";
import type { Cost } from "../method.ts";

/** The charges of a cut, weighted by their sizes, where only the number of electrons is conserved. */
const SECTORS = 3;

/** For complex integrals without an axis, which is the most that it can take. It also refuses the options that spinors lack. */
export function spinorDmrgCost(electrons: number, spinors: number, states: number, options: DmrgOptions): Cost {
  checkDynamicDimension(options);
  const lacking = {
    'orbitals "localized"': options.orbitals === "localized",
    'order "irreps"': options.order === "irreps",
    'spin "sz"': options.spin === "sz",
    'excitedStates "projection"': options.excitedStates === "projection",
    "start with occupations": /\d/.test(options.start),
  };
  const [key] = Object.entries(lacking).find(([, isGiven]) => isGiven) ?? [];
  if (key) throw new ResolventError(`DMRG over spinors cannot use method.${key}. Leave that out.`);
  const dimension = 2 * Math.min(options.bondDimension, 2 * states * Math.sqrt(binomial(spinors, electrons)));
  const [labels, numbers] = [spinors ** 2 / 2, dimension ** 2 / SECTORS];
  return {
    bytes: 8 * labels * numbers * (8 + spinors / 5) + 150 * spinors ** 4,
    flops: 40 * states * spinors * labels * 16 * numbers * (dimension / SECTORS) + 2e5 * spinors ** 4,
    advice: `${spinors} spinors at bond dimension ${options.bondDimension} have about ${Math.round(labels)} operators at a cut. Lower "bondDimension", or choose fewer pairs with "active" or "frozenCore".`,
  };
}
