import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const HilbertFindings = lazy(() => import("./HilbertFindings.tsx"));

/** In a scan, they follow the point on view. */
export function HilbertCards(): ReactNode {
  const own = useRun(({ result }) => result?.hilbert);
  const found = useScanCursor(({ cursor }) => (cursor ? cursor.point.hilbert : own));
  return (
    found && (
      <Deferred name="The Hilbert-space MPS">
        <HilbertFindings found={found} />
      </Deferred>
    )
  );
}
