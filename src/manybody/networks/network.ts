/** What is asked of a state in the same way, whether it lies on a chain or on a tree. */
import type { Task } from "../../compute/task.ts";
import { columnLeg, dimensionOf } from "./blocks.ts";
import type { Pair } from "./environment.ts";
import { measureStrings } from "./measure.ts";
import { bondDimensions, type Mps } from "./mps.ts";
import type { OperatorSum } from "./strings.ts";
import { measureTreeStrings } from "./tree/measure.ts";
import type { TreeState } from "./tree/state.ts";

export type NetworkState = Mps | TreeState;

/** The matrix element of every string of a sum, by string. Both states must be of one kind. */
export function stringElements(states: Pair<NetworkState>, sum: OperatorSum, task: Task): Promise<Float64Array> {
  return "tree" in states.ket
    ? measureTreeStrings(states as Pair<TreeState>, sum, task)
    : measureStrings(states as Pair<Mps>, sum, task);
}

/** Of a single normalised state. */
export async function expectationOf(state: NetworkState, sum: OperatorSum, task: Task): Promise<number> {
  const values = await stringElements({ bra: state, ket: state }, sum, task);
  return [...sum.coefficients].reduce((total, [string, coefficient]) => total + coefficient * values[string], 0);
}

/** The multiplets on each bond. */
export function bondsOf(state: NetworkState): number[] {
  if (!("tree" in state)) return bondDimensions(state);
  return state.isometries.filter((_, node) => node !== state.centre.node).map((own) => dimensionOf(columnLeg(own)));
}
