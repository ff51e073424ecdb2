import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const PerturbationFindings = lazy(() => import("./PerturbationFindings.tsx"));

/** In a scan, they follow the point on view. */
export function PerturbationCards(): ReactNode {
  const result = useRun((state) => state.result);
  const perturbation = useScanCursor(({ cursor }) => (cursor ? cursor.point.perturbation : result?.perturbation));
  if (!perturbation || !result) return null;
  return (
    <Deferred name="The perturbation theory">
      <PerturbationFindings perturbation={perturbation} result={result} />
    </Deferred>
  );
}
