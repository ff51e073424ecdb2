/** What all the readers share: decoding, lines with their numbers, and numbers as people and Fortran write them. */
import { ResolventError } from "../compute/errors.ts";

/** UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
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

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
}

/** Every line, with typographic minus signs and spaces made plain. Columns stay where they were. */
export function linesOf(text: string): Line[] {
  return text
    .replace(/[\ufeff\u200b]/g, "")
    .replace(/[\u2010-\u2015\u2212\uff0d]/g, "-")
    .replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, " ")
    .split(/\r\n|\n|\r/)
    .map((line, index) => ({ number: index + 1, text: line }));
}

/** A finite decimal number, with an exponent marked e or d, or nothing. */
export function parseNumber(word: string): number | undefined {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i.test(word)) return undefined;
  const value = Number(word.replace(/d/i, "e"));
  return Number.isFinite(value) ? value : undefined;
}

/** An error that quotes the line. `source` names the text, such as "the geometry". */
export function lineError(source: string, line: Line, problem: string): ResolventError {
  const text = line.text.trim();
  const quoted = text.length > 70 ? `${text.slice(0, 70)}…` : text;
  return new ResolventError(`Line ${line.number} of ${source}, "${quoted}": ${problem}`);
}
