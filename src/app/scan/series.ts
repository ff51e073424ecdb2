/** From scans to the numbers that are plotted, tabulated and exported. */
import { ENERGY_UNITS, type EnergyUnit } from "../../chemistry/units.ts";
import { writeCsv } from "../../formats/csv.ts";
import type { ScanAxis, ScanPoint, ScanResult } from "../../jobs/scan/scan-result.ts";
import { axisTitle } from "../keeping/naming.ts";

/** A scan's points may be incomplete, and in any order. */
export interface NamedScan extends ScanResult {
  id: string;
  name: string;
}

export interface PlotSettings {
  unit: EnergyUnit;
  /** "absolute", "minimum", "end", or the id of the scan against which errors are taken. */
  zero: string;
  order: "character" | "energy";
}

export interface Sample {
  point: ScanPoint;
  /** Absent where the point failed, or the reference has none. */
  value?: number;
  /** False if it, or the reference here, did not converge. */
  converged: boolean;
}

export interface Series {
  name: string;
  /** Places, from 0, of its scan in the plot and of its state in the scan. */
  scan: number;
  state: number;
  /** By `placeOf`, in ascending order of the coordinates. */
  samples: Map<string, Sample>;
}

export const UNIT_NAMES: Record<EnergyUnit, string> = {
  Eh: "hartree",
  mEh: "millihartree",
  eV: "eV",
  "kcal/mol": "kcal/mol",
  "kJ/mol": "kJ/mol",
  "cm-1": "cm⁻¹",
};

/** Enough decimals to show a microhartree. */
export function decimalsOf(unit: EnergyUnit): number {
  return Math.max(1, 6 - Math.round(Math.log10(ENERGY_UNITS[unit])));
}

export function placeOf({ coordinates }: ScanPoint): string {
  return coordinates.map((value) => Number(value.toFixed(7))).join();
}

export function inOrder(points: ScanPoint[]): ScanPoint[] {
  return points.toSorted(({ coordinates: a }, { coordinates: b }) => a[0] - b[0] || (a[1] ?? 0) - (b[1] ?? 0));
}

function energyOf({ energies, followed }: ScanPoint, state: number, order: PlotSettings["order"]): number | undefined {
  return energies[order === "character" ? (followed[state] ?? state + 1) - 1 : state];
}

const stateCount = ({ points }: NamedScan): number => Math.max(1, ...points.map(({ energies }) => energies.length));

/** The energy of one scan that counts as zero. A point that did not converge sets it only if none did. */
function zeroOf(points: ScanPoint[], zero: string): number {
  const solved = points.filter(({ energies }) => energies.length > 0);
  const sound = solved.filter(({ converged }) => converged);
  const lowest = (sound.length > 0 ? sound : solved).map(({ energies }) => energies[0]);
  return zero === "minimum" ? Math.min(...lowest) : zero === "end" ? (lowest.at(-1) ?? 0) : 0;
}

export function seriesOf(scans: NamedScan[], { unit, zero, order }: PlotSettings): Series[] {
  const reference = scans.find(({ id }) => id === zero);
  const referencePoints = new Map(reference?.points.map((point) => [placeOf(point), point]));
  return scans.flatMap((scan, index) => {
    if (scan === reference) return [];
    const points = inOrder(scan.points);
    const ownZero = zeroOf(points, zero);
    const count = stateCount(scan);
    return Array.from({ length: Math.min(count, stateCount(reference ?? scan)) }, (_, state) => {
      const samples = points.map((point): [string, Sample] => {
        const partner = referencePoints.get(placeOf(point));
        const energy = energyOf(point, state, order);
        const base = reference ? partner && energyOf(partner, state, order) : ownZero;
        const value = energy === undefined || base === undefined ? undefined : (energy - base) * ENERGY_UNITS[unit];
        return [placeOf(point), { point, value, converged: point.converged && partner?.converged !== false }];
      });
      const name = count > 1 ? `${scan.name}, ${order === "energy" ? "state" : "curve"} ${state + 1}` : scan.name;
      return { name, scan: index, state, samples: new Map(samples) };
    });
  });
}

/** The largest error less the smallest, over the converged points that both scans have. */
export function nonParallelity({ samples }: Series): number | undefined {
  const errors = [...samples.values()].flatMap(({ value, converged }) =>
    converged && value !== undefined ? [value] : [],
  );
  return errors.length > 1 ? Math.max(...errors) - Math.min(...errors) : undefined;
}

export function quantityOf(scans: NamedScan[], { zero }: PlotSettings): string {
  const reference = scans.find(({ id }) => id === zero);
  if (reference) return `Error against ${reference.name}`;
  return { minimum: "Energy above the minimum", end: "Energy from the last point" }[zero] ?? "Energy";
}

export function seriesCsv(axes: ScanAxis[], series: Series[], quantity: string, unit: EnergyUnit): string {
  const points = series.flatMap(({ samples }) => [...samples.values()].map(({ point }) => point));
  const rows = [...new Map(inOrder(points).map((point) => [placeOf(point), point]))].map(([place, { coordinates }]) => {
    const samples = series.map(({ samples }) => samples.get(place));
    const faults = samples.flatMap((sample, index) =>
      sample && !sample.converged ? [`${series[index].name}: ${sample.point.error ?? "not converged"}`] : [],
    );
    return [...coordinates, ...samples.map((sample) => sample?.value), faults.join("; ")];
  });
  return writeCsv([
    [...axes.map(axisTitle), ...series.map(({ name }) => `${name}: ${quantity} / ${unit}`), "faults"],
    ...rows,
  ]);
}
