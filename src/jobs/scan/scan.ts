/**
 * A scan starts at the job's own geometry, where the user chose the active space, and spreads outwards, each point from
 * its nearest finished neighbour. So the curve does not depend on the direction in which its values are listed.
 */
import { orbitalSpace } from "../../chemistry/hamiltonian.ts";
import type { Symmetry } from "../../chemistry/symmetry/detect.ts";
import { CancelledError, DeviceLostError, ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { dot, range, sum } from "../../math/vector.ts";
import { openCalculation } from "../calculation.ts";
import { Describer } from "../describe-output.ts";
import { fingerprint } from "../fingerprint.ts";
import type { Plan } from "../plan.ts";
import type { PointResult, Result } from "../result.ts";
import type { RunOptions } from "../run.ts";
import type { StepCache } from "../step-cache.ts";
import { withGeometry } from "../system.ts";
import { continuationOf, matchStates, restore } from "./continuation.ts";
import { diatomicConstants } from "./diatomic.ts";
import type { ScanPlan } from "./geometries.ts";
import { CHECKPOINT_VERSION, type Continuation, type SavedScanPoint, type ScanPoint } from "./scan-result.ts";

/** An active space that overlaps its neighbour's less than this has probably swapped an orbital. */
const LEAST_CONTINUITY = 0.85;
const FRONTIER_ORBITALS = 4;
const MOST_ORBITALS_SHOWN = 20;

function shownOrbitals({ orbitalSets: [{ orbitals }] }: PointResult): ScanPoint["orbitals"] {
  const numbered = orbitals.map((orbital, index) => ({ ...orbital, number: index + 1 }));
  const active = numbered.filter(({ role }) => role === "active").slice(0, MOST_ORBITALS_SHOWN);
  const occupied = orbitals.findLastIndex(({ role }) => role !== "virtual") + 1;
  return active.length > 0
    ? active
    : numbered.slice(Math.max(0, occupied - FRONTIER_ORBITALS), occupied + FRONTIER_ORBITALS);
}

class Scan {
  private readonly saved: (SavedScanPoint | undefined)[];
  private readonly key: string;
  private readonly isOptimised: boolean;
  /** The points in the order of computing. */
  private readonly order: number[];
  private lowest?: { number: number; result: PointResult };

  constructor(
    private readonly plan: Plan & { scan: ScanPlan },
    private readonly options: RunOptions,
    private readonly cache: StepCache,
    private readonly task: Task,
  ) {
    const { job, scan, system } = plan;
    const { scf, frozenCore, active, states, method, cholesky } = job;
    const geometries = [scan.anchor, ...scan.points.map(({ symmetry }) => symmetry)].map((symmetry) =>
      symmetry?.atoms.map(({ element, position }) => [element, ...position.map((x) => Math.round(1e6 * x))]),
    );
    const shells = system.basis.shells.map(({ l, cartesian, exponents, contractions }) => [
      l,
      cartesian,
      exponents,
      contractions.length,
    ]);
    const { electrons, multiplicity } = system;
    this.key = fingerprint([
      geometries,
      shells,
      scan.anchor.group.name,
      electrons,
      multiplicity,
      scf,
      frozenCore,
      active,
      states,
      method,
      cholesky,
    ]);
    this.isOptimised = active?.optimize ?? false;
    this.saved = scan.points.map(() => undefined);
    for (const entry of options.resume ?? []) {
      if (entry.version === CHECKPOINT_VERSION && entry.job === this.key) this.saved[entry.point.number - 1] = entry;
    }
    const rank = (index: number): number =>
      this.steps(index, scan.first) + (scan.axes.length === 1 && index > scan.first ? scan.first : 0);
    this.order = range(0, scan.points.length).sort((left, right) => rank(left) - rank(right));
  }

  async run(): Promise<PointResult & Pick<Result, "scan">> {
    const { scan, job } = this.plan;
    const resumed = this.saved.filter(Boolean).length;
    if (resumed > 0) this.task.note(`${resumed} of the ${scan.points.length} points were resumed from a checkpoint.`);
    for (const index of this.order) {
      await this.task.fraction(this.saved.filter(Boolean).length / scan.points.length);
      if (!this.saved[index]) await this.keep(await this.solvePoint(index, this.parentOf(index)));
    }
    if (this.isOptimised) await this.mendJumps();
    const points = this.saved.flatMap((entry) => entry?.point ?? []);
    const best = await this.lowestPoint(points);
    this.noteFaults(points);
    const constants = best.system.atoms.length === 2 ? diatomicConstants(points, job.states.count) : undefined;
    return {
      ...best,
      converged: points.every(({ converged }) => converged),
      scan: { axes: scan.axes, points, ...(constants && { constants }) },
    };
  }

  private steps(from: number, to: number): number {
    const { points } = this.plan.scan;
    return sum(points[from].place.map((place, axis) => Math.abs(place - points[to].place[axis])));
  }

  /** The nearest point before this one that converged. */
  private parentOf(index: number): SavedScanPoint | undefined {
    const sound = this.order.slice(0, this.order.indexOf(index)).filter((other) => this.saved[other]?.point.converged);
    return this.saved[sound.sort((left, right) => this.steps(left, index) - this.steps(right, index))[0]];
  }

  private async keep(entry: SavedScanPoint): Promise<void> {
    this.saved[entry.point.number - 1] = entry;
    await this.options.onPoint?.(entry, { axes: this.plan.scan.axes });
  }

  private async solve(
    symmetry: Symmetry,
    task: Task,
    from?: Continuation,
  ): Promise<{ result: PointResult; continuation: Continuation }> {
    const { job, method } = this.plan;
    const system = withGeometry(this.plan.system, symmetry);
    const carried = from?.start.map((set) => restore(set, system.basis.size));
    const calculation = openCalculation(system, job, this.cache, task, carried);
    const output = await method.run(calculation, job.method);
    return {
      result: new Describer(calculation.system).describe(output, job.states.target),
      continuation: continuationOf(output, this.isOptimised),
    };
  }

  /** With no neighbour to start from, optimised orbitals come from the job's own geometry. */
  private async startFromAnchor(index: number): Promise<Continuation | undefined> {
    const { anchor, first, startsAtAnchor } = this.plan.scan;
    const isNeeded = (this.isOptimised || this.plan.system.source.orbitals) && !(startsAtAnchor && index === first);
    return isNeeded ? (await this.solve(anchor, this.task.forPoint(0))).continuation : undefined;
  }

  private async solvePoint(index: number, parent?: SavedScanPoint): Promise<SavedScanPoint> {
    const { place, symmetry, error } = this.plan.scan.points[index];
    const number = index + 1;
    const coordinates = place.map((step, axis) => this.plan.scan.axes[axis].values[step]);
    const task = this.task.forPoint(number);
    const empty = {
      number,
      coordinates,
      atoms: symmetry?.atoms ?? [],
      converged: false,
      energies: [],
      followed: [],
      states: [],
      orbitals: [],
      notes: task.notes,
    };
    const entry = { version: CHECKPOINT_VERSION, job: this.key } as const;
    if (!symmetry) return { ...entry, point: { ...empty, error } };
    const from = parent?.continuation ?? (await this.startFromAnchor(index));
    try {
      const { result, continuation } = await this.solve(symmetry, task, from);
      const { converged, energy, energies, referenceEnergy } = result;
      const states = result.states.map((state) =>
        Object.fromEntries(Object.entries(state).filter(([key]) => key !== "densities")),
      ) as ScanPoint["states"];
      const point = {
        ...empty,
        converged,
        energy,
        energies,
        ...(referenceEnergy !== undefined && { referenceEnergy }),
        states,
        orbitals: shownOrbitals(result),
      };
      if (!this.lowest || energy < this.lowest.result.energy) this.lowest = { number, result };
      return this.linked({ ...entry, point, continuation }, parent);
    } catch (fault) {
      // A fault at the very first geometry is the job's, and every other point would have it too.
      const isFirst = index === this.plan.scan.first && !from;
      if (isFirst || fault instanceof CancelledError || fault instanceof DeviceLostError) throw fault;
      return { ...entry, point: { ...empty, error: (fault as Error).message } };
    }
  }

  /** The entry with its states joined to the curves of the point that it came from. */
  private linked(entry: SavedScanPoint, parent?: SavedScanPoint): SavedScanPoint {
    const { point, continuation } = entry;
    const { symmetry } = this.plan.scan.points[point.number - 1];
    const count = point.energies.length;
    if (!parent?.continuation?.states || !continuation || !symmetry)
      return { ...entry, point: { ...point, followed: range(1, count + 1) } };
    const space = orbitalSpace(withGeometry(this.plan.system, symmetry).basis, symmetry);
    const { successors, continuity } = matchStates(space, parent.continuation, continuation, count);
    return {
      ...entry,
      point: { ...point, followed: parent.point.followed.map((state) => successors[state - 1] + 1), continuity },
    };
  }

  /** Where the orbitals fell into a lower solution, carries that one back for as long as it stays lower. */
  private async mendJumps(): Promise<void> {
    const average = ({ point }: SavedScanPoint): number =>
      point.converged ? dot(this.plan.job.states.weights, point.energies) : Infinity;
    const neighboursOf = (index: number): number[] => this.order.filter((other) => this.steps(index, other) === 1);
    const attempts = this.order.flatMap((index): [number, number][] => {
      const { converged, continuity = 1 } = (this.saved[index] as SavedScanPoint).point;
      const parent = this.parentOf(index);
      if (!converged)
        return neighboursOf(index)
          .filter((other) => this.saved[other] !== parent)
          .map((other) => [other, index]);
      return parent && continuity < LEAST_CONTINUITY ? [[index, parent.point.number - 1]] : [];
    });
    let improved = false;
    for (const [from, to] of attempts) {
      const [source, old] = [this.saved[from], this.saved[to]] as SavedScanPoint[];
      if (!source.point.converged) continue;
      const trial = await this.solvePoint(to, source);
      if (!(average(trial) < average(old) - 1e-7)) continue;
      improved = true;
      await this.keep(trial);
      attempts.push(...neighboursOf(to).flatMap((other): [number, number][] => (other === from ? [] : [[to, other]])));
    }
    for (const index of improved ? this.order : []) {
      const entry = this.saved[index] as SavedScanPoint;
      await this.keep(
        this.linked({ ...entry, point: { ...entry.point, continuity: undefined } }, this.parentOf(index)),
      );
    }
  }

  /** The full result of the lowest point. If that came from a checkpoint, it is solved again from its own orbitals. */
  private async lowestPoint(points: ScanPoint[]): Promise<PointResult> {
    const [best] = points.toSorted((left, right) => (left.energy ?? Infinity) - (right.energy ?? Infinity));
    const { symmetry } = this.plan.scan.points[best.number - 1];
    if (best.energy === undefined || !symmetry)
      throw new ResolventError(`Every point of the scan failed. ${best.error}`);
    if (this.lowest?.number === best.number && this.lowest.result.energy === best.energy) return this.lowest.result;
    return (await this.solve(symmetry, this.task.forPoint(best.number), this.saved[best.number - 1]?.continuation))
      .result;
  }

  private noteFaults(points: ScanPoint[]): void {
    const note = (test: (point: ScanPoint) => boolean, text: (where: string) => string): void => {
      const numbers = points.filter(test).map(({ number }) => number);
      if (numbers.length > 0)
        this.task.note(
          text(
            `point${numbers.length > 1 ? "s" : ""} ${numbers.slice(0, 12).join(", ")}${numbers.length > 12 ? " and more" : ""}`,
          ),
        );
    };
    note(
      ({ error }) => error !== undefined,
      (where) => `The scan failed at ${where}. ${points.find(({ error }) => error)?.error}`,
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
      (where) => `There are notes on ${where}, such as: ${points.find(({ notes }) => notes[0])?.notes[0]}`,
    );
  }
}

export function runScan(
  plan: Plan & { scan: ScanPlan },
  options: RunOptions,
  cache: StepCache,
  task: Task,
): Promise<PointResult & Pick<Result, "scan">> {
  return task.stage("Scan", (stage) => new Scan(plan, options, cache, stage).run());
}
