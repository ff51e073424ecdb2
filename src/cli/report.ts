import { DEBYE_PER_ATOMIC_UNIT, ELECTRONVOLT_PER_HARTREE } from "../chemistry/units.ts";
import { formatBytes } from "../compute/errors.ts";
import { findMethod } from "../jobs/registry.ts";
import type { Result } from "../jobs/result.ts";
import { table, wrap } from "./table.ts";

const ORBITALS_EACH_SIDE = 5;
const MOST_ACTIVE_SHOWN = 24;

const hartree = (energy: number): string => energy.toFixed(9);
/** Without the sign that rounding leaves on a zero. */
const fixed = (value: number, digits: number): string => value.toFixed(digits).replace(/^-(?=[0.]*$)/, "");

function heading({ job, system, active }: Result): string[] {
  const rows = [
    [
      "System",
      `${system.formula}, ${system.electrons} electrons, charge ${job.molecule.charge}, multiplicity ${job.molecule.multiplicity}, ${system.pointGroup}`,
    ],
    [
      "Basis",
      `${job.basis.name ?? "given as text"}, ${system.basis.size} ${job.basis.cartesian ? "Cartesian" : "spherical"} functions`,
    ],
    ["Method", findMethod(job.method.name).title],
  ];
  if (active) {
    const determinants = active.determinants.toLocaleString("en-US");
    rows.push([
      "Active space",
      `${active.electrons} electrons in ${active.orbitals} orbitals, ${determinants} determinants`,
    ]);
  }
  return table("ll", rows, "");
}

function orbitalTable({ title, orbitals }: Result["orbitalSets"][number]): string[] {
  const active = orbitals.flatMap(({ role }, index) => (role === "active" ? [index] : [])).slice(0, MOST_ACTIVE_SHOWN);
  const occupied = orbitals.findLastIndex(({ role }) => role === "occupied") + 1;
  const [first, end] =
    active.length > 0
      ? [active[0] - 2, active[active.length - 1] + 3]
      : [occupied - ORBITALS_EACH_SIDE, occupied + ORBITALS_EACH_SIDE];
  const rows = orbitals
    .map(({ irrep, energy, occupation, role }, index) => [
      `${index + 1}`,
      irrep,
      fixed(energy, 6),
      fixed(occupation, 5),
      role,
    ])
    .slice(Math.max(0, first), end);
  return [
    `${title} (${rows.length} of ${orbitals.length})`,
    ...table("rlrrl", [["", "Irrep", "Energy / Eh", "Occupation"], ...rows]),
  ];
}

function stateTable({ states }: Result): string[] {
  const rows = states.map(({ energy, irrep, spinSquared, dipole, configurations = [] }, index) => [
    `${index + 1}`,
    irrep,
    fixed(spinSquared, 4),
    hartree(energy),
    fixed((energy - states[0].energy) * ELECTRONVOLT_PER_HARTREE, 4),
    fixed(Math.hypot(...dipole) * DEBYE_PER_ATOMIC_UNIT, 4),
    configurations
      .slice(0, 3)
      .map(({ occupation, weight }) => `${occupation} ${(100 * weight).toFixed(1)}%`)
      .join(", "),
  ]);
  const titles = [
    "",
    "Irrep",
    "<S^2>",
    "Energy / Eh",
    "Excitation / eV",
    "Dipole / D",
    states[0].configurations ? "Configurations" : "",
  ];
  return ["States", ...table("rlrrrrl", [titles, ...rows])];
}

function energies({ energy, referenceEnergy, terms = {}, converged }: Result): string[] {
  const words = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const rows = [
    ...(referenceEnergy === undefined ? [] : [["Reference energy", hartree(referenceEnergy), "Eh"]]),
    ...Object.entries(terms).map(([name, value]) => [`  ${words(name)}`, fixed(value, 9), "Eh"]),
    ["Total energy", hartree(energy), converged ? "Eh" : "Eh  NOT CONVERGED"],
  ];
  return table("lrl", rows, "");
}

function footer({ provenance }: Result): string[] {
  const { backend, gpuShare, threads, timings, peakBytes, version } = provenance;
  const where =
    backend === "gpu"
      ? `the GPU (${(100 * gpuShare).toFixed(0)}% of products)`
      : `the CPU (${threads} thread${threads > 1 ? "s" : ""})`;
  return [`Resolvent ${version} ran on ${where} in ${timings.total.toFixed(2)} s and ${formatBytes(peakBytes)}.`];
}

export function report(result: Result): string {
  const shown = result.orbitalSets.slice(0, result.job.method.name === "uhf" ? 2 : 1);
  const notes = result.notes.flatMap((note) => wrap(`Note: ${note}`, ""));
  const sections = [
    heading(result),
    ...shown.map(orbitalTable),
    stateTable(result),
    notes,
    energies(result),
    footer(result),
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
