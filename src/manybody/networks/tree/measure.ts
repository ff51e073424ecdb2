/** What can be measured of single states on a tree. */
import type { Task } from "../../../compute/task.ts";
import { symmetricEigen } from "../../../math/eigen.ts";
import { transposeTimes } from "../../../math/matrix.ts";
import { sum } from "../../../math/vector.ts";
import { entropyOf } from "../truncation.ts";
import type { Pair } from "../environment.ts";
import type { OperatorSum } from "../strings.ts";
import { TreeEnvironment } from "./environment.ts";
import { buildTreeOperator } from "./operator.ts";
import { tour } from "./shape.ts";
import { facing, shifted, type TreeState } from "./state.ts";

/** The matrix element of every string of a sum, by string, as derivatives by the coefficients in one tour. */
export async function measureTreeStrings(
  given: Pair<TreeState>,
  terms: OperatorSum,
  task: Task,
): Promise<Float64Array> {
  const { tree } = given.ket;
  const elements = new Float64Array(terms.strings.links.length);
  using environment = new TreeEnvironment(buildTreeOperator(tree, terms.unweighted()), given, task.forExactWork());
  await environment.start(given);
  let states = given;
  const change = (changed: (state: TreeState) => TreeState): void => {
    const ket = changed(states.ket);
    states = { bra: states.bra === states.ket ? ket : changed(states.bra), ket };
  };
  const measureCentre = async (): Promise<void> => {
    using scope = environment.task.scope();
    const operator = environment.operatorAt(scope, states.ket.centre);
    const [bra, ket] = [
      operator.bra.layout.flatten(states.bra.roots[0]),
      operator.ket.layout.flatten(states.ket.roots[0]),
    ];
    await operator.measure(bra, ket, elements);
  };
  await measureCentre();
  const steps = tour(tree);
  // The way back from the last leaf measures nothing.
  for (const step of steps.slice(0, steps.findLastIndex(({ port }) => port !== 2) + 1)) {
    await task.checkpoint();
    change((state) => shifted(facing(state, step.port)));
    environment.extend(step, { bra: states.bra.isometries[step.node], ket: states.ket.isometries[step.node] });
    if (step.port !== 2) await measureCentre();
  }
  return elements;
}

/** By node: the entropy of all that hangs from it. With spin symmetry it is that of a singlet with the spare block. */
export function bondEntropies(start: TreeState): number[] {
  const entropies = start.tree.map(() => 0);
  let state = start;
  for (const { node, port } of tour(start.tree)) {
    state = facing(state, port);
    for (const [charge, block] of port === 2 ? state.roots[0] : []) {
      const { values } = symmetricEigen(transposeTimes(block, block));
      entropies[node] += sum(values.map((weight) => entropyOf(weight, state.symmetry.multiplicity(charge))));
    }
    state = shifted(state);
  }
  return entropies;
}
