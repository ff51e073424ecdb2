/** The result format: plain JSON. Energies are in hartree, lengths in bohr, and dipoles in atomic units. */
import type { Basis } from "../chemistry/basis/basis.ts";
import { positionMatrices } from "../chemistry/integrals/one-electron.ts";
import { type Atom, formula, nuclearCharge } from "../chemistry/molecule.ts";
import { withFixedPhases } from "../chemistry/orbitals.ts";
import { columnOf } from "../math/matrix.ts";
import { dot, sum } from "../math/vector.ts";
import type { Citation, MethodOutput, OrbitalRole, System } from "../methods/method.ts";
import type { CompleteJob } from "./schema.ts";

export const RESULT_VERSION = 1;

export interface StateResult {
  energy: number;
  irrep: string;
  spinSquared: number;
  /** About the origin of the user's coordinates. */
  dipole: number[];
  /** The leading spatial occupations of the active orbitals, such as "2200", with their weights. */
  configurations?: { occupation: string; weight: number }[];
}

export interface OrbitalResult {
  irrep: string;
  /** The diagonal element of the Fock matrix. */
  energy: number;
  occupation: number;
  role: OrbitalRole;
  /** One for each function of `system.basis`. */
  coefficients: number[];
}

export interface Provenance {
  program: string;
  version: string;
  /** `gpu` if any matrix product ran there. */
  backend: "cpu" | "gpu";
  backendReason: string;
  /** The fraction of matrix-product operations done on the GPU. */
  gpuShare: number;
  precision: string;
  threads: number;
  /** Seconds in each stage, and in `total`. A stage reused from an earlier job is absent. */
  timings: Record<string, number>;
  /** The most of the WebAssembly heap in use at one time. */
  peakBytes: number;
}

export interface Result {
  version: typeof RESULT_VERSION;
  job: CompleteJob;
  converged: boolean;
  energy: number;
  energies: number[];
  referenceEnergy?: number;
  terms?: Record<string, number>;
  states: StateResult[];
  /** What the user should know about this result. */
  notes: string[];
  /** The configurations refer to the active orbitals of `orbitalSets[orbitalSet - 1]`. */
  active?: { electrons: number; orbitals: number; determinants: number; orbitalSet: number };
  system: { formula: string; electrons: number; pointGroup: string; atoms: Atom[]; basis: Basis };
  /** The most telling set comes first. */
  orbitalSets: { title: string; orbitals: OrbitalResult[] }[];
  citations: Citation[];
  provenance: Provenance;
}

export function describeOutput(
  output: MethodOutput,
  job: CompleteJob,
  system: System,
): Omit<Result, "notes" | "citations" | "provenance"> {
  const { converged, group, referenceEnergy, terms, active } = output;
  const { atoms, basis, electrons } = system;
  const positions = positionMatrices(basis);
  const states = output.states.map(({ energy, irrep, spinSquared, density, configurations }): StateResult => {
    const dipole = positions.map(
      ({ data }, x) => sum(atoms.map((atom) => nuclearCharge(atom) * atom.position[x])) - dot(density.data, data),
    );
    return { energy, irrep: group.irreps[irrep], spinSquared, dipole, ...(configurations && { configurations }) };
  });
  const orbitalSets = output.orbitals.map(({ title, coefficients, irreps, energies, occupations, roles }) => {
    const phased = withFixedPhases(coefficients);
    const orbitals = irreps.map((irrep, index): OrbitalResult => ({
      irrep: group.irreps[irrep],
      energy: energies[index],
      occupation: occupations[index],
      role: roles[index],
      coefficients: Array.from(columnOf(phased, index)),
    }));
    return { title, orbitals };
  });
  return {
    version: RESULT_VERSION,
    job,
    converged,
    energy: states[job.states.target - 1].energy,
    energies: states.map(({ energy }) => energy),
    ...(referenceEnergy !== undefined && { referenceEnergy }),
    ...(terms && { terms: { ...terms } }),
    states,
    ...(active && { active: { ...active, orbitalSet: active.orbitalSet + 1 } }),
    system: { formula: formula(atoms), electrons, pointGroup: group.name, atoms, basis },
    orbitalSets,
  };
}
