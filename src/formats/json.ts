import { ResolventError } from "../compute/errors.ts";
import { lineError, linesOf, withoutPadding } from "./text.ts";

/** Parses JSON, and on failure names the line. `source` names the text, such as "job.json". */
export function readJson(text: string, source: string): unknown {
  const plain = withoutPadding(text);
  if (plain.trim() === "") throw new ResolventError(`${source} is empty.`);
  try {
    return JSON.parse(plain);
  } catch (error) {
    const { message } = error as Error;
    const hint = /[“”]/.test(plain) ? ' It has typographic quotation marks; JSON needs plain ones (").' : "";
    const position = /position (\d+)/.exec(message)?.[1];
    if (position === undefined)
      throw new ResolventError(`${source} is not valid JSON: ${message.slice(0, 120)}.${hint}`);
    const line = linesOf(plain)[linesOf(plain.slice(0, Number(position))).length - 1];
    throw lineError(
      source,
      line,
      `this is not valid JSON. ${message.replace(/ in JSON.*| at position.*/, "")}.${hint}`,
    );
  }
}
