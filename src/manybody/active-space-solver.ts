/** The one interface behind which FCI, DMRG, selected CI or a density matrix serve CASSCF and the perturbation theories. */
import type { ActiveHamiltonian } from "../chemistry/active-hamiltonian.ts";
import type { Task } from "../compute/task.ts";
import type { Matrix } from "../math/matrix.ts";
import type { PerturbationReference, PerturbationSettings } from "./perturbation.ts";

export interface StateRequest {
  electrons: number;
  /** Only states of this spin count. */
  multiplicity: number;
  count: number;
  /** Without it, the lowest states of any irrep. */
  irrep?: number;
}

export interface SolveOptions {
  /** On the norm of (H - E) Ψ. */
  tolerance: number;
  mostIterations?: number;
  /** This solver's answer to the same request for a nearby Hamiltonian. */
  previous?: ActiveStates;
}

export interface ActiveSpaceSolver {
  /** If rotating active orbitals changes the energy: the sizes of the consecutive groups within which it does not. */
  blocks?: readonly number[];
  solve(
    hamiltonian: ActiveHamiltonian,
    request: StateRequest,
    options: SolveOptions,
    task: Task,
  ): Promise<ActiveStates>;
}

/** Spin-summed densities with the symmetry of real integrals. `two` is packed as `ActiveHamiltonian.two` is. */
export interface SymmetricDensities {
  one: Matrix;
  two: Matrix;
}

export interface Configuration {
  /** One letter an orbital: 2, 1 or 0. */
  occupation: string;
  /** The summed squares of its determinants' coefficients. */
  weight: number;
}

export interface LeadingDeterminants {
  /** Lists of occupied orbitals. */
  strings: number[][];
  /** Each is its α string, its β string and its coefficient. */
  terms: [number, number, number][];
}

/** States with Ms = S, in ascending order. */
export interface ActiveStates {
  states: { energy: number; irrep: number }[];
  converged: boolean;
  /** How far the energies may be off, for a solver whose error is more than rounding. */
  uncertainty?: number;
  /** An upper limit on the lowest energy of each irrep that was searched. */
  lowestByIrrep: Map<number, number>;
  /** ⟨bra| a†_p a_q |ket⟩ for each spin. */
  oneBody(bra: number, ket: number): { alpha: Matrix; beta: Matrix };
  /** [p, q, r, s] = ⟨bra| E_pq E_rs - δ_qr E_ps |ket⟩ */
  twoBody(bra: number, ket: number, task: Task): Promise<Float64Array>;
  averagedDensities(weights: readonly number[], task: Task): Promise<SymmetricDensities>;
  spinSquared(state: number): number;
  configurations?(state: number, count: number): Configuration[];
  /** Enough of the state to recognise it at a neighbouring geometry. */
  leadingDeterminants?(state: number): LeadingDeterminants;
  /** A solver that offers this can stand under the perturbation theories. */
  perturbation?(settings: PerturbationSettings, task: Task): Promise<PerturbationReference>;
  /** A solver that offers this makes CASSCF converge quadratically; without it, convergence is linear. */
  response?(weights: readonly number[], task: Task): StateResponse | undefined;
}

/** The states' own parameters, as the block of the energy's Hessian that couples to the orbitals. */
export interface StateResponse extends Disposable {
  /** An estimate of the Hessian's diagonal. Its length is the number of parameters. */
  diagonal: Float64Array;
  /** For a step in the parameters and a change of the Hamiltonian: the change of their gradient and of the densities. */
  apply(
    step: Float64Array,
    change: ActiveHamiltonian,
  ): Promise<{ gradient: Float64Array; densities: SymmetricDensities }>;
}
