import { type ReactNode, useState } from "react";
import type { Extrapolation } from "../../jobs/extrapolate.ts";
import type { Result } from "../../jobs/result.ts";
import { engine } from "../engine/client.ts";
import { type Entry, readKept } from "../keeping/database.ts";
import { keyWithoutBasis, useHistory } from "../keeping/history.ts";
import { theoryOf, timeOf, titleOf } from "../keeping/naming.ts";
import { fixed } from "../ui/notation.tsx";
import { addScan, type ShownScan } from "./comparison.ts";
import { ActionMenu } from "./Menu.tsx";

const CORRELATION_CONSISTENT = /cc-pC?V[DTQ5]Z$/;

/** Finished calculations that differ from this one only in their correlation-consistent basis. */
export function usePartners(result: Result | undefined): Entry[] {
  const entries = useHistory((state) => state.entries);
  const own = result?.job.basis?.name ?? "";
  if (!result || !CORRELATION_CONSISTENT.test(own)) return [];
  const key = keyWithoutBasis(result.job);
  return entries.filter(
    ({ basis = "", outcome, keyWithoutBasis: other }) =>
      outcome && other === key && basis !== own && CORRELATION_CONSISTENT.test(basis),
  );
}

/** The limit of two scans joins the plot; that of two single points is written out. */
export function Extrapolate({ result, scan }: { result: Result; scan?: ShownScan }): ReactNode {
  const partners = usePartners(result);
  const [limit, setLimit] = useState<Extrapolation & { converged: boolean }>();
  const [problem, setProblem] = useState<string>();
  const extrapolateWith = async (id: string): Promise<void> => {
    setLimit(undefined);
    setProblem(undefined);
    try {
      const other = (await readKept(id)).result as Result;
      const found = await engine.call((service) => service.extrapolateBasis(result, other));
      const name = theoryOf(result.job, result, found.basis);
      if (scan && found.scan) addScan({ ...scan, ...found.scan, id: `limit ${[scan.id, id].sort().join()}`, name });
      else setLimit({ ...found, converged: result.converged && other.converged });
    } catch (error) {
      setProblem((error as Error).message);
    }
  };
  return (
    <>
      <ActionMenu
        label="Complete-basis limit with"
        action="Extrapolate"
        choices={partners.map((entry) => [entry.id, `${titleOf(entry)} · ${timeOf(entry)}`])}
        onChoose={(id) => void extrapolateWith(id)}
      />
      {limit && (
        <p className="wide">
          {theoryOf(result.job, result, limit.basis)}:{" "}
          <b data-testid="limit">{limit.energies.map((energy) => fixed(energy, 6)).join(", ")}</b> hartree
          {!limit.converged && ", from a result that did not converge"}
        </p>
      )}
      {problem && (
        <p className="notice error wide" role="alert">
          {problem}
        </p>
      )}
    </>
  );
}
