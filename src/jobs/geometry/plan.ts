/** What can be known of a task that differentiates before it runs: its constraints, its symmetry and its length. */
import { alignTo } from "../../chemistry/alignment.ts";
import { internalMotions } from "../../chemistry/displacements.ts";
import { symbolOf } from "../../chemistry/elements.ts";
import { type Constraint, measure, setCoordinates } from "../../chemistry/internal-coordinates.ts";
import { atomicMass } from "../../chemistry/masses.ts";
import { type Atom, makeMolecule } from "../../chemistry/molecule.ts";
import { commonSymmetry, type Symmetry, withoutSymmetry } from "../../chemistry/symmetry/detect.ts";
import { ANGSTROM_PER_BOHR } from "../../chemistry/units.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Plan } from "../plan.ts";
import type { CompleteJob } from "../schema.ts";
import { type PreparedSystem, usesSymmetry } from "../system.ts";
import { movesAtoms } from "../task-schema.ts";

/** In bohr or radians: enough to show whether a constraint respects a symmetry. */
const NUDGE = 0.02;
/** For estimates of time alone. */
const USUAL = { energiesPerGradient: 2, steps: 10, stepsToSeam: 25 };

/** What the job's derivatives can be analytically. Nothing means finite differences. */
export function analyticDerivatives({
  job,
  method,
}: Pick<Plan, "job" | "method">): "gradients" | "couplings" | undefined {
  return job.solvent || job.relativity || job.task.finiteDifferences
    ? undefined
    : method.derivatives?.(job, job.method);
}

/** The sets of atoms, counted from 0, that a coordinate moves together. `subject` starts the message of an error. */
export function atomSets(given: number[] | number[][] = [], atoms: number, subject: string): number[][] {
  const sets = (Array.isArray(given[0]) ? given : given.length > 0 ? [given] : []) as number[][];
  for (const set of sets) {
    const outside = set.find((atom) => atom > atoms);
    if (outside !== undefined)
      throw new ResolventError(`The ${subject} names atom ${outside}, but the molecule has ${atoms}.`);
    if (new Set(set).size !== sets[0].length)
      throw new ResolventError(`A ${subject} coordinate needs different atoms, and equally many in each of its lists.`);
  }
  return sets.map((set) => set.map((number) => number - 1));
}

/** From the job's units or degrees to bohr or radians, for a coordinate of so many atoms. */
export function inAtomicUnits(value: number, atoms: number, { molecule }: CompleteJob, subject: string): number {
  if ((atoms === 2 && value <= 0) || (atoms === 3 && (value <= 0 || value > 180))) {
    const rule = atoms === 2 ? "a distance must be positive" : "an angle must be above 0 and at most 180 degrees";
    throw new ResolventError(`The ${subject} reaches ${value}, but ${rule}.`);
  }
  return atoms > 2 ? value * (Math.PI / 180) : molecule.units === "bohr" ? value : value * (1 / ANGSTROM_PER_BOHR);
}

/** A constraint without a value keeps that of the job's geometry. */
export function constraintsOf(job: CompleteJob, atoms: readonly Atom[]): Constraint[] {
  return (job.task.constraints ?? []).flatMap(({ atoms: given, value }) =>
    atomSets(given, atoms.length, "constraint").map((set) => ({
      atoms: set,
      value: value === undefined ? measure(atoms, set) : inAtomicUnits(value, set.length, job, "constraint"),
    })),
  );
}

/** The geometry with its constraints a little off. A symmetry that this one lacks would tie free coordinates to held ones. */
export function nudged(atoms: Atom[], constraints: readonly Constraint[]): Atom[] {
  const isFlat = ({ atoms: own, value }: Constraint): boolean => own.length > 2 && Math.abs(Math.sin(value)) < NUDGE;
  const moved = constraints.map((own) =>
    isFlat(own) ? own : { ...own, value: own.value - NUDGE * Math.sign(own.value) },
  );
  try {
    return alignTo(setCoordinates(atoms, moved), atoms);
  } catch (error) {
    // Constraints that depend on each other, such as all the angles of a ring, cannot be nudged alike.
    if (error instanceof ResolventError) return atoms;
    throw error;
  }
}

/** The geometry that an optimisation starts from, with the symmetry that it keeps. */
export function constrainedStart(job: CompleteJob, { source }: PreparedSystem): Symmetry {
  const constraints = constraintsOf(job, source.atoms);
  const { atoms } = makeMolecule(alignTo(setCoordinates(source.atoms, constraints), source.atoms), job.molecule.charge);
  return usesSymmetry(job, source) ? commonSymmetry([atoms, nudged(atoms, constraints)])[0] : withoutSymmetry(atoms);
}

export function checkGeometryTask({ job, method, system }: Pick<Plan, "job" | "method" | "system">): void {
  const { name, coupling, intersection, adiabatic, frequencies } = job.task;
  const { atoms } = system.symmetry;
  const pair = coupling ?? intersection;
  if (pair && Math.max(...pair) > job.states.count)
    throw new ResolventError(
      `The task names state ${Math.max(...pair)}, so states.count must be at least that; it is ${job.states.count}.`,
    );
  if (pair && analyticDerivatives({ job, method }) !== "couplings") {
    throw new ResolventError(
      `${coupling ? "A coupling" : "An intersection"} needs analytic couplings. They exist for casscf, and for caspt2 with "multistate" ` +
        "and no IPEA shift, in vacuum and without relativity, with optimised orbitals and the solver fci.",
    );
  }
  if (adiabatic && job.states.target === 1)
    throw new ResolventError('"adiabatic" compares state 1 with the target, so states.target must be 2 or more.');
  if (!movesAtoms(job.task) && name !== "frequencies") return;
  if ("fragments" in job.method)
    throw new ResolventError(
      `${method.title} gives an interaction energy, which has no minima or vibrations of its own.`,
    );
  if (atoms.some(({ ghost }) => ghost))
    throw new ResolventError("Ghost atoms have no mass and feel no true force. Leave them out of this task.");
  const massless = atoms.find(({ element }) => !atomicMass(element));
  if (massless && (frequencies || name === "frequencies"))
    throw new ResolventError(`Frequencies need the mass of ${symbolOf(massless.element)}, and it is not known.`);
}

/** Roughly how many energies the task costs at each of its points. */
export function energiesNeeded(plan: Plan): number {
  const [{ task }, { symmetry }] = [plan.job, plan.system];
  if (task.name === "energy" || (task.name === "scan" && !task.relax)) return 1;
  const [symmetric, all] = [symmetry, withoutSymmetry(symmetry.atoms)].map((own) => internalMotions(own).length);
  const gradient = (motions: number): number =>
    analyticDerivatives(plan) ? USUAL.energiesPerGradient : 1 + 2 * motions;
  const steps = task.intersection ? USUAL.stepsToSeam : movesAtoms(task) ? USUAL.steps : 1;
  const forceField = task.anharmonic ? (all + symmetric) * (all + 1) * gradient(all) : 0;
  const hessian = 2 * symmetric * gradient(symmetric) + (all - symmetric) * gradient(all) + forceField;
  return (
    (task.adiabatic ? 2 : 1) *
    (steps * gradient(symmetric) + (task.frequencies || task.name === "frequencies" ? hessian : 0))
  );
}
