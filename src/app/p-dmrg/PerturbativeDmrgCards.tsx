import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const CorrectionFindings = lazy(() => import("./CorrectionFindings.tsx"));

/** In a scan, they follow the point on view. */
export function PerturbativeDmrgCards(): ReactNode {
  const own = useRun(({ result }) => result?.perturbativeDmrg);
  const found = useScanCursor(({ cursor }) => (cursor ? cursor.point.perturbativeDmrg : own));
  return (
    found && (
      <Deferred name="The correction">
        <CorrectionFindings found={found} />
      </Deferred>
    )
  );
}
