/** The schedule at work. All irreps grow together, and a state is dropped once it is clearly too high to be wanted. */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import type { NetworkState } from "../../manybody/networks/network.ts";
import type { Eigenstates, Stage, StageRequest } from "../../manybody/networks/eigenstates.ts";
import { rootOf } from "../../manybody/networks/mps.ts";
import { type Charge, irrepOf, spinOf } from "../../manybody/networks/symmetry.ts";
import type { SweptProblem } from "./problem.ts";
import type { Candidate, Progress, Swept } from "./progress.ts";
import { type Accuracy, finalStages, growingDimensions, growingStage } from "./schedule.ts";
import type { SweptOutcome, NetworkRoot } from "./states.ts";

/** A state may yet fall by this many times its discarded weight, and this much more, in hartree. */
const [FALL_PER_WEIGHT, LEAST_MARGIN] = [100, 0.02];

/** The lowest state of the charge `spared` stays however high it is. */
function stillWanted<State extends NetworkState>(
  candidates: Candidate<State>[],
  count: number,
  spared?: Charge,
): Candidate<State>[] {
  const highest = candidates.flatMap(({ energies }) => energies).sort((a, b) => a - b)[count - 1] ?? Infinity;
  return candidates.flatMap(({ state, energies, ...rest }) => {
    const limit = highest + LEAST_MARGIN + FALL_PER_WEIGHT * rest.discardedWeight;
    const kept = energies.filter((energy, root) => energy < limit || (root === 0 && state.charge === spared));
    return kept.length === 0
      ? []
      : [{ ...rest, energies: kept, state: { ...state, roots: state.roots.slice(0, kept.length) } }];
  });
}

/** Takes `progress` through what is left of the schedule. It holds a sound state to restart from all the while. */
export class Sweeper<State extends NetworkState> {
  constructor(
    private readonly problem: SweptProblem<State>,
    private readonly progress: Omit<Progress<State>, "chain">,
    private readonly accuracy: Accuracy,
    private readonly task: Task,
    private readonly onProgress: () => Promise<void> | undefined = () => undefined,
  ) {}

  async grow(count: number): Promise<void> {
    const { progress, accuracy } = this;
    const reached = Math.min(...progress.candidates.map(({ grown }) => grown));
    for (const dimension of growingDimensions(accuracy.bondDimension, reached)) {
      const short = progress.candidates.filter(({ grown }) => grown < dimension);
      for (const own of short) {
        own.projected = [];
        await this.refine(own, [growingStage(dimension, accuracy, own.grown === 0)]);
        own.grown = dimension;
        await this.onProgress();
      }
      // A totally symmetric singlet is so often the ground state that it gets every chance to leave a local minimum.
      const charges = progress.candidates.map(({ state }) => state.charge);
      const likely = charges.find((charge) => irrepOf(charge) === 0 && spinOf(charge) === 0);
      if (short.length > 0)
        progress.candidates = stillWanted(
          progress.candidates,
          count,
          dimension < accuracy.bondDimension ? likely : undefined,
        );
    }
  }

  /** The whole schedule, for the lowest `count` states. */
  async solve(count: number, projects: boolean): Promise<Omit<SweptOutcome<State>, "problem">> {
    const { problem, progress, task } = this;
    await this.grow(count);
    const finished: Eigenstates<State>[] = [];
    for (const own of progress.candidates) finished.push(...(await this.finish(own, projects)));
    const roots: NetworkRoot<State>[] = [];
    for (const { state, energies, discardedWeight } of finished) {
      for (const [root, value] of energies.entries())
        roots.push({ ...(await problem.describe(rootOf(state, root), value, task)), discardedWeight });
    }
    roots.sort((a, b) =>
      Math.abs(a.energy - b.energy) > 1e-9 ? a.energy - b.energy : a.state.charge - b.state.charge,
    );
    if (roots.length < count)
      throw new ResolventError(
        `A bond dimension of ${this.accuracy.bondDimension} is too small to hold ${count} states.`,
      );
    return { ...progress, roots: roots.slice(0, count), converged: finished.every((own) => own.converged) };
  }

  async finish(own: Candidate<State>, projects: boolean): Promise<Eigenstates<State>[]> {
    const stages = finalStages(this.accuracy);
    own.grown = this.accuracy.bondDimension;
    if (!projects || own.state.roots.length === 1) return [await this.refine(own, stages)];
    const below: Eigenstates<State>[] = [];
    for (const [root, energy] of own.energies.entries()) {
      own.projected[root] ??= { state: rootOf(own.state, root), discardedWeight: own.discardedWeight };
      const penalty = 1 + 2 * Math.max(0, ...below.map(({ energies }) => energy - energies[0]));
      below.push(await this.refine(own.projected[root], stages, { avoided: below.map(({ state }) => state), penalty }));
    }
    return below;
  }

  /** Sweeps a state, and keeps `swept` up to date with it. */
  private async refine(
    swept: Swept<State>,
    stages: Stage[],
    projection: Pick<StageRequest<State>, "avoided" | "penalty"> = {},
  ): Promise<Eigenstates<State>> {
    const [{ offset }, { sweeps, lowestByIrrep }] = [this.problem, this.progress];
    const irrep = irrepOf(swept.state.charge);
    const onSweep: StageRequest<State>["onSweep"] = async (
      record,
      { state, energies: last, discardedWeight },
      isAtStart,
    ) => {
      const energies = record.energies.map((value) => value + offset);
      // The first sweep of a stage is compared with the last of the stage before, or else with nothing.
      const before = sweeps.findLast((other) => other.irrep === irrep)?.energies[0];
      const change = Number.isFinite(record.change) ? record.change : Math.abs(energies[0] - (before ?? Infinity));
      const iteration = sweeps.push({ ...record, energies, irrep });
      if (isAtStart) {
        Object.assign(swept, { state, energies: last, discardedWeight });
        await this.onProgress();
      }
      await this.task.iteration({
        iteration,
        energy: energies[0],
        residual: Math.min(1, change),
        tolerance: record.tolerance,
        ...(record.width === 2 && { discardedWeight: record.discardedWeight }),
      });
    };
    const request = { roots: swept.state.roots.length, ...projection, onSweep };
    const found = await this.problem.lower({ ...swept }, stages, request, this.task);
    if (!projection.avoided?.length) lowestByIrrep.set(irrep, found.energies[0] + offset);
    return found;
  }
}
