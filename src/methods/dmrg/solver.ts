/**
 * DMRG as an active-space solver. Each irrep has a chain of its own, whose states share one basis. All of them grow
 * together, and a state is dropped once it is clearly too high to be wanted.
 */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import type { ActiveSpaceSolver, SolveOptions, StateRequest } from "../../manybody/active-space-solver.ts";
import { availableStates } from "../../manybody/determinants/available.ts";
import { type Eigenstates, lowerEnergy, type Stage } from "../../manybody/networks/eigenstates.ts";
import { ElectronChain, type SpinTreatment } from "../../manybody/networks/electrons.ts";
import { entanglementOf, fiedlerOrder } from "../../manybody/networks/entanglement.ts";
import { rootOf } from "../../manybody/networks/mps.ts";
import { randomState } from "../../manybody/networks/random-state.ts";
import { chargeOf, irrepOf } from "../../manybody/networks/symmetry.ts";
import { exchangeOrder, likelyOccupations } from "./guess.ts";
import type { DmrgOptions } from "./options.ts";
import { type ChainProblem, chainProblem } from "./problem.ts";
import { type Accuracy, finalStages, growingDimensions, growingStage } from "./schedule.ts";
import { type DmrgOutcome, type MpsRoot, MpsStates } from "./states.ts";

export interface DmrgSettings extends Omit<Accuracy, "residual"> {
  spin: SpinTreatment;
  /** A way to order the orbitals along the chain, or that order counted from 0. */
  order: DmrgOptions["order"] | readonly number[];
  excitedStates: "average" | "projection";
  seed: number;
}

/** A state may yet fall by this many times its discarded weight, and this much more, in hartree. */
const [FALL_PER_WEIGHT, LEAST_MARGIN] = [100, 0.02];
/** Taken for a random state, before a sweep has measured it. */
const FIRST_WEIGHT = 1e-3;
const ROUGH_DIMENSION = 47;

type Candidate = Pick<Eigenstates, "state" | "discardedWeight"> & Partial<Eigenstates>;

function randomCandidates(
  { chain }: ChainProblem,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  dimension: number,
  seed: number,
): Candidate[] {
  const likelihoods = chain.likelihoods(likelyOccupations(integrals, request.electrons));
  return [...availableStates(integrals.irreps, request)].map(([irrep, available]) => {
    const charge = chargeOf(request.electrons, request.multiplicity - 1, irrep);
    const roots = Math.min(request.count, available);
    return {
      state: randomState(chain.sites, charge, { dimension: Math.max(dimension, roots), roots, seed, likelihoods })!,
      discardedWeight: FIRST_WEIGHT,
    };
  });
}

function stillWanted(candidates: Eigenstates[], count: number): Eigenstates[] {
  const highest = candidates.flatMap(({ energies }) => energies).sort((a, b) => a - b)[count - 1] ?? Infinity;
  return candidates.flatMap(({ state, energies, ...rest }) => {
    const kept = energies.filter((energy) => energy < highest + LEAST_MARGIN + FALL_PER_WEIGHT * rest.discardedWeight);
    return kept.length === 0
      ? []
      : [{ ...rest, energies: kept, state: { ...state, roots: state.roots.slice(0, kept.length) } }];
  });
}

async function orderOf(
  settings: DmrgSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  task: Task,
): Promise<readonly number[]> {
  const { order, bondDimension } = settings;
  if (order !== "mutual-information")
    return order === "exchange" ? exchangeOrder(integrals) : order === "given" ? [...integrals.irreps.keys()] : order;
  const rough = {
    ...settings,
    order: "exchange",
    bondDimension: Math.min(bondDimension, ROUGH_DIMENSION),
    tolerance: 1e-5,
  } as const;
  const { problem, roots } = (await solve(rough, integrals, request, { tolerance: 1e-3 }, task.quiet())).outcome;
  return fiedlerOrder((await entanglementOf(roots[0].state, task)).mutualInformation).map(
    (site) => problem.chain.order[site],
  );
}

