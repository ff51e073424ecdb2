/** The [GTO] section, and where each of its functions lies in our basis. */
import { componentCount } from "../chemistry/basis/angular.ts";
import { type Basis, buildBasis, mergeShells, primitiveNorm, type ShellDefinition } from "../chemistry/basis/basis.ts";
import { SHELL_LETTERS } from "../chemistry/elements.ts";
import type { Atom } from "../chemistry/molecule.ts";
import { sum } from "../math/vector.ts";
import { checkCount, MOST_BASIS_FUNCTIONS } from "./limits.ts";
import { type Dialect, moldenComponents } from "./molden-dialects.ts";
import { MOLDEN, requireSection, type Sections } from "./molden-sections.ts";
import { fieldsOf, lineError, requireNumber } from "./text.ts";

/** A shell with one contraction. */
export interface FileShell extends ShellDefinition {
  atom: number;
}

/** [5D] alone also makes f spherical. A file that has spherical f and no word on g has spherical g. */
export function statedCartesian(sections: Sections): (l: number) => boolean {
  const tags = [...sections.keys()].filter((name) => /^(\d+[dfg]\s*)+$/.test(name)).join("");
  const sphericalD = tags.includes("5d");
  const sphericalF = tags.includes("7f") || (sphericalD && !tags.includes("10f"));
  const sphericalG = tags.includes("9g") || (sphericalF && !tags.includes("15g"));
  return (l) => l < 5 && ![sphericalD, sphericalD, sphericalD, sphericalF, sphericalG][l];
}

export function readShells(sections: Sections, atomNumbers: number[]): FileShell[] {
  const { lines } = requireSection(sections, "GTO");
  const shells: FileShell[] = [];
  let atom = -1;
  for (let next = 0; next < lines.length;) {
    const line = lines[next++];
    const [letters = "", stated, scaleWord = "1"] = fieldsOf(line.text.toLowerCase());
    if (/^\d+$/.test(letters) && (stated ?? "0") === "0") {
      atom = atomNumbers.indexOf(Number(letters));
      if (atom < 0) throw lineError(MOLDEN, line, "[Atoms] has no atom with this number.");
      continue;
    }
    if (atom < 0 || !/^(sp|[spdfgh])$/.test(letters) || !/^[1-9]\d*$/.test(stated))
      throw lineError(MOLDEN, line, 'expected an atom\'s number, or a shell from s to h such as "s 3 1.00".');
    const scale = requireNumber(MOLDEN, line, scaleWord, "a scale factor") || 1;
    const rows = lines.slice(next, (next += Number(stated))).map((row) => {
      const values = fieldsOf(row.text).map((word) => requireNumber(MOLDEN, row, word, "an exponent or coefficient"));
      if (values.length === letters.length + 1 && values[0] > 0) return values;
      throw lineError(
        MOLDEN,
        row,
        `expected a positive exponent and ${letters === "sp" ? "two coefficients" : "one coefficient"}.`,
      );
    });
    if (next > lines.length) throw lineError(MOLDEN, line, `the shell is cut short after ${rows.length} primitives.`);
    [...letters].forEach((letter, index) => {
      const used = rows.filter((row) => row[index + 1] !== 0);
      if (used.length === 0) throw lineError(MOLDEN, line, "this shell's coefficients are all zero.");
      const exponents = used.map(([exponent]) => exponent * scale ** 2);
      shells.push({
        atom,
        l: SHELL_LETTERS.indexOf(letter),
        exponents,
        contractions: [used.map((row) => row[index + 1])],
      });
    });
    checkCount(shells.length, MOST_BASIS_FUNCTIONS, "basis functions");
  }
  return shells;
}

export function functionCount(shells: FileShell[], cartesian: (l: number) => boolean): number {
  return sum(shells.map(({ l }) => componentCount(l, cartesian(l))));
}

export interface PlacedBasis {
  basis: Basis;
  /** For each function of the file: ours, and the factor on its orbital coefficients. */
  functions: { row: number; factor: number }[];
}

function isContractionOf(
  merged: ShellDefinition,
  contraction: number[],
  { l, exponents, contractions: [own] }: ShellDefinition,
): boolean {
  return (
    merged.l === l &&
    exponents.every((exponent) => merged.exponents.includes(exponent)) &&
    merged.exponents.every(
      (exponent, index) => contraction[index] === sum(own.filter((_, p) => exponents[p] === exponent)),
    )
  );
}

function contractionNorm({ l, exponents, contractions: [own] }: ShellDefinition): number {
  const terms = exponents.flatMap((a, p) =>
    exponents.map((b, q) => own[p] * own[q] * ((4 * a * b) / (a + b) ** 2) ** (l / 2 + 0.75)),
  );
  return Math.sqrt(sum(terms));
}

export function placeBasis(
  atoms: Atom[],
  printed: FileShell[],
  cartesian: (l: number) => boolean,
  dialect: Dialect,
): PlacedBasis {
  const shells = printed.map((shell) => {
    if (!dialect.barePrimitives) return shell;
    return {
      ...shell,
      contractions: [shell.contractions[0].map((value, p) => value / primitiveNorm(shell.l, shell.exponents[p]))],
    };
  });
  const merged = atoms.map((_, atom) => mergeShells(shells.filter((shell) => shell.atom === atom)));
  const basis = buildBasis(atoms, (_, atom) => merged[atom], cartesian);
  const free = merged.flat().flatMap((definition, index) => {
    const { atom, l, offset } = basis.shells[index];
    const size = componentCount(l, cartesian(l));
    return definition.contractions.map((contraction, place) => ({
      atom,
      definition,
      contraction,
      start: offset + place * size,
    }));
  });
  const functions = shells.flatMap((shell) => {
    const found = free.findIndex(
      ({ atom, definition, contraction }) => atom === shell.atom && isContractionOf(definition, contraction, shell),
    );
    const [{ start }] = free.splice(found, 1);
    const norm = dialect.keepsNorms ? contractionNorm(shell) : 1;
    return moldenComponents(shell.l, cartesian(shell.l)).map((component) => ({
      row: start + component.index,
      factor: norm * (dialect.factor?.(component) ?? 1),
    }));
  });
  return { basis, functions };
}
