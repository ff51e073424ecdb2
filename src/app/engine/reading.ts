/** Reads what the user opens, drops or pastes. It runs in the worker, so a large file stalls nothing. */
import type { Basis } from "../../chemistry/basis/basis.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { ResolventError } from "../../compute/errors.ts";
import { readForceField } from "../../formats/force-field.ts";
import { readGeometry } from "../../formats/geometry.ts";
import { identifyFormat } from "../../formats/identify.ts";
import { readJson } from "../../formats/json.ts";
import { checkBytes } from "../../formats/limits.ts";
import { decodeText } from "../../formats/text.ts";
import { asTreeLine, looksLikeNetworkFile } from "../../formats/tree.ts";
import { previewJob } from "../../jobs/plan.ts";
import { looksLikeResult, openResult, type OrbitalSetResult, type Result } from "../../jobs/result.ts";
import { type Job, parseJob } from "../../jobs/schema.ts";
import type { Draft } from "../job/draft.ts";

/** What can be shown of a system whatever the rest of its job says. */
export interface SystemView {
  atoms: Atom[];
  basis?: Basis;
  orbitalSets: OrbitalSetResult[];
  frames: number;
  variables: Record<string, number>;
  /** As far as the file states them. */
  charge?: number;
  multiplicity?: number;
  hasSpinors?: boolean;
}

export type Opened = { system: Draft } | { job: Draft } | { result: Result } | { tree: string };

/** `system` holds the keys of a job that name its system. */
export async function readSystem(system: Draft): Promise<SystemView> {
  const { job } = parseJob({ ...system, method: { name: "hf" } });
  const dump = typeof job.fcidump === "object" ? job.fcidump.text : undefined;
  // Hartree-Fock would refuse a file over spinors, which has no orbitals to show.
  if (dump && (await import("../../formats/fcidump-spinors.ts")).readSpinorFcidump(dump))
    return { atoms: [], orbitalSets: [], frames: 1, variables: {}, hasSpinors: true };
  if (job.orbitals || job.fcidump) {
    const { system: read, orbitalSets } = await previewJob(job as Job);
    return { atoms: read.atoms, basis: read.basis, orbitalSets, frames: 1, variables: {} };
  }
  const { xyz = "", smiles, units, variables, frame = 1 } = job.molecule;
  if (smiles !== undefined) {
    const { atoms, charge, multiplicity } = await (await import("../../formats/smiles.ts")).smilesToGeometry(smiles);
    return { atoms, charge, multiplicity, orbitalSets: [], frames: 1, variables: {} };
  }
  const { frames, charge, multiplicity, variables: values = {} } = readGeometry(xyz, { units, variables });
  const atoms = frames[frame - 1] ?? [];
  return { atoms, charge, multiplicity, orbitalSets: [], frames: frames.length, variables: values };
}

/** Rejects unless the whole file can be read. */
export async function readFile(file: File): Promise<Opened> {
  checkBytes(file.size);
  const text = decodeText(new Uint8Array(await file.arrayBuffer()));
  if (text.trim() === "") throw new ResolventError("It is empty.");
  if (looksLikeNetworkFile(text.slice(0, 1000))) return { tree: asTreeLine(text) };
  const format = identifyFormat(text, file.name);
  if (format === "json") {
    const value = readJson(text, file.name);
    if (looksLikeResult(value)) return { result: openResult(value) };
    parseJob(value);
    return { job: value as Draft };
  }
  if (format === "molden" || format === "fcidump") {
    const system = { [format === "molden" ? "orbitals" : "fcidump"]: { text } };
    return (await readSystem(system)).hasSpinors ? { job: { ...system, method: { name: "fci" } } } : { system };
  }
  if (format === "force-field") {
    readForceField(text);
    return { system: { model: { name: "vibrational", text } } };
  }
  readGeometry(text, { fileName: file.name });
  return { system: { molecule: { xyz: text } } };
}
