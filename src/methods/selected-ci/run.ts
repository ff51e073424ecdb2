import { AIM_TOLERANCE } from "../../manybody/selected/cipsi.ts";
import { excitationLevels } from "../../manybody/selected/determinants.ts";
import type { SecondOrder } from "../../manybody/selected/perturbers.ts";
import { MOST_CONTAMINATION } from "../../manybody/selected/space.ts";
import type { SelectedStates } from "../../manybody/selected/states.ts";
import { ascendingOrder, sum } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import type { CasSolution } from "../casscf/optimise.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { type ActiveSpaceOptions, solveReference } from "../casscf/run.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { stateDensities } from "../state-densities.ts";
import { cipsiFindings, FIRST_ORDER_LISTING, firstOrderDensities } from "./cipsi-findings.ts";
import { selectedCost } from "./cost.ts";
import { extrapolateScreening, extrapolateStates } from "./extrapolation.ts";
import { asSelectedSolver, type SelectedOptions, summedAbove } from "./options.ts";
import type { SelectedResult, SelectedStateResult } from "./result.ts";
import { addSamples, type Corrections, isSampled, summedCorrections, sumSecondOrder } from "./second-order.ts";
import { selectionOf, solverOf } from "./solver.ts";

interface Variational {
  output: MethodOutput;
  solution: CasSolution;
  space: ActiveSpace;
  states: SelectedStates;
  /** For each of the solver's states, its number through the expansions in turn. */
  places: number[];
}

/** The selection that finds natural orbitals is about this many times smaller than the last. */
const ROUGHER = 3;

function roughened(options: SelectedOptions): SelectedOptions {
  if (options.name === "shci") return { ...options, epsilon1: (ROUGHER - 1) * options.epsilon1, schedule: undefined };
  return { ...options, sigma: ROUGHER * options.sigma, maxDeterminants: Math.ceil(options.maxDeterminants / ROUGHER) };
}

/** `outer` rules the optimisation of the orbitals, or else the eigensolver. */
async function selectAndSolve(
  calculation: Calculation,
  options: SelectedOptions,
  outer: ActiveSpaceOptions,
): Promise<Variational> {
  const { system, settings } = calculation;
  const start = options.orbitals === "auto" ? undefined : { start: options.orbitals, broadening: options.broadening };
  const selection = await selectActiveSpace(calculation, start);
  let space = selection.space as ActiveSpace;
  const choleskyVectors = (await calculation.hamiltonian()).twoElectron.count;
  const sizes = { ...system, functions: system.basis.size, choleskyVectors, irreps: system.space.group.irreps.length };
  calculation.requireMemory(
    selectedCost({ electrons: space.electrons, orbitals: space.active }, sizes, settings, options),
  );

  const solve = (name: string, own: SelectedOptions): ReturnType<typeof solveReference> => {
    // All but the first two are there to tell one remembered step from another.
    const rules = {
      tolerance: outer.tolerance,
      maxIterations: outer.maxIterations,
      start,
      isNatural: own.naturalOrbitals,
      ...selectionOf(own),
    };
    return solveReference(calculation, { ...selection, space }, { name, solver: solverOf(own) }, rules);
  };
  if (options.naturalOrbitals) {
    const [{ coefficients, irreps }] = (await solve("Natural orbitals", roughened(options))).output.orbitals;
    space = { ...space, orbitals: { coefficients, irreps } };
  }
  const { output, solution } = await solve(
    `${options.name.toUpperCase()}${settings.active?.optimize ? "-CASSCF" : ""}`,
    options,
  );
  const states = solution.states as SelectedStates;
  const places = states.roots.map(({ expansion, root }) => {
    const earlier = states.expansions.slice(0, states.expansions.indexOf(expansion));
    return root + sum(earlier.map(({ energies }) => energies.length));
  });
  return { output, solution, space, states, places };
}

async function correct(
  calculation: Calculation,
  { states, places, output }: Variational,
  options: SelectedOptions,
): Promise<{ corrections: Corrections; outcomes?: SecondOrder[] }> {
  const threshold = summedAbove(options);
  const settings = {
    threshold,
    ...(options.name === "cipsi" && { partition: options.partition, couples: true }),
    ...(options.name === "cipsi" && options.firstOrderDensities && { listing: FIRST_ORDER_LISTING }),
  };
  const outcomes =
    threshold < Infinity
      ? await calculation.step("Second order", [settings, states.states], (task) =>
          sumSecondOrder(states, settings, task),
        )
      : undefined;
  const summed = summedCorrections(states, options, outcomes);
  if (!isSampled(options)) return { corrections: { values: summed }, outcomes };
  const totals = output.states.map(({ energy }, state) => energy + summed[places[state]]);
  const target = ascendingOrder(totals, 1e-9)[calculation.settings.states.target - 1];
  const shown = { state: places[target], offset: output.states[target].energy };
  return {
    corrections: await calculation.task.stage("Sampling", (task) => addSamples(states, options, summed, shown, task)),
    outcomes,
  };
}

