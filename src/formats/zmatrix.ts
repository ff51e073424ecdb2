/** Z-matrices. The first atom lies at the origin, the second on the z axis and the third in the xz plane. */
import { cross, minus, plus, times, unit, type Vector3 } from "../chemistry/geometry.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { type Frames, GEOMETRY, isDummy, type LengthUnit, readLabel, readSettings, toBohr, wordsOf } from "./atoms.ts";
import { checkCount, MOST_ATOMS } from "./limits.ts";
import { fieldsOf, type Line, lineError, linesOf, parseNumber, requireNumber, withoutComment } from "./text.ts";

/** Lines of the programs' inputs that frame a Z-matrix and say nothing about it. */
const FRAMING =
  /^((variables|constants):?|end|no_?(com|reorient)|symmetry \w+|geometry ?=? ?\{?|molecule( \w+)? ?\{|[{}]|zmat)$/i;
const NAME = /^[a-z_]\w*$/i;
/** Three atoms count as collinear below this sine. */
const SMALLEST_SINE = 1e-6;

interface Variable {
  name: string;
  value: number;
}

/** Semicolons end statements in Molpro's style; "geometry={" and "zmat" open the block. */
function statementsOf(text: string): Line[] {
  const isMolpro = /geometry\s*=\s*\{/i.test(text);
  return linesOf(text)
    .flatMap(({ number, text: whole }) => {
      const plain = withoutComment(whole).replace(/^\s*zmat\s+(?=\w)/i, "");
      const parts = isMolpro || plain.includes("=") ? plain.split(/geometry\s*=\s*\{|[;}]|,(?=\s*\w+\s*=)/i) : [plain];
      return parts.map((part) => ({ number, text: part }));
    })
    .filter((line) => !FRAMING.test(wordsOf(line).join(" ")));
}

/** Separates atom rows from definitions: "r = 0.96", or two fields as in "r 0.96", which no row has. */
function separate(lines: Line[], units: LengthUnit): { rows: Line[]; variables: Map<string, Variable> } {
  const rows: Line[] = [];
  const variables = new Map<string, Variable>();
  for (const line of lines) {
    const [name, value, ...rest] = fieldsOf(line.text.replace("=", " "));
    if (!line.text.includes("=") && (value === undefined || rest.length > 0)) {
      rows.push(line);
      continue;
    }
    const allowed = units === "bohr" ? /^(bohr|deg(rees?)?)?$/i : /^(ang(stroms?)?|deg(rees?)?)?$/i;
    if (!NAME.test(name ?? "") || !allowed.test(rest.join(" ")))
      throw lineError(GEOMETRY, line, `expected a name and one number in ${units} or degrees, such as "r = 0.96".`);
    if (variables.has(name.toLowerCase())) throw lineError(GEOMETRY, line, `"${name}" is defined twice.`);
    variables.set(name.toLowerCase(), { name, value: requireNumber(GEOMETRY, line, value, "a number") });
  }
  return { rows, variables };
}

/** The point at a distance from the first anchor, at an angle to the second and at a dihedral to the third. */
function locate(line: Line, anchors: Vector3[], [length, degrees, dihedral = 0]: number[]): Vector3 {
  if (anchors.length === 0) return [0, 0, 0];
  if (!(length > 0)) throw lineError(GEOMETRY, line, `the distance must be positive.`);
  const [a, b, c = plus(b ?? a, [1, 0, 0])] = anchors;
  if (anchors.length === 1) return plus(a, [0, 0, length]);
  if (degrees < 0 || degrees > 180)
    throw lineError(GEOMETRY, line, `the angle must lie between 0 and 180 degrees, but is ${degrees}.`);
  const [angle, twist] = [degrees, dihedral].map((value) => (value * Math.PI) / 180);
  const axis = unit(minus(a, b));
  if (axis.some(Number.isNaN))
    throw lineError(GEOMETRY, line, "two of the atoms that it refers to lie at the same place.");
  const onAxis = plus(a, axis, -length * Math.cos(angle));
  if (degrees === 0 || degrees === 180) return onAxis;
  const normal = cross(unit(minus(b, c)), axis);
  if (!(Math.hypot(...normal) > SMALLEST_SINE))
    throw lineError(
      GEOMETRY,
      line,
      "the three atoms that it refers to lie on a line, so the dihedral has no meaning. Add a dummy atom X off the line.",
    );
  const sideways = plus(times(cross(unit(normal), axis), Math.cos(twist)), unit(normal), Math.sin(twist));
  return plus(onAxis, sideways, length * Math.sin(angle));
}

function findAnchor(line: Line, word: string, labels: string[]): number {
  const label = word.toLowerCase();
  const index = /^\d+$/.test(word) ? Number(word) - 1 : labels.indexOf(label);
  if (index < 0 || index >= labels.length) throw lineError(GEOMETRY, line, `"${word}" is not one of the atoms above.`);
  if (!/^\d+$/.test(word) && labels.lastIndexOf(label) !== index)
    throw lineError(GEOMETRY, line, `several atoms are labelled "${word}". Refer to one by its number.`);
  return index;
}

/** `overrides` replaces the values of variables, or supplies those that the text leaves undefined. */
export function readZMatrix(text: string, givenUnits?: LengthUnit, overrides: Record<string, number> = {}): Frames {
  const { lines, units, settings } = readSettings(statementsOf(text), givenUnits);
  const { rows, variables } = separate(lines, units);
  checkCount(rows.length, MOST_ATOMS, "atoms");
  for (const [name, value] of Object.entries(overrides)) {
    if (!Number.isFinite(value)) throw new ResolventError(`The variable "${name}" must be a finite number.`);
    variables.set(name.toLowerCase(), { name: variables.get(name.toLowerCase())?.name ?? name, value });
  }
  const used = new Map<string, Variable>();
  const evaluate = (line: Line, word: string): number => {
    const number = parseNumber(word);
    if (number !== undefined) return number;
    const key = word.replace(/^[+-]/, "").toLowerCase();
    const variable = variables.get(key);
    if (!variable) throw lineError(GEOMETRY, line, `"${word}" is neither a number nor a variable with a value.`);
    used.set(key, variable);
    return word.startsWith("-") ? -variable.value : variable.value;
  };
  const [labels, positions, atoms]: [string[], Vector3[], Atom[]] = [[], [], []];
  for (const line of rows) {
    const [label, ...words] = wordsOf(line);
    const count = Math.min(labels.length, 3);
    // Gaussian ends a row with 0 to say that its last value is a dihedral.
    if (count === 3 && words.length === 7 && words[6] === "0") words.pop();
    if (words.length !== 2 * count) {
      const parts = ["an element", "an atom and a distance", "an atom and an angle", "an atom and a dihedral"];
      throw lineError(
        GEOMETRY,
        line,
        `row ${labels.length + 1} of a Z-matrix needs exactly ${parts.slice(0, count + 1).join(", then ")}.`,
      );
    }
    const anchors = words.filter((_, index) => index % 2 === 0).map((word) => findAnchor(line, word, labels));
    if (new Set(anchors).size < count) throw lineError(GEOMETRY, line, "it refers to the same atom twice.");
    const [length, ...angles] = words.filter((_, index) => index % 2 === 1).map((word) => evaluate(line, word));
    const position = locate(
      line,
      anchors.map((index) => positions[index]),
      [toBohr(length, units), ...angles],
    );
    labels.push(label.toLowerCase());
    positions.push(position);
    if (!isDummy(label)) atoms.push({ ...readLabel(line, label), position });
  }
  if (atoms.length === 0) throw new ResolventError("The Z-matrix has no atoms.");
  const values = Object.fromEntries([...used.values()].map(({ name, value }) => [name, value]));
  const stray = Object.keys(overrides).find((name) => !used.has(name.toLowerCase()));
  if (stray !== undefined)
    throw new ResolventError(
      `The Z-matrix uses no variable "${stray}". It uses ${Object.keys(values).join(", ") || "none"}.`,
    );
  for (const [key, { name }] of variables)
    if (!used.has(key)) settings.notes.push(`The variable "${name}" is never used.`);
  return { ...settings, frames: [atoms], variables: values };
}
