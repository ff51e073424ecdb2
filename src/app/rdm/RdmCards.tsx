import type { ReactNode } from "react";
import { useRun } from "../run/store.ts";
import { useScanCursor } from "../scan/cursor.ts";
import { IonisationCard } from "./IonisationCard.tsx";
import { SeriesCard } from "./SeriesCard.tsx";
import { SpectraCard } from "./SpectraCard.tsx";
import "./rdm.css";

/** In a scan, they follow the point on view. */
export function RdmCards(): ReactNode {
  const own = useRun(({ result }) => result?.rdm);
  const rdm = useScanCursor(({ cursor }) => (cursor ? cursor.point.rdm : own));
  if (!rdm) return null;
  return (
    <>
      {rdm.ions && <SeriesCard ions={rdm.ions} />}
      <div className="pair rdm">
        <SpectraCard {...rdm} />
        {rdm.levels && <IonisationCard levels={rdm.levels} />}
      </div>
    </>
  );
}
