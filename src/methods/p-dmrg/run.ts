import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { lowerEnergy } from "../../manybody/networks/eigenstates.ts";
import { runActiveSpace, solveReference } from "../casscf/run.ts";
import { extrapolate, extrapolated } from "../dmrg/extrapolation.ts";
import { dmrgOptions } from "../dmrg/options.ts";
import { inGroup, localised, openActiveSpace } from "../dmrg/run.ts";
import { finalStages } from "../dmrg/schedule.ts";
import { dmrgSolver } from "../dmrg/solver.ts";
import type { DmrgOutcome, MpsStates } from "../dmrg/states.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { correct, partitioningOf, type Step } from "./correction.ts";
import { perturbativeCost } from "./cost.ts";
import type { PerturbativeOptions } from "./options.ts";
import type { Correction, PerturbativeDmrgResult } from "./result.ts";

/** The smaller zeroth-order states of an extrapolation. */
const SHARES = [0.7, 0.5];
/** Below this share of the sampled variance, Φ is a poor guide. */
const LEAST_CAPTURED = 0.7;
/** A state that discarded more than this is no eigenstate. */
const SOME_WEIGHT = 1e-9;

/** The same calculation, which starts from the orbitals of a small CASSCF if the options ask for one. */
async function inCasscfOrbitals(calculation: Calculation, options: PerturbativeOptions): Promise<Calculation> {
  const [{ system, settings }, { casscfElectrons: electrons, casscfOrbitals: orbitals }] = [calculation, options];
  if (electrons === undefined || orbitals === undefined) return calculation;
  const closed = (system.electrons - electrons) / 2;
  const unpaired = system.multiplicity - 1;
  const fits = electrons >= unpaired && electrons + unpaired <= 2 * orbitals && closed + orbitals <= system.basis.size;
  if (!Number.isInteger(closed) || closed < settings.frozenCore || !fits) {
    throw new ResolventError(
      `A CASSCF of ${electrons} electrons in ${orbitals} orbitals does not fit ${system.electrons} electrons of multiplicity ` +
        `${system.multiplicity} in ${system.basis.size} orbitals, ${settings.frozenCore} of them frozen. Change casscfElectrons or casscfOrbitals.`,
    );
  }
  const active = { electrons, orbitals, optimize: true, solver: { name: "fci" } } as const;
  const found = await runActiveSpace(
    { ...calculation, settings: { ...settings, active } },
    { tolerance: 1e-5, maxIterations: 100 },
  );
  if (!found.converged) calculation.task.note("The CASSCF that gave the orbitals did not converge.");
  return {
    ...calculation,
    system: { ...system, given: { origin: "file", sets: [{ ...found.orbitals[0], title: "CASSCF orbitals" }] } },
    settings: { ...settings, active: settings.active && { ...settings.active, start: "file" } },
  };
}

/** Sweeps down from the converged state, and corrects each smaller one. */
async function extrapolateInReference(
  outcome: DmrgOutcome,
  first: Correction,
  options: PerturbativeOptions,
  task: Task,
): Promise<{ extrapolation: PerturbativeDmrgResult["extrapolation"]; converged: boolean }> {
  const [{ problem, roots }, all] = [outcome, [first]];
  const dmrg = await extrapolate(outcome, 0, task);
  const silent = task.quiet();
  let start: Parameters<typeof lowerEnergy>[0] = roots[0];
  for (const share of first.secondOrder.value === 0 ? [] : SHARES) {
    const bondDimension = Math.ceil(share * first.bondDimension);
    const stages = finalStages({ ...dmrgOptions.parse({ name: "dmrg", bondDimension }), residual: 1e-5 });
    const found = await lowerEnergy(start, stages, { mpo: problem.mpo, roots: 1 }, task);
    const reference = { ...problem, state: found.state, energy: found.energies[0] + problem.offset };
    // A smaller state has a larger correction, and counts for less at the line's end.
    const own = { ...options, targetError: options.targetError / share ** 2 };
    all.push(await correct(reference, own, (_name, _inputs, work) => work(silent), silent));
    start = found;
  }
  const line = extrapolated(
    all.map(({ bondDimension: dimension, dmrgEnergy, secondOrder: { value } }) => ({
      dimension,
      discardedWeight: -value,
      energy: dmrgEnergy + value,
    })),
  );
  const points = all.map(({ bondDimension, dmrgEnergy, secondOrder }) => ({ bondDimension, dmrgEnergy, secondOrder }));
  const error = Math.max(line.error, first.secondOrder.error ?? 0);
  return { extrapolation: { points, energy: line.energy, error, dmrg }, converged: all.every((own) => own.converged) };
}

function warn({ sampled, minimised }: Correction, lambda: number, discardedWeight: number, task: Task): void {
  if (!sampled && !minimised && discardedWeight > SOME_WEIGHT)
    task.note(
      "The DMRG state is truncated, but nothing of H Ψ0 was found to correct it with. Raise firstOrderDimension.",
    );
  if (lambda > 0.5)
    task.note(
      "With lambda above 0.5, E0 lies among the low determinants, and intruder states may spoil the second order.",
    );
  const captured = sampled ? sampled.compression.at(-1)!.squaredNorm / sampled.variance.value : 1;
  if (captured < LEAST_CAPTURED) {
    task.note(
      `The sampled state holds only ${Math.round(100 * captured)}% of H Ψ0, so the energy may be too high by more than its error bar. Raise firstOrderDimension.`,
    );
  }
}

export async function runPerturbative(given: Calculation, options: PerturbativeOptions): Promise<MethodOutput> {
  const calculation = await inCasscfOrbitals(given, options);
  const { settings, task } = calculation;
  const { bondDimension, orbitals, order, lambda, casscfElectrons, casscfOrbitals } = options;
  const solving = dmrgOptions.parse({ name: "dmrg", bondDimension, orbitals, order });
  // A CASSCF's orbitals are localised only if the job says so.
  const localising = { orbitals: orbitals === "auto" && casscfOrbitals ? "canonical" : orbitals } as const;
  const { selection, chosen, isLocalised, group } = await openActiveSpace(calculation, localising, (active, sizes) =>
    perturbativeCost(active, sizes, settings, options),
  );
  const space = isLocalised ? await localised(calculation, chosen) : chosen;

  const rules = { solving, casscfElectrons, casscfOrbitals, tolerance: 1e-5, maxIterations: solving.maxSweeps };
  const method = { name: "DMRG", solver: dmrgSolver(solving) };
  const { output, solution } = await solveReference(calculation, { ...selection, space }, method, rules);
  const { outcome } = solution.states as MpsStates;
  const [{ state, energy, discardedWeight }] = outcome.roots;
  const step: Step = (name, inputs, work) => calculation.step(name, [settings, rules, inputs], work);
  const correction = await correct({ ...outcome.problem, state, energy }, options, step, task);
  warn(correction, lambda, discardedWeight, task);
  const more = options.extrapolate
    ? await task.stage("Extrapolation", (stage) => extrapolateInReference(outcome, correction, options, stage))
    : undefined;
  const { value, error } = correction.secondOrder;
  return {
    converged: output.converged && correction.converged && (more?.converged ?? true),
    group,
    states: [{ ...output.states[0], energy: energy + value }],
    referenceEnergy: energy,
    terms: { secondOrder: value },
    uncertainty: error,
    orbitals: inGroup(output, group).orbitals,
    active: output.active,
    perturbativeDmrg: {
      ...correction,
      partitioning: partitioningOf(options),
      lambda,
      discardedWeight,
      ...(more && { extrapolation: more.extrapolation }),
    },
  };
}
