/** States of one energy and one angular momentum. */
export interface SpinorLevel {
  /** Their mean. */
  energy: number;
  /** Counted from 1. */
  firstState: number;
  /** How many of its states were found. */
  states: number;
  /** J or Ω, where it is sharp. */
  momentum?: number;
}

/** How the squared norm of a first-order wave function is shared. The parts sum to 1. */
export interface ReferenceWeights {
  reference: number;
  /** Other determinants of the active spinors. */
  active: number;
  /** Those that move core electrons into active spinors. */
  core: number;
  /** Those that use virtual spinors. */
  virtual: number;
}

/** What GMC-QDPT finds beside its energies. */
export interface QuasidegenerateResult {
  /** For each final state: the mean energy of the reference states that it mixes. */
  referenceEnergies: number[];
  /** One for each final state. */
  weights: ReferenceWeights[];
  /** In magnitude, among the determinants that couple to a state. */
  smallestDenominator?: number;
}

export interface SpinorResult {
  /** What the levels' `momentum` is: J in an atom, and Ω in a linear molecule. */
  symbol?: "J" | "Ω";
  /** The shell whose configurations Hartree-Fock averaged. */
  openShell?: { electrons: number; pairs: number };
  /** Ascending. Only configuration interaction has them. */
  levels: SpinorLevel[];
  quasidegenerate?: QuasidegenerateResult;
}
