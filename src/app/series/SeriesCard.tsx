import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const SeriesFindings = lazy(() => import("./SeriesFindings.tsx"));

/** The series of the result, or of the point of a scan that is on view. */
export function SeriesCard(): ReactNode {
  const result = useRun((state) => state.result);
  const series = useScanCursor(({ cursor }) => cursor?.point.series) ?? result?.series;
  if (!series) return null;
  return (
    <section className="card" aria-label="Perturbation series">
      <Deferred name="The series">
        <SeriesFindings series={series} />
      </Deferred>
    </section>
  );
}
