/**
 * Taylor force fields, in two layouts. VHCI's lists frequencies and then derivatives, with modes from 0. QCMaquis's has a
 * coefficient and its operators on each line: i is b† + b of mode i, -i is b - b†, and 0 is padding.
 */
import {
  checkedField,
  type ForceConstant,
  type ForceField,
  MOST_MODES,
  taylorDivisor,
} from "../chemistry/force-field.ts";
import { ResolventError } from "../compute/errors.ts";
import { range } from "../math/vector.ts";
import {
  fieldsOf,
  type Line,
  lineError,
  linesOf,
  oneLine,
  parseNumber,
  requireNumber,
  withoutComment,
} from "./text.ts";

const SOURCE = "the force field";
const MODES_HEADING = /^\s*modes\s*:/i;
const CONSTANTS_HEADING = /^\s*force[_ ]?constants\s*:/i;
/** Relative. The two halves of a harmonic term are printed with the same digits. */
const SAME = 1e-9;

type Row = Line & { fields: string[] };

function rowsOf(lines: readonly Line[]): Row[] {
  return lines
    .map((line) => ({ ...line, fields: fieldsOf(withoutComment(line.text)) }))
    .filter(({ fields }) => fields.length > 0);
}

function wholeNumber(line: Line, word: string | undefined, meaning: string): number {
  const value = requireNumber(SOURCE, line, word, meaning);
  if (!Number.isInteger(value)) throw lineError(SOURCE, line, `"${word}" is not ${meaning}.`);
  return value;
}

/** The rows from a heading to the next, which must be as many as it says. */
function section(rows: readonly Row[], heading: RegExp, things: string): Row[] {
  const [start, again] = rows.flatMap(({ text }, index) => (heading.test(text) ? [index] : []));
  if (start === undefined) throw new ResolventError(`The force field has no line that counts its ${things}.`);
  if (again) throw lineError(SOURCE, rows[again], `the ${things} are listed a second time.`);
  const [word] = fieldsOf(withoutComment(rows[start].text).replace(heading, ""));
  const count = wholeNumber(rows[start], word, `a number of ${things}`);
  const end = rows.findIndex(({ text }, index) => index > start && /^\s*[a-z][\w ]*:/i.test(text));
  const own = rows.slice(start + 1, end < 0 ? undefined : end);
  if (own.length !== count) throw lineError(SOURCE, rows[start], `${own.length} ${things} follow, not ${count}.`);
  return own;
}

function readDerivatives(rows: readonly Row[]): ForceField {
  const frequencies = section(rows, MODES_HEADING, "modes").map((row, mode) => {
    if (wholeNumber(row, row.fields[0], "a mode's number") !== mode)
      throw lineError(SOURCE, row, `mode ${mode} was expected. This layout counts them from 0.`);
    return requireNumber(SOURCE, row, row.fields[1], "a frequency");
  });
  const terms = section(rows, CONSTANTS_HEADING, "force constants").map((row) => {
    const order = wholeNumber(row, row.fields[0], "an order");
    if (row.fields.length !== order + 2)
      throw lineError(SOURCE, row, `the order ${order} must be followed by so many modes and then the constant.`);
    const modes = row.fields.slice(1, -1).map((word) => wholeNumber(row, word, "a mode's number") + 1);
    if (modes.some((mode) => mode < 1 || mode > frequencies.length))
      throw lineError(SOURCE, row, `the modes count from 0 to ${frequencies.length - 1}.`);
    return { modes, value: requireNumber(SOURCE, row, row.fields.at(-1), "a force constant") };
  });
  return { frequencies, terms };
}

/** Lines with the same operators are added up, as terms of a Hamiltonian are. */
function readOperators(rows: readonly Row[]): ForceField {
  const [frequencies, potential] = [[] as (number | undefined)[], new Map<string, ForceConstant>()];
  let count = 0;
  for (const row of rows) {
    const coefficient = requireNumber(SOURCE, row, row.fields[0], "a coefficient");
    const indices = row.fields.slice(1).map((word) => wholeNumber(row, word, "a mode's number"));
    const modes = indices.filter(Boolean).sort((a, b) => a - b);
    if (modes.length === 0) throw lineError(SOURCE, row, "a coefficient must be followed by its modes, from 1.");
    count = Math.max(count, -modes[0], modes[modes.length - 1]);
    if (count > MOST_MODES) throw lineError(SOURCE, row, `the limit is ${MOST_MODES} modes.`);
    if (modes[0] > 0) {
      const value = coefficient * Math.SQRT2 ** modes.length * taylorDivisor(modes);
      potential.set(modes.join(), { modes, value: value + (potential.get(modes.join())?.value ?? 0) });
    } else if (modes.length === 2 && modes[0] === modes[1])
      frequencies[-modes[0] - 1] = (frequencies[-modes[0] - 1] ?? 0) - 4 * coefficient;
    else throw lineError(SOURCE, row, "momenta are read only as the kinetic energy -i -i, without Coriolis terms.");
  }
  for (const mode of range(1, count + 1)) {
    const [frequency, curvature] = [frequencies[mode - 1], potential.get(`${mode},${mode}`)];
    if (frequency === undefined || !curvature)
      throw new ResolventError(
        `The force field lacks the harmonic part of mode ${mode}: the lines "${mode} ${mode}" and "-${mode} -${mode}".`,
      );
    curvature.value -= frequency;
    if (Math.abs(curvature.value) <= SAME * frequency) potential.delete(`${mode},${mode}`);
  }
  return { frequencies: frequencies as number[], terms: [...potential.values()] };
}

/** A line of QCMaquis's layout has a real number and whole ones, and in the kinetic energy the first three are negative. */
export function looksLikeForceField(lines: readonly Line[]): boolean {
  if ([MODES_HEADING, CONSTANTS_HEADING].every((heading) => lines.some(({ text }) => heading.test(text)))) return true;
  const rows = rowsOf(lines.slice(0, 4 * MOST_MODES)).map(({ fields }) => fields);
  const isTerm = ([first, ...rest]: string[]): boolean =>
    parseNumber(first) !== undefined && rest.length > 1 && rest.every((word) => /^-?\d+$/.test(word));
  return (
    rows.slice(0, 3).every(isTerm) &&
    rows.some((row) => isTerm(row) && row[1] === row[2] && row.slice(0, 2).every((word) => word.startsWith("-")))
  );
}

export function readForceField(text: string): ForceField {
  const rows = rowsOf(linesOf(text));
  if (rows.length === 0) throw new ResolventError("The force field is empty.");
  const hasHeadings = rows.some((row) => MODES_HEADING.test(row.text) || CONSTANTS_HEADING.test(row.text));
  return checkedField(hasHeadings ? readDerivatives(rows) : readOperators(rows));
}

/** In VHCI's layout, whose third column is the most quanta that it gives a mode. */
export function writeForceField({ frequencies, terms }: ForceField, comment: string): string {
  const lines = [
    `Comment: ${oneLine(comment)}`,
    `Modes: ${frequencies.length}`,
    ...frequencies.map((frequency, mode) => ` ${mode} ${frequency} 10`),
    `Force_constants: ${terms.length}`,
    ...terms.map(({ modes, value }) => ` ${modes.length} ${modes.map((mode) => mode - 1).join(" ")} ${value}`),
  ];
  return `${lines.join("\n")}\n`;
}
