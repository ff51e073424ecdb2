/** The geometries of a scan, all in one orientation and with one point group. */
import { alignTo } from "../../chemistry/alignment.ts";
import { findBonds } from "../../chemistry/bonds.ts";
import { symbolOf } from "../../chemistry/elements.ts";
import { distance } from "../../chemistry/geometry.ts";
import { measure, setCoordinate } from "../../chemistry/internal-coordinates.ts";
import { type Atom, makeMolecule } from "../../chemistry/molecule.ts";
import { commonSymmetry, type Symmetry, withoutSymmetry } from "../../chemistry/symmetry/detect.ts";
import { ANGSTROM_PER_BOHR } from "../../chemistry/units.ts";
import { ResolventError } from "../../compute/errors.ts";
import { range, sum } from "../../math/vector.ts";
import type { CompleteJob } from "../schema.ts";
import { type PreparedSystem, usesSymmetry } from "../system.ts";
import type { ScanAxis, ScanLayout } from "./scan-result.ts";

const MOST_POINTS = 2500;

type Coordinate = NonNullable<CompleteJob["task"]["coordinates"]>[number];

export interface PlannedPoint {
  /** Its place along each axis. */
  place: number[];
  /** Absent, with an `error`, if the geometry is impossible. */
  symmetry?: Symmetry;
  error?: string;
}

export interface ScanPlan extends ScanLayout {
  points: PlannedPoint[];
  /** The job's own geometry, where the active space is chosen. */
  anchor: Symmetry;
  /** The point nearest to it, where the scan starts, and whether the two are the same. */
  first: number;
  startsAtAnchor: boolean;
}

function valuesOf({ values, from = 0, to = 0, points, step }: Coordinate): number[] {
  if (values) return values;
  const count = points ?? Math.floor(Math.abs(to - from) / Math.abs(step ?? 1) + 1e-9) + 1;
  if (count > MOST_POINTS)
    throw new ResolventError(`The scan has ${count} points along one axis; the limit is ${MOST_POINTS} in all.`);
  const spacing = step === undefined ? (to - from) / (count - 1) : Math.sign(to - from) * Math.abs(step);
  // Rounding gives a point the same value whichever end it is counted from.
  return range(0, count).map((index) => Number((from + index * spacing).toFixed(10)));
}

/** The sets of atoms, counted from 0, that a coordinate sets together. */
function atomSets({ atoms }: Coordinate): number[][] {
  const sets = (Array.isArray(atoms?.[0]) ? atoms : atoms ? [atoms] : []) as number[][];
  return sets.map((set) => set.map((number) => number - 1));
}

function axisOf(coordinate: Coordinate, { molecule }: CompleteJob, { source }: PreparedSystem): ScanAxis {
  const values = valuesOf(coordinate);
  const { variable } = coordinate;
  if (variable !== undefined) {
    const known = Object.keys(source.variables?.values ?? {});
    if (known.some((name) => name.toLowerCase() === variable.toLowerCase()))
      return { label: variable, unit: "", values };
    throw new ResolventError(
      `The scan's variable "${variable}" is not in the geometry, which has ${known.join(", ") || "no Z-matrix variables"}.`,
    );
  }
  const sets = atomSets(coordinate);
  const { length } = sets[0];
  for (const set of sets) {
    const outside = set.find((atom) => atom >= source.atoms.length);
    if (outside !== undefined)
      throw new ResolventError(`The scan names atom ${outside + 1}, but the molecule has ${source.atoms.length}.`);
    if (new Set(set).size !== length)
      throw new ResolventError("A scan coordinate needs different atoms, and equally many in each of its lists.");
  }
  const outside = values.find((value) => (length === 2 && value <= 0) || (length === 3 && (value <= 0 || value > 180)));
  if (outside !== undefined) {
    throw new ResolventError(
      `The scan reaches ${outside}, but ${length === 2 ? "a distance must be positive" : "an angle must be above 0 and at most 180 degrees"}.`,
    );
  }
  const names = sets.map((set) => set.map((atom) => `${symbolOf(source.atoms[atom].element)}${atom + 1}`).join("-"));
  const unit = length > 2 ? "°" : molecule.units === "bohr" ? "bohr" : "Å";
  return { label: `${"rθφ"[length - 2]}(${names.join(", ")})`, unit, values };
}

