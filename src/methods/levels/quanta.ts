/** The names of harmonic states. */
import { ResolventError } from "../../compute/errors.ts";

export function quantaLabel(quanta: readonly number[]): string {
  return quanta.flatMap((n, mode) => (n > 0 ? [`${n > 1 ? n : ""}ν${mode + 1}`] : [])).join("+") || "ground";
}

/** Reads "2v1+v3", or "ground". `key` names the option in an error. */
export function parseQuanta(text: string, functions: readonly number[], key: string): number[] {
  const quanta = functions.map(() => 0);
  for (const part of /^\s*(0|ground)\s*$/i.test(text) ? [] : text.split("+")) {
    const [, count, number] = /^\s*(\d*)\s*(?:v|ν|nu)_?(\d+)\s*$/i.exec(part) ?? [];
    if (number === undefined)
      throw new ResolventError(`${key} must name quanta, such as "v2" or "2v1+v3", or be "ground".`);
    const mode = Number(number) - 1;
    if (!(mode in quanta))
      throw new ResolventError(`${key} names mode ${number}, but the modes count from 1 to ${quanta.length}.`);
    quanta[mode] += Number(count || 1);
    if (quanta[mode] >= functions[mode])
      throw new ResolventError(
        `${key} puts ${quanta[mode]} quanta in mode ${number}, which has only ${functions[mode]} functions. Raise model.functions.`,
      );
  }
  return quanta;
}
