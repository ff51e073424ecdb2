/** A job's energies and their derivatives as functions of the geometry, within one point group. */
import { displaced, internalMotions } from "../../chemistry/displacements.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { keepingSymmetry, type Symmetry, withoutSymmetry } from "../../chemistry/symmetry/detect.ts";
import { ResolventError } from "../../compute/errors.ts";
import { piecesOf, type Share, ShareDone } from "../../compute/share.ts";
import type { Task } from "../../compute/task.ts";
import { addScaled, range, smallestIndices } from "../../math/vector.ts";
import type { StatePair } from "../../methods/method.ts";
import { Describer } from "../describe-output.ts";
import type { Plan } from "../plan.ts";
import type { PointResult } from "../result.ts";
import { matchStates } from "../scan/continuation.ts";
import type { Continuation } from "../scan/scan-result.ts";
import type { CompleteJob } from "../schema.ts";
import type { StepCache } from "../step-cache.ts";
import { analyticDerivatives } from "./plan.ts";
import type { Evaluation } from "./result.ts";
import { solveAt, type Solved, surfaceKey } from "./solve-at.ts";

/** In bohr. The error of a central difference is then about 1e-6. */
const ENERGY_STEP = 0.001;
/** The pivots change with the geometry, which roughens the surface by about the threshold. Differences magnify that. */
const SMOOTH_CHOLESKY = 1e-9;
const SAME_ENERGY = 1e-6;

/** What all the surfaces of one job share. */
export interface Workspace {
  cache: StepCache;
  /** Of the displaced geometries. */
  share?: Share;
  /** The task for the next calculation. */
  nextTask(): Task;
  /** Gives what is saved under the key, or else makes and saves it. */
  remember(key: string, make: () => Promise<Evaluation>): Promise<Evaluation>;
}

export interface Wish {
  /** One state, or two with their coupling. */
  states: number[];
  from?: Continuation;
  /** True if the states are numbered as in `from`, and are to be recognised here by their overlap. */
  follows?: boolean;
  energiesOnly?: boolean;
}

export class Surface {
  readonly isAnalytic: boolean;
  private latest?: Solved;

  constructor(
    readonly plan: Plan,
    readonly symmetry: Symmetry,
    private readonly workspace: Workspace,
  ) {
    this.isAnalytic = analyticDerivatives(plan) !== undefined;
  }

  /** The same surface with integrals good enough to take differences of. */
  smoothed(): Surface {
    const job = { ...this.plan.job, cholesky: Math.min(this.plan.job.cholesky, SMOOTH_CHOLESKY) };
    return new Surface({ ...this.plan, job }, this.symmetry, this.workspace);
  }

  async at(atoms: Atom[], wish: Wish): Promise<Evaluation> {
    const symmetry = keepingSymmetry(this.symmetry, atoms);
    const key = surfaceKey(this.plan, [symmetry], [wish.states, wish.follows, wish.energiesOnly, Boolean(wish.from)]);
    const evaluation = await this.workspace.remember(key, () => this.evaluate(symmetry, wish));
    return this.isAnalytic || wish.energiesOnly ? evaluation : this.withDifferences(symmetry, evaluation);
  }

  /** Visits the displacements of a task. A part of that task visits only its share, and ends there. */
  async forEachDisplacement<Item>(
    taskName: string,
    all: readonly Item[],
    visit: (item: Item) => Promise<void>,
  ): Promise<void> {
    const share = this.plan.job.task.name === taskName ? this.workspace.share : undefined;
    for (const item of share ? piecesOf(all, share) : all) await visit(item);
    if (share) throw new ShareDone();
  }

  /** All that an energy task would say there. */
  async describe(evaluation: Evaluation): Promise<PointResult> {
    const { system, output } =
      this.latest?.continuation === evaluation.continuation ? this.latest : await this.solveAgain(evaluation);
    return new Describer(system).describe(output, evaluation.states[0] + 1);
  }

