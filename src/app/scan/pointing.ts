/** Which point of the scan on view is pointed at, and the cursor that tells the 3D view. */
import { useEffect, useState } from "react";
import { moveBasis } from "../../chemistry/basis/basis.ts";
import type { ScanAxis, ScanPoint } from "../../jobs/scan/scan-result.ts";
import { useJob } from "../job/store.ts";
import { fixed } from "../ui/notation.tsx";
import type { ShownScan } from "./comparison.ts";
import { useScanCursor } from "./cursor.ts";

/** Such as "r(N1-N2) = 1.20 Å", with the decimals that the axis's values need. */
export function describeValue({ label, unit, values }: ScanAxis, value: number): string {
  const decimals = [0, 1, 2].find((count) => values.every((one) => Number(one.toFixed(count)) === one)) ?? 3;
  return `${label} = ${fixed(value, decimals)}${unit === "°" || unit === "" ? "" : " "}${unit}`;
}

export function describePlace(axes: ScanAxis[], { coordinates }: ScanPoint): string {
  return axes.map((axis, index) => describeValue(axis, coordinates[index])).join(", ");
}

export function usePointing({
  id,
  axes,
  points,
  basis,
}: ShownScan): [ScanPoint | undefined, (point?: ScanPoint) => void] {
  const [chosen, setChosen] = useState<{ id: string; number: number }>();
  const point = chosen?.id === id ? points.find(({ number }) => number === chosen.number) : undefined;
  const caption = point && describePlace(axes, point);
  // The outline comes anew with each point of a scan, and the 3D view should not redraw for that.
  useEffect(() => {
    if (useScanCursor.getState().cursor?.point === point) return;
    const shown = point && caption && point.atoms.length > 0;
    useScanCursor.setState({ cursor: shown ? { point, basis: moveBasis(basis, point.atoms), caption } : undefined });
  }, [point, basis, caption]);
  useEffect(() => {
    // Whoever edits the job wants to see its geometry again.
    const unsubscribe = useJob.subscribe(() => setChosen(undefined));
    return (): void => {
      unsubscribe();
      useScanCursor.setState({ cursor: undefined });
    };
  }, []);
  return [point, (next): void => (next === point ? undefined : setChosen(next && { id, number: next.number }))];
}
