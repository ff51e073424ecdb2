import type { ReactNode } from "react";
import { useInspection } from "../job/inspection.ts";
import { useJob } from "../job/store.ts";
import { Formula, SymmetryLabel } from "../ui/notation.tsx";
import { cancelRun, useRun } from "./store.ts";

/** The foot of the form: what is wrong with the job, or what it amounts to, and the buttons. */
export function RunBar(): ReactNode {
  const { job, linkProblem } = useJob();
  const { summary, problem: foreseen } = useInspection(job);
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
            <Formula text={summary.formula} />
          </b>{" "}
          · <SymmetryLabel text={summary.pointGroup} /> · {summary.electrons} electrons · {summary.functions} functions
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
