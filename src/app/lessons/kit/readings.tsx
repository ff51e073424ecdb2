import type { ReactNode } from "react";
import type { SeriesAnalysis } from "../../../methods/series/result.ts";
import { Configuration, KIND_NAMES } from "../../series/notation.tsx";
import { fixed } from "../../ui/notation.tsx";

export function radiusReading(radius: number, isEstimate = false): ReactNode {
  return (
    <>
      {isEstimate && "≈ "}
      {Number.isFinite(radius) ? fixed(radius, 2) : "∞"}{" "}
      <span className="badge" data-tone={radius < 1 ? "failed" : "done"}>
        {radius < 1 ? "diverges" : "converges"}
      </span>
    </>
  );
}

/** Until the branch point has been found, the growth of the terms stands in for it. */
export function analysisReadings(analysis?: SeriesAnalysis, growthRadius?: number | null): Record<string, ReactNode> {
  const radius = analysis?.radius ?? growthRadius ?? undefined;
  const point = analysis?.branchPoint;
  return {
    "Radius of convergence":
      radius === undefined ? undefined : radiusReading(radius, analysis?.radiusFrom !== "branch-point" && radius > 0),
    "Nearest outer state": point ? <Configuration label={point.outer.label} /> : analysis && "not found",
    Kind: point ? KIND_NAMES[point.kind] : analysis && "not found",
  };
}
