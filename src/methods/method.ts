/** What a method declares, what it is given, and what it returns. */
import type * as z from "zod";
import type { Basis } from "../chemistry/basis/basis.ts";
import type { Hamiltonian, OrbitalSpace } from "../chemistry/hamiltonian.ts";
import type { Atom } from "../chemistry/molecule.ts";
import type { Orbitals } from "../chemistry/orbitals.ts";
import type { SpinorActiveHamiltonian } from "../chemistry/relativity/no-pair.ts";
import type { Relativity } from "../chemistry/relativity/settings.ts";
import type { SpinorHamiltonian } from "../chemistry/relativity/spinor-hamiltonian.ts";
import type { Symmetry } from "../chemistry/symmetry/detect.ts";
import type { PointGroup } from "../chemistry/symmetry/point-group.ts";
import type { Task } from "../compute/task.ts";
import type { Configuration, LeadingDeterminants } from "../manybody/active-space-solver.ts";
import type { Matrix } from "../math/matrix.ts";
import type { Findings } from "./findings.ts";
import type { ActiveSettings, ScfSettings, StateSettings } from "./options.ts";
import type { Polariser } from "./solvent/reaction-field.ts";
import type { Solvation } from "./solvent/solvation.ts";

export interface Settings {
  scf: ScfSettings;
  frozenCore: number;
  active?: ActiveSettings;
  states: StateSettings;
}

export interface System {
  electrons: number;
  multiplicity: number;
  space: OrbitalSpace;
  /** A system given by its integrals has no atoms, and its basis has a size but no shells. */
  atoms: Atom[];
  basis: Basis;
  relativity?: Relativity;
  /** From a file over spinors. The basis then has a function for each. */
  spinorIntegrals?: SpinorActiveHamiltonian;
  given?: GivenOrbitals;
}

/** Orbitals to start from: one complete set, or one for each spin, the most occupied first. */
export type GivenOrbitals =
  | { origin: "file"; sets: OrbitalSetOutput[] }
  /** From the last point of a scan. Its classes (inactive and active, or doubly and singly occupied) end at `edges`. */
  | { origin: "neighbour"; sets: Orbitals[]; edges: number[] };

/** Lets a method save its wave function as it goes, and start from one that it saved for the same problem. */
export interface StateKeeper {
  restart?: unknown;
  /** `state` is JSON, with a `Float64Array` for any long list. Its arrays must not change afterwards. */
  save(state: object, isFinal: boolean): Promise<void>;
}

export interface Calculation {
  system: System;
  settings: Settings;
  task: Task;
  keeper?: StateKeeper;
  /** True if `differentiate` will be called, so that what it needs is worth keeping. */
  willDifferentiate?: boolean;
  /** `hartreeFock` and `solveReference` take it into account. `hamiltonian` is still that of the vacuum. */
  solvation?: Solvation;
  hamiltonian(): Promise<Hamiltonian>;
  /** Without spinors in the job, it is that of the spin orbitals. */
  spinorHamiltonian(): Promise<SpinorHamiltonian>;
  /**
   * Runs `work` as a named stage, unless an earlier job on the same system did so with the same `inputs` (compared as
   * JSON). The value must be plain data that nobody changes afterwards.
   */
  step<Value>(name: string, inputs: unknown, work: (task: Task) => Promise<Value>): Promise<Value>;
  /** Refuses to go on if this would not fit beside what is in memory. For sizes that an estimate could not foresee. */
  requireMemory(cost: Cost): void;
}

/** What is known before any integral is computed. */
export interface Sizes {
  functions: number;
  choleskyVectors: number;
  electrons: number;
  multiplicity: number;
  irreps: number;
  atoms?: readonly Atom[];
}

/** Some of the system's atoms, as a system of their own. */
export interface Part {
  electrons: number;
  multiplicity: number;
  symmetry: Symmetry;
  basis: Basis;
}

/** The system as a method may see it before any integral is computed. */
export interface Outline extends Pick<Part, "symmetry" | "basis"> {
  /** As far as the job or its file states them. */
  charge?: number;
  multiplicity?: number;
  /** Checks a part's active space and states as those of a job would be checked, and fills in their defaults. */
  settingsOf(part: Part, given: { active?: unknown; states?: unknown }): Pick<Settings, "active" | "states">;
}

/** On top of the integrals. */
export interface Cost {
  bytes: number;
  flops: number;
  /** What takes the memory, and what to try instead. */
  advice: string;
}

export type OrbitalRole = "frozen" | "inactive" | "active" | "occupied" | "virtual";

