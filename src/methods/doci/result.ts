/** What the methods of seniority zero report. Energies are in hartree, or in a model's own unit. */

export const ORBITAL_CHOICES = ["canonical", "natural", "seniority", "optimized"] as const;
export type OrbitalChoice = (typeof ORBITAL_CHOICES)[number];

export const CONDITIONS = ["PQG", "PQGT1", "PQGT1T2", "PQGT1T2'", "2-POS", "3-POS", "4-POS"] as const;
export type Conditions = (typeof CONDITIONS)[number];

/** A lower bound on the ground state's DOCI energy. */
export interface PairingBound {
  conditions: Conditions;
  /** The dual objective, which is the side that bounds. */
  energy: number;
  /** The primal objective less it. */
  gap: number;
  iterations: number;
  /** The rms error of the orbitals' occupations, against exact DOCI. */
  occupationError?: number;
}

export interface DispersionSample {
  lambda: number;
  /** f(λ): the least ⟨(H - λ)²⟩. */
  value: number;
  /** ⟨H⟩ at that minimum. */
  energy: number;
}

export interface DispersionResult {
  /** By ascending λ. */
  samples: DispersionSample[];
  /** For each state, the stretch around it in which f > 0 was not shown. Its eigenvalue cannot lie outside. */
  enclosures: [number, number][];
  /** Stretches of λ over which f was zero at every sample, so that no state can be told from them. */
  unresolved: [number, number][];
  /** For each state: the nearest exact level, its degeneracy, and the rms errors of Π and D if that is 1. */
  errors?: { exact: number; degeneracy: number; transfer?: number; correlation?: number }[];
}

export interface PairingResult {
  orbitals: OrbitalChoice;
  /** Full CI's energy and its mean number of unpaired electrons in these orbitals, if it chose them. */
  fullCi?: { energy: number; seniority: number };
  /** For each state, Π[i][j] = ⟨b†_i b_j⟩ and D[i][j] = ⟨n_i n_j⟩ over the correlated orbitals. */
  densities: { transfer: number[][]; correlation: number[][] }[];
  /** Exact DOCI's energies, beside an approximate method's. */
  exact?: number[];
  /** The weakest first, and the job's own last. */
  bounds?: PairingBound[];
  dispersion?: DispersionResult;
}

export interface CurveErrors {
  conditions: Conditions;
  /** The largest absolute error. */
  largest: number;
  /** The largest error less the smallest. */
  nonParallelity: number;
}

/** The errors against exact DOCI along a scan. */
export function curveErrors(points: readonly { pairing?: PairingResult }[]): CurveErrors[] {
  return CONDITIONS.flatMap((conditions) => {
    const errors = points.flatMap(({ pairing }) => {
      const bound = pairing?.bounds?.find((known) => known.conditions === conditions);
      return bound && pairing?.exact ? [bound.energy - pairing.exact[0]] : [];
    });
    if (errors.length === 0) return [];
    const [least, most] = [Math.min(...errors), Math.max(...errors)];
    return [{ conditions, largest: Math.max(-least, most), nonParallelity: most - least }];
  });
}
