import { symbolOf } from "../chemistry/elements.ts";
import type { OrbitalShare } from "../chemistry/populations.ts";
import { DEBYE_PER_ATOMIC_UNIT, ELECTRONVOLT_PER_HARTREE } from "../chemistry/units.ts";
import { formatBytes } from "../compute/errors.ts";
import { isVibrational, MODEL_TITLES } from "../jobs/model-names.ts";
import { findMethod } from "../jobs/registry.ts";
import { namedTerms, type Result, type StateResult } from "../jobs/result.ts";
import { activeKind, hamiltonianTitle } from "../methods/relativity/wording.ts";
import { scanReport } from "./scan-report.ts";
import { dmrgReport, treeReport } from "./dmrg-report.ts";
import { geometrySections } from "./geometry-report.ts";
import { interactionReport } from "./interaction-report.ts";
import { levelsReport } from "./levels-report.ts";
import { perturbationReport } from "./perturbation-report.ts";
import { rdmReport } from "./rdm-report.ts";
import { pairingReport } from "./pairing-report.ts";
import { hypervirialReport } from "./hypervirial-report.ts";
import { selectedReport } from "./selected-report.ts";
import { dsrgReport } from "./dsrg-report.ts";
import { clusterReport } from "./cluster-report.ts";
import { hilbertReport } from "./hilbert-report.ts";
import { perturbativeDmrgReport } from "./perturbative-dmrg-report.ts";
import { stochasticReport } from "./stochastic-report.ts";
import { solventReport } from "./solvent-report.ts";
import { spinorReport } from "./spinor-report.ts";
import { seriesReport } from "./series-report.ts";
import { fixed, printable, table, wrap } from "./table.ts";

const ORBITALS_EACH_SIDE = 5;
const MOST_ACTIVE_SHOWN = 24;

const hartree = (energy: number): string => energy.toFixed(9);

function heading(result: Result): string[] {
  const { job, system, active, spectrum } = result;
  const { formula, electrons, multiplicity, pointGroup, basis } = system;
  const method = ["Method", findMethod(job.method.name).title];
  if (spectrum?.forceField) {
    const field = `Force field, ${basis.size} modes, ${spectrum.forceField.constants} constants, ${pointGroup}`;
    return table("ll", [["System", field], method], "");
  }
  const charge = formula ? `, charge ${job.molecule.charge}` : "";
  const kind =
    basis.shells.length === 0
      ? "orbitals"
      : basis.shells.some(({ l, cartesian }) => cartesian && l > 1)
        ? "Cartesian functions"
        : "functions";
  const rows = [
    [
      "System",
      `${formula || (job.model ? MODEL_TITLES[job.model.name] : "FCIDUMP")}, ${electrons} electrons${charge}, multiplicity ${multiplicity}, ${pointGroup}`,
    ],
    [
      "Basis",
      `${job.basis?.name ?? (job.basis ? "given as text" : job.model ? "the model's" : "the file's")}, ${basis.size} ${kind}`,
    ],
    method,
  ];
  if (job.relativity) rows.push(["Hamiltonian", hamiltonianTitle(job.relativity)]);
  if (active) {
    const determinants = active.determinants.toLocaleString("en-US");
    rows.push([
      "Active space",
      `${active.electrons} electrons in ${active.orbitals} ${activeKind(result)}, ${determinants} determinants`,
    ]);
  }
  return table("ll", rows, "");
}

function orbitalTable({ title, orbitals }: Result["orbitalSets"][number], { system }: Result): string[] {
  const share = ({ atom, shell, weight }: OrbitalShare): string =>
    `${symbolOf(system.atoms[atom - 1].element)}${atom} ${shell} ${Math.round(100 * weight)}%`;
  const active = orbitals.flatMap(({ role }, index) => (role === "active" ? [index] : [])).slice(0, MOST_ACTIVE_SHOWN);
  const occupied = orbitals.findLastIndex(({ role }) => role === "occupied") + 1;
  const [first, end] =
    active.length > 0
      ? [active[0] - 2, active[active.length - 1] + 3]
      : [occupied - ORBITALS_EACH_SIDE, occupied + ORBITALS_EACH_SIDE];
  const rows = orbitals
    .map(({ irrep, energy, occupation, role, character }, index) => [
      `${index + 1}`,
      irrep,
      fixed(energy, 6),
      fixed(occupation, 5),
      role,
      character.slice(0, 3).map(share).join(", "),
    ])
    .slice(Math.max(0, first), end);
  return [
    `${title} (${rows.length} of ${orbitals.length})`,
    ...table("rlrrll", [["", "Irrep", "Energy / Eh", "Occupation"], ...rows]),
  ];
}