export interface OrbitalSetOutput extends Orbitals {
  title: string;
  /** Diagonal elements of the Fock matrix. */
  energies: ArrayLike<number>;
  occupations: ArrayLike<number>;
  roles: OrbitalRole[];
  /** True for the orbitals of the Hartree-Fock determinant. */
  isDeterminant?: boolean;
  /** For Kramers pairs: each one's density is Σ weight function², and `coefficients` holds the first function. */
  spinors?: { label: string; weights: number[]; functions: Matrix }[];
}

export interface StateOutput {
  energy: number;
  irrep: number;
  spinSquared: number;
  /** Spin-summed, over basis functions. */
  density: Matrix;
  /** α less β. */
  spinDensity?: Matrix;
  /** Its symmetric part, from the lowest state. */
  transitionDensity?: Matrix;
  configurations?: Configuration[];
  leadingDeterminants?: LeadingDeterminants;
}

/**
 * Two states, counted from 0. A state with itself stands for its energy, and two for their coupling. `interstate` asks
 * only for the derivative of the effective Hamiltonian between them.
 */
export type StatePair = readonly [bra: number, ket: number, part?: "interstate"];

/** Vectors are [atom, axis]. */
export interface Derivative {
  /** Of the energy; or between two states, (E_ket - E_bra) ⟨bra|d ket⟩ without the basis functions' own motion. */
  gradient: Float64Array;
  /** Between two states: what that motion adds to ⟨bra|d ket⟩. */
  basisMotion?: Float64Array;
  /** The derivative by the one-electron Hamiltonian, over basis functions: the relaxed density. */
  density: Matrix;
  converged: boolean;
}

export interface MethodOutput extends Findings {
  converged: boolean;
  /** The group that the irreps belong to. It is smaller than the molecule's if the solution breaks symmetry. */
  group: PointGroup;
  /** Ascending. */
  states: StateOutput[];
  referenceEnergy?: number;
  /** The weighted mean over the active space's own states, which its orbitals minimise whatever is added later. */
  averageEnergy?: number;
  terms?: Record<string, number>;
  /** From an active space in a solvent. */
  polariser?: Polariser;
  /** The most telling set comes first. */
  orbitals: OrbitalSetOutput[];
  /** `orbitalSet` is the index of the set whose active orbitals the configurations refer to. */
  active?: { electrons: number; orbitals: number; determinants: number; orbitalSet: number };
  /** For states of one irrep: their places among the states of all irreps, in the same orbitals. It too must come before any other system. */
  placesAmongAll?(task: Task): Promise<number[]>;
  /** To be used only if the method's `derivatives` allows it, and before any other system is solved. */
  differentiate?(pairs: readonly StatePair[], task: Task): Promise<Derivative[]>;
}

export interface Citation {
  /** What it is cited for. */
  subject?: string;
  text: string;
  doi: string;
}

/** A method's entry in the registry. Forms, help and reference pages are made from it; its code loads on first use. */
export interface Method<Options = unknown> {
  name: string;
  title: string;
  family: string;
  /** When to use it, for someone who does not know it. */
  description: string;
  /** The schema of the job's `method`, with defaults and help. */
  options: z.ZodType<Options>;
  needs: {
    /**
     * `shown` is chosen and displayed but not solved. `optimised` is required, and has its orbitals optimised unless the
     * job says otherwise; `reference` is the same, but optional.
     */
    active: "no" | "shown" | "reference" | "optional" | "required" | "optimised";
    severalStates: boolean;
    frozenCore: boolean;
  };
  /** True if it works in localised orbitals, which have no irreps. */
  localises?(options: Options): boolean;
  /** True if it draws samples, up to its option `maxSamples`. */
  samples?(options: Options): boolean;
  citations: Citation[];
  /** Replaces what the options give as a file or as text by one plain form of it, so that the job stands alone. */
  load?(options: Options, readFile: (name: string) => Promise<string>): Promise<Options>;
  /** Fills in the options that depend on the system and the charge and spin that they imply, or refuses them. */
  complete?(options: Options, outline: Outline): { options: Options; charge: number; multiplicity: number };
  /** What it can differentiate analytically in vacuum: energies alone, or couplings between states too. */
  derivatives?(settings: Settings, options: Options): "gradients" | "couplings" | undefined;
  estimate(sizes: Sizes, settings: Settings & { method?: Options }): Cost;
  run(calculation: Calculation, options: Options): Promise<MethodOutput>;
}

/** Infers the options' type from their schema, and then forgets it so that methods can share a list. */
export function defineMethod<Options>(method: Method<Options>): Method {
  return method;
}
