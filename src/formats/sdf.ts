/** MOL and SDF files, V2000 and V3000. Each record is a frame. */
import { type Atom, electronCount } from "../chemistry/molecule.ts";
import { sum } from "../math/vector.ts";
import { type Frames, readFixedPosition, readLabel, readPosition } from "./atoms.ts";
import { checkCount, MOST_ATOMS, MOST_FRAMES } from "./limits.ts";
import { fieldsOf, type Line, lineError, linesOf, parseNumber, requireNumber } from "./text.ts";

const SOURCE = "the MOL file";
export const MOL_COUNTS = /^[\s\d]*v[23]000\s*$|^( [ \d]\d){6}[ \d]*$/i;
/** Unpaired electrons by radical code: none, singlet, doublet, triplet. */
const UNPAIRED = [0, 0, 1, 2];
const USUAL_VALENCE: Record<number, number | undefined> = {
  5: 3,
  6: 4,
  7: 3,
  8: 2,
  9: 1,
  14: 4,
  15: 3,
  16: 2,
  17: 1,
  35: 1,
};
const AROMATIC = 4;

interface Site {
  atom: Atom;
  charge: number;
  radical: number;
  /** The sum of its bond orders. */
  valence: number;
}

function addBond(line: Line, ends: (Site | undefined)[], order: number): void {
  for (const site of ends) {
    if (!site) throw lineError(SOURCE, line, "expected a bond between two of the atoms above.");
    site.valence += order === AROMATIC ? 1.5 : order < AROMATIC ? order : 1;
  }
}

/** The first whole numbers of a line: three columns each, unless the line has lost its alignment. */
function integersOf({ text }: Line): number[] {
  return (/^( [ \d]\d|\d{3}){3}/.test(text) ? (text.match(/.{3}/g) ?? []) : fieldsOf(text)).map(Number);
}

function readV2000(counts: Line, body: Line[]): Site[] {
  const [atomCount, bondCount] = integersOf(counts);
  if (!(body.length >= atomCount + bondCount))
    throw lineError(
      SOURCE,
      counts,
      `it announces ${atomCount} atoms and ${bondCount} bonds, but only ${body.length} lines follow.`,
    );
  const sites = body.slice(0, atomCount).map((line): Site => {
    const isAligned = /^([ \d-]{5}[.,]\d{4}){3} /.test(line.text);
    const words = fieldsOf(line.text);
    const position = isAligned ? readFixedPosition(line, 0, 10, SOURCE) : readPosition(line, words, "angstrom", SOURCE);
    const [label = "", , word = "0"] = isAligned ? fieldsOf(line.text.slice(30)) : words.slice(3);
    const code = requireNumber(SOURCE, line, word, "a charge code");
    return {
      atom: { ...readLabel(line, label), position },
      charge: code && 4 - code,
      radical: code === 4 ? 2 : 0,
      valence: 0,
    };
  });
  for (const line of body.slice(atomCount, atomCount + bondCount)) {
    const [first, second, order] = integersOf(line);
    addBond(line, [sites[first - 1], sites[second - 1]], order);
  }
  const properties = body.filter((line) => /^\s*M\s+(CHG|RAD)/i.test(line.text));
  // Any such line voids all the charges and radicals of the atom block.
  if (properties.length > 0) for (const site of sites) site.charge = site.radical = 0;
  for (const line of properties) {
    const [, kind, count, ...pairs] = fieldsOf(line.text);
    for (let pair = 0; pair < requireNumber(SOURCE, line, count, "a count"); pair++) {
      const site = sites[Number(pairs[2 * pair]) - 1];
      if (!site) throw lineError(SOURCE, line, "it names an atom that does not exist.");
      site[/chg/i.test(kind) ? "charge" : "radical"] = requireNumber(SOURCE, line, pairs[2 * pair + 1], "a number");
    }
  }
  return sites;
}

