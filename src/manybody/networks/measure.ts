/** Matrix elements between two single states. With spin symmetry they are reduced ones. */
import { byRight, byTransposedLeft } from "../../compute/gemm-derivatives.ts";
import type { Task } from "../../compute/task.ts";
import { dot } from "../../math/vector.ts";
import { cleared, termDerivatives } from "./boundary.ts";
import { Environment, type Pair } from "./environment.ts";
import { buildMpo, type Mpo } from "./mpo.ts";
import { atStart, isAtEnd, type Mps, shifted, windowOf } from "./mps.ts";
import { planProduct } from "./products.ts";
import type { Site } from "./sites.ts";
import { OperatorStrings, OperatorSum } from "./strings.ts";

export function identityMpo(sites: readonly Site[]): Mpo {
  return buildMpo(new OperatorSum(new OperatorStrings(sites)).add(1, []));
}

export async function matrixElement(given: Pair<Mps>, mpo: Mpo, task: Task): Promise<number> {
  const states = { bra: atStart(given.bra), ket: atStart(given.ket) };
  using environment = new Environment(mpo, task.forExactWork());
  await environment.start(states);
  return await valueAtStart(environment, states);
}

/** The matrix element of an environment that has been started with these states. */
export async function valueAtStart(environment: Environment, states: Pair<Mps>): Promise<number> {
  const [bra, ket] = [windowOf(states.bra, 1), windowOf(states.ket, 1)];
  using operator = environment.operatorOn({ bra, ket }, states.bra, "exact");
  return dot(bra.layout.flatten(bra.roots[0]), await operator.apply(ket.layout.flatten(ket.roots[0])));
}

export function overlap(states: Pair<Mps>, task: Task): Promise<number> {
  return matrixElement(states, identityMpo(states.ket.sites), task);
}

/**
 * The matrix element of every string of a sum, by string, for the price of one sweep. Each coefficient stands at one
 * place in the MPO, so the derivative of the whole matrix element by that place is its string's.
 */
export async function measureStrings(given: Pair<Mps>, sum: OperatorSum, task: Task): Promise<Float64Array> {
  const mpo = buildMpo(sum.unweighted());
  const elements = new Float64Array(sum.strings.links.length);
  let states = { bra: atStart(given.bra), ket: atStart(given.ket) };
  using environment = new Environment(mpo, task.forExactWork());
  await environment.start(states);
  for (;;) {
    await task.checkpoint();
    const [{ position }, bra, ket] = [states.bra, windowOf(states.bra, 1), windowOf(states.ket, 1)];
    using operator = environment.operatorOn({ bra, ket }, states.bra, "exact");
    const [{ scope, facing }, transfer] = [operator, mpo.transfer(position, 1)];
    const [braVector, ketVector] = [bra, ket].map(({ layout, roots }) => scope.tensor(layout.flatten(roots[0])));
    const { batches, halfSize } = planProduct(scope, facing, { first: byRight, second: byTransposedLeft });
    const [halves, bySide] = [scope.empty([halfSize]), cleared(scope, facing.near.tensor.size, ketVector)];
    for (const { first, second } of batches) {
      scope.gemm(first, facing.far.tensor, braVector, halves);
      scope.gemm(second, ketVector, halves, bySide);
    }
    await termDerivatives(scope, environment.at(scope, position), transfer, bySide, elements);
    if (isAtEnd(states.bra)) return elements;
    states = { bra: shifted(states.bra), ket: shifted(states.ket) };
    await environment.extend(
      scope,
      facing.near,
      { bra: states.bra.isometries[position], ket: states.ket.isometries[position] },
      position,
      1,
    );
  }
}
