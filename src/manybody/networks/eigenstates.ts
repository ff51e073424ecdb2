/** DMRG proper: sweeps that lower an operator's expectation value, stage by stage. */
import type { Precision } from "../../compute/operations.ts";
import type { Task } from "../../compute/task.ts";
import { largestMagnitude } from "../../math/vector.ts";
import { Environment } from "./environment.ts";
import { lowestStates } from "./local-solvers.ts";
import { identityMpo } from "./measure.ts";
import type { Mpo } from "./mpo.ts";
import { atStart, type Mps } from "./mps.ts";
import { type Link, type PlainOperator, sweep, type SweepOutcome, type SweepRule } from "./sweep.ts";
import type { TruncationRule } from "./truncation.ts";

export interface Stage extends TruncationRule {
  width: 1 | 2;
  /** It follows the discarded weight between these two. */
  noise: number;
  leastNoise?: number;
  precision: Precision;
  /** Each goes from one end to the other. The stage stops sooner once a sweep has changed little. */
  mostSweeps: number;
  /** The energy change and the residual that are good enough, unless the discarded weight makes them pointless. */
  energyTolerance: number;
  residualTolerance: number;
}

export interface SweepRecord {
  dimension: number;
  width: 1 | 2;
  noise: number;
  /** The least of the sweep. With two sites they lie below those of any state of this dimension. */
  energies: number[];
  discardedWeight: number;
  change: number;
  tolerance: number;
  seconds: number;
}

export interface StageRequest<State> {
  roots: number;
  weights?: readonly number[];
  /** Single states to stay orthogonal to, by raising each by `penalty`. Only chains can. */
  avoided?: readonly State[];
  penalty?: number;
  /** `found` is what would be returned now. After a chain's odd sweeps its centre is not where it started. */
  onSweep?(record: SweepRecord, found: Eigenstates<State>, isAtStart: boolean): Promise<void>;
}

export interface EigenRequest extends StageRequest<Mps> {
  mpo: Mpo;
}

/** The environments of one kind of network, and its sweep. */
export interface Sweeps<State> extends Disposable {
  start(state: State, precision: Precision): Promise<void>;
  sweep(state: State, rule: SweepRule<PlainOperator>): Promise<SweepOutcome<State>>;
  isAtStart(state: State): boolean;
}

export interface Eigenstates<State = Mps> {
  /** With its centre on the first site, or at the root. */
  state: State;
  /** If the last stage has one site, these are the expectation values of `state`. */
  energies: number[];
  /** Of the last two-site sweep. */
  discardedWeight: number;
  converged: boolean;
}

/** Truncation costs several times the discarded weight in energy, and its root in the wave function. */
const [ENERGY_PER_WEIGHT, RESIDUAL_PER_ROOT_WEIGHT] = [0.1, 0.15];
/** More noise than this would push out states that matter. */
const NOISE_PER_WEIGHT = 2;
const DAVIDSON_STEPS = { noisy: 6, quiet: 20 };

/** `open` is given the task that its environments should work with. */
export async function runStages<State>(
  start: Pick<Eigenstates<State>, "state" | "discardedWeight">,
  stages: readonly Stage[],
  request: StageRequest<State>,
  task: Task,
  open: (worker: Task) => Sweeps<State>,
): Promise<Eigenstates<State>> {
  const firstExact = stages.findIndex(({ precision }) => precision === "exact");
  if (firstExact > 0 && task.scope().mayUseGpu) {
    // The exact sweeps get boundaries of their own, since those left in single precision would hold them back.
    const rough = await runStages(start, stages.slice(0, firstExact), request, task, open);
    return runStages(rough, stages.slice(firstExact), request, task, open);
  }
  const { roots, weights, penalty } = request;
  const found: Eigenstates<State> = { ...start, energies: [], converged: false };
  using sweeps = open(firstExact === 0 ? task.forExactWork() : task);
  await sweeps.start(found.state, stages[0].precision);
  for (const stage of stages) {
    const { dimension, width } = stage;
    let last: number[] = [];
    found.converged = false;
    const mustGoBack = (): boolean => stage === stages.at(-1) && !sweeps.isAtStart(found.state);
    for (let done = 0; (done < stage.mostSweeps && !found.converged) || mustGoBack(); done++) {
      const began = performance.now();
      const noise = Math.min(stage.noise, Math.max(stage.leastNoise ?? 0, NOISE_PER_WEIGHT * found.discardedWeight));
      const solve = lowestStates({
        roots,
        penalty,
        tolerance: Math.max(stage.residualTolerance, RESIDUAL_PER_ROOT_WEIGHT * Math.sqrt(found.discardedWeight)),
        mostIterations: noise > 0 ? DAVIDSON_STEPS.noisy : DAVIDSON_STEPS.quiet,
      });
      const rule = { ...stage, noise, solve, weights };
      const { state, leastValues: energies, lastValues, discardedWeight } = await sweeps.sweep(found.state, rule);
      if (width === 2) found.discardedWeight = discardedWeight;
      const change =
        last.length === energies.length ? largestMagnitude(energies.map((value, k) => value - last[k])) : Infinity;
      const tolerance = Math.max(stage.energyTolerance, ENERGY_PER_WEIGHT * found.discardedWeight);
      Object.assign(found, { state, energies: lastValues, converged: change <= tolerance });
      last = energies;
      const seconds = (performance.now() - began) / 1000;
      const record = { dimension, width, noise, energies, discardedWeight, change, tolerance, seconds };
      await request.onSweep?.(record, { ...found }, sweeps.isAtStart(state));
    }
  }
  return found;
}

export function lowerEnergy(
  start: Pick<Eigenstates, "state" | "discardedWeight">,
  stages: readonly Stage[],
  request: EigenRequest,
  task: Task,
): Promise<Eigenstates> {
  const { mpo, avoided = [] } = request;
  const overlap = avoided.length > 0 ? identityMpo(mpo.sites) : mpo;
  return runStages(start, stages, request, task, (worker) => {
    const links: Link[] = [
      { environment: new Environment(mpo, worker) },
      ...avoided.map((other) => ({ environment: new Environment(overlap, worker), ket: atStart(other) })),
    ];
    return {
      async start(bra, precision): Promise<void> {
        for (const { environment, ket = bra } of links) await environment.start({ bra, ket }, precision);
      },
      sweep: (state, rule) => sweep(state, links, rule, task),
      isAtStart: ({ direction }) => direction > 0,
      [Symbol.dispose]: () => links.forEach(({ environment }) => environment[Symbol.dispose]()),
    };
  });
}
