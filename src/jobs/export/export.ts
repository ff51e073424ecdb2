import type { EnergyUnit } from "../../chemistry/units.ts";
import { ResolventError } from "../../compute/errors.ts";
import { hasSpinors } from "../../methods/relativity/options.ts";
import { writeForceField } from "../../formats/force-field.ts";
import type { DensityKind } from "../fields.ts";
import { openResult, type Result } from "../result.ts";
import { framesText, trajectoryText } from "./trajectory.ts";

/** Each format, with the ending that its files take. */
export const EXPORT_FORMATS = {
  molden: "molden",
  fcidump: "fcidump",
  qcschema: "qcschema.json",
  cube: "cube",
  csv: "csv",
  xyz: "xyz",
  citations: "txt",
  sdpa: "dat-s",
  "force-field": "inp",
};
export type ExportFormat = keyof typeof EXPORT_FORMATS;

/** Things count from 1. */
export interface ExportOptions {
  /** For Molden, FCIDUMP and cube files: the orbital set. */
  set?: number;
  /** For a cube file: an orbital, or else a density (by default the total) of a state (by default the target). */
  orbital?: number;
  density?: DensityKind;
  state?: number;
  /** For CSV: the unit of energy. */
  unit?: EnergyUnit;
  /** For XYZ: every accepted step of an optimisation, in place of its last. */
  trajectory?: boolean;
}

/** The text of a file that another program reads. Each writer's code loads on first use. */
export async function exportResult(given: Result, format: ExportFormat, options: ExportOptions = {}): Promise<string> {
  const result = openResult(given);
  if (format === "csv") return (await import("./tables.ts")).csvText(result, options.unit);
  if (format === "sdpa") return (await import("./semidefinite.ts")).sdpaOfJob(result.job);
  if (format === "force-field") {
    const field = result.vibrations?.forceField;
    if (!field) throw new ResolventError('Only frequencies with "anharmonic": true give a force field.');
    const comment = `${result.system.formula}, ${result.job.method.name}/${result.job.basis?.name ?? "own basis"}, by Resolvent`;
    return writeForceField(field, comment);
  }
  if (format === "citations")
    return result.citations.map(({ subject, text, doi }) => `${subject}: ${text}, https://doi.org/${doi}\n`).join("");
  if (!Object.hasOwn(EXPORT_FORMATS, format)) {
    throw new ResolventError(
      `There is no export format "${format}". The formats are ${Object.keys(EXPORT_FORMATS).join(", ")}.`,
    );
  }
  if (result.system.atoms.length === 0)
    throw new ResolventError(
      `This result came from ${result.job.model ? "a model" : "an FCIDUMP file"}, so it lacks the atoms that ${format} export needs.`,
    );
  if (hasSpinors(result.job.relativity)) {
    if (format === "molden")
      throw new ResolventError("A Molden file cannot hold spinors. A cube file gives a pair's density.");
    if (format === "fcidump") return (await import("./spinors.ts")).spinorFcidumpText(result);
  }
  if (format === "molden") return (await import("./wave-function.ts")).moldenText(result, options.set);
  if (format === "fcidump") return (await import("./wave-function.ts")).fcidumpText(result, options.set);
  if (format === "cube") {
    const { set, orbital, density = "total", state = result.job.states.target } = options;
    return (await import("./cube.ts")).cubeText(result, orbital === undefined ? { density, state } : { orbital, set });
  }
  if (format === "qcschema") return (await import("./tables.ts")).qcSchemaText(result);
  const { scan, optimization, system, energy } = result;
  if (!options.trajectory)
    return framesText(scan?.points.filter(({ atoms }) => atoms.length > 0) ?? [{ ...system, energy }]);
  if (!optimization) throw new ResolventError("Only an optimisation has a trajectory.");
  return trajectoryText(optimization.steps);
}
