import type { ReactNode } from "react";
import { DEBYE_PER_ATOMIC_UNIT, ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { formatBytes } from "../../compute/errors.ts";
import type { Result } from "../../jobs/result.ts";
import { fixed, SymmetryLabel } from "../ui/notation.tsx";
import { useRun } from "./store.ts";

function StateTable({ result: { states, job } }: { result: Result }): ReactNode {
  const leading = states[job.states.target - 1].configurations?.slice(0, 4);
  return (
    <section className="card">
      <header>
        <h2>States</h2>
      </header>
      <table>
        <thead>
          <tr>
            <th>State</th>
            <th>
              Energy / E<sub>h</sub>
            </th>
            <th>Δ / eV</th>
            <th>⟨S²⟩</th>
            <th>μ / D</th>
          </tr>
        </thead>
        <tbody>
          {states.map(({ energy, irrep, spinSquared, dipole }, index) => (
            <tr key={index}>
              <td>
                {index + 1} <SymmetryLabel text={irrep} />
              </td>
              <td>{fixed(energy, 6)}</td>
              <td>{fixed((energy - states[0].energy) * ELECTRONVOLT_PER_HARTREE, 3)}</td>
              <td>{fixed(spinSquared, 2)}</td>
              <td>{fixed(Math.hypot(...(dipole ?? [])) * DEBYE_PER_ATOMIC_UNIT, 2)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {leading && (
        <p className="help configurations">
          Leading configurations of state {job.states.target}:{" "}
          {leading.map(({ occupation, weight }) => (
            <span key={occupation}>
              <code>{occupation}</code> {(100 * weight).toFixed(1)}%{" "}
            </span>
          ))}
        </p>
      )}
    </section>
  );
}

export function ResultDetails(): ReactNode {
  const result = useRun((state) => state.result);
  if (!result) return null;
  const { backend, backendReason, gpuShare, threads, precision, peakBytes } = result.provenance;
  const threadWords = `${threads} thread${threads > 1 ? "s" : ""}`;
  const facts = {
    "Back end":
      backend === "gpu" ? `GPU for ${Math.round(100 * gpuShare)}% of products; ${threadWords}` : `CPU, ${threadWords}`,
    Why: backendReason,
    Precision: precision,
    Memory: formatBytes(peakBytes),
    ...(result.active && { Determinants: result.active.determinants.toLocaleString("en") }),
    ...(result.referenceEnergy !== undefined && { Reference: `${fixed(result.referenceEnergy, 8)} hartree` }),
    Cite: result.citations.map(({ text }) => text).join("; "),
  };
  return (
    <>
      <StateTable result={result} />
      <section className="card">
        <header>
          <h2>How it was computed</h2>
        </header>
        <dl className="facts">
          {Object.entries(facts).map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      </section>
    </>
  );
}
