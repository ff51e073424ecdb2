/** PDB files. Each model is a frame. */
import { findElement, symbolOf } from "../chemistry/elements.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { elementOfLabel, type Frames, missingHydrogenNotes, readFixedPosition } from "./atoms.ts";
import { checkCount, MOST_ATOMS, MOST_FRAMES } from "./limits.ts";
import { eachLine, lineError } from "./text.ts";

const SOURCE = "the PDB file";

/** A name's first two columns hold its element, right-aligned: " CA " is carbon and "CA  " calcium. */
function elementOfName(text: string): number | undefined {
  const name = text.slice(12, 16).toUpperCase();
  const letters = name.replace(/[^A-Z]/g, "");
  const isIon = letters === text.slice(17, 20).trim().toUpperCase();
  const isPolymer = /^ATOM/i.test(text) && /^[CHNOSP]/.test(letters) && !/^(CL|SE|SI)/.test(letters);
  const hasTwoLetters =
    isIon || (/^[A-Z]{2}/.test(name) && !/^H\S{3}/.test(name) && !isPolymer) || /^(CL|BR)/.test(letters);
  return (hasTwoLetters ? findElement(letters.slice(0, 2)) : undefined) ?? elementOfLabel(letters.slice(0, 1));
}

export function readPdb(text: string): Frames {
  const models: Atom[][] = [[]];
  const notes = new Set<string>();
  const guessed = new Set<string>();
  /** The alternate location that is kept in each residue. */
  const locations = new Map<string, string>();
  let charge: number | undefined;
  let ended = false;
  for (const line of eachLine(text)) {
    const atoms = models[models.length - 1];
    if (/^(END|MODEL)/i.test(line.text) && atoms.length > 0) checkCount(models.push([]) - 1, MOST_FRAMES, "models");
    if (/^(END|CONECT|TER|MASTER)/i.test(line.text)) ended = true;
    if (!/^\s*(ATOM|HETATM)(?![a-z])/i.test(line.text)) continue;
    ended = false;
    const position = readFixedPosition(line, 30, 8, SOURCE);
    const [location, residue] = [line.text[16], line.text.slice(21, 27)];
    if (location !== " ") {
      if (!locations.has(residue)) locations.set(residue, location);
      if (locations.get(residue) !== location) {
        notes.add("Where a residue has alternate locations, the first was kept.");
        continue;
      }
    }
    const symbol = line.text.slice(76, 78).trim();
    const isStated = /^[a-z]+$/i.test(symbol);
    const element = isStated ? elementOfLabel(symbol) : elementOfName(line.text);
    if (!element) throw lineError(SOURCE, line, "the element is unknown. Give its symbol in columns 77 and 78.");
    if (!isStated) guessed.add(symbolOf(element));
    const formal = /^(\d)([+-])|^([+-])(\d)/.exec(line.text.slice(78, 80));
    if (formal && models.length === 1) charge = (charge ?? 0) + Number(formal[1] ? formal[2] + formal[1] : formal[0]);
    checkCount(atoms.push({ element, position }), MOST_ATOMS, "atoms");
  }
  const frames = models.filter((atoms) => atoms.length > 0);
  if (frames.length === 0) throw new ResolventError("The PDB file has no ATOM or HETATM lines.");
  if (!ended) notes.add("The file has no END line, so it may be cut short.");
  if (guessed.size > 0) notes.add(`Elements were inferred from the atom names: ${[...guessed].join(", ")}.`);
  return { frames, charge, notes: [...notes, ...missingHydrogenNotes(frames[0])] };
}
