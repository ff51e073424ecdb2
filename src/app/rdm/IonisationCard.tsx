import type { ReactNode } from "react";
import { ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { mainIonisations, type RdmLevels } from "../../methods/rdm/result.ts";
import { fixed, SymmetryLabel } from "../ui/notation.tsx";

export function IonisationCard({ levels }: { levels: RdmLevels[] }): ReactNode {
  return (
    <section className="card">
      <header>
        <h2>Ionisation energies</h2>
      </header>
      <table>
        <thead>
          <tr>
            <th>Orbital</th>
            <th>Energy / eV</th>
            <th>Strength</th>
          </tr>
        </thead>
        <tbody>
          {mainIonisations(levels).map(({ symmetry, energy, strength }, index) => (
            <tr key={index}>
              <td>
                <SymmetryLabel text={symmetry.toLowerCase()} />
              </td>
              <td>{fixed(energy * ELECTRONVOLT_PER_HARTREE, 2)}</td>
              <td>{fixed(strength, 3)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p className="help">
        By the extended Koopmans theorem, from this density matrix alone. A strength of 1 removes an electron from one
        full orbital; a weak line is a satellite.
      </p>
    </section>
  );
}
