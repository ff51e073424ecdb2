/** On a real network each complex state appears twice, as ψ and as i ψ. This keeps one of each. */
import type { Task } from "../../compute/task.ts";
import { Environment } from "../../manybody/networks/environment.ts";
import { buildMpo } from "../../manybody/networks/mpo.ts";
import { type Mps, windowOf } from "../../manybody/networks/mps.ts";
import { type Factor, OperatorStrings, OperatorSum } from "../../manybody/networks/strings.ts";
import { applied, identity, type Matrix, rowOf, stackRows, transpose } from "../../math/matrix.ts";
import { addScaled, dot, norm, range, scale } from "../../math/vector.ts";

/** A root with less than this of its length left is one that has been taken already. */
const LEAST_NEW = 0.4;

/** The matrix of the imaginary unit between the roots. */
async function unitAmongRoots(state: Mps, unit: Factor, vectors: Float64Array[], task: Task): Promise<Matrix> {
  const mpo = buildMpo(new OperatorSum(new OperatorStrings(state.sites)).add(1, [unit]));
  using environment = new Environment(mpo, task.forExactWork());
  await environment.start({ bra: state, ket: state });
  const window = windowOf(state, 1);
  using operator = environment.operatorOn({ bra: window, ket: window }, state, "exact");
  const columns: number[][] = [];
  for (const vector of vectors) {
    const image = await operator.apply(vector);
    columns.push(vectors.map((other) => dot(other, image)));
  }
  return transpose(stackRows(columns));
}

/** Single states that are orthogonal as complex ones. `state` has its centre on the first site, and its roots these energies. */
export async function complexRoots(
  state: Mps,
  energies: number[],
  unit: Factor,
  task: Task,
): Promise<{ state: Mps; energy: number }[]> {
  const { layout } = windowOf(state, 1);
  const vectors = state.roots.map((root) => layout.flatten(root));
  const timesUnit = await unitAmongRoots(state, unit, vectors, task);
  const taken: Float64Array[] = [];
  const takeRest = (vector: Float64Array): Float64Array | undefined => {
    for (const other of taken) addScaled(vector, -dot(other, vector), other);
    if (norm(vector) < LEAST_NEW) return undefined;
    taken.push(scale(vector, 1 / norm(vector)));
    return vector;
  };
  return range(0, vectors.length).flatMap((root) => {
    const weights = takeRest(rowOf(identity(vectors.length), root));
    if (!weights) return [];
    takeRest(applied(timesUnit, weights));
    const combined = applied(transpose(stackRows(vectors)), weights);
    const energy = dot(
      energies,
      weights.map((weight) => weight ** 2),
    );
    return [{ state: { ...state, roots: [layout.blocksOf(combined)] }, energy }];
  });
}
