/** A problem made ready for the solvers. It is plain data, and serves any number of objectives. */
import type { CompressedRows } from "../../compute/scope.ts";
import { range, sum } from "../vector.ts";
import { Accumulator, eliminate } from "./elimination.ts";
import { removeNullSpace } from "./null-spaces.ts";
import { type Affine, type AffineBlock, type Problem, valueAt } from "./problem.ts";

export interface Program {
  /** The problem's variables in the solvers' order. The first `free` are independent, and determine the rest. */
  variables: number[];
  free: number;
  /** A point that meets the equalities, in the problem's order. Solvers work with steps from it. */
  origin: Float64Array;
  /** True if the origin is strictly feasible. */
  isCentred: boolean;
  /** False if the equalities contradict each other. */
  isConsistent: boolean;
  /** The step of each dependent variable from those of the free ones. */
  dependents: CompressedRows;
  orders: number[];
  weights: number[];
  /** Each element of the blocks' lower triangles: its value at the origin, and its step from those of all variables. */
  constants: Float64Array;
  elements: CompressedRows;
}

/** The linear parts of the functions, one a row. */
function compress(functions: readonly Affine[], position: Int32Array, columns: number): CompressedRows {
  const total = new Accumulator(position.length);
  const most = sum(functions.map(({ variables }) => variables.length));
  const [starts, indices, values] = [
    new Int32Array(functions.length + 1),
    new Int32Array(most),
    new Float64Array(most),
  ];
  let count = 0;
  functions.forEach((row, index) => {
    const { variables, factors } = row.variables.length > 1 ? total.add(row).take() : row;
    for (let k = 0; k < variables.length; k++, count++) {
      indices[count] = position[variables[k]];
      values[count] = factors[k];
    }
    starts[index + 1] = count;
  });
  return { columns, starts, indices: indices.subarray(0, count), values: values.subarray(0, count) };
}

/**
 * Solves the equalities and removes null spaces. `centre` is a feasible point at which every block has its greatest rank,
 * such as the equal mixture of all allowed states: whatever is null there is kept null, and solvers start from it. Without
 * one, the problem should have an interior.
 */
export function prepare(problem: Problem, centre?: ArrayLike<number>): Program {
  const reduced = problem.blocks.map((block) => (centre ? removeNullSpace(block, centre) : { block, equalities: [] }));
  const blocks: AffineBlock[] = reduced.map(({ block }) => block).filter(({ order }) => order > 0);
  const equalities = [...problem.equalities, ...reduced.flatMap((part) => part.equalities)];
  if (centre && equalities.some((equality) => !(Math.abs(valueAt(equality, centre)) < 1e-7))) {
    throw new Error("The centre of a semidefinite program must be feasible.");
  }
  const solution = eliminate(equalities, problem.variables);
  const solved = solution ?? new Map<number, Affine>();
  const free = range(0, problem.variables).filter((variable) => !solved.has(variable));
  const variables = [...free, ...solved.keys()];
  const position = new Int32Array(problem.variables);
  variables.forEach((variable, index) => (position[variable] = index));
  const origin = centre ? Float64Array.from(centre) : new Float64Array(problem.variables);
  for (const [variable, value] of solved) origin[variable] = valueAt(value, origin);
  const elements = blocks.flatMap((block) => block.elements);
  return {
    variables,
    free: free.length,
    origin,
    isCentred: centre !== undefined,
    isConsistent: solution !== undefined,
    dependents: compress([...solved.values()], position, free.length),
    orders: blocks.map(({ order }) => order),
    weights: blocks.map(({ weight }) => weight),
    constants: new Float64Array(elements.length).map((_, index) => valueAt(elements[index], origin)),
    elements: compress(elements, position, problem.variables),
  };
}

/** Calls `visit` for each element of the blocks' lower triangles, in order. `first` counts the rows of the blocks before. */
export function forEachElement(
  { orders }: Program,
  visit: (element: number, block: number, row: number, column: number, first: number) => void,
): void {
  for (let block = 0, element = 0, first = 0; block < orders.length; first += orders[block++]) {
    for (let row = 0; row < orders[block]; row++) {
      for (let column = 0; column <= row; column++) visit(element++, block, row, column, first);
    }
  }
}

/** For each row, its block's weight. */
export function rowWeights({ orders, weights }: Program): Float64Array {
  return Float64Array.from(orders.flatMap((order, block) => new Array<number>(order).fill(weights[block])));
}
