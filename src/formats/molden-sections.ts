/** The sections of a Molden file, and its atoms. */
import { findElement, symbolOf } from "../chemistry/elements.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { elementOfLabel, readPosition } from "./atoms.ts";
import { checkCount, MOST_ATOMS } from "./limits.ts";
import { eachLine, fieldsOf, type Line, lineError, requireNumber } from "./text.ts";

export const MOLDEN = "the Molden file";

export interface Section {
  heading: Line;
  /** Those that are not blank. */
  lines: Line[];
}

/** By name in lower case. */
export type Sections = Map<string, Section>;

/** Reading stops after the section `last`, if one is given. */
export function sectionsOf(text: string, last?: string): Sections {
  const sections: Sections = new Map();
  let lines: Line[] = [];
  for (const line of eachLine(text)) {
    const name = /^\s*\[([^\]]*)\]/.exec(line.text)?.[1].trim().toLowerCase();
    if (name === undefined) {
      if (/[^\s,;]/.test(line.text) && !/^\s*[#!]/.test(line.text)) lines.push(line);
      continue;
    }
    if (last && sections.has(last)) break;
    if (sections.has(name) && ["atoms", "gto", "mo"].includes(name))
      throw lineError(MOLDEN, line, "this section comes twice. Keep one calculation to a file.");
    sections.set(name, { heading: line, lines: (lines = []) });
  }
  return sections;
}

export function requireSection(sections: Sections, name: string): Section {
  const section = sections.get(name.toLowerCase());
  if (!section) throw new ResolventError(`The Molden file has no [${name}] section. It may be cut short.`);
  if (section.lines.length === 0) throw lineError(MOLDEN, section.heading, "this section is empty.");
  return section;
}

/** `numbers` are those by which [GTO] refers to the atoms. `reduced` is an atom line whose charge leaves out a core. */
export function readMoldenAtoms(sections: Sections): { atoms: Atom[]; numbers: number[]; reduced?: Line } {
  const { heading, lines } = requireSection(sections, "Atoms");
  checkCount(lines.length, MOST_ATOMS, "atoms");
  const unit = /\].*?(?:(a\.?u|bohr)|ang)/i.exec(heading.text);
  if (!unit) throw lineError(MOLDEN, heading, 'the unit is missing. Write "[Atoms] AU" or "[Atoms] Angs".');
  const numbers: number[] = [];
  let reduced: Line | undefined;
  const atoms = lines.map((line): Atom => {
    const [label, number, stated, ...coordinates] = fieldsOf(line.text);
    if (coordinates.length !== 3)
      throw lineError(MOLDEN, line, "expected a label, a number, an atomic number and three coordinates.");
    numbers.push(requireNumber(MOLDEN, line, number, "an atom's number"));
    const charge = requireNumber(MOLDEN, line, stated, "an atomic number");
    const element = elementOfLabel(label.replace(/^(ghost|gh|x)[-_]|:$/i, "")) ?? findElement(String(charge));
    if (!element) throw lineError(MOLDEN, line, `"${label}" is not an element.`);
    if (charge > element)
      throw lineError(MOLDEN, line, `${symbolOf(element)} does not have the atomic number ${charge}.`);
    if (charge > 0 && charge < element) reduced ??= line;
    const position = readPosition(line, coordinates, unit[1] ? "bohr" : "angstrom", MOLDEN);
    return { element, position, ...(charge === 0 ? { ghost: true } : {}) };
  });
  return { atoms, numbers, reduced };
}
