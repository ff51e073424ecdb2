/**
 * A scan starts at the job's own geometry, where the user chose the active space, and spreads outwards, each point from
 * its nearest finished neighbour. So the curve does not depend on the direction in which its values are listed.
 */
import { ResolventError } from "../../compute/errors.ts";
import { piecesOf, ShareDone } from "../../compute/share.ts";
import type { Task } from "../../compute/task.ts";
import { dot, range } from "../../math/vector.ts";
import type { PointResult, Result } from "../result.ts";
import type { PartOptions } from "../run.ts";
import { LEAST_CONTINUITY } from "./continuation.ts";
import type { StepCache } from "../step-cache.ts";
import { diatomicConstants } from "./diatomic.ts";
import { stepsBetween } from "./geometries.ts";
import { type PlannedScan, PointSolver } from "./point-solver.ts";
import { CHECKPOINT_VERSION, type SavedScanPoint, type ScanPoint } from "./scan-result.ts";

/** Solutions closer than this, in hartree, are one. */
const SAME_ENERGY = 1e-7;

/** The points found by spreading from one of them. */
class Sweep {
  readonly saved: (SavedScanPoint | undefined)[] = [];
  /** Along one axis: down from the start, then up. */
  readonly order: number[];

  constructor(
    private readonly plan: PlannedScan["scan"],
    first: number,
  ) {
    const rank = (index: number): number =>
      this.steps(index, first) + (plan.axes.length === 1 && index > first ? first : 0);
    this.order = range(0, plan.points.length).sort((left, right) => rank(left) - rank(right));
  }

  steps(from: number, to: number): number {
    return stepsBetween(this.plan.points[from], this.plan.points[to]);
  }

  /** The nearest point before this one that converged. */
  parentOf(index: number): SavedScanPoint | undefined {
    const sound = this.order.slice(0, this.order.indexOf(index)).filter((other) => this.saved[other]?.point.converged);
    return this.saved[sound.sort((left, right) => this.steps(left, index) - this.steps(right, index))[0]];
  }
}

function noteFaults(points: ScanPoint[], task: Task): void {
  const note = (test: (point: ScanPoint) => boolean, text: (where: string, first: ScanPoint) => string): void => {
    const found = points.filter(test);
    const numbers = found.slice(0, 12).map(({ number }) => number);
    if (found.length > 0)
      task.note(
        text(
          `point${found.length > 1 ? "s" : ""} ${numbers.join(", ")}${found.length > 12 ? " and more" : ""}`,
          found[0],
        ),
      );
  };
  note(
    ({ error }) => error !== undefined,
    (where, { error }) => `The scan failed at ${where}. ${error}`,
  );
  note(
    ({ converged, error }) => !converged && !error,
    (where) => `The scan did not converge at ${where}.`,
  );
  note(
    ({ continuity = 1 }) => continuity < LEAST_CONTINUITY,
    (where) =>
      `The active orbitals change abruptly at ${where}, so the curve may have a kink. Try smaller steps or a larger active space.`,
  );
  note(
    ({ notes }) => notes.length > 0,
    (where, { number, notes }) => `There are notes on ${where}. Point ${number}: ${notes[0]}`,
  );
}

class Scan {
  private readonly solver: PointSolver;
  private readonly sweep: Sweep;

  constructor(
    private readonly plan: PlannedScan,
    private readonly options: PartOptions,
    cache: StepCache,
    private readonly task: Task,
  ) {
    this.solver = new PointSolver(plan, cache, task);
    this.sweep = new Sweep(plan.scan, plan.scan.first);
    for (const entry of options.resume ?? []) {
      if (entry.version === CHECKPOINT_VERSION && entry.job === this.solver.key)
        this.sweep.saved[entry.point.number - 1] = entry;
    }
  }

  async run(): Promise<PointResult & Pick<Result, "scan">> {
    const { scan, job } = this.plan;
    const { saved } = this.sweep;
    await this.spread();
    // Two solutions can be compared only at one geometry.
    if (job.active?.optimize && !job.task.relax) {
      const improved = [await this.tryFromFarEnd(), await this.mendJumps()].includes(true);
      for (const index of improved ? this.sweep.order : []) await this.keep(saved[index] as SavedScanPoint);
    }
    const entries = saved as SavedScanPoint[];
    const points = entries.map(({ point }) => point);
    const [lowest] = entries.toSorted(
      (left, right) => (left.point.energy ?? Infinity) - (right.point.energy ?? Infinity),
    );
    if (lowest.point.error) throw new ResolventError(`Every point of the scan failed. ${lowest.point.error}`);
    const best = await this.solver.wholeResult(lowest);
    noteFaults(points, this.task);
    const constants = best.system.atoms.length === 2 ? diatomicConstants(points, job.states.count) : undefined;
    return {
      ...best,
      converged: points.every(({ converged }) => converged),
      scan: { axes: scan.axes, points, ...(constants && { constants }) },
    };
  }

