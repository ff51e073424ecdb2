/**
 * One-site sweeps of a Hilbert-space MPS, from the last pair of particles down to the first and back (section III G). The
 * energy need not fall from step to step, so the lowest states that any step has had are the ones to keep.
 *
 * A state needs far more right states than left ones, so the way down loses parts of it that are light but worth much
 * energy, such as the correlation of a core. One site cannot bring them back. So on the way up the states that the trip
 * began with join the density matrix.
 */
import type { Scope } from "../../../compute/scope.ts";
import type { Task } from "../../../compute/task.ts";
import { davidson } from "../../../math/davidson.ts";
import { randomVector } from "../../../math/random.ts";
import { addScaled, dot, norm, range, scale, smallestIndices } from "../../../math/vector.ts";
import type { OperatorElements } from "../site-matrices.ts";
import type { Charge } from "../symmetry.ts";
import { centredOn, moved } from "./decimation.ts";
import { Flank } from "./flank.ts";
import { completableCharges } from "./graph.ts";
import { LocalProblem } from "./local-problem.ts";
import { mirroredOperator } from "./mixings.ts";
import { advanced, type HilbertMps, type Root } from "./state.ts";

export interface Solved {
  state: HilbertMps;
  /** The operator's eigenvalue for each root, in rising order. */
  values: number[];
}

export interface RoundTrip {
  dimension: number;
  noise: number;
  /** On the norm of each residual. */
  tolerance: number;
  /** Of the states in rising order. By default they are equal. */
  weights?: readonly number[];
}

export interface TripOutcome {
  /** At the last pair again, and at the step whose mean was least. */
  last: Solved;
  best: Solved;
  /** The largest of any step on the way up, which makes the bases that last, and on the way down. */
  discardedWeights: { up: number; down: number };
}

const DAVIDSON_STEPS = { thorough: 60, going: 12 };
/** A random part of this norm lets a start reach states of a symmetry that the network does not know of. */
const ADMIXTURE = 0.05;

export function meanOf({ values }: Solved, weights?: readonly number[]): number {
  return dot(values, weights ?? values.map(() => 1 / values.length));
}

/** How many roots have each charge. */
export function chargesOf({ roots }: HilbertMps): Map<Charge, number> {
  const counts = new Map<Charge, number>();
  for (const { charge } of roots) counts.set(charge, (counts.get(charge) ?? 0) + 1);
  return counts;
}

export class HilbertSweeper implements Disposable {
  private readonly scope: Scope;
  private readonly flanks: Flank[];

  constructor(
    operator: OperatorElements,
    private readonly task: Task,
  ) {
    this.scope = task.scope();
    this.flanks = [operator, mirroredOperator(operator)].map((own) => new Flank(this.scope, own));
  }

  /** The lowest states at the centre, so many of each charge. A charge whose products are too few gives fewer. */
  async solve(
    state: HilbertMps,
    wanted: ReadonlyMap<Charge, number>,
    tolerance: number,
    isThorough = false,
  ): Promise<Solved> {
    const found: { root: Root; value: number }[] = [];
    for (const [charge, count] of wanted) {
      using problem = new LocalProblem(this.scope, state, charge);
      const { size } = problem;
      if (size === 0) continue;
      await problem.prepare(this.flanks, () => this.task.checkpoint());
      const diagonal = await problem.diagonal();
      const starts = state.roots
        .filter((root) => root.charge === charge)
        .map((root) => problem.vectorOf(root))
        .filter((own, k, all) => norm(own) > 0.5 && all.slice(0, k).every((other) => Math.abs(dot(own, other)) < 0.5));
      const isFresh = starts.length < count;
      for (const index of isFresh ? smallestIndices(diagonal, Math.min(size, 2 * count + 2)) : []) {
        const random = randomVector(size, index + 1);
        starts.push(
          addScaled(
            scale(random, ADMIXTURE / norm(random)),
            1,
            diagonal.map((_, k) => Number(k === index)),
          ),
        );
      }
      const { values, vectors } = await davidson(
        { diagonal, apply: (vector, result) => problem.apply(vector, result) },
        starts,
        {
          roots: count,
          tolerance,
          mostIterations: isFresh || isThorough ? DAVIDSON_STEPS.thorough : DAVIDSON_STEPS.going,
          onIteration: () => this.task.checkpoint(),
        },
      );
      found.push(...vectors.map((vector, k) => ({ root: problem.rootOf(vector), value: values[k] })));
    }
    found.sort((a, b) => (Math.abs(a.value - b.value) > 1e-9 ? a.value - b.value : a.root.charge - b.root.charge));
    return { state: { ...state, roots: found.map(({ root }) => root) }, values: found.map(({ value }) => value) };
  }

  /** `best` is the start if no step held all of its states. */
  async roundTrip(start: Solved, { dimension, noise, tolerance, weights }: RoundTrip): Promise<TripOutcome> {
    const { graph, mirror, roots, left } = start.state;
    const wanted = chargesOf(start.state);
    const [up, down] = [graph, mirror].map((own) => completableCharges(own, [...wanted.keys()]));
    const directions = ([-1, 1] as const).flatMap((direction) => range(1, left.length).map(() => direction));
    const outcome: TripOutcome = { last: start, best: start, discardedWeights: { up: 0, down: 0 } };
    let earlier = centredOn(start.state, 0);
    if (directions.length === 0) outcome.last = outcome.best = await this.solve(start.state, wanted, tolerance);
    for (const [done, direction] of directions.entries()) {
      await this.task.fraction(done / directions.length);
      const rule = { dimension, weights, noise: { weight: noise, charges: direction > 0 ? up : down } };
      const companions = direction > 0 ? earlier.roots : undefined;
      const { state, discardedWeight } = moved(outcome.last.state, direction, { ...rule, companions });
      if (companions) earlier = advanced(earlier, state.left.at(-1)!);
      const way = direction > 0 ? "up" : "down";
      outcome.discardedWeights[way] = Math.max(outcome.discardedWeights[way], discardedWeight);
      outcome.last = await this.solve(state, wanted, tolerance);
      if (outcome.last.values.length < roots.length) continue;
      if (outcome.best === start || meanOf(outcome.last, weights) < meanOf(outcome.best, weights))
        outcome.best = outcome.last;
    }
    return outcome;
  }

  [Symbol.dispose](): void {
    for (const own of [...this.flanks, this.scope]) own[Symbol.dispose]();
  }
}
