/** The numbers under the plot. */
import type { ReactNode } from "react";
import { ENERGY_UNITS, type EnergyUnit } from "../../chemistry/units.ts";
import type { ScanPoint } from "../../jobs/scan/scan-result.ts";
import { fixed } from "../ui/notation.tsx";
import { removeScan, type ShownScan } from "./comparison.ts";
import { styleOf } from "./figure.ts";
import { describePlace } from "./pointing.ts";
import { decimalsOf, inOrder, nonParallelity, placeOf, type Series, UNIT_NAMES } from "./series.ts";

const DASH_PATTERNS = { solid: "none", dash: "6 4", dot: "2 3", dashdot: "6 3 2 3", longdash: "11 4" };
const MOST_FAULTS_LISTED = 50;

const shown = (value: number | undefined, decimals: number): string =>
  value === undefined ? "—" : fixed(value, decimals);

function Swatch({ series, index }: { series: Series; index: number }): ReactNode {
  const { colour, dash, glyph } = styleOf(series, index);
  return (
    <svg width={38} height={14} aria-hidden style={{ color: `var(${colour})` }}>
      <path d="M0 7H38" stroke="currentColor" strokeWidth={2} strokeDasharray={DASH_PATTERNS[dash]} />
      <text x={19} y={11} textAnchor="middle" fontSize={12} fill="currentColor">
        {glyph}
      </text>
    </svg>
  );
}

interface LegendProps {
  scans: ShownScan[];
  /** The scan on view, which cannot be removed. */
  own: ShownScan;
  series: Series[];
  at?: ScanPoint;
  unit: EnergyUnit;
  errors: boolean;
}

export function Legend({ scans, own, series, at, unit, errors }: LegendProps): ReactNode {
  const remove = ({ id, name }: ShownScan): ReactNode =>
    id !== own.id && (
      <button type="button" aria-label={`Remove ${name}`} title="Remove from the plot" onClick={() => removeScan(id)}>
        ×
      </button>
    );
  return (
    <table className="scan-table" aria-label="Plotted scans">
      <thead>
        <tr>
          <th>Plotted</th>
          <th>
            {errors ? "Error" : "Energy"} here / {UNIT_NAMES[unit]}
          </th>
          {errors && <th>Non-parallelity error</th>}
        </tr>
      </thead>
      <tbody>
        {series.map((one, index) => (
          <tr key={index}>
            <td>
              {own.axes.length === 1 && <Swatch series={one} index={index} />}
              {one.name} {one.state === 0 && remove(scans[one.scan])}
            </td>
            <td>{shown(at && one.samples.get(placeOf(at))?.value, decimalsOf(unit))}</td>
            {errors && <td>{shown(nonParallelity(one), decimalsOf(unit))}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Constants({ scans, unit }: { scans: ShownScan[]; unit: EnergyUnit }): ReactNode {
  const rows = scans.flatMap((scan) => (scan.constants ?? []).map((constants) => ({ scan, ...constants })));
  if (rows.length === 0)
    return (
      scans.some(({ constants }) => constants) && (
        <p className="help scan-table">Diatomic constants need at least four points close around a minimum.</p>
      )
    );
  return (
    <table className="scan-table" aria-label="Diatomic constants">
      <thead>
        <tr>
          <th>Diatomic constants</th>
          <th>
            r<sub>e</sub> / Å
          </th>
          <th>
            ω<sub>e</sub> / cm⁻¹
          </th>
          <th>
            ω<sub>e</sub>x<sub>e</sub> / cm⁻¹
          </th>
          <th title="Given only when the scan reaches a flat asymptote">
            D<sub>e</sub> / {UNIT_NAMES[unit]}
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ scan, state, re, omegaE, omegaExE, De }, index) => (
          <tr key={index}>
            <td>
              {scan.name}
              {scan.points.some(({ energies }) => energies.length > 1) && `, curve ${state}`}
            </td>
            <td>{fixed(re, 4)}</td>
            <td>{fixed(omegaE, 0)}</td>
            <td>{shown(omegaExE, 1)}</td>
            <td>{shown(De && De * ENERGY_UNITS[unit], Math.max(0, decimalsOf(unit) - 2))}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Faults({ scans }: { scans: ShownScan[] }): ReactNode {
  const faults = scans.flatMap(({ name, axes, points }) =>
    inOrder(points.filter(({ converged }) => !converged)).map((point) => {
      const where = `${name} at ${describePlace(axes, point)}`;
      return point.error
        ? `✕ ${where} failed. ${point.error}`
        : `○ ${where} did not converge. ${point.notes.join(" ")}`;
    }),
  );
  if (faults.length === 0) return null;
  return (
    <details className="scan-faults" open={faults.length <= 3}>
      <summary>{faults.length === 1 ? "1 point is" : `${faults.length} points are`} not to be relied on</summary>
      {faults.slice(0, MOST_FAULTS_LISTED).map((fault, index) => (
        <p key={index}>{fault}</p>
      ))}
      {faults.length > MOST_FAULTS_LISTED && <p>The CSV file lists the rest.</p>}
    </details>
  );
}
