/** What a result says of its matrix product state. All but `sweeps` is for the target state. */

export interface DmrgSweep {
  irrep: string;
  dimension: number;
  /** The sites that each step works on. */
  width: 1 | 2;
  /** The least of the sweep, for each state. */
  energies: number[];
  discardedWeight: number;
  /** Given for a tree. */
  seconds?: number;
}

export interface DmrgExtrapolation {
  /** From converged two-site sweeps, with falling bond dimension. */
  points: { dimension: number; discardedWeight: number; energy: number }[];
  /** The straight line's value at no discarded weight. It is not an upper bound. */
  energy: number;
  /** A fifth of the distance extrapolated, or the fit's standard error if that is more. */
  error: number;
  /** Over spinors: the value at 1/M = 0 of a parabola in the inverse bond dimension. */
  byDimension?: number;
}

/** What chains and trees have in common. */
export interface NetworkResult {
  /** The active orbitals as the network's sites, counted from 1 among themselves. */
  order: number[];
  /** Given if the sites are spinors, which then stand for the orbitals here. A complex chain has one more site. */
  spinors?: { isComplex: boolean };
  /** The largest of the last two-site sweep. */
  discardedWeight: number;
  sweeps: DmrgSweep[];
  /** By active orbital. Mutual information is s_i + s_j - s_ij, not halved. */
  entropies: number[];
  mutualInformation: number[][];
  extrapolation?: DmrgExtrapolation;
}

export interface DmrgResult extends NetworkResult {
  /** At each cut between two sites. */
  bondDimensions: number[];
  /** The most operators at a cut. */
  mpoWidth: number;
}
