/** A result's numbers, for spreadsheets and databases. */
import { nuclearRepulsion } from "../../chemistry/molecule.ts";
import { ENERGY_UNITS, type EnergyUnit } from "../../chemistry/units.ts";
import { writeCsv } from "../../formats/csv.ts";
import { writeQcSchema } from "../../formats/qcschema.ts";
import { range } from "../../math/vector.ts";
import type { SpectrumResult } from "../../methods/levels/result.ts";
import { mainIonisations } from "../../methods/rdm/result.ts";
import type { Result } from "../result.ts";

function levelsCsv({ levels, groundEnergy, unit: own }: SpectrumResult, unit: EnergyUnit): string {
  const titles = ["energy", "excitation", "deviation"].map((title) => `${title} / ${unit}`);
  const rows = levels.map(({ irrep, energy, deviation, assignment: [leading] }, index) => [
    index + 1,
    irrep,
    ...[energy, energy - groundEnergy, deviation].map((value) => value * (ENERGY_UNITS[unit] / ENERGY_UNITS[own])),
    leading.label,
    leading.weight,
  ]);
  return writeCsv([["level", "irrep", ...titles, "assignment", "weight"], ...rows]);
}

/** A row for each point of a scan or ion of a series, or else for each state. */
export function csvText({ scan, states, job, rdm, spectrum }: Result, wanted?: EnergyUnit): string {
  const unit = wanted ?? spectrum?.unit ?? "Eh";
  if (spectrum) return levelsCsv(spectrum, unit);
  const inUnit = (energy?: number): number | undefined => energy && energy * ENERGY_UNITS[unit];
  if (!scan && rdm?.ions) {
    const titles = ["energy", "Hartree-Fock", "correlation", "ionisation"].map((title) => `${title} / ${unit}`);
    const rows = rdm.ions.map(({ nuclearCharge, energy, referenceEnergy, levels, converged }) => [
      nuclearCharge,
      ...[energy, referenceEnergy, energy - referenceEnergy, mainIonisations(levels)[0]?.energy].map(inUnit),
      converged,
    ]);
    return writeCsv([["nuclear charge", ...titles, "converged"], ...rows]);
  }
  if (!scan) {
    const titles = [
      "state",
      "irrep",
      "<S^2>",
      `energy / ${unit}`,
      `excitation / ${unit}`,
      "oscillator strength",
      ...[..."xyz"].map((axis) => `dipole ${axis} / e a0`),
    ];
    const rows = states.map(({ irrep, spinSquared, energy, oscillatorStrength, dipole = [] }, index) => {
      return [
        index + 1,
        irrep,
        spinSquared,
        inUnit(energy),
        inUnit(energy - states[0].energy),
        oscillatorStrength,
        dipole[0],
        dipole[1],
        dipole[2],
      ];
    });
    return writeCsv([titles, ...rows]);
  }
  const numbers = range(1, job.states.count + 1);
  const curves = numbers.length > 1 ? numbers : [];
  const titles = [
    ...scan.axes.map(({ label, unit }) => (unit ? `${label} / ${unit}` : label)),
    ...numbers.map((state) => `state ${state} / ${unit}`),
    ...curves.map((curve) => `followed ${curve} / ${unit}`),
    "converged",
    "error",
  ];
  const rows = scan.points.map(({ coordinates, energies, followed, converged, error }) => [
    ...coordinates,
    ...numbers.map((state) => inUnit(energies[state - 1])),
    ...curves.map((curve) => inUnit(energies[followed[curve - 1] - 1])),
    converged,
    error,
  ]);
  return writeCsv([titles, ...rows]);
}

export function qcSchemaText({
  job,
  system,
  energy,
  energies,
  referenceEnergy,
  converged,
  orbitalSets,
  states,
  provenance,
  gradient,
  vibrations,
}: Result): string {
  const { name, ...options } = job.method;
  const { cholesky, scf, frozenCore, active } = job;
  const isScf = name === "hf" || name === "uhf";
  return writeQcSchema({
    atoms: system.atoms,
    charge: job.molecule.charge ?? 0,
    multiplicity: system.multiplicity,
    method: name,
    basis: job.basis?.name,
    keywords: {
      ...options,
      cholesky,
      scf,
      frozenCore,
      active,
      states: job.states,
      solvent: job.solvent,
      relativity: job.relativity,
    },
    energy,
    gradient,
    hessian: vibrations?.hessian,
    success: converged,
    properties: {
      calcinfo_nbasis: system.basis.size,
      calcinfo_nmo: orbitalSets[0].orbitals.length,
      calcinfo_nalpha: (system.electrons + system.multiplicity - 1) / 2,
      calcinfo_nbeta: (system.electrons - system.multiplicity + 1) / 2,
      nuclear_repulsion_energy: nuclearRepulsion(system.atoms),
      scf_total_energy: isScf ? energy : referenceEnergy,
      ...(isScf && { scf_dipole_moment: states[0].dipole }),
      ...(name === "mp2" && { mp2_total_energy: energy }),
      state_energies: energies,
    },
    program: { name: provenance.program, version: provenance.version },
  });
}
