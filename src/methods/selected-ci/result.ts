/** What selected CI finds beside its energies. */

export interface SelectedStateResult {
  /** In the space of the state's irrep. */
  determinants: number;
  variationalEnergy: number;
  /** The second-order energy. */
  correction?: number;
  /** Its standard error, if part of it was sampled. */
  uncertainty?: number;
  /** For CIPSI: the squared norm of the first-order function, and the correction in each partition. */
  sigma?: number;
  corrections?: { en: number; mp: number };
  /** For CIPSI, if the irrep has several states: an eigenvalue of their second-order effective Hamiltonian. */
  quasiDegenerateEnergy?: number;
  extrapolatedEnergy?: number;
}

export interface ExtrapolationPoint {
  epsilon1?: number;
  determinants: number;
  variationalEnergy: number;
  correction: number;
  uncertainty: number;
}

export interface SelectedExtrapolation {
  /** The smallest space first. */
  points: ExtrapolationPoint[];
  /** The total energy at no correction, from a weighted straight line, with that line's slope. */
  energy: number;
  error: number;
  slope: number;
  /** The total energy at ε1 = 0, from a parabola. */
  energyByThreshold?: number;
}

export interface SelectedResult {
  /** In the order of `energies`. */
  states: SelectedStateResult[];
  /** Of the target state, counted from its leading determinant. */
  excitationLevels: { determinants: number; weight: number }[];
  /** The target state's correction is the summed part plus the mean of the samples. */
  sampling?: { samples: number; summed: number };
  extrapolation?: SelectedExtrapolation;
  /** For a deterministic correction: its values at looser ε2, and at ε2 = 0 by a straight line. */
  screening?: { points: { epsilon2: number; correction: number }[]; correction: number };
}
