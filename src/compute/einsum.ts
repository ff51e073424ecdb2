/**
 * Turns contractions into matrix products. An operand is copied only if its indices cannot be read as a batch, a row
 * and a column with one stride each, and a result is written straight to its target when that has the right layout.
 */
import { planEinsum } from "./einsum-plan.ts";
import { multiplyBatches } from "./matrix-product.ts";
import type { Scope } from "./scope.ts";
import { sizeOf, Tensor } from "./tensor.ts";

/** A tensor with one distinct letter an axis. */
interface Labelled {
  tensor: Tensor;
  indices: string;
}

/** Where a result goes: it replaces the target's contents, or is added to them. */
interface Destination extends Labelled {
  factor: number;
  accumulate: boolean;
}

type Extents = Record<string, number>;

const only = (indices: string, test: (index: string) => boolean): string => [...indices].filter(test).join("");
const shapeOf = (indices: string, extents: Extents): number[] => [...indices].map((index) => extents[index]);

/** A view with the given axes. A letter that stood twice takes the diagonal; one that was absent is broadcast. */
function arrange({ tensor, indices }: Labelled, order: string, extents: Extents): Tensor {
  const strides = [...order].map((wanted) =>
    tensor.strides.reduce((sum, stride, axis) => (indices[axis] === wanted ? sum + stride : sum), 0),
  );
  return new Tensor(tensor.storage, shapeOf(order, extents), strides, tensor.offset);
}

/** A view with one axis for each group of indices, if the strides allow it. */
function fuse({ tensor, indices }: Labelled, groups: string[], extents: Extents): Tensor | undefined {
  const strides: number[] = [];
  for (const group of groups) {
    const axes = [...group].filter((index) => extents[index] !== 1).map((index) => indices.indexOf(index));
    const nests = (axis: number, at: number): boolean =>
      at === 0 || tensor.strides[axes[at - 1]] === tensor.strides[axis] * tensor.shape[axis];
    if (!axes.every(nests)) return undefined;
    strides.push(axes.length > 0 ? tensor.strides[axes[axes.length - 1]] : 1);
  }
  const shape = groups.map((group) => sizeOf(shapeOf(group, extents)));
  return new Tensor(tensor.storage, shape, strides, tensor.offset);
}

function fuseOrCopy(scope: Scope, operand: Labelled, groups: string[], extents: Extents): Tensor {
  const shape = groups.map((group) => sizeOf(shapeOf(group, extents)));
  return fuse(operand, groups, extents) ?? scope.copy(arrange(operand, groups.join(""), extents)).reshape(shape);
}

/** The letters from the slowest axis to the fastest. */
function memoryOrder({ tensor, indices }: Labelled): string {
  const stride = (index: string): number => tensor.strides[indices.indexOf(index)];
  return [...indices].sort((left, right) => stride(right) - stride(left)).join("");
}

function deliver(scope: Scope, result: Labelled, destination: Destination, extents: Extents): void {
  const source = arrange(result, destination.indices, extents);
  if (destination.accumulate) scope.add(destination.tensor, source, destination.factor);
  else scope.assign(destination.tensor, source, destination.factor);
}

function newDestination(scope: Scope, indices: string, extents: Extents): Destination {
  return { tensor: scope.empty(shapeOf(indices, extents)), indices, factor: 1, accumulate: false };
}

/** Contracts two operands over their common indices that are not kept. */
function contractPair(
  scope: Scope,
  pair: [Labelled, Labelled],
  kept: string,
  extents: Extents,
  destination?: Destination,
): Labelled {
  // The operand that holds the result's fastest index must supply the columns.
  const fastest = destination && only(memoryOrder(destination), (index) => extents[index] > 1).at(-1);
  const [left, right] = fastest && !pair[1].indices.includes(fastest) ? [pair[1], pair[0]] : pair;
  const inBoth = (index: string): boolean => left.indices.includes(index) && right.indices.includes(index);
  const larger = memoryOrder(left.tensor.size >= right.tensor.size ? left : right);
  const summed = only(larger, (index) => !kept.includes(index));
  const batch = only(larger, (index) => inBoth(index) && kept.includes(index));
  const rows = only(memoryOrder(left), (index) => !inBoth(index));
  const columns = only(memoryOrder(right), (index) => !inBoth(index));

  if (summed === "") {
    const product = destination ?? newDestination(scope, batch + rows + columns, extents);
    const [a, b] = [left, right].map((operand) => arrange(operand, product.indices, extents));
    const keep = product.accumulate ? 1 : 0;
    scope.elementwise({ apply: "multiply", out: product.tensor, a, b, keep, factor: product.factor });
    return product;
  }

  const groups = [batch, rows, columns];
  const direct = destination && fuse(destination, groups, extents);
  const product =
    direct?.strides[2] === 1 && destination ? destination : newDestination(scope, groups.join(""), extents);
  {
    using copies = scope.child();
    const a = fuseOrCopy(copies, left, [batch, rows, summed], extents);
    const b = fuseOrCopy(copies, right, [batch, summed, columns], extents);
    multiplyBatches(copies, a, b, fuse(product, groups, extents) as Tensor, product.factor, product.accumulate);
  }
  if (destination && product !== destination) deliver(scope, product, destination, extents);
  return product;
}

/** Takes diagonals, and sums over the indices that nothing else needs. */
function simplify(scope: Scope, operand: Labelled, needed: string, extents: Extents): Labelled {
  const indices = [...new Set(operand.indices)].join("");
  const distinct = { tensor: arrange(operand, indices, extents), indices };
  const summed = only(indices, (index) => !needed.includes(index));
  if (summed === "") return distinct;
  const ones = { tensor: scope.filled(shapeOf(summed, extents), 1), indices: summed };
  return contractPair(scope, [distinct, ones], needed, extents);
}

export function einsum(
  owner: Scope,
  subscripts: string,
  operands: Tensor[],
  addTo?: { target: Tensor; factor: number },
): Tensor {
  const shapes = operands.map((operand) => operand.shape);
  const { inputs, output, extents, steps } = planEinsum(subscripts, shapes);
  const destination: Destination = addTo
    ? { tensor: addTo.target, indices: output, factor: addTo.factor, accumulate: true }
    : newDestination(owner, output, extents);
  if (destination.tensor.shape.join() !== shapeOf(output, extents).join()) {
    throw new Error(
      `The result of "${subscripts}" does not fit a target of shape [${destination.tensor.shape.join()}].`,
    );
  }
  using scope = owner.child();
  const values = operands.map((tensor, operand) => {
    const needed = inputs.filter((_, other) => other !== operand).join("") + output;
    return simplify(scope, { tensor, indices: inputs[operand] }, needed, extents);
  });
  if (steps.length === 0) deliver(scope, values[0], destination, extents);
  steps.forEach(({ left, right, kept }, step) => {
    const isLast = step === steps.length - 1;
    values.push(contractPair(scope, [values[left], values[right]], kept, extents, isLast ? destination : undefined));
  });
  return destination.tensor;
}
