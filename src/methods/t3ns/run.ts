import { countsByFile, readTree, writeTree } from "../../formats/tree.ts";
import { columnLeg, dimensionOf } from "../../manybody/networks/blocks.ts";
import { bondEntropies } from "../../manybody/networks/tree/measure.ts";
import { renumbered } from "../../manybody/networks/tree/shape.ts";
import { columnOf } from "../../math/matrix.ts";
import { ascendingOrder, range, sum } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { solveReference } from "../casscf/run.ts";
import { extrapolate } from "../dmrg/extrapolation.ts";
import { describeNetwork, inGroup, localised, openActiveSpace } from "../dmrg/run.ts";
import type { NetworkStates } from "../dmrg/states.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { treeCost } from "./cost.ts";
import { checkTreeSize, type TreeOptions } from "./options.ts";
import type { TreeNodeResult } from "./result.ts";
import { type TreeOutcome, treeSolver } from "./solver.ts";

function describeNodes({ roots, problem }: TreeOutcome, target: number): TreeNodeResult[] {
  const { state } = roots[target];
  const entropies = bondEntropies(state);
  return state.tree.map(({ site, neighbours: [, , parent] }, node) => {
    const leg = columnLeg(state.isometries[node]);
    const fullDimension = sum([...leg].map(([charge, size]) => size * state.symmetry.multiplicity(charge)));
    return {
      ...(site !== undefined && { orbital: problem.chain.order[site] + 1 }),
      ...(parent !== undefined && {
        bond: { parent, dimension: dimensionOf(leg), fullDimension, entropy: entropies[node] },
      }),
    };
  });
}

/** The job's tree, counted as the active orbitals are. Those of an FCIDUMP file are its basis functions, perhaps in another order. */
function inActiveOrder(tree: string, { system }: Calculation, { orbitals, inactive, active }: ActiveSpace): string {
  if (!countsByFile(tree) || system.atoms.length > 0) return tree;
  const places = range(inactive, inactive + active).map(
    (orbital) => ascendingOrder(columnOf(orbitals.coefficients, orbital).map((own) => -Math.abs(own)))[0],
  );
  return writeTree(renumbered(readTree(tree), ascendingOrder(places)));
}

export async function runTree(calculation: Calculation, options: TreeOptions): Promise<MethodOutput> {
  const { settings } = calculation;
  const { selection, chosen, isLocalised, group } = await openActiveSpace(calculation, options, (active, sizes) =>
    treeCost(active, sizes, settings, options),
  );
  checkTreeSize(options, chosen.active);
  const space = isLocalised ? await localised(calculation, chosen) : chosen;
  const { extrapolate: extrapolates, ...solving } = options;
  // An energy's error goes as the square of its residual. The solver's options are there to tell one step from another.
  const rules = { solving, tolerance: Math.sqrt(options.tolerance) / 30, maxIterations: options.maxSweeps };
  const method = {
    name: "T3NS",
    solver: treeSolver({ ...solving, tree: inActiveOrder(options.tree, calculation, space) }),
  };
  const { output, solution } = await solveReference(calculation, { ...selection, space }, method, rules);
  const { outcome } = solution.states as NetworkStates<TreeOutcome>;
  const [target, inputs] = [settings.states.target - 1, [settings, rules]];
  const network = await calculation.step("Entanglement", inputs, (task) =>
    describeNetwork(outcome, target, group.irreps, task),
  );
  const extrapolation =
    extrapolates && (await calculation.step("Extrapolation", inputs, (task) => extrapolate(outcome, target, task)));
  return {
    ...inGroup(output, group),
    tree: {
      ...network,
      sweeps: network.sweeps.map((own, index) => ({ ...own, seconds: outcome.sweeps[index].seconds })),
      shape: writeTree(outcome.shape),
      nodes: describeNodes(outcome, target),
      operatorWidth: outcome.problem.operatorWidth,
      ...(extrapolation && { extrapolation }),
    },
  };
}
