import type { ReactNode } from "react";
import { formatBytes } from "../../compute/errors.ts";
import { useInspection } from "../job/inspection.ts";
import { useJob } from "../job/store.ts";
import { Formula, SymmetryLabel } from "../ui/notation.tsx";
import { cancelRun, useRun } from "./store.ts";

function roughTime(seconds: number): string {
  if (seconds < 1) return "under a second";
  const [amount, unit] = seconds < 90 ? [seconds, "s"] : seconds < 5400 ? [seconds / 60, "min"] : [seconds / 3600, "h"];
  return `about ${Number(amount.toPrecision(1))} ${unit}`;
}

/** The foot of the form: what is wrong with the job, or what it amounts to, and the buttons. */
export function RunBar(): ReactNode {
  const { job, linkProblem } = useJob();
  const { summary, problem: foreseen } = useInspection();
  const running = useRun((state) => state.status === "running");
  const failure = useRun((state) => (state.job === job ? state.problem : undefined));
  const problem = linkProblem ?? failure ?? foreseen;
  return (
    <div className="run-bar">
      {problem && (
        <p className="notice error" role="alert">
          {problem}
        </p>
      )}
      {!problem && summary && (
        <p className="job-summary">
          <b>
            {summary.formula ? (
              <Formula text={summary.formula} />
            ) : summary.electrons ? (
              "Integrals only"
            ) : (
              "Force field"
            )}
          </b>{" "}
          · <SymmetryLabel text={summary.pointGroup} /> ·{" "}
          {summary.electrons
            ? `${summary.electrons} electrons · ${summary.functions} functions`
            : `${summary.functions} modes`}
          <br />
          Estimate: {roughTime(summary.seconds)}
          {summary.points > 1 && ` for ${summary.points} points`}, {formatBytes(summary.bytes)}
        </p>
      )}
      <button type="submit" className="primary" disabled={running}>
        Run
      </button>
      <button type="button" disabled={!running} onClick={cancelRun}>
        Cancel
      </button>
    </div>
  );
}
