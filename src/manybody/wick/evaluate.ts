/** Runs terms as einsum contractions, which choose their own order. */
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { Tensor } from "../../compute/tensor.ts";
import { type Factor, type Index, spaceOf, type Term } from "./terms.ts";

/** A tensor too large to hold at once, made a range of its first index at a time. */
export interface TensorInParts {
  ranges: readonly (readonly [number, number])[];
  part(scope: Scope, range: number): Tensor;
}

/** Supplies one block of a tensor. `spaces` has a letter for each index, as in "cvcv". Parts are shared if it repeats the same object. */
export type Operands = (name: string, spaces: string) => Tensor | TensorInParts;

/** A term, and the tensor over its free indices that it is added to. */
export type Assignment = readonly [Tensor, Term];

const LETTERS = "abcdefghijklmnopqrstuvwxyz";

const isInParts = (tensor: Tensor | TensorInParts): tensor is TensorInParts => !(tensor instanceof Tensor);

export function blockOf({ tensor, indices }: Factor): [string, string] {
  return [tensor.name, indices.map(spaceOf).join("")];
}

function addTerm(scope: Scope, target: Tensor, { coefficient, factors, free }: Term, tensors: Tensor[]): void {
  if (target.size === 0 || tensors.some(({ size }) => size === 0)) return;
  const distinct = [...new Set(free)];
  const extentOf = (index: Index): number => target.shape[free.indexOf(index)];
  const strides = distinct.map((index) =>
    target.strides.reduce((total, stride, axis) => (free[axis] === index ? total + stride : total), 0),
  );
  const diagonal = new Tensor(target.storage, distinct.map(extentOf), strides, target.offset);
  const inputs = factors.map(({ indices }) => indices);
  const unseen = distinct.filter((index) => !inputs.flat().includes(index));
  using work = scope.child();
  if (unseen.length > 0)
    [tensors[inputs.length], inputs[inputs.length]] = [work.filled(unseen.map(extentOf), 1), unseen];
  const all = [...new Set(inputs.flat())];
  const spell = (indices: readonly Index[]): string => indices.map((index) => LETTERS[all.indexOf(index)]).join("");
  work.addEinsum(diagonal, coefficient, `${inputs.map(spell).join()}->${spell(distinct)}`, ...tensors);
}

/** Adds each term to its target. A term may hold one tensor that comes in parts, each of which is made only once. */
export async function addTerms(
  scope: Scope,
  assignments: readonly Assignment[],
  operands: Operands,
  task: Task,
): Promise<void> {
  const deferred = new Map<TensorInParts, Assignment[]>();
  const operandsOf = ({ factors }: Term): ReturnType<Operands>[] =>
    factors.map((factor) => operands(...blockOf(factor)));
  for (const [target, term] of assignments) {
    const tensors = operandsOf(term);
    const large = tensors.find(isInParts);
    if (large) deferred.set(large, [...(deferred.get(large) ?? []), [target, term]]);
    else addTerm(scope, target, term, tensors as Tensor[]);
    await task.checkpoint();
  }
  for (const [large, waiting] of deferred) {
    for (const [place, [start, end]] of large.ranges.entries()) {
      using work = scope.child();
      const part = large.part(work, place);
      for (const [target, term] of waiting) {
        const tensors = operandsOf(term);
        const [cut] = term.factors[tensors.findIndex(isInParts)].indices;
        const narrow = (whole: Tensor, indices: readonly Index[]): Tensor =>
          indices.reduce((view, index, axis) => (index === cut ? view.slice(axis, start, end) : view), whole);
        const narrowed = tensors.map((tensor, k) =>
          tensor instanceof Tensor ? narrow(tensor, term.factors[k].indices) : part,
        );
        addTerm(work, narrow(target, term.free), term, narrowed);
      }
      await task.checkpoint();
    }
  }
}
