import { formula } from "../chemistry/molecule.ts";
import { Task } from "../compute/task.ts";
import type { Cost, Method } from "../methods/method.ts";
import { openSystem } from "./calculation.ts";
import { checkJob, completeByMethod } from "./check-job.ts";
import { checkLevels } from "./check-levels.ts";
import { Describer } from "./describe-output.ts";
import { estimateCost, estimateSeconds, requireMemory } from "./estimate.ts";
import { checkGeometryTask, constrainedStart, energiesNeeded } from "./geometry/plan.ts";
import type { OrbitalSetResult, PointResult } from "./result.ts";
import { planScan, type ScanPlan } from "./scan/geometries.ts";
import { type CompleteJob, type Job, parseJob } from "./schema.ts";
import { textOf } from "./sources.ts";
import { type PreparedSystem, prepareSystem, withGeometry } from "./system.ts";

/** A job that has passed every check that can be made before it runs. */
export interface Plan {
  job: CompleteJob;
  method: Method;
  system: PreparedSystem;
  scan?: ScanPlan;
  /** Of one geometry. */
  cost: Cost;
}

export async function planJob(input: Job, folder?: string): Promise<Plan> {
  const { job: parsed, method } = parseJob(input);
  if (method.load) Object.assign(parsed.method, await method.load(parsed.method, (file) => textOf({ file }, folder)));
  checkLevels(parsed, method);
  const { job: prepared, system: own } = await prepareSystem(parsed, folder);
  if (own.source.oscillators) {
    const cost = (await import("./model-vibrations.ts")).planVibrations(prepared, own.source.oscillators);
    requireMemory(cost);
    return { job: prepared, method, system: own, cost };
  }
  const scan = prepared.task.name === "scan" ? planScan(prepared, own) : undefined;
  const start = scan?.anchor ?? (prepared.task.constraints?.length ? constrainedStart(prepared, own) : undefined);
  const anchored = start ? withGeometry(own, start) : own;
  const { job, system } = completeByMethod({ job: prepared, system: anchored }, parsed.molecule, method);
  checkJob(system, job, method);
  checkGeometryTask({ job, method, system });
  const cost = estimateCost(system, job, method);
  requireMemory(cost);
  return { job, method, system, scan, cost };
}

/** What a job would do, found without computing an integral. */
export interface Preview {
  job: CompleteJob;
  system: PointResult["system"];
  /** The labels that the job may use. */
  irreps: string[];
  /** The orbitals of the job's Molden or FCIDUMP file. */
  orbitalSets: OrbitalSetResult[];
  frames: number;
  /** A Z-matrix's variables. */
  variables: Record<string, number>;
  /** Geometries to compute. */
  points: number;
  bytes: number;
  /** A rough figure, from operation counts and this machine's speed. */
  seconds: number;
  notes: string[];
}

/** Throws what `run` would throw before it starts. */
export async function previewJob(input: Job, folder?: string): Promise<Preview> {
  const plan = await planJob(input, folder);
  const { job, system: prepared, scan, cost } = plan;
  const { symmetry, basis, electrons, multiplicity, source } = prepared;
  const task = new Task();
  const opened = source.orbitals || source.integrals ? openSystem(prepared, task) : undefined;
  const group = opened?.space.group ?? symmetry.group;
  const describer = opened && new Describer(opened);
  const sets = opened?.given?.origin === "file" ? opened.given.sets : [];
  const points = scan?.points.length ?? 1;
  return {
    job,
    system: {
      formula: formula(symmetry.atoms),
      electrons,
      multiplicity,
      pointGroup: group.name,
      atoms: symmetry.atoms,
      basis,
    },
    irreps: group.irreps,
    orbitalSets: describer ? sets.map((set) => describer.describeOrbitals(set, group)) : [],
    frames: source.frames.length,
    variables: source.variables?.values ?? {},
    points,
    bytes: cost.bytes,
    seconds: points * energiesNeeded(plan) * estimateSeconds(cost),
    notes: [...source.notes, ...task.notes],
  };
}
