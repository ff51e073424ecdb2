import type { ReactNode } from "react";
import { ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { meanPolarizability, type MonomerResult, otherEnergiesOf } from "../../methods/sapt/result.ts";
import { fixed } from "../ui/notation.tsx";
import { type InteractionRun, useEnergyText, useInteractionView } from "./store.ts";

const PROPERTIES: Record<string, (monomer: MonomerResult) => string> = {
  State: ({ state }) => `${state}`,
  "Energy / hartree": ({ energy }) => fixed(energy, 6),
  "Polarisability / bohr³": (monomer) => fixed(meanPolarizability(monomer), 3),
  "Response modes": ({ modes }) => modes.toLocaleString("en"),
  "Downward transitions / eV": ({ downward }) =>
    downward.map((energy) => fixed(energy * ELECTRONVOLT_PER_HARTREE, 2)).join(", ") || "none",
};

export function MonomerCard({ result: { interaction } }: { result: InteractionRun }): ReactNode {
  const { monomers, c6, c6Oriented, terms } = interaction;
  const [text, unit] = [useEnergyText(terms.dispersion), useInteractionView((view) => view.unit)];
  const energies = otherEnergiesOf(interaction).map(([name, energy]) => [`${name} / ${unit}`, text(energy)]);
  const shared = [
    ["C₆, averaged / a.u.", c6.toPrecision(5)],
    ["C₆, as oriented / a.u.", c6Oriented.toPrecision(5)],
    ...energies,
  ];
  return (
    <section className="card">
      <header>
        <h2>Monomers and long range</h2>
      </header>
      <table className="monomers" aria-label="Monomers">
        <thead>
          <tr>
            <th>Fragment</th>
            <th>A</th>
            <th>B</th>
          </tr>
        </thead>
        <tbody>
          {Object.entries(PROPERTIES).map(([name, cell]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>{cell(monomers[0])}</td>
              <td>{cell(monomers[1])}</td>
            </tr>
          ))}
          {shared.map(([name, value]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td colSpan={2}>{value}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
