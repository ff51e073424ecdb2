import { lazy, type ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { Deferred } from "../ui/Deferred.tsx";
import "./levels.css";

const LevelFindings = lazy(() => import("./LevelFindings.tsx"));

export function LevelCards(): ReactNode {
  const spectrum = useRun((state) => state.result?.spectrum);
  if (!spectrum) return null;
  return (
    <Deferred name="The levels">
      <LevelFindings spectrum={spectrum} />
    </Deferred>
  );
}
