/** One level near a given energy, and how good a level is (Baiardi, Kelemen and Reiher, J. Chem. Theory Comput. 18, 415, 2022). */
import { inLockstep, type Replay } from "../../compute/cpu/lockstep.ts";
import type { Task } from "../../compute/task.ts";
import { complex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { gmres } from "../../math/krylov.ts";
import { columnOf, rowOf, tabulate } from "../../math/matrix.ts";
import { addScaled, dot, linearCombination, norm, scale, smallestIndices } from "../../math/vector.ts";
import { normalised, normOf } from "./combinations.ts";
import { Environment } from "./environment.ts";
import { nearestToSum } from "./local-solvers.ts";
import { identityMpo, matrixElement, overlap } from "./measure.ts";
import type { Mpo } from "./mpo.ts";
import { atStart, bondDimensions, type Mps } from "./mps.ts";
import { applyResolvent, EXPANSION, type LinearRule, RecordedProduct, shiftedOperator } from "./resolvent.ts";
import { sweep, type SweepRule } from "./sweep.ts";

export interface TargetRule extends LinearRule {
  mostIterations: number;
  /** On the change of each level from one iteration to the next (eq. 25). */
  tolerance: number;
}

export interface LevelStep {
  energies: number[];
  change: number;
  tolerance: number;
}

export interface TargetRequest {
  mpo: Mpo;
  shift: number;
  guess: Mps;
  onIteration?(step: LevelStep): Promise<void>;
}

export interface Targeted {
  state: Mps;
  energy: number;
  /** From the shift. A mixture of levels on both sides of it does not seem nearer than they are. */
  distance: number;
  converged: boolean;
}

/** Between two levels equally far from the shift the energy stands still, while the state swings to and fro. */
const LEAST_FIDELITY = 1 - 1e-5;

/** DMRG[IP], algorithm 1: the level nearest to the shift among those that the guess overlaps with. */
export async function inverseIteration(request: TargetRequest, rule: TargetRule, given: Task): Promise<Targeted> {
  const [{ mpo, shift }, task] = [request, given.quiet({ cpuOnly: true })];
  const energyOf = (state: Mps): Promise<number> => matrixElement({ bra: state, ket: state }, mpo, task);
  const start = normalised(request.guess);
  let last = { state: start, energy: await energyOf(start), isGrown: false };
  for (let iteration = 1; ; iteration++) {
    const solve = (replay: Replay): Promise<Mps> => applyResolvent(mpo, complex(shift), last, rule, { replay, task });
    const [solution] = await inLockstep([solve], task);
    const [state, distance] = [normalised(solution), 1 / normOf(solution)];
    const [energy, fidelity] = [await energyOf(state), (await overlap({ bra: state, ket: last.state }, task)) ** 2];
    const change = Math.abs(energy - last.energy);
    await request.onIteration?.({ energies: [energy], change, tolerance: rule.tolerance });
    const converged = change <= rule.tolerance && fidelity >= LEAST_FIDELITY;
    if (converged || iteration >= rule.mostIterations) return { state, energy, distance, converged };
    last = { state, energy, isGrown: true };
  }
}

const HOMING_STEPS = 3;
const LEAST_LENGTH = 1e-8;

/**
 * Enlarges the window's state by (shift - H)⁻¹ on its residual, which brings in the roots near the shift. Of the Ritz vectors
 * it takes not the nearest to the shift but the most like the last.
 */
function homingSolver(shift: number, rule: LinearRule, replay: Replay): SweepRule["solve"] {
  return async ({ guesses: [guess], size, links: [{ operator }] }) => {
    using product = new RecordedProduct(operator, 1, replay);
    const shifted = shiftedOperator(product, await operator.diagonal(), complex(shift));
    const [basis, images] = [[] as Float64Array[], [] as Float64Array[]];
    for (let next: Float64Array = guess.slice(); ;) {
      basis.push(scale(next, 1 / norm(next)));
      images.push(new Float64Array(size));
      await product.apply(next, images[images.length - 1]);
      const ritz = symmetricEigen(tabulate(basis.length, basis.length, (i, j) => dot(basis[i], images[j])));
      const [root] = smallestIndices(
        rowOf(ritz.vectors, 0).map((share) => -Math.abs(share)),
        1,
      );
      const [vector, image] = [basis, images].map((all) => linearCombination(columnOf(ritz.vectors, root), all));
      const found = { vectors: [vector], values: [ritz.values[root]] };
      if (basis.length > HOMING_STEPS) return found;
      const options = { tolerance: LEAST_LENGTH, reduction: rule.localReduction, mostIterations: rule.localSteps };
      next = (await gmres({ ...shifted, right: addScaled(image, -found.values[0], vector) }, options)).solution;
      for (const known of [...basis, ...basis]) addScaled(next, -dot(known, next), known);
      if (norm(next) < LEAST_LENGTH) return found;
    }
  };
}

/** DMRG[S&I] with root homing: sweeps that follow the guess's character among the levels near the shift. */
export async function shiftAndInvert(request: TargetRequest, rule: TargetRule, given: Task): Promise<Targeted> {
  const task = given.quiet({ cpuOnly: true });
  using environment = new Environment(request.mpo, task);
  const run = async (replay: Replay): Promise<Targeted> => {
    const solve = homingSolver(request.shift, rule, replay);
    let [state, last] = [normalised(request.guess), Infinity];
    await environment.start({ bra: state, ket: state });
    for (let done = 0; ; done++) {
      const outcome = await sweep(state, [{ environment }], { ...rule, solve, noise: EXPANSION.fresh[done] }, task);
      const [energy] = outcome.lastValues;
      const change = Math.abs(energy - last);
      [state, last] = [outcome.state, energy];
      if (done > 0) await request.onIteration?.({ energies: [energy], change, tolerance: rule.tolerance });
      const converged = done >= EXPANSION.fresh.length && change <= rule.tolerance;
      if (converged || done + 1 >= rule.mostIterations)
        return { state: normalised(state), energy, distance: Math.abs(energy - request.shift), converged };
    }
  };
  return (await inLockstep([run], task))[0];
}

/** By sweep. A state that the sweeps have converged has no residual within its own bases, so the first leans on the noise. */
const RESIDUAL_NOISES = [1, 1e-2, 0];
/** The residual lies mostly in what truncation left out, so its fit needs more room than the state. */
const RESIDUAL_ROOM = { factor: 2, least: 40 };

/**
 * √(⟨H²⟩ - ⟨H⟩²) of a normalised state, as the norm of (H - E) Ψ fitted at a larger bond dimension. That is a lower
 * bound, and costs far less than the square of an MPO.
 */
export async function standardDeviation(mpo: Mpo, given: Mps, task: Task): Promise<number> {
  const ket = atStart(given);
  const dimension = Math.max(RESIDUAL_ROOM.least, RESIDUAL_ROOM.factor * Math.max(1, ...bondDimensions(ket)));
  const solve = nearestToSum([1, -(await matrixElement({ bra: ket, ket }, mpo, task))]);
  using own = new Environment(mpo, task);
  using plain = new Environment(identityMpo(mpo.sites), task);
  const links = [own, plain].map((environment) => ({ environment, ket }));
  for (const { environment } of links) await environment.start({ bra: ket, ket });
  let [state, variance] = [ket, 0];
  for (const noise of RESIDUAL_NOISES) {
    const outcome = await sweep(state, links, { dimension, width: 1, solve, noise }, task);
    [state, variance] = [outcome.state, Math.max(variance, -outcome.leastValues[0])];
  }
  return Math.sqrt(variance);
}
