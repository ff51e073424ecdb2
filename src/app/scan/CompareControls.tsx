import { type ReactNode, useState } from "react";
import { valueAt } from "../job/draft.ts";
import { useCatalogue } from "../job/inspection.ts";
import { useHistory } from "../keeping/history.ts";
import { timeOf, titleOf } from "../keeping/naming.ts";
import { useRun } from "../run/store.ts";
import { addFromHistory, canShare, jobWithMethod, repeatScan, type ShownScan } from "./comparison.ts";
import { Extrapolate } from "./Extrapolate.tsx";
import { ActionMenu } from "./Menu.tsx";

/** The ways to bring another scan into the plot. */
export function CompareControls({ own, scans }: { own: ShownScan; scans: ShownScan[] }): ReactNode {
  const entries = useHistory((state) => state.entries);
  const result = useRun((state) => state.result);
  const running = useRun(({ status }) => status === "running");
  const [problem, setProblem] = useState<string>();
  const repeats = (useCatalogue()?.methods ?? []).flatMap((method) => {
    const job = method.name !== valueAt(own.job, "method.name") && jobWithMethod(own, scans, method);
    return job ? [{ ...method, job }] : [];
  });
  const earlier = entries.filter(
    ({ id, formula, scan }) => canShare(own, formula, scan?.coordinates) && !scans.some((plotted) => plotted.id === id),
  );
  return (
    <div className="scan-compare">
      <ActionMenu
        label="The same scan with"
        action="Compute"
        disabled={running}
        choices={repeats.map(({ name, title }) => [name, title])}
        onChoose={(chosen) => repeatScan(own, repeats.find(({ name }) => name === chosen)!.job)}
      />
      <ActionMenu
        label="An earlier scan"
        action="Add"
        choices={earlier.map((entry) => [entry.id, `${titleOf(entry)} · ${timeOf(entry)}`])}
        onChoose={(id) =>
          void addFromHistory(id).then(
            () => setProblem(undefined),
            (error: Error) => setProblem(`That scan could not be added. ${error.message}`),
          )
        }
      />
      {result && <Extrapolate key={own.id} result={result} scan={own} />}
      {problem && (
        <p className="notice error wide" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}
