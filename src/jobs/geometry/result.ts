/** What the tasks that differentiate return, and what they save as they go. Vectors have one [x, y, z] for each atom. */
import type { ForceField } from "../../chemistry/force-field.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import type { GeometryStep } from "../../compute/task.ts";
import type { Continuation } from "../scan/scan-result.ts";

export type { GeometryStep };

export const EVALUATION_VERSION = 1;

export interface Coupling {
  /** Counted from 1. The signs of two states are arbitrary, and so is the one sign that these vectors share. */
  states: [number, number];
  /** The derivative of the effective Hamiltonian between the two states, in hartree per bohr. */
  interstate: number[][];
  /**
   * (E₂ - E₁) ⟨1|d2⟩ without the motion of the basis functions, so that it sums to zero over the atoms. It equals
   * `interstate` for CASSCF, and wherever the states meet.
   */
  scaled: number[][];
  /** ⟨1|d2⟩ in full, per bohr. Absent if the states are degenerate. */
  derivative?: number[][];
}

export interface DerivativesResult {
  kind: "analytic" | "finite differences";
  /** The state that `gradient` and `energy` belong to, counted from 1. */
  state: number;
  /** The derivative of its energy by an electric field, with its sign changed. Only analytic derivatives give it. */
  relaxedDipole?: number[];
  coupling?: Coupling;
}

/** Near it E = E₀ + tilt·(x, y) ± √((slopes₁ x)² + (slopes₂ y)²), with x and y in bohr along the two `directions`. */
export interface Cone {
  states: [number, number];
  gap: number;
  directions: number[][][];
  slopes: [number, number];
  tilt: [number, number];
  /** True if the upper surface rises in every direction, and false for a sloped cone. */
  peaked: boolean;
}

/** Between state 1 and the target, in hartree. */
export interface ExcitationEnergies {
  /** At the minimum of state 1. */
  vertical: number;
  /** Between the two minima. */
  adiabatic: number;
  /** At the minimum of the target. */
  emission: number;
  /** The adiabatic energy with both zero-point energies. */
  zeroZero?: number;
  /** Between the two minima, in bohr. */
  rmsd: number;
  ground: { atoms: Atom[]; energy: number; vibrations?: Vibrations };
}

export interface OptimizationResult {
  converged: boolean;
  steps: GeometryStep[];
  /** From the first geometry to the last, in bohr. */
  rmsd: number;
  cone?: Cone;
  excitation?: ExcitationEnergies;
}

export interface NormalMode {
  /** In cm⁻¹. An imaginary one is negative. */
  frequency: number;
  irrep: string;
  /** In daltons. */
  reducedMass: number;
  /** Infrared, in km/mol. It needs relaxed dipoles. */
  intensity?: number;
  /** Cartesian, and of unit length. */
  displacement: number[][];
}

export interface Vibrations {
  /** Ascending. */
  modes: NormalMode[];
  /** Of the real modes. */
  zeroPointEnergy: number;
  /** The number of imaginary modes. */
  saddleOrder: number;
  /** [3 atom + axis][3 atom + axis], in hartree per bohr², without translations and rotations. */
  hessian: number[][];
  /** Over these modes, to fourth order, without the constants of four different modes. */
  forceField?: ForceField;
}

export interface GeometryResults {
  /** In hartree per bohr. */
  gradient?: number[][];
  derivatives?: DerivativesResult;
  optimization?: OptimizationResult;
  vibrations?: Vibrations;
}

/** The surface at one geometry. States count from 0 here, and vectors are flat. */
export interface Evaluation {
  atoms: Atom[];
  converged: boolean;
  energies: number[];
  /** Those that were asked for, as they are numbered here, and the gradient of each. */
  states: number[];
  gradients: number[][];
  /** Of the first of them, relaxed. */
  dipole?: number[];
  /** Between the two of them. It is zero if their irreps differ, as no symmetric motion then mixes them. */
  coupling?: { scaled: number[]; interstate?: number[]; basisMotion: number[]; isForbidden: boolean };
  continuation: Continuation;
  /** The least overlap of the active space with the one that it started from. */
  continuity?: number;
  notes: string[];
}

/** One entry of a checkpoint. The same job asks for the same geometries in turn, and so passes those that are saved. */
export interface SavedEvaluation {
  version: typeof EVALUATION_VERSION;
  /** Tells one job's entries from another's. */
  job: string;
  key: string;
  evaluation: Evaluation;
}
