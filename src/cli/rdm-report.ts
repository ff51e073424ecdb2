import { ELECTRONVOLT_PER_HARTREE } from "../chemistry/units.ts";
import type { Result } from "../jobs/result.ts";
import { isBinding, mainIonisations, type RdmIon, type RdmLevels, type RdmResult } from "../methods/rdm/result.ts";
import { table } from "./table.ts";

const inElectronvolts = (energy?: number): string =>
  energy === undefined ? "" : (energy * ELECTRONVOLT_PER_HARTREE).toFixed(3);

function conditionTable(rdm: RdmResult): string[] {
  const rows = [...new Set(rdm.blocks.map(({ matrix }) => matrix))].map((name) => {
    const blocks = rdm.blocks.filter(({ matrix }) => matrix === name);
    const values = blocks.flatMap(({ eigenvalues }) => eigenvalues).sort((left, right) => left - right);
    const counts = [blocks.length, values.length, values.filter((value) => isBinding(value, rdm)).length];
    return [name, ...counts.map(String), values[0].toExponential(1), values[values.length - 1].toFixed(6)];
  });
  return table("lrrrrr", [["Matrix", "Blocks", "Eigenvalues", "At zero", "Least", "Greatest"], ...rows]);
}

function ionisationTable(levels: RdmLevels[]): string[] {
  const rows = mainIonisations(levels).map(({ symmetry, energy, strength }) => [
    symmetry.toLowerCase(),
    inElectronvolts(energy),
    strength.toFixed(4),
  ]);
  return [
    "",
    "Ionisation energies (extended Koopmans)",
    ...table("lrr", [["Orbital", "Energy / eV", "Strength"], ...rows]),
  ];
}

function ionTable(ions: RdmIon[]): string[] {
  const rows = ions.map(({ nuclearCharge, energy, referenceEnergy, levels, converged }) => [
    `${nuclearCharge}`,
    ...[energy, referenceEnergy, energy - referenceEnergy].map((value) => value.toFixed(7)),
    inElectronvolts(mainIonisations(levels)[0]?.energy),
    converged ? "" : "not converged",
  ]);
  const titles = ["Z", "Bound / Eh", "Hartree-Fock / Eh", "Correlation / Eh", "Ionisation / eV"];
  return ["", "Isoelectronic series", ...table("rrrrrl", [titles, ...rows])];
}

export function rdmReport({ rdm, scan }: Result): string[] {
  if (!rdm || scan) return [];
  const { conditions, variables, angularMomentum, algorithm, status, iterations, primal, dual, levels, ions } = rdm;
  return [
    `Density matrix (${conditions}, ${variables.toLocaleString("en-US")} unknowns${angularMomentum === undefined ? "" : `, L = ${angularMomentum}`})`,
    ...table("ll", [
      ["Solver", `${algorithm}, ${status} after ${iterations} iterations`],
      ["Primal", `${primal.toFixed(9)} Eh`],
      ["Dual", `${dual.toFixed(9)} Eh, the lower bound`],
      ["Gap", `${(primal - dual).toExponential(1)} Eh, with infeasibility ${rdm.infeasibility.toExponential(1)}`],
    ]),
    "",
    ...conditionTable(rdm),
    ...(levels ? ionisationTable(levels) : []),
    ...(ions ? ionTable(ions) : []),
  ];
}
