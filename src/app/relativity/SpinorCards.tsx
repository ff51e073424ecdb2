import { lazy, type ReactNode } from "react";
import { hamiltonianTitle } from "../../methods/relativity/wording.ts";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const SpinorFindings = lazy(() => import("./SpinorFindings.tsx"));

/** In a scan, they follow the point on view. */
export function SpinorCards(): ReactNode {
  const result = useRun((state) => state.result);
  const { spinors, states = [] } = useScanCursor(({ cursor }) => cursor?.point ?? result) ?? {};
  if (!spinors) return null;
  const relativity = result?.job.relativity;
  const note = relativity && !relativity.scalar ? hamiltonianTitle(relativity) : undefined;
  return (
    <Deferred name="The levels">
      <SpinorFindings spinors={spinors} states={states} note={note} />
    </Deferred>
  );
}
