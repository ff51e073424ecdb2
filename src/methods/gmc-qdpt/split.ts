/**
 * The second order in two parts (Miyajima, Watanabe and Nakano, eq. 12). The internal one has the determinants of the
 * complete active space that the reference space lacks, and the external one all that lie beyond the complete space.
 */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { ResolventError } from "../../compute/errors.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { couplingRemnants, SpinorOperator } from "../../manybody/spinors/operator.ts";
import { distinctPair, withExcitations } from "../../manybody/spinors/space.ts";
import { binomial } from "../../math/combinatorics.ts";
import { pick, tabulate } from "../../math/matrix.ts";
import { concatenate, range } from "../../math/vector.ts";
import { addExternalPart } from "./diagrams.ts";
import { secondOrder } from "./second-order.ts";
import { energyOf, type SecondOrder, type SecondOrderProblem, Sums, zerothOrder } from "./sums.ts";
import { normalOrdered, type Picture } from "./vertices.ts";

/** Determinants times pairs of electrons. */
const MOST_ENTRIES = 2e7;

/** Without its constant. */
function activeHamiltonian(hamiltonian: SpinorActiveHamiltonian, core: number): SpinorActiveHamiltonian {
  const { one, two } = normalOrdered(hamiltonian, core);
  const active = range(core, one.re.columns);
  const pairs = active.flatMap((p) => active.map((q) => p * one.re.columns + q));
  return {
    constant: 0,
    one: { re: pick(one.re, active), im: pick(one.im, active) },
    two: { re: pick(two.re, pairs), im: pick(two.im, pairs) },
  };
}

async function addInternalPart(sums: Sums, problem: SecondOrderProblem, task: Task): Promise<void> {
  const { core, spinors } = problem.space;
  const determinants = problem.space.determinants.map((own) => own.slice(core).map((p) => p - core));
  const [space, electrons] = [{ spinors: spinors - core, core: 0, determinants }, determinants[0].length];
  if (determinants.length === binomial(space.spinors, electrons)) return;
  const reached = withExcitations(space, MOST_ENTRIES / distinctPair(0, electrons));
  if (!reached)
    throw new ResolventError(
      'The internal part has too many determinants. Choose a smaller space, or "form": "determinants".',
    );
  using operator = new SpinorOperator(activeHamiltonian(problem.hamiltonian, core), reached, couplingRemnants(reached));
  const outside = reached.determinants.slice(determinants.length);
  const images: Float64Array[] = [];
  for (const vector of problem.vectors) {
    images.push(operator.apply(concatenate([vector, new Float64Array(2 * outside.length)])).subarray(vector.length));
    await task.checkpoint();
  }
  const levels = problem.levels.map((own) => own.subarray(core));
  using scope = new Scope();
  const couplings = scope.matrix(
    tabulate(2 * images.length, outside.length, (row, k) => images[row >> 1][2 * k + (row & 1)]),
  );
  sums.add(
    "active",
    couplings.reshape([images.length, 2, outside.length]),
    zerothOrder({ space, vectors: problem.vectors, levels }),
    levels.map((own) => Float64Array.from(outside, (determinant) => energyOf(determinant, own))),
  );
}

export async function splitSecondOrder(
  problem: SecondOrderProblem,
  picture: Picture,
  screening: number,
  task: Task,
): Promise<SecondOrder> {
  using scope = new Scope();
  const sums = new Sums(scope, problem.vectors.length, problem.avoidance);
  await addInternalPart(sums, problem, task);
  await addExternalPart(sums, problem, picture, screening, task);
  if (!sums.hasSingularDiagram) return sums.finish();
  task.note("A diagram's denominator vanishes, so the second order was summed over determinants instead.");
  return await secondOrder(problem, task);
}