  private async keep(given: SavedScanPoint): Promise<void> {
    const index = given.point.number - 1;
    const entry = (this.sweep.saved[index] = this.solver.linked(given, this.sweep.parentOf(index)));
    await this.options.onPoint?.(entry, { axes: this.plan.scan.axes });
  }

  private average(entry?: SavedScanPoint): number {
    if (!entry?.point.converged) return Infinity;
    return entry.continuation?.averageEnergy ?? dot(this.plan.job.states.weights, entry.point.energies);
  }

  private async spread(): Promise<void> {
    const { scan, job, system } = this.plan;
    const { saved, order } = this.sweep;
    const done = (): number => saved.filter(Boolean).length;
    if (done() > 0) this.task.note(`${done()} of the ${order.length} points were resumed from a checkpoint.`);
    const isAnchored = Boolean(job.active?.optimize || system.source.orbitals);
    const { share } = this.options;
    for (const index of share ? piecesOf(order, share) : order) {
      await this.task.fraction(done() / order.length);
      // A segment that was computed apart has not met its neighbour yet.
      saved[index] &&= this.solver.linked(saved[index], this.sweep.parentOf(index));
      if (saved[index]) continue;
      const needsAnchor = isAnchored && !(scan.startsAtAnchor && index === scan.first);
      const from = this.sweep.parentOf(index)?.continuation ?? (needsAnchor ? await this.solver.anchor() : undefined);
      // A fault at the very first geometry is the job's, and every other point would have it too.
      await this.keep(await this.solver.point(index, from, index !== scan.first || from !== undefined));
    }
    if (share) throw new ShareDone();
  }

  /**
   * An active space given by counts alone belongs to no geometry, and the job's own may have been a poor place to choose
   * it. So it is chosen again at the farthest point, and that solution takes over if it is nowhere higher.
   */
  private async tryFromFarEnd(): Promise<boolean> {
    const { scan, job } = this.plan;
    const { indices, avas, occupations, start } = job.active ?? {};
    if (indices || avas || occupations || start === "file") return false;
    const { saved, order } = this.sweep;
    const rival = new Sweep(
      scan,
      order.reduce((far, index) =>
        this.sweep.steps(index, scan.first) > this.sweep.steps(far, scan.first) ? index : far,
      ),
    );
    for (const index of rival.order) {
      const entry = (rival.saved[index] = await this.solver.point(index, rival.parentOf(index)?.continuation));
      const gain = this.average(saved[index]) - this.average(entry);
      if (index === rival.order[0] && !(gain > SAME_ENERGY)) return false;
      if (gain < -SAME_ENERGY) {
        this.task.note(
          `Another choice of active orbitals is lower at point ${rival.order[0] + 1}, but higher at point ${index + 1}. The curve keeps to one choice.`,
        );
        return false;
      }
    }
    for (const index of order)
      saved[index] = this.solver.linked(rival.saved[index] as SavedScanPoint, this.sweep.parentOf(index));
    this.task.note(
      `The active space chosen at point ${rival.order[0] + 1} proved lower everywhere, and replaced that of the job's own geometry.`,
    );
    return true;
  }

  /** Where the orbitals fell into a lower solution, carries that one back for as long as it stays lower. */
  private async mendJumps(): Promise<boolean> {
    const { saved, order } = this.sweep;
    const neighboursOf = (index: number): number[] => order.filter((other) => this.sweep.steps(index, other) === 1);
    const attempts = order.flatMap((index): [number, number][] => {
      const { converged, continuity = 1 } = (saved[index] as SavedScanPoint).point;
      const parent = this.sweep.parentOf(index);
      if (!converged)
        return neighboursOf(index)
          .filter((other) => saved[other] !== parent)
          .map((other) => [other, index]);
      return parent && continuity < LEAST_CONTINUITY ? [[index, parent.point.number - 1]] : [];
    });
    let improved = false;
    for (const [from, to] of attempts) {
      if (!saved[from]?.point.converged) continue;
      const trial = await this.solver.point(to, saved[from].continuation);
      if (!(this.average(trial) < this.average(saved[to]) - SAME_ENERGY)) continue;
      improved = true;
      saved[to] = trial;
      attempts.push(...neighboursOf(to).flatMap((other): [number, number][] => (other === from ? [] : [[to, other]])));
    }
    return improved;
  }
}

export function runScan(
  plan: PlannedScan,
  options: PartOptions,
  cache: StepCache,
  task: Task,
): Promise<PointResult & Pick<Result, "scan">> {
  return task.stage("Scan", (stage) => new Scan(plan, options, cache, stage).run());
}
