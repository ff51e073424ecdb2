/** The result format: plain JSON. Energies are in hartree (cm⁻¹ for a force field), lengths in bohr, and dipoles in atomic units. */
import type { Basis } from "../chemistry/basis/basis.ts";
import type { Atom } from "../chemistry/molecule.ts";
import type { OrbitalShare } from "../chemistry/populations.ts";
import { ResolventError } from "../compute/errors.ts";
import type { SampledRun } from "../compute/task.ts";
import type { Findings } from "../methods/findings.ts";
import type { Level } from "../methods/levels/result.ts";
import type { Citation, OrbitalRole } from "../methods/method.ts";
import type { SpinorLevel } from "../methods/relativity/result.ts";
import type { MonomerResult } from "../methods/sapt/result.ts";
import type { GeometryResults, GeometryStep, NormalMode } from "./geometry/result.ts";
import type { ScanResult } from "./scan/scan-result.ts";
import type { CompleteJob } from "./schema.ts";

export const RESULT_VERSION = 1;

/** Σ weight function², where each function has one coefficient for each function of the basis. */
export interface Density {
  weights: number[];
  functions: number[][];
}

/** A system without atoms, such as an FCIDUMP file's, has no properties in space. */
export interface StateResult {
  energy: number;
  irrep: string;
  /** NaN, which JSON writes as null, for an FCIDUMP file over spinors. */
  spinSquared: number;
  /** About the origin of the user's coordinates. */
  dipole?: number[];
  charges?: { mulliken: number[]; lowdin: number[] };
  /** From the lowest state, in the length form. */
  transitionDipole?: number[];
  oscillatorStrength?: number;
  /** `spin` is α less β, and `transition` is from the lowest state. */
  densities?: { total: Density; spin?: Density; transition?: Density };
  /** The leading spatial occupations of the active orbitals, such as "2200", with their weights. */
  configurations?: { occupation: string; weight: number }[];
}

export interface OrbitalResult {
  irrep: string;
  /** The diagonal element of the Fock matrix. */
  energy: number;
  occupation: number;
  role: OrbitalRole;
  /** Its largest weights on atoms and shells. */
  character: OrbitalShare[];
  /** One for each function of `system.basis`. */
  coefficients: number[];
  /** Of a Kramers pair's spinors, which no real function describes. `coefficients` is then its largest part. */
  density?: Density;
}

export interface OrbitalSetResult {
  title: string;
  orbitals: OrbitalResult[];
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

/** What one geometry gives. */
export interface PointResult extends Findings {
  converged: boolean;
  energy: number;
  energies: number[];
  referenceEnergy?: number;
  terms?: Record<string, number>;
  states: StateResult[];
  /** The active orbitals are those of `orbitalSets[orbitalSet - 1]`, and the configurations refer to them. */
  active?: { electrons: number; orbitals: number; determinants: number; orbitalSet: number };
  system: { formula: string; electrons: number; multiplicity: number; pointGroup: string; atoms: Atom[]; basis: Basis };
  /** The most telling set comes first. */
  orbitalSets: OrbitalSetResult[];
}

/** For a scan, the fields outside `scan` describe its lowest point, but `converged` speaks for all of them. */
export interface Result extends PointResult, GeometryResults {
  version: typeof RESULT_VERSION;
  job: CompleteJob;
  scan?: ScanResult;
  /** What a stochastic method drew, for a later run to go on from. */
  samples?: SampledRun[];
  /** What the user should know about this result. */
  notes: string[];
  citations: Citation[];
  provenance: Provenance;
}

/** The terms with their names in words: `sameSpin` is "Same spin". */
export function namedTerms({ terms = {} }: PointResult): [string, number][] {
  const inWords = (name: string): string =>
    name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/^./, (letter) => letter.toUpperCase());
  return Object.entries(terms).map(([name, value]) => [inWords(name), value]);
}

