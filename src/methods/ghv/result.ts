/** What the hypervirial flow reports. Energies are in hartree. */

export type StoppingRule = "1-cse" | "ghv";

/** Root-mean-square residuals of four equations that an exact state satisfies. */
export interface ResidualNorms {
  oneBodyHypervirial: number;
  /** The first-order contracted Schrödinger equation. */
  contracted: number;
  twoBodyHypervirial: number;
  ghv: number;
}

export interface FlowPoint {
  lambda: number;
  energy: number;
  contracted: number;
  ghv: number;
}

export interface HypervirialResult {
  /** Where the energy was read. `stationary` means that the residual vanished, and `none` that no rule was met. */
  stoppedBy: StoppingRule | "stationary" | "none";
  lambda: number;
  /** Where each rule was met, if the flow got that far. */
  stops: (FlowPoint & { rule: StoppingRule })[];
  steps: number;
  /** The flow, thinned to a few hundred points. */
  trace: FlowPoint[];
  residuals: ResidualNorms;
  /** The 2-RDM's trace less N (N - 1), which the flow keeps only approximately. */
  traceError: number;
  /** The lowest and highest eigenvalues of matrices that are positive semidefinite for a true state. */
  spectra: { matrix: string; lowest: number; highest: number }[];
  /** Other methods' energies in the same orbitals. */
  comparison: { method: string; energy: number }[];
  /** The share of full CI's correlation energy, in per cent. */
  correlationRecovered?: number;
}

export const RESIDUAL_NAMES: Record<keyof ResidualNorms, string> = {
  oneBodyHypervirial: "1-HV",
  contracted: "1-CSE",
  twoBodyHypervirial: "2-HV (ACSE)",
  ghv: "GHV",
};

export const STOP_NAMES: Record<HypervirialResult["stoppedBy"], string> = {
  "1-cse": "least 1-CSE error",
  ghv: "least GHV error",
  stationary: "vanishing residual",
  none: "no rule met",
};
