import { ResolventError } from "../compute/errors.ts";
import { checkBytes } from "./limits.ts";
import { lineError, linesOf, withoutPadding } from "./text.ts";

/** For a message that gives no position: the end of the shortest beginning of the text that fails in the same way. */
function findFault(text: string, message: string): number {
  const kind = message.split(", ")[0];
  let [sound, faulty] = [0, text.length];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1;
    try {
      JSON.parse(text.slice(0, middle));
      sound = middle;
    } catch (error) {
      if ((error as Error).message.startsWith(kind) && !/end of|EOF/i.test(kind)) faulty = middle;
      else sound = middle;
    }
  }
  return sound;
}

/** Parses JSON, and on failure names the line. `source` names the text, such as "job.json". */
export function readJson(text: string, source: string): unknown {
  checkBytes(text.length);
  const plain = withoutPadding(text);
  if (plain.trim() === "") throw new ResolventError(`${source} is empty.`);
  try {
    return JSON.parse(plain);
  } catch (error) {
    const { message } = error as Error;
    const hint = /[“”]/.test(plain) ? ' It has typographic quotation marks; JSON needs plain ones (").' : "";
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? findFault(plain, message));
    const line = linesOf(plain)[linesOf(plain.slice(0, position)).length - 1];
    throw lineError(
      source,
      line,
      `this is not valid JSON. ${message.replace(/ in JSON.*| at position.*|, (\.{3})?".*/s, "")}.${hint}`,
    );
  }
}
