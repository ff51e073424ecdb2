/** What a result says of a series. It is plain JSON: null stands wherever a number would not be finite. */
import type { Complex } from "../../math/complex.ts";
import type { IntruderKind, TwoStateModel } from "./two-state.ts";

export interface NamedConfiguration {
  /** As in `modelSpace`. */
  occupation: string;
  /** The correlated orbitals that hold electrons: "2a1^2 1b2 2b2". */
  label: string;
}

/** A model function and an outer one, as a two-state model. */
export interface StatePair extends TwoStateModel {
  model: NamedConfiguration;
  outer: NamedConfiguration;
  z: Complex;
  radius: number;
  kind: IntruderKind;
}

export interface BranchPointResult {
  /** In the upper half plane. */
  z: Complex;
  /** Of the eigenvector there, in the full problem. */
  residual: number;
  kind: IntruderKind;
  /** The leading configurations of that eigenvector within the model space and outside it. */
  model: NamedConfiguration;
  outer: NamedConfiguration;
  weights: (NamedConfiguration & { weight: number; inModelSpace: boolean })[];
}

export interface SeriesAnalysis {
  /** Null if it is infinite or was not found; `radiusFrom` says which. */
  radius: number | null;
  /** `subspace` (a branch point that is not converged in the full problem) and `growth` are estimates. */
  radiusFrom: "branch-point" | "subspace" | "growth" | "zero-denominator" | "terminates" | "unknown";
  /** The radius that the growth of the terms suggests. */
  growthRadius: number | null;
  branchPoint?: BranchPointResult;
  /** The smallest radius first. */
  pairs: StatePair[];
}

export const RADIUS_SOURCES: Record<SeriesAnalysis["radiusFrom"], string> = {
  "branch-point": "from the nearest branch point found",
  subspace: "estimated from a branch point in a subspace",
  growth: "estimated from the growth of the terms",
  "zero-denominator": "because a denominator is zero",
  terminates: "infinite: nothing couples to the model space",
  unknown: "not known",
};

export interface Approximant {
  /** The degrees. The orders through their sum plus one are used. */
  denominator: number;
  numerator: number;
  energy: number | null;
  poles: Complex[];
  /** A pole lies within 0.05 of z = 1, so the energy is not to be trusted. */
  hasNearPole: boolean;
}

export interface SeriesEnergies {
  /** [state][n]: the total through order n, or its real part. Null from `stopped.order` on. */
  energies: (number | null)[][];
  /** [state][n], from the lowest state, in hartree. */
  excitations: (number | null)[][];
  /** The energies that are complex. States count from 1. */
  complex: { state: number; order: number; imaginary: number }[];
  stopped?: { reason: "overflow" | "zero-denominator"; order: number };
}

export interface SeriesResult extends SeriesEnergies, SeriesAnalysis {
  /** Null if that is not known. */
  diverges: boolean | null;
  /** The order of the result's `energy` and `energies`: the highest, or that of the smallest step if the series diverges. */
  energyOrder: number;
  /** [state] */
  pade: Approximant[][];
  functions: number;
  modelSpace: (NamedConfiguration & { zerothOrder: number })[];
  algorithm: "dense" | "sigma";
}
