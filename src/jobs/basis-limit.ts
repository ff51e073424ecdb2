/**
 * How energies approach the complete basis, in the cardinal number X of correlation-consistent sets. Each limit is a
 * function of energies in consecutive sets, the smallest first.
 */
import { findMethod } from "./registry.ts";
import type { Result } from "./result.ts";

const CARDINALS = "DTQ5";

export interface BasisFamily {
  /** Such as "aug-cc-pV". */
  prefix: string;
  cardinal: number;
  /** "-DK" for a relativistic family. */
  suffix: string;
}

export function basisFamily(name: string = ""): BasisFamily | undefined {
  const [, prefix, letter, suffix = ""] = /^(.*cc-pC?V)([DTQ5])Z(-DK)?$/.exec(name) ?? [];
  return prefix ? { prefix, cardinal: 2 + CARDINALS.indexOf(letter), suffix } : undefined;
}

/** Such as "cc-pV[DT]Z", for `count` sets from this one up. */
export function limitName({ prefix, cardinal, suffix }: BasisFamily, count: number): string {
  return `${prefix}[${CARDINALS.slice(cardinal - 2, cardinal - 2 + count)}]Z${suffix}`;
}

/** False if all of the energy converges as a mean field's does. */
export function hasDynamicCorrelation({ job, referenceEnergy }: Result): boolean {
  const solvesActiveSpace = findMethod(job.method.name).family === "Configuration interaction" && job.active;
  return referenceEnergy !== undefined && !solvesActiveSpace;
}

/** exp(-α √X), with the α of Neese and Valeev (J. Chem. Theory Comput. 7, 33, 2011). `cardinal` is the smaller set's. */
export function meanFieldLimit(cardinal: number, low: number, high: number): number {
  const alpha = cardinal === 2 ? 4.42 : 5.46;
  return high + (high - low) / Math.expm1(alpha * (Math.sqrt(cardinal + 1) - Math.sqrt(cardinal)));
}

/** exp(-b X), with b fitted (Feller, J. Chem. Phys. 96, 6104, 1992). Nothing unless the steps shrink in one direction. */
export function exponentialLimit(low: number, middle: number, high: number): number | undefined {
  const ratio = (high - middle) / (middle - low);
  return ratio >= 0 && ratio < 1 ? high + ((high - middle) * ratio) / (1 - ratio) : undefined;
}

/** X⁻³ (Helgaker, Klopper, Koch and Noga, J. Chem. Phys. 106, 9639, 1997). `cardinal` is the smaller set's. */
export function correlationLimit(cardinal: number, low: number, high: number): number {
  return high + (high - low) / (((cardinal + 1) / cardinal) ** 3 - 1);
}