function warn(
  { system, task }: Calculation,
  output: MethodOutput,
  selected: SelectedResult,
  options: SelectedOptions,
  outcomes: SecondOrder[] = [],
): void {
  const remedy = options.name === "shci" ? "Lower epsilon1" : "Raise maxDeterminants";
  const due = (system.multiplicity ** 2 - 1) / 4;
  if (output.states.some(({ spinSquared }) => spinSquared > due + MOST_CONTAMINATION))
    task.note(
      `A state has too many open shells to be given its exact spin, and its ⟨S²⟩ is off. Try Hartree-Fock or natural orbitals.`,
    );
  if (outcomes.some(({ states }) => states.some(({ intruders }) => intruders > 0)))
    task.note(
      `A determinant outside the selected space lies close to a state or below it, so second order is unreliable. ${remedy}.`,
    );
  const sigma = Math.max(...selected.states.map((state) => state.sigma ?? 0));
  if (options.name === "cipsi" && sigma > 1.2 * AIM_TOLERANCE * options.sigma)
    task.note(
      `Selection stopped at σ = ${sigma.toPrecision(2)}, short of its aim of ${options.sigma}. More maxDeterminants or maxSteps would come closer.`,
    );
}

/** `addsCorrection` is false for a CASSCF energy, which stays variational. */
async function finish(
  calculation: Calculation,
  variational: Variational,
  options: SelectedOptions,
  addsCorrection: boolean,
): Promise<MethodOutput> {
  const { output, solution, space, states, places } = variational;
  const { task } = calculation;
  const { corrections, outcomes } = await correct(calculation, variational, options);
  const { values, sampled } = corrections;
  const totals = output.states.map(({ energy }, state) => energy + (addsCorrection ? values[places[state]] : 0));
  const order = ascendingOrder(totals, 1e-9);
  const target = order[calculation.settings.states.target - 1];
  const place = places[target];

  const [extrapolations, screening] = options.extrapolate
    ? await task.stage(
        "Extrapolation",
        async (stage) =>
          [
            await extrapolateStates(states, corrections, options, stage),
            sampled || options.epsilon2 === 0
              ? undefined
              : await extrapolateScreening(states, corrections, place, options, stage),
          ] as const,
      )
    : [];
  const extras = options.name === "cipsi" ? cipsiFindings(states, outcomes!) : [];
  const { determinants, coefficients } = states.waveFunction(target);
  const selected: SelectedResult = {
    states: order.map((state): SelectedStateResult => ({
      determinants: states.waveFunction(state).determinants.size,
      variationalEnergy: output.states[state].energy,
      ...((outcomes ?? sampled) && { correction: values[places[state]] }),
      ...(sampled && { uncertainty: sampled.errors[places[state]] }),
      ...extras[places[state]],
      ...(extrapolations && { extrapolatedEnergy: extrapolations[places[state]].energy }),
    })),
    excitationLevels: excitationLevels(determinants, coefficients),
    ...(sampled && { sampling: { samples: sampled.samples, summed: sampled.summed[place] } }),
    ...(extrapolations && { extrapolation: extrapolations[place] }),
    ...(screening && { screening }),
  };
  warn(calculation, output, selected, options, outcomes);
  if (sampled?.converged === false)
    task.note(
      `The error bar is still above targetError after ${sampled.samples} samples. Raise maxSamples, and continue.`,
    );

  // Transition densities start from the lowest state, which second order may have changed.
  const isFirstOrder = options.name === "cipsi" && options.firstOrderDensities;
  const oneBody: SelectedStates["oneBody"] = (bra, ket) =>
    isFirstOrder ? firstOrderDensities(states, outcomes!, bra, ket) : states.oneBody(bra, ket);
  const [core, active] = splitOrbitals({ ...space, orbitals: solution.orbitals });
  const described = [];
  for (const state of order) {
    const isStale = isFirstOrder || order[0] !== 0;
    const densities =
      isStale &&
      stateDensities(
        core,
        active.coefficients,
        oneBody(state, state),
        state === order[0] ? undefined : oneBody(state, order[0]),
      );
    described.push({ ...output.states[state], ...densities, energy: totals[state] });
    await task.checkpoint();
  }
  const isCorrected = addsCorrection && (outcomes ?? sampled) !== undefined;
  return {
    ...output,
    converged: output.converged && sampled?.converged !== false,
    states: described,
    selected,
    ...(isCorrected && { terms: { ...output.terms, secondOrder: values[place] } }),
    ...(sampled && { uncertainty: sampled.errors[place] }),
  };
}

export async function runSelected(calculation: Calculation, options: SelectedOptions): Promise<MethodOutput> {
  return finish(calculation, await selectAndSolve(calculation, options, options), options, true);
}

/** CASCI or CASSCF with selected CI as its solver. */
export async function runAsSolver(calculation: Calculation, outer: ActiveSpaceOptions): Promise<MethodOutput> {
  const options = asSelectedSolver(calculation.settings.active!.solver);
  return finish(calculation, await selectAndSolve(calculation, options, outer), options, false);
}
