import { symbolOf } from "../chemistry/elements.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ANGSTROM_PER_BOHR } from "../chemistry/units.ts";
import { ResolventError } from "../compute/errors.ts";
import {
  elementOfLabel,
  type Frames,
  GEOMETRY,
  isDummy,
  type LengthUnit,
  readLabel,
  readPosition,
  readSettings,
  wordsOf,
} from "./atoms.ts";
import { checkBytes, checkCount, MOST_ATOMS, MOST_FRAMES, MOST_GEOMETRY_BYTES } from "./limits.ts";
import { column, type Line, lineError, linesOf, oneLine, parseNumber } from "./text.ts";

export type { LengthUnit };

/** The fields that hold the label and the first coordinate. */
interface Layout {
  label: number;
  position: number;
  width: number;
}

/** Extended XYZ names its columns in the comment line, as in Properties=species:S:1:pos:R:3. */
function declaredLayout(comment: Line): Layout | undefined {
  const declared = /\bproperties\s*=\s*"?([\w:]+)/i.exec(comment.text)?.[1];
  if (!declared) return undefined;
  const starts = new Map<string, number>();
  let width = 0;
  for (const [, name, count] of declared.toLowerCase().matchAll(/(\w+):[sril]:(\d+)/g)) {
    starts.set(name, width);
    width += Number(count);
  }
  const [label, position] = [starts.get("species") ?? starts.get("z"), starts.get("pos")];
  if (label === undefined || position === undefined)
    throw lineError(GEOMETRY, comment, 'Properties must list "species" and "pos".');
  return { label, position, width };
}

function guessLayout(lines: Line[], rows: string[][], hasHeader: boolean): Layout {
  const width = rows[0].length;
  if (width <= 4) return { label: 0, position: 1, width: 4 };
  if (width === 5) {
    const all = (holds: (row: string[], index: number) => boolean): boolean => rows.every(holds);
    if (all(([label, charge]) => elementOfLabel(label) === (parseNumber(charge) ?? 0)))
      return { label: 0, position: 2, width };
    if (all(([serial, label], index) => serial === `${index + 1}` && /^[a-z]/i.test(label)))
      return { label: 1, position: 2, width };
  }
  // A whole number after the label may be a flag or an atom type, or half of a number with a decimal comma.
  const mayPrecede = rows.every(([, second]) => /^[+-]?\d+$/.test(second));
  if (hasHeader && !mayPrecede) return { label: 0, position: 1, width };
  throw lineError(
    GEOMETRY,
    lines[0],
    `expected an element and three coordinates; it is unclear which of these ${width - 1} fields they are.`,
  );
}

function readFrame(lines: Line[], units: LengthUnit, notes: Set<string>, comment?: Line): Atom[] {
  checkCount(lines.length, MOST_ATOMS, "atoms");
  const rows = lines.map(wordsOf);
  const { label, position, width } =
    (comment && declaredLayout(comment)) ?? guessLayout(lines, rows, comment !== undefined);
  if (width > 4) notes.add(`The coordinates were taken from fields ${position + 1} to ${position + 3} of ${width}.`);
  const atoms = rows.flatMap((row, index): Atom[] => {
    const line = lines[index];
    if (row.length !== width)
      throw lineError(
        GEOMETRY,
        line,
        width === 4 ? "expected an element and three coordinates." : `expected ${width} fields.`,
      );
    if (!isDummy(row[label]))
      return [{ ...readLabel(line, row[label]), position: readPosition(line, row.slice(position), units) }];
    notes.add("Dummy atoms were left out.");
    return [];
  });
  if (atoms.length === 0) throw lineError(GEOMETRY, lines[0], "the geometry has only dummy atoms.");
  return atoms;
}

function countOn(line: Line): number | undefined {
  const count = /^(\d+)( atoms?)?$/i.exec(wordsOf(line).join(" "))?.[1];
  return count === undefined ? undefined : Number(count);
}

/** Atom lines alone, or frames that each begin with a count line and a comment line. */
export function readXyzFrames(text: string, units: LengthUnit = "angstrom"): Frames {
  checkBytes(text.length, MOST_GEOMETRY_BYTES);
  const all = linesOf(text);
  const notes = new Set<string>();
  const isFilled = (line: Line): boolean => wordsOf(line).length > 0;
  let next = all.findIndex(isFilled);
  if (next < 0 || countOn(all[next]) === undefined) {
    const typed = readSettings(all, units);
    if (typed.lines.length === 0)
      throw new ResolventError('The geometry is empty. Give one atom a line, such as "O 0 0 0.117".');
    const frames = [readFrame(typed.lines, typed.units, notes)];
    return { ...typed.settings, frames, notes: [...typed.settings.notes, ...notes] };
  }
  const frames: Atom[][] = [];
  while (next < all.length) {
    const [header, comment] = [all[next], all.at(next + 1)];
    const count = countOn(header) ?? 0;
    checkCount(count, MOST_ATOMS, "atoms");
    checkCount(frames.length + 1, MOST_FRAMES, "frames");
    const lines: Line[] = [];
    for (next += 2; next < all.length && countOn(all[next]) === undefined; next++) {
      if (isFilled(all[next])) lines.push(all[next]);
    }
    if (!comment || count === 0 || lines.length !== count)
      throw lineError(
        GEOMETRY,
        header,
        `it announces ${count} atoms, but ${lines.length} lines follow the comment line.`,
      );
    if (/\blattice\s*=/i.test(comment.text)) notes.add("The lattice was ignored: the atoms are taken as one molecule.");
    if (units === "angstrom" && /\bbohrs?\b/i.test(comment.text))
      notes.add(
        'The comment line mentions bohr, but the coordinates were read in ångström. Set the units to "bohr" if that is wrong.',
      );
    if (/\b(charge|mult(iplicity)?)\s*[=:]/i.test(comment.text))
      notes.add("The charge or multiplicity in the comment line was not used. Give it in the job.");
    frames.push(readFrame(lines, units, notes, comment));
  }
  return { frames, notes: [...notes] };
}

/** The atoms of one frame. `@He` or `Gh(He)` is a ghost atom. */
export function readXyz(text: string, units: LengthUnit = "angstrom"): Atom[] {
  const { frames, charge } = readXyzFrames(text, units);
  if (frames.length > 1) throw new ResolventError(`The geometry has ${frames.length} frames, but one is needed here.`);
  if (charge !== undefined)
    throw new ResolventError("The geometry begins with a charge and multiplicity. Give them in the job instead.");
  return frames[0];
}

/** In ångström, with one comment a frame. */
export function writeXyz(frames: readonly (readonly Atom[])[], comments: readonly string[] = []): string {
  const atomLine = ({ element, position, ghost }: Atom): string =>
    `${ghost ? "@" : ""}${symbolOf(element)}`.padEnd(3) +
    position.map((x) => column((x * ANGSTROM_PER_BOHR).toFixed(10), 17)).join("");
  return frames
    .map((atoms, index) => [atoms.length, oneLine(comments[index] ?? ""), ...atoms.map(atomLine), ""].join("\n"))
    .join("");
}