function geometryAt(coordinates: Coordinate[], axes: ScanAxis[], place: number[], { source }: PreparedSystem): Atom[] {
  const values = axes.map((axis, k) => axis.values[place[k]]);
  const changed = coordinates.flatMap(({ variable }, k) =>
    variable === undefined ? [] : [[variable, values[k]] as const],
  );
  let atoms =
    changed.length > 0 && source.variables ? source.variables.geometryAt(Object.fromEntries(changed)) : source.atoms;
  const bonds = findBonds(source.atoms);
  const targets = coordinates.flatMap((coordinate, k) => {
    const scale = { "°": Math.PI / 180, Å: 1 / ANGSTROM_PER_BOHR }[axes[k].unit] ?? 1;
    return atomSets(coordinate).map((set) => ({ set, value: values[k] * scale }));
  });
  const misses = ({ set, value }: (typeof targets)[number]): boolean => {
    const gap = measure(atoms, set) - value;
    return Math.abs(set.length === 4 ? Math.sin(gap / 2) : gap) > 1e-9;
  };
  // Coordinates that share atoms disturb each other, so they are set in turn until all hold.
  for (let round = 0; targets.some(misses); round++) {
    if (round === 200) throw new ResolventError("The scan's coordinates cannot all hold at once here.");
    for (const { set, value } of targets) atoms = setCoordinate(atoms, set, value, bonds);
  }
  return atoms;
}

function checkedFrames({ frames, atoms }: PreparedSystem["source"]): Atom[][] {
  if (frames.length < 2) throw new ResolventError("A scan needs task.coordinates, or a geometry with several frames.");
  const kinds = (frame: Atom[]): string => frame.map(({ element, ghost }) => `${element} ${!ghost}`).join();
  const odd = frames.findIndex((frame) => kinds(frame) !== kinds(atoms));
  if (odd >= 0)
    throw new ResolventError(`Frame ${odd + 1} does not have the same atoms, in the same order, as the others.`);
  return frames;
}

/** The steps from one point of the grid to another. */
export function stepsBetween(from: PlannedPoint, to: PlannedPoint): number {
  return sum(from.place.map((place, axis) => Math.abs(place - to.place[axis])));
}

/**
 * Turns each geometry onto its neighbour, outwards from the first, so that orbitals can be carried between them. Turning
 * all onto one geometry is not enough: half a turn of a torsion away, two orientations fit equally well.
 */
function alignOutwards(points: (PlannedPoint & { atoms?: Atom[] })[], first: number): void {
  const done: typeof points = [];
  for (const point of points.toSorted((a, b) => stepsBetween(a, points[first]) - stepsBetween(b, points[first]))) {
    if (!point.atoms) continue;
    const nearest = done.reduce(
      (best, other) => (stepsBetween(other, point) < stepsBetween(best, point) ? other : best),
      points[first],
    );
    point.atoms = alignTo(point.atoms, nearest.atoms ?? point.atoms);
    done.push(point);
  }
}

export function planScan(job: CompleteJob, system: PreparedSystem): ScanPlan {
  const { coordinates } = job.task;
  const { source } = system;
  const frames = coordinates ? [] : checkedFrames(source);
  const axes = coordinates?.map((coordinate) => axisOf(coordinate, job, system)) ?? [
    { label: "frame", unit: "", values: range(1, frames.length + 1) },
  ];
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_POINTS) throw new ResolventError(`The scan has ${count} points; the limit is ${MOST_POINTS}.`);
  const width = axes[1]?.values.length ?? 1;
  const built = range(0, count).map((index): PlannedPoint & { atoms?: Atom[] } => {
    const place = [Math.floor(index / width), index % width].slice(0, axes.length);
    try {
      const atoms = coordinates ? geometryAt(coordinates, axes, place, system) : frames[index];
      return { place, atoms: makeMolecule(alignTo(atoms, source.atoms), job.molecule.charge).atoms };
    } catch (error) {
      if (!(error instanceof ResolventError)) throw error;
      return { place, error: error.message };
    }
  });
  const gaps = built.map(({ atoms }) =>
    atoms ? sum(atoms.map(({ position }, k) => distance(position, source.atoms[k].position) ** 2)) : Infinity,
  );
  const first = gaps.indexOf(Math.min(...gaps));
  if (gaps[first] === Infinity) throw new ResolventError(`No point of the scan is possible. ${built[0].error}`);
  alignOutwards(built, first);
  const geometries = [source.atoms, ...built.flatMap(({ atoms }) => (atoms ? [atoms] : []))];
  const [anchor, ...symmetries] = usesSymmetry(job, source)
    ? commonSymmetry(geometries)
    : geometries.map(withoutSymmetry);
  const points = built.map(({ atoms, ...point }) => (atoms ? { ...point, symmetry: symmetries.shift() } : point));
  return { axes, points, anchor, first, startsAtAnchor: gaps[first] < 1e-8 };
}
