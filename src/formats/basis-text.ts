/** Basis sets in NWChem's and Gaussian's formats, as the Basis Set Exchange writes them. */
import { type BasisSet, mergeShells, type ShellDefinition } from "../chemistry/basis/basis.ts";
import { findElement, SHELL_LETTERS } from "../chemistry/elements.ts";
import { ResolventError } from "../compute/errors.ts";
import { fieldsOf, type Line, lineError, linesOf, parseNumber, withoutComment } from "./text.ts";

const SOURCE = "the basis text";

interface Heading {
  line: Line;
  element: number;
  /** One angular momentum, or two for an SP shell. */
  momenta: number[];
  /** Gaussian's format states these. */
  primitives?: number;
  scale: number;
  rows: number[][];
}

function readMomenta(word = ""): number[] | undefined {
  const letters = word.toLowerCase();
  if (letters === "sp" || letters === "l") return [0, 1];
  return letters.length === 1 && `${SHELL_LETTERS}k`.includes(letters)
    ? [`${SHELL_LETTERS}k`.indexOf(letters)]
    : undefined;
}

function toShells({ line, momenta, primitives, scale, rows }: Heading): ShellDefinition[] {
  if (rows.length === 0 || (primitives ?? rows.length) !== rows.length) {
    throw lineError(
      SOURCE,
      line,
      `expected ${primitives ?? "some"} rows of numbers after it, but found ${rows.length}.`,
    );
  }
  const exponents = rows.map(([exponent]) => exponent * scale ** 2);
  const contractions = rows[0].slice(1).map((_, column) => rows.map((row) => row[column + 1]));
  if (contractions.some((column) => column.every((value) => value === 0))) {
    throw lineError(SOURCE, line, "one of this shell's columns of coefficients is all zero.");
  }
  if (momenta.length === 1) return [{ l: momenta[0], exponents, contractions }];
  if (contractions.length !== 2) throw lineError(SOURCE, line, "an SP shell needs two columns of coefficients.");
  return momenta.map((l) => ({ l, exponents, contractions: [contractions[l]] }));
}

export function readBasisText(text: string): BasisSet {
  const headings: Heading[] = [];
  let open: Heading | undefined;
  let gaussianElement: number | undefined;
  for (const line of linesOf(text)) {
    const words = fieldsOf(withoutComment(line.text));
    if (words.length === 0) continue;
    const numbers = words.map(parseNumber);
    if (numbers.every((value) => value !== undefined)) {
      if (!open) throw lineError(SOURCE, line, 'numbers must follow a shell heading, such as "H S".');
      if (numbers.length !== Math.max(2, open.rows[0]?.length ?? numbers.length) || !(numbers[0] > 0)) {
        throw lineError(
          SOURCE,
          line,
          "expected a positive exponent, then as many coefficients as the shell's other rows.",
        );
      }
      open.rows.push(numbers);
      continue;
    }
    open = undefined;
    if (/^(\w+-)?ecp$/i.test(words[0]) || /^nelec$/i.test(words[1] ?? "")) {
      throw lineError(SOURCE, line, "effective core potentials are not supported. Give an all-electron basis set.");
    }
    if (/^(basis|end|spherical|cartesian|\*{4})$/i.test(words[0])) {
      gaussianElement = undefined;
      continue;
    }
    const element = findElement(words[0].replace(/^-/, ""));
    const [gaussianMomenta, nwchemMomenta] = [readMomenta(words[0]), readMomenta(words[1])];
    if (element && words.length === 2 && numbers[1] === 0) gaussianElement = element;
    else if (gaussianElement && gaussianMomenta && numbers[1]) {
      open = {
        line,
        element: gaussianElement,
        momenta: gaussianMomenta,
        primitives: numbers[1],
        scale: numbers[2] || 1,
        rows: [],
      };
    } else if (element && nwchemMomenta && words.length === 2)
      open = { line, element, momenta: nwchemMomenta, scale: 1, rows: [] };
    else
      throw lineError(
        SOURCE,
        line,
        'expected numbers, or a heading in NWChem ("H S") or Gaussian ("H 0", "S 3 1.00") format.',
      );
    if (open) headings.push(open);
  }
  if (headings.length === 0) throw new ResolventError("The basis text holds no shells.");
  const elements = [...new Set(headings.map((heading) => heading.element))];
  const shellsOf = (element: number): ShellDefinition[] =>
    headings.filter((h) => h.element === element).flatMap(toShells);
  return Object.fromEntries(elements.map((element) => [element, mergeShells(shellsOf(element))]));
}
