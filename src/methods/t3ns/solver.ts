/** A tree as an active-space solver, on DMRG's schedule. The states of an irrep share one basis. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { readTree } from "../../formats/tree.ts";
import type { ActiveSpaceSolver, ActiveStates, StateRequest } from "../../manybody/active-space-solver.ts";
import type { Stage } from "../../manybody/networks/eigenstates.ts";
import { ElectronChain } from "../../manybody/networks/electrons.ts";
import { clusteredTree } from "../../manybody/networks/tree/clustering.ts";
import { buildTreeOperator } from "../../manybody/networks/tree/operator.ts";
import { randomTreeState } from "../../manybody/networks/tree/random.ts";
import { type Arm, treeOf } from "../../manybody/networks/tree/shape.ts";
import type { TreeState } from "../../manybody/networks/tree/state.ts";
import { lowerTreeEnergy } from "../../manybody/networks/tree/sweep.ts";
import { exchangeIntegrals, exchangeOrder } from "../dmrg/guess.ts";
import { type NetworkProblem, networkProblem } from "../dmrg/problem.ts";
import type { Progress } from "../dmrg/progress.ts";
import { growingDimensions } from "../dmrg/schedule.ts";
import { roughMutualInformation } from "../dmrg/solver.ts";
import { networkCandidates } from "../dmrg/start.ts";
import { densitiesOf, type NetworkOutcome, NetworkStates } from "../dmrg/states.ts";
import { Sweeper } from "../dmrg/sweeper.ts";
import type { TreeOptions } from "./options.ts";

type TreeSettings = Omit<TreeOptions, "extrapolate">;

interface TreeProblem extends NetworkProblem<TreeState> {
  operatorWidth: number;
}

export interface TreeOutcome extends NetworkOutcome<TreeState> {
  problem: TreeProblem;
  shape: Arm;
}

async function shapeOf(
  settings: TreeSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  task: Task,
): Promise<Arm> {
  switch (settings.tree) {
    case "chain":
      return { orbitals: exchangeOrder(integrals) };
    case "exchange":
      return clusteredTree(exchangeIntegrals(integrals));
    case "mutual-information":
      return clusteredTree(
        await roughMutualInformation({ ...settings, excitedStates: "average" }, integrals, request, task),
      );
    default:
      return readTree(settings.tree);
  }
}

function freshProgress(
  shape: Arm,
  settings: TreeSettings,
  integrals: ActiveHamiltonian,
  request: StateRequest,
): Progress<TreeState> {
  const { tree, order } = treeOf(shape);
  const chain = new ElectronChain(integrals.irreps, settings.spin, order);
  const [dimension] = growingDimensions(settings.bondDimension);
  const candidates = networkCandidates(
    (charge, options) => randomTreeState({ symmetry: chain.symmetry, sites: chain.sites, tree, charge }, options),
    chain,
    integrals,
    request,
    // A branch's cost grows as the square of its charges, and a random state has twice as many as its dimension.
    { ...settings, dimension: Math.ceil(dimension / 2) },
  );
  return { chain, candidates, sweeps: [], lowestByIrrep: new Map() };
}

/** A tree's sweep passes each bond twice, so half as many serve while the bond dimension grows. */
function forTree(stage: Stage): Stage {
  return stage.leastNoise === undefined ? stage : { ...stage, mostSweeps: Math.ceil(stage.mostSweeps / 2) };
}

function treeProblem(
  shape: Arm,
  chain: ElectronChain,
  integrals: ActiveHamiltonian,
  request: StateRequest,
): TreeProblem {
  return networkProblem<TreeState, Pick<TreeProblem, "operatorWidth" | "lower">>(
    chain,
    integrals,
    request,
    (terms, screening) => {
      const operator = buildTreeOperator(treeOf(shape).tree, terms, screening);
      return {
        operatorWidth: Math.max(...operator.widths),
        lower: (start, stages, own, task) => lowerTreeEnergy(start, stages.map(forTree), { ...own, operator }, task),
      };
    },
  );
}

export function treeSolver(settings: TreeSettings): ActiveSpaceSolver {
  return {
    async solve(integrals, request, { tolerance }, task): Promise<ActiveStates> {
      const shape = await shapeOf(settings, integrals, request, task);
      const progress = freshProgress(shape, settings, integrals, request);
      const problem = treeProblem(shape, progress.chain, integrals, request);
      const sweeper = new Sweeper(problem, progress, { ...settings, residual: tolerance }, task);
      const outcome: TreeOutcome = { ...(await sweeper.solve(request.count, false)), problem, shape };
      return new NetworkStates(outcome, await densitiesOf(outcome, task.quiet()));
    },
  };
}
