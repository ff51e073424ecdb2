/** The tasks `gradient`, `optimize` and `frequencies`. */
import { rmsDistance } from "../../chemistry/alignment.ts";
import { byAtom } from "../../chemistry/displacements.ts";
import { DeviceLostError, ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import type { Plan } from "../plan.ts";
import type { PointResult } from "../result.ts";
import type { PartOptions } from "../run.ts";
import { LEAST_CONTINUITY } from "../scan/continuation.ts";
import type { StepCache } from "../step-cache.ts";
import { forceFieldAt } from "./anharmonic.ts";
import { coneAt } from "./cone.ts";
import { optimise, type Optimised, type Search } from "./optimise.ts";
import { constraintsOf } from "./plan.ts";
import {
  type Coupling,
  type Evaluation,
  EVALUATION_VERSION,
  type ExcitationEnergies,
  type GeometryResults,
  type GeometryStep,
  type Vibrations,
} from "./result.ts";
import { surfaceKey } from "./solve-at.ts";
import { Surface, type Workspace } from "./surface.ts";
import { vibrationsAt } from "./vibrations.ts";

const LEAST_GAP = 1e-9;

function workspaceOf(
  plan: Plan,
  { evaluations = [], onEvaluation, share }: PartOptions,
  cache: StepCache,
  task: Task,
): Workspace {
  const job = surfaceKey(plan, [plan.system.symmetry], [plan.job.task.name]);
  const saved = evaluations.filter((entry) => entry?.version === EVALUATION_VERSION && entry.job === job);
  const known = new Map(saved.map(({ key, evaluation }) => [key, evaluation]));
  // The job's own geometry reports as any energy does, unless it is only a start.
  let calculations = plan.job.task.name === "optimize" ? 1 : 0;
  return {
    cache,
    share,
    nextTask: () => (calculations++ === 0 ? task : task.forPoint(calculations - 1)),
    async remember(key, make): Promise<Evaluation> {
      if (known.has(key)) {
        task.note("The geometries that an earlier run had finished were taken from its checkpoint.");
        return known.get(key)!;
      }
      const evaluation = await make();
      await onEvaluation?.({ version: EVALUATION_VERSION, job, key, evaluation });
      return evaluation;
    },
  };
}

function couplingAt({ states, energies, coupling }: Evaluation): Coupling {
  const { scaled, interstate = scaled, basisMotion } = coupling!;
  const gap = energies[states[1]] - energies[states[0]];
  return {
    states: [states[0] + 1, states[1] + 1],
    interstate: byAtom(interstate),
    scaled: byAtom(scaled),
    ...(Math.abs(gap) > LEAST_GAP && {
      derivative: byAtom(scaled.map((value, x) => value / gap + basisMotion[x])),
    }),
  };
}

class GeometryTask {
  private readonly surface: Surface;
  private readonly steps: GeometryStep[] = [];
  private converged = true;

  constructor(
    private readonly plan: Plan,
    workspace: Workspace,
    private readonly task: Task,
  ) {
    this.surface = new Surface(plan, plan.system.symmetry, workspace);
  }

  async run(): Promise<PointResult & GeometryResults> {
    const { surface, task } = this;
    const { job, system, method } = this.plan;
    if (!surface.isAnalytic && !job.task.finiteDifferences)
      task.note(
        `${method.title} has no analytic gradient with these settings, so finite differences of its energy were used.`,
      );
    if (job.task.name === "optimize") return this.optimised();
    const [{ atoms }, target] = [system.symmetry, job.states.target - 1];
    const pair = job.task.coupling?.map((state) => state - 1);
    const isTogether = pair?.[0] === target;
    const centre = await surface.at(atoms, { states: isTogether ? pair : [target] });
    const result = await this.describe(centre);
    if (pair)
      result.derivatives!.coupling = couplingAt(
        await this.coupled(isTogether ? centre : await surface.at(atoms, { states: pair })),
      );
    const vibrations = job.task.name === "frequencies" && (await this.vibrations(centre));
    return { ...result, ...(vibrations && { vibrations }), converged: this.converged };
  }

  private async describe(evaluation: Evaluation): Promise<PointResult & GeometryResults> {
    const { converged, notes, gradients, states, dipole } = evaluation;
    this.converged &&= converged;
    for (const note of notes) this.task.note(note);
    const kind = this.surface.isAnalytic ? "analytic" : "finite differences";
    return {
      ...(await this.surface.describe(evaluation)),
      gradient: byAtom(gradients[0]),
      derivatives: { kind, state: states[0] + 1, ...(dipole && { relaxedDipole: dipole }) },
    };
  }

  /** States of different irreps are coupled by motions that break the symmetry. */
  private async coupled(evaluation: Evaluation): Promise<Evaluation> {
    let found = evaluation;
    if (evaluation.coupling?.isForbidden) {
      const { surface, ...wish } = await this.surface.withoutSymmetry(evaluation);
      found = await surface.at(evaluation.atoms, wish);
    }
    this.converged &&= found.converged;
    return found;
  }

  private async vibrations(centre: Evaluation): Promise<Vibrations> {
    const { vibrations, converged } = await this.task.stage("Hessian", (stage) =>
      vibrationsAt(this.surface, centre, stage),
    );
    this.converged &&= converged;
    if (!this.plan.job.task.anharmonic || vibrations.modes.length === 0) return vibrations;
    if (vibrations.saddleOrder > 0) {
      this.task.note("A force field needs a minimum, and this geometry has an imaginary frequency.");
      return vibrations;
    }
    const found = await this.task.stage("Force field", (stage) =>
      forceFieldAt(this.surface, centre, vibrations.modes, stage),
    );
    this.converged &&= found.converged;
    return { ...vibrations, forceField: found.forceField };
  }

  private async search(start: Pick<Search, "atoms" | "states" | "from">): Promise<Optimised> {
    const { job, system } = this.plan;
    const { task, steps } = this;
    const found = await task.stage("Optimisation", (stage) =>
      optimise(this.surface, {
        ...start,
        constraints: constraintsOf(job, system.source.atoms),
        onStep: (step) => stage.geometry(steps[steps.push({ number: steps.length + 1, ...step }) - 1]),
      }),
    );
    const [from, to] = [start.states[0] + 1, found.best.states[0] + 1];
    this.converged &&= found.converged;
    if (!found.converged)
      task.note(`The optimisation stopped short after step ${steps.length}. Its last geometry can start another.`);
    if (from !== to) task.note(`State ${from} was followed by its character, and is state ${to} at the last geometry.`);
    if (found.continuity < LEAST_CONTINUITY)
      task.note("The active orbitals changed abruptly on the way. Check that they are still those you chose.");
    return found;
  }

  /** Vibrations that cannot be had must not cost the user the geometry. */
  private async vibrationsAfter({ best, converged }: Optimised): Promise<Vibrations | undefined> {
    if (!this.plan.job.task.frequencies || !converged) return undefined;
    try {
      const vibrations = await this.vibrations(best);
      const { saddleOrder, modes } = vibrations;
      if (saddleOrder > 0) {
        this.task.note(
          `The geometry of state ${best.states[0] + 1} is a saddle of order ${saddleOrder}, not a minimum. To go lower, start from one that is displaced along its first mode (${modes[0].irrep}).`,
        );
      }
      return vibrations;
    } catch (error) {
      if (!(error instanceof ResolventError) || error instanceof DeviceLostError) throw error;
      this.task.note(`There are no frequencies. ${error.message}`);
      this.converged = false;
      return undefined;
    }
  }

  private async optimised(): Promise<PointResult & GeometryResults> {
    const { job, system } = this.plan;
    const { atoms } = system.symmetry;
    const ground = job.task.adiabatic ? await this.search({ atoms, states: [0] }) : undefined;
    const groundVibrations = ground && (await this.vibrationsAfter(ground));
    const states = (job.task.intersection?.toSorted((a, b) => a - b) ?? [job.states.target]).map((state) => state - 1);
    const found = await this.search({ atoms: ground?.best.atoms ?? atoms, states, from: ground?.best.continuation });
    const result = await this.describe(found.best);
    const cone = job.task.intersection && coneAt(await this.coupled(found.best));
    const vibrations = await this.vibrationsAfter(found);
    const excitation = ground && excitationOf(ground.best, found.best, states[0], [groundVibrations, vibrations]);
    const rmsd = rmsDistance(found.best.atoms, atoms);
    return {
      ...result,
      converged: this.converged,
      optimization: {
        converged: found.converged,
        steps: this.steps,
        rmsd,
        ...(cone && { cone }),
        ...(excitation && { excitation }),
      },
      ...(vibrations && { vibrations }),
    };
  }
}

/** `target` is the excited state's number at the ground state's minimum. */
function excitationOf(
  ground: Evaluation,
  excited: Evaluation,
  target: number,
  [lower, upper]: (Vibrations | undefined)[],
): ExcitationEnergies {
  const [energy, relaxed] = [ground, excited].map(({ energies, states }) => energies[states[0]]);
  return {
    vertical: ground.energies[target] - energy,
    adiabatic: relaxed - energy,
    emission: relaxed - excited.energies[0],
    ...(lower && upper && { zeroZero: relaxed - energy + upper.zeroPointEnergy - lower.zeroPointEnergy }),
    rmsd: rmsDistance(excited.atoms, ground.atoms),
    ground: { atoms: ground.atoms, energy, ...(lower && { vibrations: lower }) },
  };
}

export function runGeometryTask(
  plan: Plan,
  options: PartOptions,
  cache: StepCache,
  task: Task,
): Promise<PointResult & GeometryResults> {
  return new GeometryTask(plan, workspaceOf(plan, options, cache, task), task).run();
}
