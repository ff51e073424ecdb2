import type { CSSProperties, ReactNode } from "react";
import { ANGSTROM_PER_BOHR, ENERGY_UNITS, type EnergyUnit } from "../../chemistry/units.ts";
import { largestMagnitude } from "../../math/vector.ts";
import { type InteractionResult, type InteractionState, termsOf } from "../../methods/sapt/result.ts";
import { sameJson } from "../job/draft.ts";
import { useJob } from "../job/store.ts";
import { useRun } from "../run/store.ts";
import { useEnergyText, useInteraction, useInteractionView } from "./store.ts";

const MEANINGS: Record<string, string> = {
  Electrostatics: "The two unchanged clouds of charge attract or repel",
  Exchange: "Electrons of like spin keep apart where the clouds overlap",
  Induction: "Each molecule is polarised by the other's field",
  "Exchange-induction": "Overlap hinders that polarisation",
  Dispersion: "The two clouds fluctuate in step",
  "Exchange-dispersion": "Overlap hinders those fluctuations",
  "Higher orders (δ)": "The rest of the supermolecular Hartree-Fock energy",
};

function rowsOf(state: InteractionState): [string, number][] {
  const terms = termsOf(state);
  return terms.length > 1
    ? [...terms, ["Total", state.energy]]
    : [["Uncoupled", state.terms.dispersionUncoupled], ...terms];
}

/** A table whose middle column is a bar chart: attraction to the left, repulsion to the right. */
function TermBars({ interaction }: { interaction: InteractionResult }): ReactNode {
  const rows = rowsOf(interaction);
  const ground = interaction.ground && rowsOf(interaction.ground).map(([, energy]) => energy);
  const all = [0, ...rows.map(([, energy]) => energy), ...(ground ?? [])];
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const text = useEnergyText(largestMagnitude(all));
  const share = (energy: number): string => `${(100 * energy) / (high - low || 1)}%`;
  const bar = (energy: number): CSSProperties => ({
    left: share(Math.min(0, energy) - low),
    width: share(Math.abs(energy)),
  });
  return (
    <table className="terms" aria-label="Terms">
      <thead>
        <tr>
          <th>Term</th>
          <th>{ground ? "Ground in grey" : "Binds | repels"}</th>
          <th>{ground ? "Excited" : "Energy"}</th>
          {ground && <th>Change</th>}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, energy], row) => (
          <tr key={name} title={MEANINGS[name]}>
            <th scope="row">{name}</th>
            <td>
              <div className="bars" style={{ "--zero": share(-low) } as CSSProperties}>
                <i data-binds={energy < 0} style={bar(energy)} />
                {ground && <i className="thin" style={bar(ground[row])} />}
              </div>
            </td>
            <td>{text(energy)}</td>
            {ground && <td>{text(energy - ground[row]).replace(/^(?=.*[1-9])\d/, "+$&")}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Status({ isStale, converged }: { isStale: boolean; converged?: boolean }): ReactNode {
  const status = useRun((run) => run.status);
  const [tone, words] =
    converged === undefined
      ? [
          status === "done" ? "idle" : status,
          { running: "Computing", failed: "Failed", cancelled: "Cancelled" }[status as string] ?? "Ready",
        ]
      : !converged
        ? ["failed", "Not converged"]
        : isStale
          ? ["stale", "Out of date"]
          : ["done", "Converged"];
  return (
    <span role="status" className="badge" data-tone={tone}>
      {words}
    </span>
  );
}

export function TermsCard(): ReactNode {
  const result = useInteraction();
  const { status, job: started, stages, currentStage, notes } = useRun();
  const isStale = useJob(({ job }) => result !== undefined && !sameJson(job, started));
  const { unit, point } = useInteractionView();
  const interaction = (point && result?.scan?.points[point - 1]?.interaction) || result?.interaction;
  const text = useEnergyText(interaction?.energy ?? 1);
  const stage = stages.find(({ name }) => name === currentStage);
  return (
    <section className="card energy" data-stale={isStale}>
      <header>
        <label htmlFor="interaction-energy">
          {result?.job.method.name === "dispersion" ? "Dispersion" : "Interaction"} energy
        </label>
        <Status isStale={isStale} converged={result?.converged} />
      </header>
      <p className="energy-value">
        <output id="interaction-energy">{interaction ? text(interaction.energy) : "—"}</output>
        <select
          aria-label="Unit"
          value={unit}
          onChange={({ target }) => useInteractionView.setState({ unit: target.value as EnergyUnit })}
        >
          {Object.keys(ENERGY_UNITS).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </p>
      {result && interaction && (
        <p className="help">
          {result.job.basis?.name ?? "Own basis"} · centres {(interaction.separation * ANGSTROM_PER_BOHR).toFixed(2)} Å
          apart · {result.provenance.timings.total.toFixed(1)} s on the {result.provenance.backend.toUpperCase()}
        </p>
      )}
      {interaction && <TermBars interaction={interaction} />}
      {status === "running" && (
        <p className="progress">
          {currentStage ?? "Starting"}
          {stage?.point ? `, point ${stage.point}` : ""}
          <progress aria-label="Progress" value={stage?.fraction} />
        </p>
      )}
      {!result && status !== "running" && (
        <p className="empty">
          {status === "failed"
            ? "The message beside the Run button says why."
            : "Press Run to see why the two fragments bind, term by term."}
        </p>
      )}
      {(result?.notes ?? (status === "running" ? notes : [])).map((note) => (
        <p key={note} className="notice">
          {note}
        </p>
      ))}
    </section>
  );
}