async function solve(
  settings: DmrgSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  options: SolveOptions,
  task: Task,
): Promise<MpsStates> {
  const earlier = options.previous instanceof MpsStates ? options.previous.outcome : undefined;
  const previous = earlier?.problem.chain.irreps.join() === integrals.irreps.join() ? earlier : undefined;
  const chain =
    previous?.problem.chain ??
    new ElectronChain(integrals.irreps, settings.spin, await orderOf(settings, integrals, request, task));
  const problem = chainProblem(chain, integrals, request);
  const { mpo, offset } = problem;
  const accuracy = { ...settings, residual: options.tolerance };
  const [sweeps, lowestByIrrep] = [[] as DmrgOutcome["sweeps"], new Map(previous?.lowestByIrrep)];
  const refine = async (start: Candidate, stages: Stage[], below: Eigenstates[] = []): Promise<Eigenstates> => {
    const irrep = irrepOf(start.state.charge);
    const found = await lowerEnergy(
      start,
      stages,
      {
        mpo,
        roots: start.state.roots.length,
        avoided: below.map(({ state }) => state),
        penalty: 1 + 2 * Math.max(0, ...below.map(({ energies }) => start.energies![0] - energies[0])),
        onSweep(record) {
          const energies = record.energies.map((value) => value + offset);
          const iteration = sweeps.push({ ...record, energies, irrep });
          return task.iteration({
            iteration,
            energy: energies[0],
            residual: Math.min(1, record.change),
            tolerance: record.tolerance,
            ...(record.width === 2 && { discardedWeight: record.discardedWeight }),
          });
        },
      },
      task,
    );
    if (below.length === 0) lowestByIrrep.set(irrep, found.energies[0] + offset);
    return found;
  };

  const dimensions = previous ? [] : growingDimensions(settings.bondDimension);
  let candidates: Candidate[] =
    previous?.candidates ?? randomCandidates(problem, integrals, request, dimensions[0], settings.seed);
  for (const [level, dimension] of dimensions.entries()) {
    const grown: Eigenstates[] = [];
    for (const own of candidates) grown.push(await refine(own, [growingStage(dimension, accuracy, level === 0)]));
    candidates = stillWanted(grown, request.count);
  }

  const finished: Eigenstates[] = [];
  for (const own of candidates) {
    const stages = finalStages(accuracy);
    if (settings.excitedStates === "average" || own.state.roots.length === 1) {
      finished.push(await refine(own, stages));
      continue;
    }
    const below: Eigenstates[] = [];
    const { state, energies = (await refine(own, stages.slice(-1))).energies, discardedWeight } = own;
    for (const [root, energy] of energies.entries())
      below.push(await refine({ state: rootOf(state, root), energies: [energy], discardedWeight }, stages, [...below]));
    finished.push(...below);
  }
  const roots: MpsRoot[] = [];
  for (const { state, energies, discardedWeight } of finished) {
    for (const [root, value] of energies.entries())
      roots.push({ ...(await problem.describe(rootOf(state, root), value, task)), discardedWeight });
  }
  roots.sort((a, b) => (Math.abs(a.energy - b.energy) > 1e-9 ? a.energy - b.energy : a.state.charge - b.state.charge));
  if (roots.length < request.count)
    throw new ResolventError(
      `A bond dimension of ${settings.bondDimension} is too small to hold ${request.count} states.`,
    );
  const converged = finished.every((own) => own.converged);
  const next = settings.excitedStates === "average" ? finished : candidates;
  return MpsStates.of(
    { problem, roots: roots.slice(0, request.count), candidates: next, lowestByIrrep, converged, sweeps },
    task.quiet(),
  );
}

export function dmrgSolver(settings: DmrgSettings): ActiveSpaceSolver {
  return { solve: (...given) => solve(settings, ...given) };
}
