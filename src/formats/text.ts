/** What all the readers share: decoding, lines with their numbers, and numbers as people and Fortran write them. */
import { ResolventError } from "../compute/errors.ts";
import { checkBytes } from "./limits.ts";

/** By their first bytes, in hexadecimal. */
const NOT_PLAIN_TEXT: [RegExp, string][] = [
  [/^(1f8b|fd377a58|425a683.3141|28b52ffd)/, "is compressed (gzip or the like). Unpack it first"],
  [/^504b0304/, "is a zip archive or an office document. Unpack it, or save it as plain text"],
  [/^25504446/, "is a PDF document. Give plain text"],
  [/^7b5c727466/, "is rich text (RTF). Save it as plain text"],
  [/^(fffe0000|0000feff)/, "is in UTF-32. Save it as UTF-8"],
];

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** UTF-8 or UTF-16, with or without a byte-order mark. Any other text is read as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  checkBytes(bytes.length);
  const start = Array.from(bytes.subarray(0, 8), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const problem = NOT_PLAIN_TEXT.find(([signature]) => signature.test(start))?.[1];
  if (problem) throw new ResolventError(`The file ${problem}.`);
  const text = withoutPadding(decode(bytes));
  if (text.includes("\0") || [...text.slice(0, 1000)].some((character) => character < "\x07"))
    throw new ResolventError("The file is binary, not text.");
  return text;
}

/** Drops a byte-order mark, and the Ctrl-Z or zero bytes with which some systems end a file. */
export function withoutPadding(text: string): string {
  let end = text.length;
  for (let index = end - 1; index >= 0 && "\0\x1a\r\n ".includes(text[index]); index--) {
    if (text[index] === "\0" || text[index] === "\x1a") end = index;
  }
  return text.slice(0, end).replace(/^\ufeff+/, "");
}

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
}

/** Line after line, with typographic minus signs and spaces made plain. Columns stay where they were. */
export function* eachLine(text: string): Generator<Line, void> {
  checkBytes(text.length);
  const plain = withoutPadding(text)
    .replace(/[\ufeff\u200b]/g, "")
    .replace(/[\u2010-\u2015\u2212\uff0d]/g, "-")
    .replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, " ");
  const ending = /\r{0,2}\n|\r/g;
  for (let number = 1, start = 0; ; number++, start = ending.lastIndex) {
    const end = ending.exec(plain)?.index;
    yield { number, text: plain.slice(start, end) };
    if (end === undefined) return;
  }
}

export function linesOf(text: string): Line[] {
  return [...eachLine(text)];
}

/** The fences that come with text copied from Markdown count as comments too, as does a spreadsheet's "sep=;". */
export function withoutComment(text: string): string {
  return text.replace(/[#!].*|^```.*|^sep=[,;\t]$/, "");
}

const DECIMAL_COMMA = /^[+-]?\d+,\d+([ed][+-]?\d+)?$/i;

/**
 * Splits at spaces, semicolons and commas, and between numbers that have run together at a minus sign. Commas are
 * decimal marks only if the line has no point, something else separates its fields, and each comma sits in a number.
 */
export function fieldsOf(text: string): string[] {
  if (!/[,;"]|\d-/.test(text)) return text.match(/\S+/g) ?? [];
  const plain = text.replace(/"([+-]?\d+),(\d[\de+-]*)"/gi, "$1.$2").replace(/"/g, " ");
  const words = plain.replace(/(\d)-(?=\d*\.\d)/g, "$1 -").match(/[^\s;]+/g) ?? [];
  const hasDecimalCommas =
    words.length > 1 && !plain.includes(".") && words.every((word) => !word.includes(",") || DECIMAL_COMMA.test(word));
  return words.flatMap((word) => (hasDecimalCommas ? word.replace(",", ".") : word.split(","))).filter(Boolean);
}

/** A finite decimal number, or nothing. Fortran marks an exponent with d, or not at all if it has three digits. */
export function parseNumber(word: string): number | undefined {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([+-]?\d+)|(?<=\.\d+)([+-]\d{3}))?$/i.exec(word);
  if (!match) return undefined;
  const exponent = match[2] ?? match[3];
  const value = Number(exponent ? `${match[1]}e${exponent}` : word);
  return Number.isFinite(value) ? value : undefined;
}

/** An error that quotes the line. `source` names the text, such as "the geometry". */
export function lineError(source: string, line: Line, problem: string): ResolventError {
  const text = line.text.trim();
  const quoted = text.length > 70 ? `${text.slice(0, 70)}…` : text;
  return new ResolventError(`Line ${line.number} of ${source}, "${quoted}": ${problem}`);
}

/** The number that a field must hold. `meaning` completes "is not ...", such as "a coordinate". */
export function requireNumber(source: string, line: Line, word: string | undefined, meaning: string): number {
  const value = parseNumber(word ?? "");
  if (value !== undefined) return value;
  throw lineError(source, line, word ? `"${word}" is not ${meaning}.` : `${meaning} is missing.`);
}

/** Text for a place in a file that holds exactly one line. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

/** A right-aligned column that never touches the one before it. */
export function column(value: string | number, width: number): string {
  return ` ${String(value).padStart(width - 1)}`;
}