  /**
   * The surface on which the symmetry may be broken, and the same point on it. States of other irreps that lie among the
   * job's own join them with no weight.
   */
  async withoutSymmetry(evaluation: Evaluation): Promise<{ surface: Surface; states: number[]; from: Continuation }> {
    const { atoms, energies, states, continuation } = evaluation;
    const { job } = this.plan;
    if (this.symmetry.generators.length === 0) return { surface: this, states, from: continuation };
    const { output } = job.states.irrep === undefined ? {} : await this.solveAgain(evaluation);
    const places = (await output?.placesAmongAll?.(this.workspace.nextTask())) ?? range(0, job.states.count);
    const weights = range(0, places[places.length - 1] + 1).map(
      (place) => job.states.weights[places.indexOf(place)] ?? 0,
    );
    const lowered: CompleteJob = {
      ...job,
      scf: { ...job.scf, occupation: undefined },
      active: job.active && { ...job.active, irreps: undefined },
      states: { count: weights.length, weights, target: places[job.states.target - 1] + 1 },
    };
    const surface = new Surface({ ...this.plan, job: lowered }, withoutSymmetry(atoms), this.workspace);
    const found = await surface.at(atoms, { states: [0], from: continuation, energiesOnly: true });
    const gapsTo = (state: number): number[] => found.energies.map((energy) => Math.abs(energy - energies[state]));
    const nearest =
      weights.length === energies.length ? states : states.map((state) => smallestIndices(gapsTo(state), 1)[0]);
    const miss = Math.max(...states.map((state, k) => gapsTo(state)[nearest[k]]));
    const mixesStrangers = weights.length > energies.length && (job.method.multistate ?? "none") !== "none";
    if (miss > SAME_ENERGY + 10 * job.cholesky || mixesStrangers) {
      throw new ResolventError(
        `This task moves the atoms out of ${this.symmetry.group.name}, and without that symmetry the state is another: ` +
          (mixesStrangers
            ? "states of other irreps would mix with it. "
            : `its energy differs by ${miss.toExponential(1)} hartree. `) +
          'Choose the states and the active space so that they hold with "molecule.symmetry": false.',
      );
    }
    return { surface, states: nearest, from: found.continuation };
  }

  private solveAgain({ atoms, continuation }: Evaluation): Promise<Solved> {
    const { cache, nextTask } = this.workspace;
    return solveAt(this.plan, { ...this.symmetry, atoms }, { cache, task: nextTask(), from: continuation });
  }

  private async evaluate(
    symmetry: Symmetry,
    { states: asked, from, follows, energiesOnly }: Wish,
  ): Promise<Evaluation> {
    const [{ cache }, task] = [this.workspace, this.workspace.nextTask()];
    const willDifferentiate = this.isAnalytic && !energiesOnly;
    this.latest = await solveAt(this.plan, symmetry, { cache, task, from, willDifferentiate });
    const { system, output, continuation } = this.latest;
    if (output.uncertainty)
      throw new ResolventError(
        "This energy has a statistical error, which finite differences would magnify. Use a deterministic method.",
      );
    const matched = from && matchStates(system.space, from, continuation, output.states.length);
    const states = asked.map((state) => (follows && matched ? matched.successors[state] : state));
    const evaluation: Evaluation = {
      atoms: symmetry.atoms,
      converged: output.converged,
      energies: output.states.map(({ energy }) => energy),
      states,
      gradients: [],
      continuation,
      continuity: matched?.continuity,
      notes: task.notes,
    };
    if (!willDifferentiate) return evaluation;
    const isForbidden = new Set(states.map((state) => output.states[state].irrep)).size > 1;
    const pairs = states.map((state): StatePair => [state, state]);
    if (states.length === 2 && !isForbidden) pairs.push([states[0], states[1]]);
    if (pairs.length === 3 && this.plan.job.task.coupling && output.perturbation)
      pairs.push([states[0], states[1], "interstate"]);
    const found = await task.stage("Gradient", (stage) => output.differentiate!(pairs, stage));
    const zero = new Float64Array(3 * symmetry.atoms.length);
    const { gradient: scaled = zero, basisMotion = zero } = found[2] ?? {};
    const interstate = found[3] && [...found[3].gradient];
    return {
      ...evaluation,
      converged: output.converged && found.every(({ converged }) => converged),
      gradients: states.map((_, k) => [...found[k].gradient]),
      dipole: new Describer(system).dipoleOf(found[0].density),
      ...(states.length === 2 && {
        coupling: { scaled: [...scaled], interstate, basisMotion: [...basisMotion], isForbidden },
      }),
    };
  }

  /** Only motions that keep the symmetry change the energy to first order. */
  private async withDifferences(symmetry: Symmetry, centre: Evaluation): Promise<Evaluation> {
    const [surface, gradient] = [this.smoothed(), new Float64Array(3 * symmetry.atoms.length)];
    const wish = { states: centre.states, from: centre.continuation, follows: true, energiesOnly: true };
    let { converged } = centre;
    await this.forEachDisplacement("gradient", internalMotions(symmetry), async (motion) => {
      for (const step of [ENERGY_STEP, -ENERGY_STEP]) {
        const found = await surface.at(displaced(symmetry.atoms, motion, step), wish);
        addScaled(gradient, (found.energies[found.states[0]] - centre.energies[centre.states[0]]) / (2 * step), motion);
        converged &&= found.converged;
      }
    });
    return { ...centre, converged, gradients: [[...gradient]] };
  }
}
