/** What perturbative DMRG reports. Energies are in hartree, and each error is one standard error. */
import type { DmrgExtrapolation } from "../dmrg/result.ts";
import type { SampledValue } from "../stochastic-nevpt2/result.ts";

export interface SampledSums {
  /** E2 = A + B² / C */
  a: SampledValue;
  b: SampledValue;
  c: SampledValue;
  /** E2 by each estimator of A, from the same determinants. */
  estimators: Record<"exact" | "compressed", SampledValue>;
  /** ⟨Φ|Φ⟩ as the sampled state grew. It tends to the energy's variance from below. */
  compression: { dimension: number; squaredNorm: number }[];
  /** ⟨v|v⟩ over the determinants that Φ holds. */
  variance: SampledValue;
  summedDeterminants: number;
  drawnDeterminants: number;
  /** The ⟨D|H|D⟩ - E0 nearest to zero among all that were met. */
  smallestGap: number;
}

export interface MinimisedSums {
  /** The Hylleraas functional as the first state grew, and then with each further state. */
  steps: { states: number; dimension: number; discardedWeight: number; secondOrder: number }[];
  /** E2 on a straight line in the first state's discarded weight. `error` is a rule of thumb. */
  extrapolated: SampledValue;
}

/** The correction of one zeroth-order state. */
export interface Correction {
  bondDimension: number;
  dmrgEnergy: number;
  /** ⟨Ψ0|H_d|Ψ0⟩, and E0. */
  diagonalEnergy: number;
  zerothEnergy: number;
  secondOrder: SampledValue;
  converged: boolean;
  /** One of these is present, unless the state was exact. */
  sampled?: SampledSums;
  minimised?: MinimisedSums;
}

export interface PerturbativeDmrgResult extends Correction {
  partitioning: "spin-free" | "epstein-nesbet";
  lambda: number;
  discardedWeight: number;
  extrapolation?: {
    /** With falling bond dimension, from the job's own. */
    points: Pick<Correction, "bondDimension" | "dmrgEnergy" | "secondOrder">[];
    /** The total on a straight line in E2. `error` is a rule of thumb. */
    energy: number;
    error: number;
    dmrg: DmrgExtrapolation;
  };
}
