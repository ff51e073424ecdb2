import { componentCount } from "../chemistry/basis/angular.ts";
import { type Basis, primitiveNorm, type Shell } from "../chemistry/basis/basis.ts";
import { SHELL_LETTERS, symbolOf } from "../chemistry/elements.ts";
import { type Atom, nuclearCharge } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { at, type Matrix } from "../math/matrix.ts";
import { range } from "../math/vector.ts";
import { moldenComponents } from "./molden-dialects.ts";
import { column, oneLine } from "./text.ts";

export interface MoldenContent {
  atoms: readonly Atom[];
  basis: Basis;
  /** One set, or α and β. */
  sets: readonly {
    coefficients: Matrix;
    energies: ArrayLike<number>;
    occupations: ArrayLike<number>;
    irreps: readonly string[];
  }[];
}

const real = (value: number): string => column(value.toExponential(14).toUpperCase(), 23);

/** The format has no general contractions, so each becomes a shell of its own. */
function shellLines({ l, exponents, contractions }: Shell): string[] {
  return contractions.flatMap((coefficients) => {
    const rows = exponents.flatMap((exponent, p) =>
      coefficients[p] ? real(exponent) + real(coefficients[p] / primitiveNorm(l, exponent)) : [],
    );
    return [` ${SHELL_LETTERS[l]}${column(rows.length, 5)} 1.00`, ...rows];
  });
}

function sphericalTags({ shells }: Basis): string[] {
  const kind = (l: number): boolean | undefined => shells.find((shell) => shell.l === l)?.cartesian;
  const cartesianD = kind(2) ?? kind(3) ?? shells[0].cartesian;
  const cartesianF = kind(3) ?? cartesianD;
  const tags = cartesianD ? (cartesianF ? [] : ["[7F]"]) : cartesianF ? ["[5D10F]"] : ["[5D]", "[7F]"];
  if (!(kind(4) ?? cartesianF)) return [...tags, "[9G]"];
  return cartesianF ? tags : [...tags, "[15G]"];
}

export function writeMolden({ atoms, basis, sets }: MoldenContent): string {
  if (basis.shells.some(({ l }) => l > 4))
    throw new ResolventError("The Molden format holds functions up to g, but this basis has h functions.");
  const rows = basis.shells.flatMap(({ l, cartesian, offset, contractions }) =>
    contractions.flatMap((_, place) =>
      moldenComponents(l, cartesian).map(({ index }) => offset + place * componentCount(l, cartesian) + index),
    ),
  );
  const orbitals = sets.flatMap(({ coefficients, energies, occupations, irreps }, spin) =>
    range(0, coefficients.columns).map((orbital) =>
      [
        ` Sym= ${oneLine(irreps[orbital] ?? "A")}`,
        ` Ene= ${energies[orbital].toFixed(10)}`,
        ` Spin= ${spin ? "Beta" : "Alpha"}`,
        ` Occup= ${occupations[orbital].toFixed(10)}`,
        ...rows.map((row, index) => column(index + 1, 5) + real(at(coefficients, row, orbital))),
      ].join("\n"),
    ),
  );
  const atomLine = (atom: Atom, index: number): string =>
    symbolOf(atom.element).padEnd(2) +
    column(index + 1, 5) +
    column(nuclearCharge(atom), 4) +
    atom.position.map((x) => column(x.toFixed(12), 20)).join("");
  return [
    "[Molden Format]",
    "[Atoms] AU",
    ...atoms.map(atomLine),
    "[GTO]",
    ...atoms.flatMap((_, atom) => [
      `${column(atom + 1, 4)} 0`,
      ...basis.shells.filter((shell) => shell.atom === atom).flatMap(shellLines),
      "",
    ]),
    ...sphericalTags(basis),
    "[MO]",
    ...orbitals,
    "",
  ].join("\n");
}
