import type { Task } from "../../compute/task.ts";
import { combine } from "../../math/matrix.ts";
import { mapBlocks } from "./blocks.ts";
import { Environment } from "./environment.ts";
import { nearestToSum } from "./local-solvers.ts";
import { identityMpo } from "./measure.ts";
import type { Mpo } from "./mpo.ts";
import { atStart, bondDimensions, type Mps } from "./mps.ts";
import { sweep } from "./sweep.ts";
import type { TruncationRule } from "./truncation.ts";

export interface FitTerm {
  coefficient: number;
  mpo: Mpo;
  state: Mps;
}

const NOISES = [1e-4, 1e-4, 1e-6, 1e-8];
const MOST_SWEEPS = 20;

/**
 * The state nearest to a sum of operators on states, improved from `guess`, which must have its charge. With identity
 * operators this adds states or compresses one. The result is not normalised.
 */
export async function fit(
  terms: readonly FitTerm[],
  guess: Mps,
  rule: TruncationRule & { tolerance?: number; noises?: readonly number[] },
  task: Task,
): Promise<{ state: Mps; squaredNorm: number }> {
  const links = terms.map(({ mpo, state }) => ({ environment: new Environment(mpo, task), ket: atStart(state) }));
  const { noises = NOISES } = rule;
  const solve = nearestToSum(terms.map(({ coefficient }) => coefficient));
  try {
    let state = atStart(guess);
    for (const { environment, ket } of links) await environment.start({ bra: state, ket });
    for (let done = 0, last = 0, isDone = false; !isDone; done++) {
      const outcome = await sweep(state, links, { ...rule, solve, width: 2, noise: noises[done] }, task);
      const [value] = outcome.leastValues;
      isDone =
        done >= MOST_SWEEPS || (done >= noises.length && Math.abs(value - last) <= (rule.tolerance ?? 1e-10) * -value);
      [state, last] = [outcome.state, value];
    }
    const final = await sweep(state, links, { ...rule, solve, width: 1 }, task);
    return { state: final.state, squaredNorm: -final.lastValues[0] };
  } finally {
    for (const { environment } of links) environment[Symbol.dispose]();
  }
}

/**
 * The normalised state of a smaller bond dimension that overlaps most with a given one. The dimension is halved at most
 * from one fit to the next. Unlike sweeps that lower the energy, this cannot turn an excited state into a lower one.
 */
export async function compress(given: Mps, dimension: number, task: Task): Promise<Mps> {
  const terms = [{ coefficient: 1, mpo: identityMpo(given.sites), state: given }];
  let state = given;
  for (let kept = Math.max(...bondDimensions(given)); kept > dimension;) {
    kept = Math.max(dimension, Math.ceil(kept / 2));
    const found = await fit(terms, state, { dimension: kept, tolerance: kept > dimension ? 1e-5 : 1e-9 }, task);
    const root = mapBlocks(found.state.roots[0], (block) => combine([found.squaredNorm ** -0.5, block]));
    state = { ...found.state, roots: [root] };
  }
  return state;
}
