import { ELECTRONVOLT_PER_HARTREE, ENERGY_UNITS } from "../chemistry/units.ts";
import type { Result } from "../jobs/result.ts";
import {
  FRAGMENT_NAMES,
  type InteractionResult,
  type InteractionState,
  meanPolarizability,
  otherEnergiesOf,
  termsOf,
} from "../methods/sapt/result.ts";
import { table } from "./table.ts";

const milli = (energy: number): string => (1000 * energy).toFixed(6);
const kcal = (energy: number): string => (ENERGY_UNITS["kcal/mol"] * energy).toFixed(4);

function termTable(interaction: InteractionResult): string[] {
  const { ground } = interaction;
  const rowsOf = (state: InteractionState): [string, number][] => [...termsOf(state), ["Total", state.energy]];
  const lowest = ground && rowsOf(ground);
  const rows = rowsOf(interaction).map(([name, energy], row) => [
    name,
    milli(energy),
    kcal(energy),
    ...(lowest ? [kcal(lowest[row][1]), kcal(energy - lowest[row][1])] : []),
  ]);
  return table("lrrrr", [["", "mEh", "kcal/mol", ...(ground ? ["Ground state", "Change"] : [])], ...rows]);
}

function monomerTable({ monomers }: InteractionResult): string[] {
  const rows = monomers.map((monomer, side) => [
    FRAGMENT_NAMES[side],
    `${monomer.state}`,
    monomer.energy.toFixed(9),
    meanPolarizability(monomer).toFixed(4),
    `${monomer.modes}`,
    monomer.downward.map((energy) => (energy * ELECTRONVOLT_PER_HARTREE).toFixed(3)).join(", "),
  ]);
  const downward = monomers.some((monomer) => monomer.downward.length > 0) ? "Downward / eV" : "";
  return table("lrrrrl", [["", "State", "Energy / Eh", "Polarisability", "Modes", downward], ...rows]);
}

function facts(interaction: InteractionResult): string[] {
  const { route, integral, c6, c6Oriented } = interaction;
  const rows = [
    ["C6", `${c6.toPrecision(6)} averaged, ${c6Oriented.toPrecision(6)} as oriented (atomic units)`],
    ...otherEnergiesOf(interaction).map(([name, energy]) => [name, `${milli(energy)} mEh, ${kcal(energy)} kcal/mol`]),
    ["Route", route],
  ];
  if (integral) {
    const { nodes, rank, vectors, errors, krylovNodes } = integral;
    const estimates = Object.entries(errors).map(([name, error]) => `${name} ${error.toExponential(1)}`);
    rows.push(
      [
        "Frequency integral",
        `${nodes} nodes${krylovNodes ? `, ${krylovNodes} by GMRES` : ""}; rank ${rank} of ${vectors}`,
      ],
      ["Errors / Eh", estimates.join(", ")],
    );
  }
  return table("ll", rows);
}

function orderTable({ integral, inductionByOrder }: InteractionResult): string[] {
  if (!integral?.byOrder) return [];
  const rows = integral.byOrder.map((energy, order) => [
    `${order}`,
    milli(energy),
    inductionByOrder ? milli(inductionByOrder[order]) : "",
  ]);
  return ["", ...table("rrr", [["Order", "Dispersion / mEh", inductionByOrder ? "Induction / mEh" : ""], ...rows])];
}

export function interactionReport({ interaction, scan }: Result): string[] {
  if (!interaction) return [];
  const title = scan ? "Interaction at the lowest point" : "Interaction";
  return [
    title,
    ...termTable(interaction),
    "",
    ...monomerTable(interaction),
    "",
    ...facts(interaction),
    ...orderTable(interaction),
  ];
}
