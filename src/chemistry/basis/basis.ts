import { ResolventError } from "../../compute/errors.ts";
import { doubleFactorial } from "../../math/combinatorics.ts";
import { sum } from "../../math/vector.ts";
import { SHELL_LETTERS, symbolOf } from "../elements.ts";
import type { Vector3 } from "../geometry.ts";
import type { Atom } from "../molecule.ts";
import { componentCount } from "./angular.ts";

export const HIGHEST_ANGULAR_MOMENTUM = 5;

/** Contracted functions over one list of exponents, as basis sets are published: coefficients of normalised primitives. */
export interface ShellDefinition {
  l: number;
  exponents: number[];
  contractions: number[][];
}

/** Shells by atomic number. */
export type BasisSet = Record<number, ShellDefinition[] | undefined>;

/** A shell on an atom. Its coefficients multiply bare primitives, and make the x^l component normalised. */
export interface Shell extends ShellDefinition {
  atom: number;
  center: Vector3;
  cartesian: boolean;
  /** Its first function. Functions run over the contractions, and within each over the angular components. */
  offset: number;
}

export interface Basis {
  shells: Shell[];
  size: number;
}

export function shellSize({ l, cartesian, contractions }: Pick<Shell, "l" | "cartesian" | "contractions">): number {
  return contractions.length * componentCount(l, cartesian);
}

/** The factor that normalises x^l exp(-exponent r²). */
export function primitiveNorm(l: number, exponent: number): number {
  return Math.sqrt((((2 * exponent) / Math.PI) ** 1.5 * (4 * exponent) ** l) / doubleFactorial(2 * l - 1));
}

function normalised({ l, exponents }: ShellDefinition, coefficients: number[]): number[] {
  const overlap = (a: number, b: number): number => ((2 * Math.sqrt(a * b)) / (a + b)) ** (l + 1.5);
  const square = sum(
    exponents.flatMap((a, i) => exponents.map((b, j) => coefficients[i] * coefficients[j] * overlap(a, b))),
  );
  return coefficients.map((value, index) => (value * primitiveNorm(l, exponents[index])) / Math.sqrt(square));
}

/** Joins shells that share exponents into general contractions, so that each primitive integral is computed once. */
export function mergeShells(shells: readonly ShellDefinition[]): ShellDefinition[] {
  const groups: ShellDefinition[][] = [];
  for (const shell of [...shells].sort((left, right) => left.l - right.l)) {
    const shares = (other: ShellDefinition): boolean =>
      other.l === shell.l && other.exponents.some((exponent) => shell.exponents.includes(exponent));
    if (!groups.find((group) => group.some(shares))?.push(shell)) groups.push([shell]);
  }
  return groups.map((group) => {
    const exponents = [...new Set(group.flatMap((shell) => shell.exponents))].sort((left, right) => right - left);
    const widen = (shell: ShellDefinition, coefficients: number[]): number[] =>
      exponents.map((exponent) => sum(coefficients.filter((_, index) => shell.exponents[index] === exponent)));
    const contractions = group.flatMap((shell) => shell.contractions.map((coefficients) => widen(shell, coefficients)));
    return { l: group[0].l, exponents, contractions };
  });
}

export function uncontract(shells: readonly ShellDefinition[]): ShellDefinition[] {
  return mergeShells(shells).flatMap(({ l, exponents }) =>
    exponents.map((exponent) => ({ l, exponents: [exponent], contractions: [[1]] })),
  );
}

/** Puts shells on atoms, in the order given. `cartesian` may differ by angular momentum. */
export function buildBasis(
  atoms: readonly Atom[],
  shellsOf: (atom: Atom, index: number) => readonly ShellDefinition[],
  cartesian: boolean | ((l: number) => boolean) = false,
): Basis {
  const basis: Basis = { shells: [], size: 0 };
  atoms.forEach((atom, index) => {
    for (const definition of shellsOf(atom, index)) {
      const { l, exponents } = definition;
      if (l > HIGHEST_ANGULAR_MOMENTUM) {
        const letter = SHELL_LETTERS[l] ?? `l = ${l}`;
        throw new ResolventError(
          `The basis gives ${symbolOf(atom.element)} ${letter} functions; h is the highest supported.`,
        );
      }
      const shell = {
        l,
        exponents,
        contractions: definition.contractions.map((coefficients) => normalised(definition, coefficients)),
        atom: index,
        center: atom.position,
        cartesian: typeof cartesian === "boolean" ? cartesian : cartesian(l),
        offset: basis.size,
      };
      basis.shells.push(shell);
      basis.size += shellSize(shell);
    }
  });
  return basis;
}

/** The same functions on atoms that have moved. */
export function moveBasis({ shells, size }: Basis, atoms: readonly Atom[]): Basis {
  return { size, shells: shells.map((shell) => ({ ...shell, center: atoms[shell.atom].position })) };
}

/** Some of a basis's shells as a basis of their own. */
export function pickShells(basis: Basis, isKept: (shell: Shell) => boolean): Basis {
  let size = 0;
  const shells = basis.shells.filter(isKept).map((shell) => {
    const offset = size;
    size += shellSize(shell);
    return { ...shell, offset };
  });
  return { shells, size };
}

/** The part of a basis that lies on one atom, and where it starts in the whole. */
export function basisOfAtom(basis: Basis, atom: number): { basis: Basis; start: number } {
  const own = basis.shells.filter((shell) => shell.atom === atom);
  const start = own[0]?.offset ?? 0;
  const shells = own.map((shell) => ({ ...shell, atom: 0, offset: shell.offset - start }));
  return { basis: { shells, size: sum(shells.map(shellSize)) }, start };
}
