import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { Deferred } from "../ui/Deferred.tsx";

const ChainFindings = lazy(() => import("./ChainFindings.tsx"));
const TreeFindings = lazy(() => import("./TreeFindings.tsx"));

/** In a scan, they follow the point on view. */
export function DmrgCards(): ReactNode {
  const result = useRun((state) => state.result);
  const dmrg = useScanCursor(({ cursor }) => (cursor ? cursor.point.dmrg : result?.dmrg));
  const tree = useScanCursor(({ cursor }) => (cursor ? cursor.point.tree : result?.tree));
  if (tree) {
    return (
      <Deferred name="The tree">
        <TreeFindings tree={tree} />
      </Deferred>
    );
  }
  if (!dmrg) return null;
  return (
    <Deferred name="The matrix product state">
      <ChainFindings dmrg={dmrg} />
    </Deferred>
  );
}
