import type { ReactNode } from "react";
import { isVibrational } from "../../jobs/model-names.ts";
import { sameJson } from "../job/draft.ts";
import { useJob } from "../job/store.ts";
import { theoryOf } from "../keeping/naming.ts";
import { useRun } from "./store.ts";

const STATUS_WORDS = {
  idle: "Ready",
  running: "Computing",
  done: "Converged",
  failed: "Failed",
  cancelled: "Cancelled",
};

export function EnergyCard(): ReactNode {
  const { status, result, job: started, stages, currentStage, notes } = useRun();
  const stale = useJob(({ job }) => result !== undefined && !sameJson(job, started));
  const unconverged = result?.converged === false;
  const estimate = result ? undefined : stages.findLast(({ estimates }) => estimates.length > 0)?.estimates.at(-1);
  const vibrates = useJob(({ job }) => isVibrational(result?.job ?? job));
  const timings = result?.provenance.timings;
  return (
    <section className="card energy" data-stale={stale}>
      <header>
        <label htmlFor="total-energy">{vibrates ? "Vibrational energy" : "Total energy"}</label>
        <span role="status" className="badge" data-tone={unconverged ? "failed" : stale ? "stale" : status}>
          {unconverged ? "Not converged" : stale ? "Out of date" : STATUS_WORDS[status]}
        </span>
      </header>
      <p className="energy-value">
        <output id="total-energy">{result ? result.energy.toFixed(vibrates ? 3 : 8) : "—"}</output>{" "}
        <span>
          {result?.uncertainty !== undefined && `± ${result.uncertainty.toFixed(8)} `}
          {vibrates ? "cm⁻¹" : "hartree"}
        </span>
      </p>
      {result && (
        <p className="help">
          {theoryOf(result.job, result)} · {result.provenance.timings.total.toFixed(1)} s on the{" "}
          {result.provenance.backend.toUpperCase()}
        </p>
      )}
      {estimate && (
        <p className="help">
          So far {estimate.energy.toFixed(6)} ± {estimate.error.toFixed(6)}
        </p>
      )}
      {status === "idle" && <p className="help">Pick an example or drop a file anywhere, then press Run.</p>}
      {stale && <p className="notice">The job has changed since this result. Run it again to bring it up to date.</p>}
      {unconverged && (
        <p className="notice error">A solver stopped short of its tolerance. Do not rely on this energy.</p>
      )}
      {status === "failed" && <p className="help">The message beside the Run button says why.</p>}
      <ol className="stages">
        {stages.map(({ name, fraction, iterations, estimates }) => (
          <li key={name}>
            <span>{name}</span>
            {status === "running" && name === currentStage && iterations.length + estimates.length === 0 && (
              <progress aria-label={`${name} progress`} value={fraction ?? 0} />
            )}
            {iterations.length > 0 && (
              <small>
                {iterations.at(-1)!.bounds ? iterations.at(-1)!.iteration : iterations.length} iteration
                {iterations.length > 1 && "s"}
              </small>
            )}
            {estimates.length > 0 && <small>{estimates.at(-1)!.samples} samples</small>}
            {timings?.[name] !== undefined && <small>{timings[name].toFixed(2)} s</small>}
          </li>
        ))}
      </ol>
      {(result?.notes ?? notes).map((note) => (
        <p key={note} className="notice">
          {note}
        </p>
      ))}
    </section>
  );
}