/** True for anything that claims to be a result rather than a job. */
export function looksLikeResult(value: unknown): boolean {
  return typeof value === "object" && value !== null && "job" in value && "provenance" in value;
}

/** Checks parsed JSON that should be a saved result. */
export function openResult(value: unknown): Result {
  if (!looksLikeResult(value)) throw new ResolventError('This is not a result: it lacks "job" or "provenance".');
  const result = value as Result;
  if (result.version !== RESULT_VERSION) {
    throw new ResolventError(
      `This result has format version ${JSON.stringify(result.version)}, and this release reads version ${RESULT_VERSION}.`,
    );
  }
  const { system, orbitalSets } = result;
  const isListOf = (list: unknown, test: (item: never) => boolean): boolean =>
    Array.isArray(list) && list.every((item) => item !== null && test(item as never));
  const isVector = (rows: unknown): boolean =>
    isListOf(rows, (row) => isListOf(row, Number.isFinite)) && (rows as unknown[]).length === system.atoms.length;
  const parts: Record<string, () => boolean> = {
    job: () => typeof result.job?.method?.name === "string",
    provenance: () => typeof result.provenance?.timings?.total === "number",
    energy: () => Number.isFinite(result.energy) && isListOf(result.energies, Number.isFinite),
    states: () => isListOf(result.states, (state: StateResult) => Number.isFinite(state.energy)),
    notes: () => isListOf(result.notes, (note) => typeof note === "string"),
    citations: () => isListOf(result.citations, (citation: Citation) => typeof citation.text === "string"),
    system: () =>
      isListOf(system?.atoms, (atom: Atom) => isListOf(atom.position, Number.isFinite)) &&
      Array.isArray(system.basis?.shells),
    orbitalSets: () =>
      isListOf(orbitalSets, ({ orbitals }: OrbitalSetResult) =>
        isListOf(orbitals, (orbital: OrbitalResult) => orbital.coefficients?.length === system.basis.size),
      ),
    series: () =>
      result.series === undefined ||
      [result.series?.energies, result.series?.excitations, result.series?.pade].every((rows) =>
        isListOf(rows, Array.isArray),
      ),
    interaction: () =>
      [result.interaction, result.interaction?.ground].every(
        (state) =>
          state === undefined ||
          (Number.isFinite(state?.terms?.dispersion) &&
            isListOf(state.pairEnergies, Array.isArray) &&
            isListOf(state.monomers, (own: MonomerResult) => own.orbitalSet <= orbitalSets.length)),
      ),
    spinors: () =>
      result.spinors === undefined ||
      isListOf(result.spinors?.levels, (level: SpinorLevel) => level.firstState - 1 in result.states),
    samples: () =>
      result.samples === undefined ||
      isListOf(result.samples, (run: SampledRun) =>
        [run.samples, run.estimates].every((rows) => isListOf(rows, Array.isArray)),
      ),
    gradient: () =>
      result.gradient === undefined || (isVector(result.gradient) && result.derivatives?.state !== undefined),
    optimization: () =>
      result.optimization === undefined ||
      isListOf(
        result.optimization?.steps,
        (step: GeometryStep) =>
          isVector(step.gradient) && [step.atoms, step.energies, step.states].every(Array.isArray),
      ),
    vibrations: () =>
      result.vibrations === undefined ||
      isListOf(
        result.vibrations?.modes,
        (mode: NormalMode) => Number.isFinite(mode.frequency) && isVector(mode.displacement),
      ),
    spectrum: () =>
      result.spectrum === undefined ||
      (["Eh", "cm-1"].includes(result.spectrum?.unit) &&
        isListOf(
          result.spectrum.levels,
          (level: Level) => Number.isFinite(level.energy + level.deviation) && Array.isArray(level.assignment),
        )),
    scan: () => result.scan === undefined || Array.isArray(result.scan?.points),
  };
  const damaged = Object.keys(parts).find((name) => !parts[name]());
  if (damaged) throw new ResolventError(`This result is damaged: its "${damaged}" is missing or malformed.`);
  return result;
}
