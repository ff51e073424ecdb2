/** All that the searches for levels know of a Hamiltonian, be it of oscillators or of electrons. */
import { WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import type { Task } from "../../compute/task.ts";
import type { Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { irrepOf } from "../../manybody/networks/symmetry.ts";
import { type LevelStep, standardDeviation, type TargetRule } from "../../manybody/networks/targeting.ts";
import type { LevelOptions } from "./options.ts";
import type { Level, SpectrumResult } from "./result.ts";

export type Interval = readonly [low: number, high: number];

/** An energy in `unit` is `offset` plus `scale` times a value of the MPO. */
export interface EnergyScale {
  unit: SpectrumResult["unit"];
  scale: number;
  offset: number;
}

export interface LevelProblem extends EnergyScale {
  mpo: Mpo;
  groundEnergy: number;
  /** Two sites share a bond out among many charges better. One is several times cheaper if the sites are large. */
  bestWidth: 1 | 2;
  /** The irreps to search, and the names of all. */
  irreps: number[];
  labels: string[];
  /** States that should end in the window. */
  guesses(irrep: number, window: Interval): Mps[];
  /** A random state that can hold any level of the window, unless the irrep has none. */
  probe(irrep: number, window: Interval, random: () => number): Mps | undefined;
  assign(state: Mps): Level["assignment"];
}

/** A normalised state. */
export interface Found {
  state: Mps;
  energy: number;
}

export const valueOf = ({ scale, offset }: EnergyScale, energy: number): number => (energy - offset) / scale;
export const energyOf = ({ scale, offset }: EnergyScale, value: number): number => offset + scale * value;

/** A difference in hartree, as one of the MPO's values. */
export function fromHartree({ unit, scale }: EnergyScale, difference: number): number {
  return (difference * (unit === "Eh" ? 1 : WAVENUMBER_PER_HARTREE)) / scale;
}

export function ruleOf(problem: LevelProblem, options: LevelOptions): TargetRule {
  return {
    dimension: options.bondDimension,
    width: ({ auto: problem.bestWidth, "one-site": 1, "two-site": 2 } as const)[options.sweeps],
    mostSweeps: options.maxSweeps,
    localSteps: options.gmresSteps,
    localReduction: options.gmresReduction,
    overlapTolerance: options.overlapTolerance,
    mostIterations: options.maxIterations,
    tolerance: fromHartree(problem, options.tolerance),
  };
}

/** A job that may use the GPU is told what does not use it. */
export function noteCpuOnly(task: Task): void {
  if (task.scope().mayUseGpu) task.note("The linear systems of this method always run on the CPU.");
}

/** Reports each step as an iteration of the task, with its lowest energy. */
export function reporter(problem: EnergyScale, task: Task): (step: LevelStep) => Promise<void> {
  let iteration = 0;
  return ({ energies: [value], change, tolerance }) =>
    Number.isFinite(change)
      ? task.iteration({
          iteration: ++iteration,
          energy: energyOf(problem, value),
          residual: change * problem.scale,
          tolerance: tolerance * problem.scale,
          ...(problem.unit === "cm-1" && { unit: "cm⁻¹" }),
        })
      : task.checkpoint();
}

/** In ascending order. */
export async function describeLevels(
  problem: LevelProblem,
  found: readonly Found[],
  given: Task,
): Promise<(Found & { level: Level })[]> {
  return given.stage("Assignment", async (task) => {
    const described = [];
    for (const { state, energy } of found.toSorted((a, b) => a.energy - b.energy)) {
      await task.fraction(described.length / found.length);
      const spread = await standardDeviation(problem.mpo, state, task.quiet({ cpuOnly: true }));
      const [irrep, assignment] = [problem.labels[irrepOf(state.charge)], problem.assign(state)];
      described.push({ state, energy, level: { energy, irrep, deviation: spread * problem.scale, assignment } });
    }
    return described;
  });
}

/** What a search gives. */
export interface Search extends Pick<SpectrumResult, "feast" | "shift"> {
  found: (Found & { level: Level })[];
  converged: boolean;
}

export function spectrumOf({ unit, groundEnergy, mpo }: LevelProblem, { found, feast, shift }: Search): SpectrumResult {
  return {
    unit,
    groundEnergy,
    levels: found.map(({ level }) => level),
    mpoWidth: Math.max(...mpo.widths),
    ...(feast && { feast }),
    ...(shift !== undefined && { shift }),
  };
}
