import { elementOfLabel, isDummy, wordsOf } from "./atoms.ts";
import { looksLikeForceField } from "./force-field.ts";
import { MOL_COUNTS } from "./sdf.ts";
import { linesOf, parseNumber } from "./text.ts";

export type FileFormat = "xyz" | "zmatrix" | "sdf" | "pdb" | "molden" | "fcidump" | "force-field" | "json";

const CHARACTERS_EXAMINED = 200_000;
const FILE_NAMES: [RegExp, FileFormat][] = [
  [/\.json$/i, "json"],
  [/\.(sdf?|mol)$/i, "sdf"],
  [/\.(pdb|ent)$/i, "pdb"],
  [/\.g?zmat(rix)?$/i, "zmatrix"],
  [/\.xyz$/i, "xyz"],
  [/molden/i, "molden"],
  [/(fci|int)dump/i, "fcidump"],
];

/** By the content, then by the name. What neither reveals counts as XYZ, whose reader then says what is wrong. */
export function identifyFormat(text: string, fileName: string = ""): FileFormat {
  const all = linesOf(text.slice(0, CHARACTERS_EXAMINED));
  const lines = all.filter((line) => line.text.trim());
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line.text));
  const rows = lines
    .slice(0, 500)
    .map(wordsOf)
    .filter((words) => words.length > 0);
  const isLabel = (word: string): boolean => isDummy(word) || elementOfLabel(word) !== undefined;
  // The comment line of an XYZ file may hold anything, so its count and first atom are looked at first.
  const [count = [], , atom = []] = all.slice(all.indexOf(lines[0])).slice(0, 3).map(wordsOf);
  const hasHeader = /^\d+( atoms?)?$/i.test(count.join(" "));
  const isZMatrixRow = atom.length === 5 && ["1 2", "2 1"].includes(`${atom[1]} ${atom[3]}`);
  if (hasHeader && atom.length > 3 && !isZMatrixRow && parseNumber(atom[3]) !== undefined) return "xyz";
  if (has(/^\s*\[\s*(molden format|atoms|gto)\s*\]/i)) return "molden";
  if (/^\s*[{[]/.test(lines[0]?.text ?? "")) return "json";
  if (has(/^\s*[&$]\s*fci\b/i)) return "fcidump";
  if (looksLikeForceField(lines)) return "force-field";
  if (has(/^\s*M\s+END/i) || lines.slice(0, 4).some(({ text }) => /v/i.test(text) && MOL_COUNTS.test(text)))
    return "sdf";
  if (has(/^(ATOM\s+|HETATM\s*)\d+\s.*\d[.,]\d{3}/i)) return "pdb";
  // A Z-matrix opens with a lone atom, and its second row refers to that one.
  const opensZMatrix = ([label, ...rest]: string[], index: number): boolean =>
    rest.length === 0 &&
    rows[index + 1]?.length === 3 &&
    ["1", label.toLowerCase()].includes(rows[index + 1][1].toLowerCase());
  if (rows.some(opensZMatrix) || has(/^\s*geometry\s*=\s*\{/i)) return "zmatrix";
  const first = rows.find(([label], index) => isLabel(label) && (index > 0 || !/^\d/.test(label)));
  if (first && !hasHeader) return first.length === 1 && !rows.some((words) => words.length === 4) ? "zmatrix" : "xyz";
  return FILE_NAMES.find(([pattern]) => pattern.test(fileName))?.[1] ?? "xyz";
}