function stateTable({ states, job }: Result): string[] {
  if (isVibrational(job)) return [];
  const columns: [string, (state: StateResult) => string | undefined][] = [
    ["Irrep", ({ irrep }): string => irrep],
    [
      "<S^2>",
      ({ spinSquared }): string | undefined => (Number.isFinite(spinSquared) ? fixed(spinSquared, 4) : undefined),
    ],
    ["Energy / Eh", ({ energy }): string => hartree(energy)],
    [
      "Excitation / eV",
      (state): string | undefined =>
        state === states[0] ? undefined : fixed((state.energy - states[0].energy) * ELECTRONVOLT_PER_HARTREE, 4),
    ],
    ["f", ({ oscillatorStrength }): string | undefined => oscillatorStrength?.toFixed(4)],
    [
      "Dipole / D",
      ({ dipole }): string | undefined => dipole && fixed(Math.hypot(...dipole) * DEBYE_PER_ATOMIC_UNIT, 4),
    ],
  ];
  const shown = columns.filter(([, cell]) => states.some((state) => cell(state) !== undefined));
  const leading = ({ configurations = [] }: StateResult): string =>
    configurations
      .slice(0, 3)
      .map(({ occupation, weight }) => `${occupation} ${(100 * weight).toFixed(1)}%`)
      .join(", ");
  const rows = states.map((state, index) => [
    `${index + 1}`,
    ...shown.map(([, cell]) => cell(state) ?? ""),
    leading(state),
  ]);
  const titles = ["", ...shown.map(([title]) => title), states[0].configurations ? "Configurations" : ""];
  return ["States", ...table(`r${"r".repeat(shown.length)}l`, [titles, ...rows])];
}

function chargeTable({ states, job, system }: Result): string[] {
  const charges = states[job.states.target - 1]?.charges;
  if (!charges || system.atoms.length < 2) return [];
  const rows = system.atoms.map(({ element }, atom) => [
    `${symbolOf(element)}${atom + 1}`,
    fixed(charges.mulliken[atom], 4),
    fixed(charges.lowdin[atom], 4),
  ]);
  return ["Charges", ...table("lrr", [["", "Mulliken", "Löwdin"], ...rows])];
}

function energies(result: Result): string[] {
  const { energy, referenceEnergy, converged, scan, interaction, uncertainty } = result;
  const verdict = converged ? "" : "  NOT CONVERGED";
  if (isVibrational(result.job)) return [`Vibrational energy  ${energy.toFixed(4)}  cm⁻¹${verdict}`];
  const rows = [
    ...(referenceEnergy === undefined ? [] : [["Reference energy", hartree(referenceEnergy), "Eh"]]),
    ...(interaction ? [] : namedTerms(result)).map(([name, value]) => [`  ${name}`, fixed(value, 9), "Eh"]),
    [scan ? "Lowest energy" : interaction ? "Interaction energy" : "Total energy", hartree(energy), `Eh${verdict}`],
    ...(uncertainty === undefined ? [] : [["  Standard error", hartree(uncertainty), "Eh"]]),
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
  const details = result.scan
    ? [scanReport(result.scan)]
    : [...shown.map((set) => orbitalTable(set, result)), stateTable(result), chargeTable(result)];
  const series = result.series && !result.scan ? seriesReport(result.series, result.job.states.target) : [];
  const findings = [
    dmrgReport,
    treeReport,
    levelsReport,
    perturbativeDmrgReport,
    hilbertReport,
    perturbationReport,
    selectedReport,
    dsrgReport,
    clusterReport,
    stochasticReport,
    solventReport,
    spinorReport,
    interactionReport,
    rdmReport,
    pairingReport,
    hypervirialReport,
  ].map((part) => part(result));
  const sections = [
    heading(result),
    ...details,
    series,
    ...findings,
    ...geometrySections(result),
    notes,
    energies(result),
    footer(result),
  ];
  return printable(
    `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n"))
      .join("\n\n")}\n`,
  );
}
