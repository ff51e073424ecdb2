/** What the geometry readers share: atom labels, positions, and the lines that state charge and units. */
import { findElement, findElementByName } from "../chemistry/elements.ts";
import type { Vector3 } from "../chemistry/geometry.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ANGSTROM_PER_BOHR } from "../chemistry/units.ts";
import { fieldsOf, type Line, lineError, requireNumber, withoutComment } from "./text.ts";

export type LengthUnit = "angstrom" | "bohr";

export interface Frames {
  frames: Atom[][];
  charge?: number;
  multiplicity?: number;
  /** A Z-matrix's variables with the values used, in its own length unit and in degrees. */
  variables?: Record<string, number>;
  notes: string[];
}

export const GEOMETRY = "the geometry";
const GHOST = /^(?:@|ghost[-_:]?|x[-_:])(.+)$|^gh\((.+)\)$|^(.+)(?::|-bq)$/i;
/** Beyond this a coordinate can only be a mistake. */
const FARTHEST = 1e6;

/** The element of a symbol, name, atomic number or numbered label such as H1. D and T are hydrogen. */
export function elementOfLabel(label: string): number | undefined {
  const name = label.replace(/^([a-z]+)(?:[_-]?\d+[a-z']?|\(\d+\))$/i, "$1").replace(/^(\d+)\.0*$/, "$1");
  return /^(d|t|deuterium|tritium)$/i.test(name) ? 1 : (findElement(name) ?? findElementByName(name));
}

export function isDummy(label: string): boolean {
  return /^(xx?|q)\d*$/i.test(label);
}

export function readLabel(line: Line, label: string): Omit<Atom, "position"> {
  const ghostOf = GHOST.exec(label)?.slice(1).find(Boolean);
  const element = elementOfLabel(ghostOf ?? label);
  if (!element) throw lineError(GEOMETRY, line, `"${label}" is not an element.`);
  return { element, ...(ghostOf ? { ghost: true } : {}) };
}

export function toBohr(length: number, units: LengthUnit): number {
  return units === "bohr" ? length : length / ANGSTROM_PER_BOHR;
}

export function readPosition(line: Line, words: string[], units: LengthUnit, source: string = GEOMETRY): Vector3 {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const value = requireNumber(source, line, words[axis], "a coordinate");
    if (Math.abs(value) > FARTHEST) throw lineError(source, line, `"${words[axis]}" is too large for a coordinate.`);
    return toBohr(value, units);
  });
  return [x, y, z];
}

/** Three coordinates in fixed columns, where they may touch and may have decimal commas. */
export function readFixedPosition(line: Line, start: number, width: number, source: string): Vector3 {
  const words = [0, 1, 2].map((axis) => line.text.slice(start + axis * width, start + (axis + 1) * width));
  if (!words.every((word) => word.length === width && /^ *[+-]?\d*[.,]\d+$/.test(word)))
    throw lineError(source, line, `expected three coordinates in columns ${start + 1} to ${start + 3 * width}.`);
  return readPosition(
    line,
    words.map((word) => word.trim().replace(",", ".")),
    "angstrom",
    source,
  );
}

export function wordsOf(line: Line): string[] {
  return fieldsOf(withoutComment(line.text));
}

export interface TypedGeometry {
  /** The filled lines that are not settings. */
  lines: Line[];
  units: LengthUnit;
  settings: Pick<Frames, "charge" | "multiplicity" | "notes">;
}

/** Takes a leading "charge multiplicity" line and any "units bohr" line out of a geometry that has no header. */
export function readSettings(all: Line[], givenUnits: LengthUnit = "angstrom"): TypedGeometry {
  const typed: TypedGeometry = { lines: [], units: givenUnits, settings: { notes: [] } };
  for (const line of all) {
    const text = wordsOf(line).join(" ");
    const unit = /^(?:units?[ =]+)?(?:(bohrs?|a\.?u\.?(?<!^au))|angstroms?|ang)$/i.exec(text);
    const state = /^([+-]?\d+) ([1-9]\d*)$/.exec(text);
    if (unit) {
      typed.units = unit[1] ? "bohr" : "angstrom";
      if (typed.units !== givenUnits)
        typed.settings.notes.push(`Lengths are in ${typed.units}, as line ${line.number} says.`);
    } else if (state && typed.lines.length === 0 && typed.settings.charge === undefined)
      Object.assign(typed.settings, { charge: Number(state[1]), multiplicity: Number(state[2]) });
    else if (text) typed.lines.push(line);
  }
  return typed;
}

/** Hydrogens are often left out of drawings and crystal structures. */
export function missingHydrogenNotes(atoms: readonly Atom[]): string[] {
  const has = (element: number): boolean => atoms.some((atom) => atom.element === element);
  return !has(1) && [6, 7, 8].some(has)
    ? ["The structure has no hydrogen atoms, and none were added. Check that it is complete."]
    : [];
}
