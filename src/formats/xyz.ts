import { findElement } from "../chemistry/elements.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ANGSTROM_PER_BOHR } from "../chemistry/units.ts";
import { ResolventError } from "../compute/errors.ts";
import { type Line, lineError, linesOf, parseNumber } from "./text.ts";

export type LengthUnit = "angstrom" | "bohr";

const SOURCE = "the geometry";
const GHOST = /^(?:@|ghost[-_:]?|x[-_:])(.+)$|^gh\((.+)\)$|^(.+):$/i;

function readAtom(line: Line, units: LengthUnit): Atom {
  const [label, ...words] = line.text
    .replace(/[#!].*/, "")
    .trim()
    .split(/[\s,]+/)
    .filter(Boolean);
  const ghostOf = GHOST.exec(label)?.slice(1).find(Boolean);
  const name = (ghostOf ?? label).replace(/^([a-z]+)[_-]?\d+$/i, "$1");
  const element = findElement(name);
  if (words.length !== 3) throw lineError(SOURCE, line, "expected an element and three coordinates.");
  if (!element) throw lineError(SOURCE, line, `"${label}" is not an element.`);
  const [x, y, z] = words.map((word) => {
    const value = parseNumber(word);
    if (value === undefined || Math.abs(value) > 1e6) throw lineError(SOURCE, line, `"${word}" is not a coordinate.`);
    return units === "bohr" ? value : value / ANGSTROM_PER_BOHR;
  });
  return { element, position: [x, y, z], ...(ghostOf ? { ghost: true } : {}) };
}

/** Atom lines, with or without the count and comment lines of an XYZ file. `@He` or `Gh(He)` is a ghost atom. */
export function readXyz(text: string, units: LengthUnit = "angstrom"): Atom[] {
  const all = linesOf(text);
  const isFilled = (line: Line): boolean => !/^\s*([#!]|$)/.test(line.text);
  const first = all.find(isFilled);
  if (!first) throw new ResolventError('The geometry is empty. Give one atom a line, such as "O 0 0 0.117".');
  const count = /^\s*\d+\s*$/.test(first.text) ? Number(first.text) : undefined;
  const atoms = all
    .slice(count === undefined ? 0 : first.number + 1)
    .filter(isFilled)
    .map((line) => readAtom(line, units));
  if (count !== undefined && (count !== atoms.length || count === 0)) {
    throw lineError(SOURCE, first, `it announces ${count} atoms, but ${atoms.length} follow the comment line.`);
  }
  return atoms;
}
