/** The Fortran namelist that opens an FCIDUMP file. */
import { checkMultiplicity } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { checkCount, MOST_FCIDUMP_ORBITALS } from "./limits.ts";
import { type Line, lineError, withoutComment } from "./text.ts";

export const FCIDUMP = "the FCIDUMP file";

export interface Header {
  orbitals: number;
  electrons: number;
  multiplicity: number;
  /** ORBSYM and ISYM as written. */
  labels?: number[];
  stateLabel?: number;
  /** True if `orbitals` counts spinors, whose integrals may be complex. */
  hasSpinors: boolean;
}

type Entries = Map<string, { line: Line; words: string[] }>;

/** Consumes the lines up to the end of the namelist. */
function readEntries(lines: Iterator<Line, void>): Entries {
  const entries: Entries = new Map();
  let words: string[] = [];
  let opening: Line | undefined;
  for (let next = lines.next(); !next.done; next = lines.next()) {
    const line = next.value;
    const text = withoutComment(line.text).toUpperCase();
    if (!text.trim()) continue;
    if (!opening && !/^\s*[&$]\s*FCI/.test(text))
      throw lineError(FCIDUMP, line, 'expected the header, which begins with "&FCI".');
    if (opening && /^\s*[+-]?\d*\.\d/.test(text))
      throw lineError(FCIDUMP, line, 'the header must end with "&END" or "/" before the integrals.');
    opening ??= line;
    const [content, ...after] = text.replace(/^\s*[&$]\s*FCI/, "").split(/[&$]|\//);
    for (const [word, key] of content.matchAll(/([A-Z]\w*)(?:\(1\))?\s*=|[^\s,;]+/g)) {
      if (key) entries.set(key, { line, words: (words = []) });
      else words.push(word);
    }
    if (after.length > 0) return entries;
  }
  if (!opening) throw new ResolventError("The FCIDUMP file is empty.");
  throw lineError(FCIDUMP, opening, 'the file is cut short: its header never ends with "&END" or "/".');
}

export function readHeader(lines: Iterator<Line, void>): Header {
  const entries = readEntries(lines);
  const flagged = (...keys: string[]): Line | undefined =>
    keys.map((key) => entries.get(key)).find((found) => /^(\.?T|[1-9])/.test(found?.words[0] ?? ""))?.line;
  const refuse = (line: Line | undefined, kind: string): void => {
    if (line)
      throw lineError(FCIDUMP, line, `${kind} integrals are not supported. Write them over real, restricted orbitals.`);
  };
  refuse(flagged("UHF", "IUHF"), "unrestricted (UHF)");
  refuse(flagged("COMPLEX"), "complex orbitals'");
  const hasSpinors = flagged("TREL", "ITGENERAL") !== undefined;
  const list = (key: string): number[] | undefined => {
    const entry = entries.get(key);
    return entry?.words.flatMap((word) => {
      const match = /^(?:(\d{1,3})\*)?([+-]?\d+)$/.exec(word);
      if (!match) throw lineError(FCIDUMP, entry.line, `${key} must hold whole numbers, but has "${word}".`);
      return new Array<number>(Number(match[1] ?? 1)).fill(Number(match[2]));
    });
  };
  const count = (key: string): number => {
    const values = list(key);
    if (values?.length === 1 && values[0] > 0) return values[0];
    const [line, problem] = [entries.get(key)?.line, `${key} must be one positive number.`];
    throw line ? lineError(FCIDUMP, line, problem) : new ResolventError(`The FCIDUMP file's header has no ${key}.`);
  };
  const [orbitals, electrons] = [count("NORB"), count("NELEC")];
  checkCount(orbitals, MOST_FCIDUMP_ORBITALS, "orbitals");
  const twiceSpin = hasSpinors ? undefined : list("MS2")?.at(0);
  const multiplicity = checkMultiplicity(
    "The FCIDUMP file",
    electrons,
    twiceSpin === undefined ? undefined : Math.abs(twiceSpin) + 1,
  );
  if (electrons + multiplicity - 1 > 2 * orbitals)
    throw new ResolventError(
      `The FCIDUMP file's ${orbitals} orbitals cannot hold ${electrons} electrons with multiplicity ${multiplicity}.`,
    );
  return { orbitals, electrons, multiplicity, labels: list("ORBSYM"), stateLabel: list("ISYM")?.[0], hasSpinors };
}

/** An integral's four indices. They count from 1, and those that it does not have are 0. */
export function readIndices(line: Line, words: readonly string[], orbitals: number): number[] {
  const indices = words.map(Number);
  if (!indices.every((index) => Number.isInteger(index) && index >= 0 && index <= orbitals))
    throw lineError(FCIDUMP, line, `the indices must be whole numbers from 0 to NORB = ${orbitals}.`);
  const [p, q, r, s] = indices;
  if (!(p && q && r && s) && (r || s || (q && !p)))
    throw lineError(FCIDUMP, line, "these indices name no integral. Orbitals count from 1.");
  return indices;
}
