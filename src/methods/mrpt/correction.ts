/** A second-order correction, whole or for some of the classes. */
import { dot } from "../../math/vector.ts";
import type { AmplitudeEquation, SolvedAmplitudes } from "./amplitudes.ts";
import type { FirstOrderSpace } from "./first-order-space.ts";
import { closestPerturbers } from "./perturbers.ts";
import type { ClassEnergies, Perturber } from "./result.ts";

export interface Correction {
  classes: ClassEnergies;
  /** ⟨Ψ1|Ψ1⟩ */
  norm: number;
  perturbers: Perturber[];
  converged: boolean;
  shiftCorrection?: number;
  thirdOrder?: number;
}

export function joinCorrections(parts: readonly Correction[]): Correction {
  return parts.reduce(
    (total, part) => ({
      classes: { ...total.classes, ...part.classes },
      norm: total.norm + part.norm,
      perturbers: [...total.perturbers, ...part.perturbers],
      converged: total.converged && part.converged,
    }),
    { classes: {}, norm: 0, perturbers: [], converged: true },
  );
}

export function correctionIn(
  space: FirstOrderSpace,
  equation: AmplitudeEquation,
  { amplitudes, weights, converged }: SolvedAmplitudes,
): Correction {
  return {
    classes: space.byClass(amplitudes, weights),
    norm: dot(amplitudes, amplitudes),
    perturbers: closestPerturbers({ ...equation, amplitudes, describe: (index) => space.describe(index) }),
    converged,
  };
}

/** The equation of one state without any coupling, for a resolvent that is a function of the denominator. */
export async function diagonalEquation(
  space: FirstOrderSpace,
  { state, irrep, zerothEnergy = 0 }: { state: number; irrep: number; zerothEnergy?: number },
  invert: (denominator: number) => number = (denominator): number => 1 / denominator,
): Promise<AmplitudeEquation> {
  const source = await space.source(state);
  const denominators = space.tabulate((outer, active) => outer + active - zerothEnergy);
  const resolvent = space.tabulate((outer, active, own) => (own === irrep ? invert(outer + active - zerothEnergy) : 0));
  for (let k = 0; k < source.length; k++) if (resolvent[k] === 0 && denominators[k] !== 0) source[k] = 0;
  return { source, denominators, resolvent };
}
