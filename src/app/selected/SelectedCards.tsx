import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { SamplingCard } from "../sampling/SamplingCard.tsx";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const SelectedFindings = lazy(() => import("./SelectedFindings.tsx"));

/** The sampling card serves every stochastic method. In a scan, the others follow the point on view. */
export function SelectedCards(): ReactNode {
  const result = useRun((state) => state.result);
  const selected = useScanCursor(({ cursor }) => (cursor ? cursor.point.selected : result?.selected));
  return (
    <>
      <SamplingCard />
      {selected && (
        <Deferred name="The selected determinants">
          <SelectedFindings {...selected} />
        </Deferred>
      )}
    </>
  );
}
