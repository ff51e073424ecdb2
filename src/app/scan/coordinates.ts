/** Editing the coordinates of a scan. */
import { measure } from "../../chemistry/internal-coordinates.ts";
import { ANGSTROM_PER_BOHR } from "../../chemistry/units.ts";
import { readXyz } from "../../formats/xyz.ts";
import { type Codec, NUMBERS, WORD } from "../job/codecs.ts";
import { type Draft, isDraft, valueAt, withValue } from "../job/draft.ts";

export type Spacing = "points" | "step" | "values";

/** A range that ends above this is taken to be in degrees, and below it to be a length. */
const LONGEST_DISTANCE = 20;
const round = (value: number, decimals: number): number => Number(value.toFixed(decimals));

export function coordinatesIn(job: Draft): Draft[] {
  const coordinates = valueAt(job, "task.coordinates");
  return Array.isArray(coordinates) ? coordinates.map((one) => (isDraft(one) ? one : {})) : [];
}

export function changed(coordinate: Draft, changes: Draft): Draft {
  return Object.entries(changes).reduce((edited, [key, value]) => withValue(edited, key, value), coordinate);
}

function atomLists({ atoms }: Draft): unknown[] {
  return Array.isArray(atoms) ? (Array.isArray(atoms[0]) ? atoms : [atoms]) : [];
}

function firstAtoms(coordinate: Draft): number[] {
  return (atomLists(coordinate)[0] ?? []) as number[];
}

function atomsIn(job: Draft): ReturnType<typeof readXyz> {
  try {
    return readXyz(
      String(valueAt(job, "molecule.xyz")),
      valueAt(job, "molecule.units") === "bohr" ? "bohr" : "angstrom",
    );
  } catch {
    return [];
  }
}

/** In the job's units or degrees. Nothing unless the geometry is XYZ and has these atoms. */
function presentValue(job: Draft, numbers: number[]): number | undefined {
  const atoms = atomsIn(job);
  if (numbers.length < 2 || numbers.length > 4 || !numbers.every((number) => atoms[number - 1])) return undefined;
  const scale = numbers.length > 2 ? 180 / Math.PI : valueAt(job, "molecule.units") === "bohr" ? 1 : ANGSTROM_PER_BOHR;
  const value =
    scale *
    measure(
      atoms,
      numbers.map((number) => number - 1),
    );
  return Number.isFinite(value) ? value : undefined;
}

export function describeCoordinate(job: Draft, coordinate: Draft): string {
  const numbers = firstAtoms(coordinate);
  const kind = ["A distance", "An angle", "A dihedral"][numbers.length - 2];
  if (!kind) return "2, 3 or 4 atom numbers, or a Z-matrix variable. “1 2; 1 3” moves two bonds together.";
  const unit = numbers.length > 2 ? "degrees" : valueAt(job, "molecule.units") === "bohr" ? "bohr" : "Å";
  const value = presentValue(job, numbers);
  const now = value === undefined ? `in ${unit}` : `now ${round(value, numbers.length > 2 ? 1 : 3)} ${unit}`;
  return `${kind}, ${now}. Give 2, 3 or 4 atoms, tied lists (1 2; 1 3) or a Z-matrix variable.`;
}

function suggestedRange(job: Draft, numbers: number[]): { from: number; to: number } {
  if (numbers.length > 2) return numbers.length === 3 ? { from: 80, to: 160 } : { from: 0, to: 180 };
  const length = presentValue(job, numbers) ?? 1.1;
  const from = Math.max(0.1, round(0.75 * length, 1));
  return { from, to: round(from + 2 * Math.max(1, Math.round(length)), 1) };
}

/** A place to start: the bond between the first two atoms, or else one of them with a third. */
export function suggestedCoordinate(job: Draft, index: number): Draft {
  const atoms = index === 0 ? [1, 2] : [1, 3];
  return { atoms, ...suggestedRange(job, atoms), points: index === 0 ? 21 : 6 };
}

export function withSpacing(coordinate: Draft, spacing: Spacing): Draft {
  const { atoms, variable, values, points, step } = coordinate;
  const listed = Array.isArray(values) ? values.map(Number) : undefined;
  const [from, to] = [Number(listed?.[0] ?? coordinate.from) || 0, Number(listed?.at(-1) ?? coordinate.to) || 0];
  const wanted = listed?.length ?? Number(points ?? 1 + Math.floor(Math.abs((to - from) / Number(step)) + 1e-9));
  const count = wanted >= 2 && wanted <= 2500 ? Math.floor(wanted) : 11;
  const gap = (to - from) / (count - 1);
  const ranges = {
    points: { from, to, points: count },
    step: { from, to, step: round(Math.abs(gap), 10) },
    values: { values: Array.from({ length: count }, (_, index) => round(from + index * gap, 6)) },
  };
  return changed({}, { atoms, variable, ...ranges[spacing] });
}

/** What moves: "1 2", "1 2; 1 3" or a variable's name. A range of the wrong kind gives way to a suggested one. */
export function movingCodec(job: Draft, coordinate: Draft): Codec {
  return {
    parse(text): Draft {
      if (!/^\s*\d/.test(text)) return changed(coordinate, { atoms: undefined, variable: WORD.parse(text) });
      const lists = text
        .split(";")
        .flatMap((list) => (list.trim() ? [NUMBERS.parse(list.replaceAll("-", " ")) ?? []] : []));
      const edited = changed(coordinate, { variable: undefined, atoms: lists.length === 1 ? lists[0] : lists });
      const numbers = firstAtoms(edited);
      const inDegrees = Math.max(Math.abs(Number(edited.from)), Math.abs(Number(edited.to))) > LONGEST_DISTANCE;
      const newKind = numbers.length >= 2 && numbers.length !== firstAtoms(coordinate).length;
      const misfit = newKind && !edited.values && inDegrees !== numbers.length > 2;
      return misfit ? { ...edited, ...suggestedRange(job, numbers) } : edited;
    },
    format: () =>
      WORD.format(coordinate.variable) ||
      atomLists(coordinate)
        .map((list) => NUMBERS.format(list).replaceAll(",", ""))
        .join("; "),
  };
}
