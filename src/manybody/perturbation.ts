/**
 * What multireference perturbation theories ask of a solver's states. Densities are spin-free and normal-ordered:
 * Γ[p, q, r, s, t, u] = Σ_spins ⟨bra| p† r† t† u s q |ket⟩, and likewise at rank four, which is never returned whole.
 */
import type { Task } from "../compute/task.ts";
import type { Matrix } from "../math/matrix.ts";

export interface HigherDensities {
  three(bra: number, ket: number, task: Task): Promise<Float64Array>;
  /** [p, q, r, s, t, u] = Σ_vw Γ[p, q, r, s, t, u, v, w] f[v, w], for a symmetric f. */
  fourWithOneBody(bra: number, ket: number, f: Matrix, task: Task): Promise<Float64Array>;
  /** [p, q, r, s, t, u] = Σ_vwx Γ[p, q, r, s, t, v, w, x] (uv|wx), with the integrals as a full array. */
  fourWithTwoBody(state: number, integrals: Float64Array, task: Task): Promise<Float64Array>;
}

/**
 * The part of H Ψ with one electron in a virtual orbital x (`particle`), or one hole in a closed orbital x (`hole`):
 *   particle: Σ_t one[x, t] x†t + Σ_tuv two[x, t, u, v] x† u† v t
 *   hole:     Σ_t one[x, t] t†x + Σ_tuv two[x, t, u, v] t† u† v x
 * Spins are summed within the pairs (x, t) and (u, v). `one` is the closed-shell Fock matrix and `two` is (xt|uv).
 */
export interface SemiInternalClass {
  kind: "particle" | "hole";
  /** Of the orbitals x. */
  irreps: readonly number[];
  one: Matrix;
  two: Float64Array;
}

/** For each x, of its perturber φ: ⟨φ|φ⟩ and ⟨φ|H_active - E_active|φ⟩. */
export interface PerturberMoments {
  norms: Float64Array;
  energies: Float64Array;
}

/** How H0 treats the orbitals x, beside the whole Hamiltonian of the active ones. */
export type ExternalHamiltonian =
  /** Dyall's: the energies of the canonical orbitals. */
  | { name: "dyall"; levels: Float64Array }
  /** Fink's: the closed-shell Fock matrix [x, y], coulomb[x, y, t, u] = (xy|tu) and exchange[x, t, y, u] = (xt|yu). */
  | { name: "fink"; one: Matrix; coulomb: Float64Array; exchange: Float64Array };

export interface FirstOrderSolution {
  /** The stationary value of the Hylleraas functional. */
  energy: number;
  /** ⟨Ψ1|Ψ1⟩ */
  norm: number;
  converged: boolean;
}

/** The two semi-internal classes, treated through wave functions so that no density of rank four is needed. */
export interface SemiInternalSolver {
  /** Offered by a solver for which this is cheaper than `fourWithTwoBody` in a large space. */
  moments?(state: number, perturbers: SemiInternalClass, task: Task): Promise<PerturberMoments>;
  /** Without any contraction. */
  solve(
    state: number,
    perturbers: SemiInternalClass,
    zeroth: ExternalHamiltonian,
    task: Task,
  ): Promise<FirstOrderSolution>;
}

export interface PerturbationSettings {
  /** For a matrix product state: the bond dimension that it is compressed to first. */
  compression?: number;
  /** For a matrix product state: that of the perturbers and of the first-order wave function. */
  bondDimension?: number;
}

export interface PerturbationReference extends HigherDensities, SemiInternalSolver {
  /** Of the states that the other members see, which differ from the solver's own if they were compressed. */
  one(bra: number, ket: number): Matrix;
  two(bra: number, ket: number, task: Task): Promise<Float64Array>;
}
