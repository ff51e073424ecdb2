/** The words by which calculations are told apart. */
import { MODEL_TITLES } from "../../jobs/model-names.ts";
import type { Result } from "../../jobs/result.ts";
import type { ScanAxis } from "../../jobs/scan/scan-result.ts";
import type { CompleteJob } from "../../jobs/schema.ts";
import { settingsTag } from "../../methods/dsrg/wording.ts";
import { hamiltonianTag } from "../../methods/relativity/wording.ts";
import type { Entry } from "./database.ts";

const CLUSTER_VARIANTS: Record<string, string> = { mk: "Mk-", bw: "BW-", su: "SU-" };

function methodOf({ method }: CompleteJob): string {
  if (method.name !== "mrccsd") return method.name.toUpperCase();
  return `${method.correction ? "ap" : ""}${CLUSTER_VARIANTS[String(method.variant)]}MRCCSD`;
}

/** Such as "CASSCF(6,6)/cc-pVDZ". Before there is a result, only the job can tell the active space. */
export function theoryOf(
  job: CompleteJob,
  result?: Result,
  basis = job.model ? MODEL_TITLES[job.model.name] : job.basis?.name,
): string {
  // Hartree-Fock only shows an active space, and a method that ignores one leaves its defaults unfilled.
  const usesActive = job.active?.optimize !== undefined && job.method.name !== "hf";
  const { electrons, orbitals } = (usesActive ? (result?.active ?? job.active) : undefined) ?? {};
  const space = electrons && orbitals ? `(${electrons},${orbitals})` : "";
  const conditions = typeof job.method.conditions === "string" ? `[${job.method.conditions}]` : "";
  const flow = "flow" in job.method && "relaxation" in job.method ? `[${settingsTag(job.method)}]` : "";
  const medium = job.solvent ? ` in ${job.solvent.name ?? `ε = ${String(job.solvent.epsilon)}`}` : "";
  const hamiltonian = job.relativity ? `${hamiltonianTag(job.relativity)}-` : "";
  return `${hamiltonian}${methodOf(job)}${conditions}${flow}${space}${basis ? `/${basis}` : ""}${medium}`;
}

export function axisTitle({ label, unit }: ScanAxis): string {
  return unit ? `${label} / ${unit}` : label;
}

/** Scans of one molecule can share a plot when this is the same. */
export function coordinatesOf(axes: ScanAxis[]): string {
  return axes.map(axisTitle).join(" and ");
}

export function titleOf({ name, formula, theory }: Entry): string {
  return name ?? `${formula} ${theory}`.trim();
}

export function timeOf({ time }: Entry): string {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

export function pointCount(axes: ScanAxis[]): number {
  return axes.reduce((count, { values }) => count * values.length, 1);
}
