/** What a variational density-matrix calculation finds. Energies are in hartree. */
import type { Status } from "../../math/semidefinite/solution.ts";

export interface RdmBlock {
  /** "P", "Q", "G", "T1" or "T2". */
  matrix: string;
  symmetry: string;
  /** How often symmetry repeats the block. */
  degeneracy: number;
  /** Ascending. */
  eigenvalues: number[];
}

/** For the orbitals of one symmetry: an irrep, or an atom's s, p, d..., with α or β in the highest-weight form. */
export interface RdmLevels {
  symmetry: string;
  /** For an atom, the principal quantum number of the first shell. */
  firstShell?: number;
  /** The number of spin orbitals that each value stands for. */
  degeneracy: number;
  /** Natural occupations of one spin orbital, from 1 down to 0. */
  occupations: number[];
  /** The eigenvalues of the mean field of the correlated density. */
  orbitalEnergies: number[];
  /** By the extended Koopmans theorem, lowest first. `strength` is the spectroscopic factor. */
  ionisations: { energy: number; strength: number }[];
}

export interface RdmIon {
  nuclearCharge: number;
  /** The basis's exponents were multiplied by its square. */
  scale: number;
  energy: number;
  /** Hartree-Fock in the same basis. */
  referenceEnergy: number;
  converged: boolean;
  levels: RdmLevels[];
}

export interface RdmResult {
  conditions: string;
  algorithm: string;
  status: Status;
  iterations: number;
  /** The energy of the density matrix that was found. */
  primal: number;
  /** The lower bound, which is the result's energy. */
  dual: number;
  /** The largest violation of the primal and dual equations. */
  infeasibility: number;
  /** The independent unknowns. */
  variables: number;
  blocks: RdmBlock[];
  /** An atom's total orbital angular momentum. */
  angularMomentum?: number;
  levels?: RdmLevels[];
  /** The isoelectronic series. */
  ions?: RdmIon[];
}

const LEAST_STRENGTH = 0.01;
const MOST_IONISATIONS = 12;

/** The lowest roots of all symmetries that are strong enough to be seen. */
export function mainIonisations(
  levels: readonly RdmLevels[],
): { symmetry: string; energy: number; strength: number }[] {
  return levels
    .flatMap(({ symmetry, ionisations }) => ionisations.map((root) => ({ symmetry, ...root })))
    .filter(({ strength }) => strength >= LEAST_STRENGTH)
    .sort((left, right) => left.energy - right.energy)
    .slice(0, MOST_IONISATIONS);
}

/** True for an eigenvalue of a block that the solver cannot tell from zero. */
export function isBinding(eigenvalue: number, { primal, dual, infeasibility }: RdmResult): boolean {
  return eigenvalue < 10 * Math.max(1e-12, Math.abs(primal - dual), infeasibility);
}
