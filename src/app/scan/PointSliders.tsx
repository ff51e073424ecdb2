import type { ReactNode } from "react";
import type { ScanPoint } from "../../jobs/scan/scan-result.ts";
import type { ShownScan } from "./comparison.ts";
import { describeValue } from "./pointing.ts";

interface PointSlidersProps {
  scan: ShownScan;
  at: ScanPoint;
  /** False while the page shows the result's own geometry rather than a point. */
  pointing: boolean;
  onPoint: (point?: ScanPoint) => void;
}

/** One slider for each coordinate, over the points computed so far. */
export function PointSliders({ scan: { axes, points }, at, pointing, onPoint }: PointSlidersProps): ReactNode {
  return (
    <div className="scan-sliders">
      {axes.map((axis, moving) => {
        const line = points
          .filter(({ coordinates }) => coordinates.every((value, k) => k === moving || value === at.coordinates[k]))
          .sort((left, right) => left.coordinates[moving] - right.coordinates[moving]);
        const words = describeValue(axis, at.coordinates[moving]);
        return (
          <label key={moving}>
            <span>{words}</span>
            <input
              type="range"
              aria-label={`Point along ${axis.label}`}
              aria-valuetext={words}
              max={line.length - 1}
              value={line.indexOf(at)}
              onChange={({ target }) => onPoint(line[Number(target.value)])}
            />
          </label>
        );
      })}
      <button type="button" disabled={!pointing} title="Stop showing this point in 3D" onClick={() => onPoint()}>
        Reset
      </button>
    </div>
  );
}
