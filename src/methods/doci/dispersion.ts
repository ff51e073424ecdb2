/**
 * Excited states without a wave function (Alcoba et al., J. Chem. Phys. 154, 224104, 2021). The dispersion operator
 * (H - λ)² has a zero expectation value only in an eigenstate of energy λ, and 4-positivity bounds that value from below.
 */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import type { PairHamiltonian } from "../../manybody/pairs/hamiltonian.ts";
import { PairSpace } from "../../manybody/pairs/space.ts";
import type { PairState } from "../../manybody/pairs/states.ts";
import { binomial } from "../../math/combinatorics.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { columnOf, combine } from "../../math/matrix.ts";
import { type Affine, affine, valueAt } from "../../math/semidefinite/problem.ts";
import { errorOf } from "../../math/semidefinite/solution.ts";
import { norm, range, smallestIndices } from "../../math/vector.ts";
import { type Moments, product } from "./moments.ts";
import type { BoundOptions } from "./options.ts";
import type { PairProgram } from "./program.ts";
import type { DispersionResult } from "./result.ts";
import { aim, enclosure, findZeros, flatStretches, type Sample } from "./zeros.ts";

/** On f in units of the spectrum's variance. */
const TOLERANCE = 1e-10;
/** With a gap this wide, any f would pass for a zero. */
const USELESS_ERROR = 1e-3;
const SCAN_MARGIN = 0.15;
const SAME_LEVEL = 1e-9;

/** ⟨H⟩ and ⟨H²⟩ of (H - shift) / unit, which has zero mean and unit variance over all paired states. */
export function standardisedPowers(
  moments: Moments,
  hamiltonian: PairHamiltonian,
): { first: Affine; second: Affine; shift: number; unit: number } {
  const shift = valueAt(moments.expectation(moments.terms(hamiltonian)), moments.centre);
  const terms = moments.terms({ ...hamiltonian, constant: hamiltonian.constant - shift });
  const square = moments.expectation(
    terms.flatMap(([a, left]) => terms.map(([b, right]) => [a * b, product(left, right)] as const)),
  );
  const variance = valueAt(square, moments.centre);
  const unit = variance > 1e-20 ? Math.sqrt(variance) : 1;
  return { first: affine([1 / unit, moments.expectation(terms)]), second: affine([unit ** -2, square]), shift, unit };
}

/** The lowest `count` distinct levels, or fewer if f cannot resolve them. `groundBound` lies below them all. */
export async function dispersionStates(
  program: PairProgram,
  hamiltonian: PairHamiltonian,
  { count, groundBound }: { count: number; groundBound: number },
  { lambdaFrom, lambdaTo, lambdaPoints }: BoundOptions,
  task: Task,
): Promise<{ states: PairState[]; dispersion: DispersionResult }> {
  const { moments } = program;
  const { first, second, shift, unit } = standardisedPowers(moments, hamiltonian);
  const [toEnergy, toStandard] = [
    (x: number): number => shift + unit * x,
    (energy: number): number => (energy - shift) / unit,
  ];
  const stretchOf = ([start, end]: [number, number]): [number, number] => [toEnergy(start), toEnergy(end)];
  let iteration = 0;
  const sample = async (lambda: number): Promise<Sample & { x: Float64Array }> => {
    const objective = affine(second, [-2 * lambda, first], lambda ** 2);
    const solution = await program.minimise(objective, task.quiet(), TOLERANCE);
    if (!(errorOf(solution) < USELESS_ERROR)) {
      throw new ResolventError(
        `f(λ) could not be found at ${toEnergy(lambda).toFixed(6)}: the solver ended as ${solution.status} after ${solution.iterations} iterations. Raise maxIterations, or ask for fewer states.`,
      );
    }
    const { x, dual } = solution;
    const mean = valueAt(first, x);
    const variance = valueAt(second, x) - mean ** 2;
    await task.iteration({
      iteration: ++iteration,
      energy: toEnergy(mean),
      residual: Math.abs(variance) * unit ** 2,
      tolerance: 0,
    });
    return { lambda, value: dual, mean, variance, x };
  };
  const bottom = toStandard(groundBound);
  const { zeros, samples } = await findZeros(
    sample,
    [bottom, Math.sqrt(binomial(moments.orbitals, moments.pairs))],
    count,
  );

  const from = lambdaFrom === undefined ? bottom - SCAN_MARGIN : toStandard(lambdaFrom);
  const to = lambdaTo === undefined ? Math.max(from, zeros.at(-1)?.mean ?? bottom) + SCAN_MARGIN : toStandard(lambdaTo);
  for (const point of range(0, lambdaPoints))
    samples.push(await sample(from + ((to - from) * point) / Math.max(1, lambdaPoints - 1)));
  return {
    states: zeros.map((zero) => ({ energy: toEnergy(aim(zero)), ...moments.densitiesAt(zero.x) })),
    dispersion: {
      samples: samples
        .toSorted((left, right) => left.lambda - right.lambda)
        .map(({ lambda, value, mean }) => ({
          lambda: toEnergy(lambda),
          value: Math.max(0, value) * unit ** 2,
          energy: toEnergy(mean),
        })),
      enclosures: zeros.map((zero) => stretchOf(enclosure(samples, aim(zero)))),
      unresolved: flatStretches(samples).map(stretchOf),
    },
  };
}

/** The whole exact spectrum, and each state's errors against the nearest level of it. `missed` is a level below them that none matches. */
export async function compareWithExact(
  hamiltonian: PairHamiltonian,
  pairs: number,
  states: readonly PairState[],
  task: Task,
): Promise<{ levels: number[]; errors: DispersionResult["errors"]; missed?: number }> {
  const space = new PairSpace(hamiltonian.pairing.rows, pairs);
  const { values, vectors } = symmetricEigen(
    space.denseHamiltonian(hamiltonian, space.diagonal(hamiltonian), range(0, space.size)),
  );
  const levels = Array.from(values, (value) => value + hamiltonian.constant);
  const errors: DispersionResult["errors"] = [];
  for (const state of states) {
    const [nearest] = smallestIndices(
      levels.map((level) => Math.abs(level - state.energy)),
      1,
    );
    const degeneracy = levels.filter((level) => Math.abs(level - levels[nearest]) < SAME_LEVEL).length;
    const vector = columnOf(vectors, nearest);
    const exact = await space.densities(vector, vector, task);
    const rms = (key: keyof typeof exact): number =>
      norm(combine([1, state[key]], [-1, exact[key]]).data) / space.orbitals;
    errors.push({
      exact: levels[nearest],
      degeneracy,
      ...(degeneracy === 1 && { transfer: rms("transfer"), correlation: rms("correlation") }),
    });
  }
  const isFound = (level: number): boolean => errors.some(({ exact }) => Math.abs(exact - level) < SAME_LEVEL);
  return { levels, errors, missed: levels.find((level) => level < errors[errors.length - 1].exact && !isFound(level)) };
}
