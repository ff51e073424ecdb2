import { elementOfLabel, isDummy, wordsOf } from "./atoms.ts";
import { MOL_COUNTS } from "./sdf.ts";
import { linesOf } from "./text.ts";

export type FileFormat = "xyz" | "zmatrix" | "sdf" | "pdb" | "molden" | "fcidump" | "json";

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
  const lines = linesOf(text.slice(0, CHARACTERS_EXAMINED)).filter((line) => line.text.trim());
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line.text));
  const rows = lines
    .slice(0, 500)
    .map(wordsOf)
    .filter((words) => words.length > 0);
  const isLabel = (word: string): boolean => isDummy(word) || elementOfLabel(word) !== undefined;
  if (has(/^\s*\[\s*(molden format|atoms|gto)\s*\]/i)) return "molden";
  if (/^\s*[{[]/.test(lines[0]?.text ?? "")) return "json";
  if (has(/^\s*[&$]\s*fci\b/i)) return "fcidump";
  if (has(/^\s*M\s+END/i) || lines.slice(0, 4).some(({ text }) => /v/i.test(text) && MOL_COUNTS.test(text)))
    return "sdf";
  if (has(/^(ATOM\s+|HETATM\s*)\d+\s.*\d[.,]\d{3}/i)) return "pdb";
  const hasHeader = rows[0]?.length === 1 && /^\d+$/.test(rows[0][0]);
  if (hasHeader && rows.slice(1, 3).some((words) => words.length > 3 && words[1] !== "1") && rows[2]?.length !== 5)
    return "xyz";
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
