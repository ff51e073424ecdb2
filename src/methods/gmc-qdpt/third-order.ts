/**
 * The third order, K[μ, ν] = ⟨μ|H R (V - E1[ν]) R H|ν⟩, by explicit determinants. Both resolvents R are those of ν, as van
 * Vleck's expansion has them. Eq. 4 of Miyajima, Watanabe and Nakano gives the first to μ, which differs off the diagonal.
 */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { couplingRemnants, SpinorOperator } from "../../manybody/spinors/operator.ts";
import { distinctPair, type SpinorSpace, withExcitations } from "../../manybody/spinors/space.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { timesImaginaryUnit } from "../../math/hermitian-eigen.ts";
import { tabulate } from "../../math/matrix.ts";
import { concatenate, dot } from "../../math/vector.ts";
import { energyOf, inverseOf, type SecondOrderProblem, zerothOrder } from "./sums.ts";

/** The second limit is on determinants times pairs of electrons. */
const [MOST_SPINORS, MOST_ENTRIES] = [64, 5e6];
const ADVICE = 'Freeze more with frozenCore, choose a smaller space or basis, or use "order": 2.';

/** The reference determinants and all that they couple to, among `spinors` correlated spinors. */
export function thirdOrderSpace(space: SpinorSpace, spinors: number): SpinorSpace {
  if (spinors > MOST_SPINORS)
    throw new ResolventError(
      `The third order can correlate ${MOST_SPINORS / 2} orbitals or pairs, and this job has ${spinors / 2}. ${ADVICE}`,
    );
  const electrons = space.determinants[0].length;
  const most = Math.floor(MOST_ENTRIES / distinctPair(0, electrons));
  const reached = withExcitations({ ...space, spinors }, most);
  if (reached) return reached;
  throw new ResolventError(
    `The third order can hold ${most} determinants of ${electrons} electrons, and this job has more. ${ADVICE}`,
  );
}

/** Here the Hamiltonian is that among all the spinors of `reached`. */
export async function thirdOrder(
  problem: SecondOrderProblem,
  reached: SpinorSpace,
  task: Task,
): Promise<ComplexMatrix> {
  const { hamiltonian, space, vectors, levels, avoidance } = problem;
  using operator = new SpinorOperator(hamiltonian, reached, couplingRemnants(reached));
  const [inside, zeroth] = [space.determinants.length, zerothOrder(problem)];
  const padding = new Float64Array(2 * (reached.determinants.length - inside));
  const [images, seconds]: Float64Array[][] = [[], []];
  for (const [state, vector] of vectors.entries()) {
    await task.fraction(state / vectors.length);
    const image = operator.apply(concatenate([vector, padding]));
    const energy = dot(vector, image.subarray(0, vector.length));
    const resolvent = reached.determinants.map((own, k) =>
      k < inside ? 0 : inverseOf(zeroth[state] - energyOf(own, levels[state]), avoidance),
    );
    const first = image.map((value, k) => resolvent[k >> 1] * value);
    // V - E1 is H - E + 1/R, which keeps the shifts that avoid intruders within the zeroth order.
    seconds.push(operator.apply(first).map((value, k) => resolvent[k >> 1] * (value - energy * first[k] + image[k])));
    images.push(image);
  }
  const [re, im] = [images, images.map(timesImaginaryUnit)].map((bras) =>
    tabulate(vectors.length, vectors.length, (m, n) => dot(bras[m], seconds[n])),
  );
  return { re, im };
}
