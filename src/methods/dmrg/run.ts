import { pipekMezey } from "../../chemistry/localisation.ts";
import { NO_SYMMETRY, type PointGroup } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import type { NetworkState } from "../../manybody/networks/network.ts";
import { entanglementOf } from "../../manybody/networks/entanglement.ts";
import { bondDimensions } from "../../manybody/networks/mps.ts";
import { at, multiply } from "../../math/matrix.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { type ActiveSpaceOptions, solveReference } from "../casscf/run.ts";
import { type ActiveSelection, selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, Cost, MethodOutput, Sizes } from "../method.ts";
import { dmrgCost } from "./cost.ts";
import { extrapolate } from "./extrapolation.ts";
import type { DmrgOptions } from "./options.ts";
import { restartOf, savingSolver } from "./restart.ts";
import type { NetworkResult } from "./result.ts";
import type { MpsStates, NetworkOutcome, SweptOutcome } from "./states.ts";

/** Up to these sizes, irreps gain more than localisation does. */
const [FEW_ATOMS, FEW_ORBITALS] = [3, 12];
/** From here on the energy's error is likely to be a millihartree or more. */
const LARGE_WEIGHT = 1e-4;

export function wantsLocalising(
  { system, settings }: Calculation,
  space: ActiveSpace,
  { orbitals }: Pick<DmrgOptions, "orbitals">,
): boolean {
  if (orbitals === "localized" && system.atoms.length === 0)
    throw new ResolventError("Localisation needs atoms, and this system has none.");
  if (orbitals !== "auto") return orbitals === "localized";
  const isFree =
    settings.states.irrep === undefined && settings.active?.start !== "localized" && !settings.active?.optimize;
  return isFree && system.atoms.length > FEW_ATOMS && space.active > FEW_ORBITALS;
}

/** Doubly occupied, singly occupied and empty orbitals are localised apart, so that one determinant still leads. */
export async function localised({ system, task }: Calculation, space: ActiveSpace): Promise<ActiveSpace> {
  const { inactive, active, orbitals } = space;
  const [open, closed] = spinCounts(space.electrons, system.multiplicity);
  const edges = [0, closed, open, active].map((edge) => inactive + edge);
  const ranges = edges.slice(1).map((end, k) => [edges[k], end] as const);
  const rotation = await task.stage("Localising", (stage) =>
    pipekMezey(system.basis, system.space.overlap, orbitals.coefficients, ranges, stage),
  );
  return {
    ...space,
    orbitals: { coefficients: multiply(orbitals.coefficients, rotation), irreps: orbitals.irreps.map(() => 0) },
  };
}

export function describeSweeps(
  { roots, sweeps }: SweptOutcome<NetworkState>,
  target: number,
  labelOf: (irrep: number) => string,
  task: Task,
): Pick<NetworkResult, "sweeps" | "discardedWeight"> {
  const { discardedWeight } = roots[target];
  if (discardedWeight > LARGE_WEIGHT)
    task.note(
      `The discarded weight is ${discardedWeight.toExponential(1)}, so the energy may be a millihartree or more too high. Raise the bond dimension.`,
    );
  return {
    discardedWeight,
    sweeps: sweeps.map(({ irrep, dimension, width, energies, discardedWeight: own }) => ({
      irrep: labelOf(irrep),
      dimension,
      width,
      energies,
      discardedWeight: own,
    })),
  };
}

/** `labels` are those of the irreps. */
export async function describeNetwork(
  outcome: NetworkOutcome<NetworkState>,
  target: number,
  labels: string[],
  task: Task,
): Promise<NetworkResult> {
  const [{ order, places }, { state }] = [outcome.problem.chain, outcome.roots[target]];
  const { entropies, mutualInformation } = await entanglementOf(state, task);
  return {
    ...describeSweeps(outcome, target, (irrep) => labels[irrep], task),
    order: order.map((orbital) => orbital + 1),
    entropies: places.map((site) => entropies[site]),
    mutualInformation: places.map((row) => places.map((column) => at(mutualInformation, row, column))),
  };
}

/** Chooses the active space, checks that its network will fit, and says whether it is to be localised. */
export async function openActiveSpace(
  calculation: Calculation,
  options: Pick<DmrgOptions, "orbitals">,
  costOf: (active: { electrons: number; orbitals: number }, sizes: Sizes) => Cost,
): Promise<{ selection: ActiveSelection; chosen: ActiveSpace; isLocalised: boolean; group: PointGroup }> {
  const { system } = calculation;
  const selection = await selectActiveSpace(calculation);
  const chosen = selection.space as ActiveSpace;
  const isLocalised = wantsLocalising(calculation, chosen, options);
  const group = isLocalised ? NO_SYMMETRY : system.space.group;
  const choleskyVectors = (await calculation.hamiltonian()).twoElectron.count;
  const sizes = { ...system, functions: system.basis.size, choleskyVectors, irreps: group.irreps.length };
  calculation.requireMemory(costOf({ electrons: chosen.electrons, orbitals: chosen.active }, sizes));
  return { selection, chosen, isLocalised, group };
}

/** The output in the group that the network knew of. */
export function inGroup(output: MethodOutput, group: PointGroup): MethodOutput {
  const orbitals = output.orbitals.map((set) =>
    group === NO_SYMMETRY ? { ...set, irreps: set.irreps.map(() => 0) } : set,
  );
  return { ...output, group, orbitals };
}

/** `outer` rules the optimisation of the orbitals, if the job asks for one. */
export async function runDmrg(
  calculation: Calculation,
  options: DmrgOptions,
  outer?: ActiveSpaceOptions,
): Promise<MethodOutput> {
  const { settings } = calculation;
  const { selection, chosen, isLocalised, group } = await openActiveSpace(calculation, options, (active, sizes) =>
    dmrgCost(active, sizes, settings, options),
  );
  const restart = restartOf(calculation);
  const space = restart?.space ?? (isLocalised ? await localised(calculation, chosen) : chosen);

  const { extrapolate: extrapolates, ...solving } = options;
  // An energy's error goes as the square of its residual. The solver's options are there to tell one step from another.
  const rules = {
    solving,
    restart: restart?.from.sweeps,
    tolerance: Math.sqrt(options.tolerance) / 30,
    maxIterations: options.maxSweeps,
    ...outer,
  };
  const saving = savingSolver(calculation, solving, space, restart?.from);
  const name = settings.active?.optimize ? "DMRG-CASSCF" : "DMRG";
  const { output, solution } = await solveReference(calculation, { ...selection, space }, { name, ...saving }, rules);
  await saving.saveFinal(solution.states, solution.orbitals);
  const { outcome } = solution.states as MpsStates;
  const [target, inputs] = [settings.states.target - 1, [settings, rules]];
  const network = await calculation.step("Entanglement", inputs, (task) =>
    describeNetwork(outcome, target, group.irreps, task),
  );
  const extrapolation =
    extrapolates && (await calculation.step("Extrapolation", inputs, (task) => extrapolate(outcome, target, task)));
  const chain = {
    bondDimensions: bondDimensions(outcome.roots[target].state),
    mpoWidth: Math.max(...outcome.problem.mpo.widths),
  };
  return { ...inGroup(output, group), dmrg: { ...network, ...chain, ...(extrapolation && { extrapolation }) } };
}
