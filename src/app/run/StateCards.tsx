/** The states of the subject, and the configurations and charges of the one on view. */
import type { ReactNode } from "react";
import { multiplicityName } from "../../chemistry/spin-names.ts";
import { DEBYE_PER_ATOMIC_UNIT, ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { showState, useView } from "../orbitals/store.ts";
import { type Subject, useSubject } from "../orbitals/subject.ts";
import { atomName, fixed, signed, SymmetryLabel } from "../ui/notation.tsx";

/** A name only for a pure spin state, where ⟨S²⟩ = S(S + 1). */
function spinName(spinSquared: number): string {
  const multiplicity = Math.sqrt(1 + 4 * spinSquared);
  const nearest = Math.round(multiplicity);
  return Math.abs(multiplicity - nearest) < 0.01 ? multiplicityName(nearest) : "mixed";
}

function StateTable({ states, caption }: Subject): ReactNode {
  const chosen = useView((view) => view.state);
  return (
    <section className="card states">
      <header>
        <h2>States</h2>
        <span className="help">{caption}</span>
      </header>
      <table>
        <thead>
          <tr>
            <th>State</th>
            <th>Spin, ⟨S²⟩</th>
            <th>Irrep</th>
            <th>
              Energy / E<sub>h</sub>
            </th>
            <th>Δ / eV</th>
            <th>
              <abbr title="Oscillator strength from state 1">f</abbr>
            </th>
            <th>μ / D</th>
          </tr>
        </thead>
        <tbody>
          {states.map(({ energy, irrep, spinSquared, dipole, oscillatorStrength }, index) => (
            <tr key={index}>
              <td className="segments">
                <button
                  type="button"
                  aria-label={`View state ${index + 1}`}
                  aria-pressed={index === chosen}
                  onClick={() => showState(index)}
                >
                  {index + 1}
                </button>
              </td>
              <td>{Number.isFinite(spinSquared) && `${spinName(spinSquared)}, ${fixed(spinSquared, 2)}`}</td>
              <td>
                <SymmetryLabel text={irrep} />
              </td>
              <td>{fixed(energy, 6)}</td>
              <td>{fixed((energy - states[0].energy) * ELECTRONVOLT_PER_HARTREE, 3)}</td>
              <td>{oscillatorStrength === undefined ? "—" : fixed(oscillatorStrength, 4)}</td>
              <td>{dipole ? fixed(Math.hypot(...dipole) * DEBYE_PER_ATOMIC_UNIT, 2) : "—"}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function StateCards(): ReactNode {
  const subject = useSubject();
  const state = useView((view) => view.state);
  if (!subject.states[state] || subject.result?.spectrum?.forceField) return null;
  const { configurations, charges } = subject.states[state];
  const { result } = subject;
  const activeSet = result?.active && result.orbitalSets[result.active.orbitalSet - 1];
  return (
    <>
      <StateTable {...subject} />
      {configurations && (
        <section className="card">
          <header>
            <h2>Configurations of state {state + 1}</h2>
          </header>
          <ol className="configurations">
            {configurations.map(({ occupation, weight }) => (
              <li key={occupation}>
                <code>{occupation}</code>
                <span className="bar">
                  <i style={{ width: `${100 * weight}%` }} />
                </span>
                <span>{(100 * weight).toFixed(1)}%</span>
              </li>
            ))}
          </ol>
          <p className="help">
            The leading ones. Each digit counts the electrons in one orbital, lowest first
            {activeSet && ` (${activeSet.title})`}.
          </p>
        </section>
      )}
      {charges && (
        <section className="card">
          <header>
            <h2>Charges in state {state + 1}</h2>
          </header>
          <table>
            <thead>
              <tr>
                <th>Atom</th>
                <th>Mulliken</th>
                <th>Löwdin</th>
              </tr>
            </thead>
            <tbody>
              {subject.atoms.map((_, atom) => (
                <tr key={atom}>
                  <td>{atomName(subject.atoms, atom)}</td>
                  <td>{signed(charges.mulliken[atom], 3)}</td>
                  <td>{signed(charges.lowdin[atom], 3)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </section>
      )}
    </>
  );
}
