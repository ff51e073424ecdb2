import { type ReactNode, useMemo } from "react";
import { valueAt } from "../job/draft.ts";
import { useRun } from "../run/store.ts";
import { scanOf } from "./comparison.ts";
import { Extrapolate, usePartners } from "./Extrapolate.tsx";
import { ScanView } from "./ScanView.tsx";
import "./scan.css";

/** The scan on view. For a single point, the extrapolation of its basis, if the history has a partner for it. */
export function ScanCard(): ReactNode {
  const id = useRun(({ entryId }) => entryId ?? "");
  const job = useRun((state) => state.job);
  const result = useRun((state) => state.result);
  const unfinished = useRun((state) => state.unfinished);
  const running = useRun(({ status }) => status === "running");
  const scan = useMemo(() => job && scanOf(id, { job, result, unfinished }), [id, job, result, unfinished]);
  const partners = usePartners(result);
  if (scan) return <ScanView own={scan} />;
  if (running && job && valueAt(job, "task.name") === "scan")
    return (
      <section className="card scan">
        <header>
          <h2>Scan</h2>
        </header>
        <div className="scan-plot">
          <p className="empty">Computing the first point, nearest to the job's own geometry.</p>
        </div>
      </section>
    );
  if (!result || partners.length === 0) return null;
  return (
    <section className="card">
      <header>
        <h2>Basis extrapolation</h2>
      </header>
      <div className="scan-compare">
        <Extrapolate key={id} result={result} />
      </div>
    </section>
  );
}
