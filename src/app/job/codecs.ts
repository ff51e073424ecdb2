/** Between a job's values and the text in a box. Text that does not parse goes in as it is, for the engine to explain. */
import { isDraft } from "./draft.ts";

export interface Codec {
  parse(text: string): unknown;
  format(value: unknown): string;
}

function format(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value === "number" && value !== 0 && Math.abs(value) < 1e-3) return value.toExponential();
  return typeof value === "string" ? value : JSON.stringify(value);
}

function parseNumber(text: string): unknown {
  if (text.trim() === "") return undefined;
  const value = Number(text.replace("−", "-"));
  return Number.isFinite(value) ? value : text;
}

function list(separator: RegExp, parseItem: (text: string) => unknown): Codec {
  return {
    parse: (text): unknown => {
      // Help shows lists as JSON, so they may be typed that way.
      const items = text
        .replace(/["[\]]/g, "")
        .split(separator)
        .map((item) => item.trim())
        .filter(Boolean);
      return items.length > 0 ? items.map(parseItem) : undefined;
    },
    format: (value) => (Array.isArray(value) ? value.map(format).join(", ") : format(value)),
  };
}

export const VERBATIM: Codec = { parse: (text) => text, format };
export const WORD: Codec = { parse: (text) => text.trim() || undefined, format };
export const NUMBER: Codec = { parse: parseNumber, format };
export const NUMBERS = list(/[\s,;]+/, parseNumber);
export const WORDS = list(/[\s,;]+/, (word) => word);
export const LABELS = list(/[,;]/, (label) => label);

/** "A1 2, B2 2" */
export const COUNTS: Codec = {
  parse(text) {
    if (text.trim() === "") return undefined;
    const pairs = text
      .replace(/["{}]/g, "")
      .split(/[,;]/)
      .filter((pair) => pair.trim())
      .map((pair) => pair.trim().split(/[\s:=]+/));
    return pairs.every((pair) => pair.length === 2)
      ? Object.fromEntries(pairs.map(([label, count]) => [label, parseNumber(count)]))
      : text;
  },
  format: (value) =>
    isDraft(value)
      ? Object.entries(value)
          .map(([label, count]) => `${label} ${format(count)}`)
          .join(", ")
      : format(value),
};