function readV3000(counts: Line, body: Line[]): Site[] {
  const sites = new Map<string, Site>();
  let [block, carried, announced] = ["", "", 0];
  for (const line of body) {
    const text = carried + line.text.replace(/^\s*M\s+V30\s/i, "");
    carried = /-\s*$/.test(text) ? text.trimEnd().slice(0, -1) : "";
    const words = fieldsOf(text.toUpperCase());
    if (carried || words.length === 0) continue;
    const property = (name: string): number =>
      parseNumber(new RegExp(`\\b${name}=(\\S+)`, "i").exec(text)?.[1] ?? "") ?? 0;
    if (words[0] === "COUNTS") announced = Number(words[1]);
    else if (words[0] === "BEGIN" || words[0] === "END") block = words[0] === "BEGIN" ? words[1] : "";
    else if (block === "BOND") addBond(line, [sites.get(words[2]), sites.get(words[3])], Number(words[1]));
    else if (block === "ATOM") {
      const atom = {
        ...readLabel(line, words[1] ?? ""),
        position: readPosition(line, words.slice(2), "angstrom", SOURCE),
      };
      sites.set(words[0], { atom, charge: property("CHG"), radical: property("RAD"), valence: 0 });
    }
    checkCount(sites.size, MOST_ATOMS, "atoms");
  }
  if (sites.size !== announced)
    throw lineError(SOURCE, counts, `the record announces ${announced} atoms, but holds ${sites.size}.`);
  return [...sites.values()];
}

function missingHydrogens({ atom: { element }, charge, radical, valence }: Site): number {
  const usual = USUAL_VALENCE[element];
  if (usual === undefined) return 0;
  const charged = usual === 4 ? 4 - Math.abs(charge) : usual + (element === 5 ? -charge : charge);
  return Math.max(0, Math.floor(charged - valence - (radical === 1 ? 2 : (UNPAIRED[radical] ?? 0))));
}

function readRecord(lines: Line[], notes: Set<string>): { atoms: Atom[]; charge: number; multiplicity?: number } {
  const start = lines.findIndex((line) => MOL_COUNTS.test(line.text));
  if (start < 0) throw lineError(SOURCE, lines[3] ?? lines[0], "expected a counts line that ends in V2000 or V3000.");
  const counts = lines[start];
  const end = lines.findIndex((line) => /^\s*M\s+END/i.test(line.text));
  if (end < start) throw lineError(SOURCE, counts, 'the record is cut short: it has no "M  END" line.');
  const sites = (/v3000/i.test(counts.text) ? readV3000 : readV2000)(counts, lines.slice(start + 1, end));
  if (sites.length === 0) throw lineError(SOURCE, counts, "the record has no atoms.");
  const atoms = sites.map((site) => site.atom);
  const stamp = lines[start - 2] ?? counts;
  if (atoms.length > 1 && atoms.every(({ position }) => position[2] === 0) && !/3D/i.test(stamp.text.slice(20, 22))) {
    if (/2D\b/i.test(stamp.text))
      throw lineError(
        SOURCE,
        stamp,
        "this is a flat 2D drawing, not a structure. Export it in 3D with hydrogens, or give its SMILES.",
      );
    notes.add("Every z coordinate is zero. If this is a 2D drawing, its distances mean nothing: export it in 3D.");
  }
  const missing = sum(sites.map(missingHydrogens));
  if (missing > 0)
    notes.add(
      `The bonds imply ${missing} more hydrogen atom${missing > 1 ? "s" : ""} than the file lists; none were added.`,
    );
  const charge = sum(sites.map((site) => site.charge));
  const unpaired = sum(sites.map((site) => UNPAIRED[site.radical] ?? 0));
  const hasSpin = unpaired > 0 && (electronCount({ atoms, charge }) - unpaired) % 2 === 0;
  if (hasSpin && unpaired > 1) notes.add(`The ${unpaired} unpaired electrons were taken to have parallel spins.`);
  return { atoms, charge, ...(hasSpin ? { multiplicity: unpaired + 1 } : {}) };
}

export function readSdf(text: string): Frames {
  const blocks: Line[][] = [[]];
  for (const line of linesOf(text)) {
    if (line.text.trim() === "$$$$") checkCount(blocks.push([]) - 1, MOST_FRAMES, "records");
    else blocks[blocks.length - 1].push(line);
  }
  const notes = new Set<string>();
  const records = blocks
    .filter((lines) => lines.some((line) => line.text.trim()))
    .map((lines) => readRecord(lines, notes));
  if (records.length === 0) throw lineError(SOURCE, linesOf(text)[0], "the file holds no molecule.");
  const state = { charge: records[0].charge, multiplicity: records[0].multiplicity };
  if (records.some(({ charge, multiplicity }) => charge !== state.charge || multiplicity !== state.multiplicity))
    notes.add("The records differ in charge or spin; those of the first were taken.");
  return { frames: records.map((record) => record.atoms), ...state, notes: [...notes] };
}
