import type { ReactNode } from "react";
import { formatBytes } from "../../compute/errors.ts";
import { namedTerms } from "../../jobs/result.ts";
import { fixed } from "../ui/notation.tsx";
import { useRun } from "./store.ts";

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
    ...Object.fromEntries(namedTerms(result).map(([name, value]) => [name, `${fixed(value, 8)} hartree`])),
    Cite: result.citations.map(({ text }) => text).join("; "),
  };
  return (
    <section className="card wide">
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
  );
}
