/**
 * FEAST for matrix product states (Baiardi, Kelemen and Reiher, J. Chem. Theory Comput. 18, 415, 2022, algorithm 2). A contour
 * integral of the resolvent filters each guess down to the levels in a window, and H is diagonalised among the outcomes.
 *
 * The number of levels is not known beforehand. A direction that the filter wipes out is dropped, so no spurious root lasts.
 * Once all others have settled, random probes are filtered too, until one of them brings no new level.
 */
import { inLockstep } from "../../compute/cpu/lockstep.ts";
import type { Task } from "../../compute/task.ts";
import { complex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import {
  applied,
  columnOf,
  inBasis,
  type Matrix,
  multiply,
  stackRows,
  tabulate,
  transpose,
} from "../../math/matrix.ts";
import { contourQuadrature } from "../../math/quadrature.ts";
import { addScaled, dot, linearCombination, norm, range, scale } from "../../math/vector.ts";
import { mixed, normalised, sumOf, type Summand } from "./combinations.ts";
import { identityMpo, matrixElement } from "./measure.ts";
import type { Mpo } from "./mpo.ts";
import type { Mps } from "./mps.ts";
import { applyResolvent, type Approximation } from "./resolvent.ts";
import { type LevelStep, standardDeviation, type TargetRule } from "./targeting.ts";

export interface FeastRule extends TargetRule {
  /** On the upper half of the circle. */
  points: number;
  /** How many random states the first search for further levels takes. With none, only the guesses are filtered. */
  probes: number;
}

export interface FeastRequest {
  mpo: Mpo;
  window: readonly [number, number];
  /** All of one charge. */
  guesses: readonly Mps[];
  /** Another random state of that charge, if it has any. */
  probe(): Mps | undefined;
  onIteration?(step: LevelStep): Promise<void>;
}

export interface RitzPair extends Approximation {
  /** What the last filtering left of it: at least a half for a level in the window, and little for a spurious one. */
  gain: number;
  isSettled: boolean;
}

export interface FeastOutcome {
  /** Ascending, with those that have settled just outside the window. */
  pairs: RitzPair[];
  converged: boolean;
  /** The linear systems that were solved. */
  systems: number;
}

/** A direction is dropped if less of it passes. A probe may hold only a little of a level that is still missing. */
const LEAST_GAIN = { guess: 0.03, probe: 1e-3 };
export const GAIN_OF_A_LEVEL = 0.4;
/** A root outside the window need only be known to this share of its distance, and one inside to this share of the radius at worst. */
const SHARE_OF_DISTANCE = 0.02;
/** In the operator's units. Truncation moves a level by about its variance, and not by the same in each iteration. */
const ENERGY_PER_VARIANCE = 0.1;
const SAME_STATE = 0.999;
const NEGLIGIBLE_COEFFICIENT = 1e-7;
const WARMING_STEPS = 2;

/** Orthonormal combinations of vectors with these overlaps: the directions of `members` that are longer than `least` beside `basis`. */
function furtherDirections(
  overlaps: Matrix,
  basis: readonly Float64Array[],
  members: readonly number[],
  least: number,
): Float64Array[] {
  if (members.length === 0) return [];
  const remainders = members.map((member) => {
    const [unit, row] = [new Float64Array(overlaps.rows).fill(1, member, member + 1), columnOf(overlaps, member)];
    return basis.reduce((rest, known) => addScaled(rest, -dot(known, row), known), unit);
  });
  const { values, vectors } = symmetricEigen(inBasis(overlaps, transpose(stackRows(remainders))));
  return [...values].flatMap((value, k) =>
    value > least ** 2 ? [scale(linearCombination(columnOf(vectors, k), remainders), value ** -0.5)] : [],
  );
}

class Feast {
  systems = 0;
  private readonly centre: number;
  private readonly radius: number;
  private readonly identity: Mpo;
  /** The sweeps of many systems run at once, so they report nothing. */
  private readonly worker: Task;

  constructor(
    private readonly request: FeastRequest,
    private readonly rule: FeastRule,
    private readonly task: Task,
  ) {
    const [low, high] = request.window;
    [this.centre, this.radius] = [(low + high) / 2, (high - low) / 2];
    this.identity = identityMpo(request.mpo.sites);
    this.worker = task.quiet({ cpuOnly: true });
  }

  /** How far an energy lies outside the window. Inside it is negative. */
  distance(energy: number): number {
    return Math.abs(energy - this.centre) - this.radius;
  }

  async started(given: Mps): Promise<RitzPair> {
    const state = normalised(given);
    const energy = await matrixElement({ bra: state, ket: state }, this.request.mpo, this.worker);
    return { state, energy, isGrown: false, gain: 0, isSettled: false };
  }

  /** A random state has almost nothing in the window. A few cheap Lorentzian filters bring that forward. */
  async probes(count: number): Promise<RitzPair[]> {
    const [{ request, rule, worker: task }, z] = [this, complex(this.centre, this.radius)];
    const states = range(0, count).flatMap(() => request.probe() ?? []);
    this.systems += WARMING_STEPS * states.length;
    return inLockstep(
      states.map((state) => async (replay) => {
        let probe = await this.started(state);
        for (let step = 0; step < WARMING_STEPS; step++)
          probe = await this.started(
            mixed(await applyResolvent(request.mpo, z, probe, rule, { replay, task }), [0, 1]),
          );
        return probe;
      }),
      task,
    );
  }

  /** Filters all that has not settled, and gives the Ritz pairs of those states and the settled ones together. */
  async iterate(pairs: readonly RitzPair[], probes: readonly RitzPair[]): Promise<RitzPair[]> {
    const [settled, open] = [true, false].map((wanted) => pairs.filter(({ isSettled }) => isSettled === wanted));
    const states = settled.map(({ state }) => state);
    for (const [index, source] of [...open, ...probes].entries())
      states.push(await this.filtered(source, (share) => (index + share) / (open.length + probes.length)));
    const overlaps = await this.matrixOf(this.identity, states);
    const probed = range(pairs.length, states.length);
    const basis: Float64Array[] = [];
    basis.push(...furtherDirections(overlaps, basis, range(0, settled.length), LEAST_GAIN.guess));
    basis.push(...furtherDirections(overlaps, basis, range(settled.length, pairs.length), LEAST_GAIN.guess));
    basis.push(...furtherDirections(overlaps, basis, probed, GAIN_OF_A_LEVEL));
    const next = basis.length > settled.length ? await this.ritzPairs({ states, overlaps, basis }, pairs) : settled;
    // A faint direction is mostly the solver's error, which would disturb the levels. It joins them if it passes again.
    for (const faint of furtherDirections(overlaps, basis, probed, LEAST_GAIN.probe))
      next.push({ ...(await this.started(await this.combined(faint, states))), gain: 1 / norm(faint) });
    return next;
  }

  /** The states start with those of `last` that have settled, and `basis` holds orthonormal combinations of them. */
  private async ritzPairs(
    { states, overlaps, basis }: { states: Mps[]; overlaps: Matrix; basis: Float64Array[] },
    last: readonly RitzPair[],
  ): Promise<RitzPair[]> {
    const [settled, directions] = [last.filter(({ isSettled }) => isSettled), transpose(stackRows(basis))];
    const { values, vectors } = symmetricEigen(inBasis(await this.matrixOf(this.request.mpo, states), directions));
    const combinations = multiply(directions, vectors);
    const [pairs, steps] = [[] as RitzPair[], [] as { change: number; tolerance: number }[]];
    for (const [root, energy] of values.entries()) {
      const coefficients = columnOf(combinations, root);
      const same = settled[applied(overlaps, coefficients).findIndex((overlap) => Math.abs(overlap) > SAME_STATE)];
      if (same && Math.abs(same.energy - energy) <= (await this.toleranceFor(same, Math.abs(same.energy - energy)))) {
        pairs.push(same);
        continue;
      }
      const pair = {
        state: await this.combined(coefficients, states),
        energy,
        gain: 1 / norm(coefficients),
        isGrown: true,
      };
      const change = Math.min(2 * this.radius, ...last.map((own) => Math.abs(own.energy - energy)));
      const [tolerance, isInside] = [await this.toleranceFor(pair, change), this.distance(energy) <= 0];
      if (isInside) steps.push({ change, tolerance });
      pairs.push({ ...pair, isSettled: change <= tolerance && (!isInside || pair.gain > GAIN_OF_A_LEVEL) });
    }
    const [worst] = steps.sort((a, b) => b.change / b.tolerance - a.change / a.tolerance);
    const energies = pairs.map(({ energy }) => energy).filter((energy) => this.distance(energy) <= 0);
    if (worst) await this.request.onIteration?.({ energies, ...worst });
    return pairs;
  }

  /** The variance is only worked out if it could excuse the change. */
  private async toleranceFor({ state, energy }: Approximation, change: number): Promise<number> {
    const plain = Math.max(this.rule.tolerance, SHARE_OF_DISTANCE * this.distance(energy));
    const most = SHARE_OF_DISTANCE * this.radius;
    if (change <= plain || change > most) return plain;
    const variance = (await standardDeviation(this.request.mpo, state, this.worker)) ** 2;
    return Math.max(plain, Math.min(most, ENERGY_PER_VARIANCE * variance));
  }

  /** Eq. 18. The lower half of the contour gives the complex conjugate of the upper. */
  private async filtered(source: RitzPair, progress: (share: number) => number): Promise<Mps> {
    const { request, rule, worker: task } = this;
    const nodes = contourQuadrature(request.window, rule.points);
    let done = 0;
    const parts = await inLockstep(
      nodes.map(({ z, weight }) => async (replay): Promise<Summand> => {
        const solution = await applyResolvent(request.mpo, z, source, rule, { replay, task });
        await this.task.fraction(progress(++done / nodes.length));
        return [1, mixed(solution, [weight.re, -weight.im])];
      }),
      task,
    );
    this.systems += nodes.length;
    return sumOf(parts, rule.dimension, task);
  }

  private async matrixOf(mpo: Mpo, states: readonly Mps[]): Promise<Matrix> {
    const lower = states.map((): number[] => []);
    for (const [row, bra] of states.entries())
      for (const ket of states.slice(0, row + 1)) lower[row].push(await matrixElement({ bra, ket }, mpo, this.worker));
    return tabulate(states.length, states.length, (row, column) => lower[row][column] ?? lower[column][row]);
  }

  private async combined(coefficients: Float64Array, states: readonly Mps[]): Promise<Mps> {
    const summands = states
      .map((state, k): Summand => [coefficients[k], state])
      .filter(([coefficient]) => Math.abs(coefficient) > NEGLIGIBLE_COEFFICIENT)
      .sort((a, b) => Math.abs(b[0]) - Math.abs(a[0]));
    return normalised(summands.length > 1 ? await sumOf(summands, this.rule.dimension, this.worker) : summands[0][1]);
  }
}

export async function feast(request: FeastRequest, rule: FeastRule, task: Task): Promise<FeastOutcome> {
  const solver = new Feast(request, rule, task);
  let pairs: RitzPair[] = [];
  for (const guess of request.guesses) pairs.push(await solver.started(guess));
  let [batch, levelsBeforeProbes, isFilled] = [rule.probes, -1, false];
  for (let iteration = 0; ; iteration++) {
    const levels = pairs.filter(({ energy }) => solver.distance(energy) <= 0).length;
    const areSettled = pairs.every(({ isSettled }) => isSettled);
    const needsProbes = rule.probes > 0 && (isFilled || (areSettled && levels > levelsBeforeProbes));
    const converged = areSettled && !needsProbes;
    if (converged || iteration === rule.mostIterations) return { pairs, converged, systems: solver.systems };
    batch = isFilled ? 2 * batch : rule.probes;
    const probes = needsProbes ? await solver.probes(batch) : [];
    if (needsProbes) levelsBeforeProbes = levels;
    const offered = pairs.length + probes.length;
    pairs = pairs.length + probes.length > 0 ? await solver.iterate(pairs, probes) : [];
    // Mixtures of more levels than there are states would never settle, so more are fetched at once.
    isFilled =
      probes.length > 0 &&
      pairs.length === offered &&
      pairs.every(({ energy, gain }) => solver.distance(energy) <= 0 && gain > LEAST_GAIN.guess);
  }
}
