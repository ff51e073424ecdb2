/** A job whose model is a force field. It has no electrons, so it is checked and run apart from the others. */
import { checkedField, type ForceField, modeSymmetry, reducedField } from "../chemistry/force-field.ts";
import { findIrrep } from "../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../compute/errors.ts";
import { readUserFile } from "../compute/platform.ts";
import type { Task } from "../compute/task.ts";
import { readForceField } from "../formats/force-field.ts";
import { decodeText } from "../formats/text.ts";
import { type DmrgOptions, dmrgOptions } from "../methods/dmrg/options.ts";
import { oscillatorCost, sweepsPerIrrep } from "../methods/levels/cost.ts";
import type { LevelOptions } from "../methods/levels/options.ts";
import type { VibrationalModel } from "../methods/levels/oscillators.ts";
import { parseQuanta } from "../methods/levels/quanta.ts";
import type { VibrationalRequest } from "../methods/levels/vibrational.ts";
import type { Cost } from "../methods/method.ts";
import { ELECTRONIC_OPTIONS } from "./model-names.ts";
import type { Model } from "./model-schema.ts";
import type { Plan } from "./plan.ts";
import type { PointResult } from "./result.ts";
import type { CompleteJob } from "./schema.ts";
import type { Source } from "./sources.ts";

/** Of plain DMRG for one state, counted in one-site sweeps. */
const USUAL_SWEEPS = 20;

async function fieldOf(
  { file, text, frequencies, constants = [], irreps }: Model,
  folder?: string,
): Promise<ForceField> {
  const terms = constants.map((row) => ({ modes: row.slice(0, -1), value: row[row.length - 1] }));
  const field = frequencies
    ? { frequencies, terms }
    : readForceField(text ?? decodeText(await readUserFile(file!, folder)));
  return checkedField({ ...field, irreps });
}

/** Files are looked for from `folder`. */
export async function vibrationalSource({ model, molecule }: CompleteJob, folder?: string): Promise<Source> {
  const field = reducedField(await fieldOf(model!, folder), model!);
  const { length } = field.frequencies;
  const given = model!.functions!;
  const functions = Array.isArray(given) ? given : field.frequencies.map(() => given);
  if (functions.length !== length)
    throw new ResolventError(
      `model.functions has ${functions.length} entries, but the force field has ${length} modes.`,
    );
  const oscillators = { field, functions, ...modeSymmetry(field, molecule.symmetry) };
  return { atoms: [], basis: { shells: [], size: length }, frames: [], oscillators, notes: [] };
}

function requestOf({ method, states }: CompleteJob, model: VibrationalModel): VibrationalRequest {
  // Numbered irreps may be typed without the Greek letter.
  const label = states.irrep?.replace(/^g?(?=\d)/i, "Γ");
  const irrep = label === undefined ? undefined : findIrrep(model.group, label, "states.irrep");
  return { model, options: method as DmrgOptions | LevelOptions, count: states.count, irrep };
}

/** Refuses what a force field cannot do, and gives the cost of the rest. */
export function planVibrations(job: CompleteJob, model: VibrationalModel): Cost {
  const { molecule, active, frozenCore, scf } = job;
  const electronic = {
    active,
    frozenCore,
    "scf.occupation": scf.occupation,
    "molecule.charge": molecule.charge,
    "molecule.multiplicity": molecule.multiplicity !== 1,
  };
  const [stray] = Object.entries(electronic).find(([, value]) => value) ?? [];
  if (stray) throw new ResolventError(`A force field has no electrons, so leave out "${stray}".`);
  const { options, count, irrep } = requestOf(job, model);
  if (options.name === "dmrg") {
    const defaults: Record<string, unknown> = dmrgOptions.parse({ name: "dmrg" });
    const unused = ELECTRONIC_OPTIONS.find((key) => job.method[key] !== defaults[key]);
    if (unused) throw new ResolventError(`method.${unused} is for electrons. Leave it out for a force field.`);
  }
  const [key, named] =
    options.name === "dmrg-feast"
      ? ["method.follow", options.follow]
      : ["method.start", options.name === "dmrg-ip" ? options.start : undefined];
  if (named !== undefined) {
    const own = parseQuanta(named, model.functions, key).reduce(
      (total, n, mode) => (n % 2 ? total ^ model.irreps[mode] : total),
      0,
    );
    if ((irrep ?? own) !== own)
      throw new ResolventError(
        `${key} belongs to ${model.group.irreps[own]}, but states.irrep is ${job.states.irrep}.`,
      );
  }
  const irreps = model.group.irreps.length;
  const searched = options.name === "dmrg-feast" && irrep === undefined && named === undefined ? irreps : 1;
  const sweeps = options.name === "dmrg" ? count * USUAL_SWEEPS : USUAL_SWEEPS + searched * sweepsPerIrrep(options);
  return oscillatorCost(model.field, { ...options, functions: Math.max(...model.functions), irreps, sweeps });
}

/** Every energy of the result is in cm⁻¹. */
export async function runVibrations({ job, system }: Plan, task: Task): Promise<PointResult> {
  const { vibrationalLevels } = await import("../methods/levels/vibrational.ts");
  const model = system.source.oscillators!;
  const { spectrum, converged } = await vibrationalLevels(requestOf(job, model), task);
  const energies = spectrum.levels.map(({ energy }) => energy);
  return {
    converged,
    energy: energies[job.states.target - 1] ?? spectrum.groundEnergy,
    energies,
    spectrum,
    states: spectrum.levels.map(({ energy, irrep }) => ({ energy, irrep, spinSquared: 0 })),
    system: {
      formula: "",
      electrons: 0,
      multiplicity: 1,
      pointGroup: model.group.name,
      atoms: [],
      basis: system.basis,
    },
    orbitalSets: [],
  };
}
