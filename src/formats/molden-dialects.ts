/** The order of functions in a Molden file, and the ways in which programs depart from its normalisation. */
import { monomialIndex } from "../chemistry/basis/angular.ts";
import { doubleFactorial } from "../math/combinatorics.ts";
import { range } from "../math/vector.ts";

const CARTESIAN_ORDER = [
  "1",
  "x y z",
  "xx yy zz xy xz yz",
  "xxx yyy zzz xyy xxy xxz xzz yzz yyz xyz",
  "xxxx yyyy zzzz xxxy xxxz xyyy yyyz xzzz yzzz xxyy xxzz yyzz xxyz xyyz xyzz",
];

export interface Component {
  l: number;
  /** Its place among our components. */
  index: number;
  /** For a spherical function. */
  m?: number;
  /** For a Cartesian function x^i y^j z^k: (2i - 1)!! (2j - 1)!! (2k - 1)!!, to which its squared norm is proportional. */
  weight?: number;
}

/** In the file's order. Spherical functions run m = 0, +1, -1, +2, -2, ... */
export function moldenComponents(l: number, cartesian: boolean): Component[] {
  if (!cartesian && l > 1)
    return range(0, 2 * l + 1)
      .map((place) => (place % 2 ? (place + 1) / 2 : -place / 2))
      .map((m) => ({ l, index: l + m, m }));
  return CARTESIAN_ORDER[l].split(" ").map((name) => {
    const [i, j, k] = [..."xyz"].map((axis) => name.split(axis).length - 1);
    const weight = doubleFactorial(2 * i - 1) * doubleFactorial(2 * j - 1) * doubleFactorial(2 * k - 1);
    return { l, index: monomialIndex(j, k), weight };
  });
}

export interface Dialect {
  /** Completes "The orbitals were corrected for ...". The format's own conventions have none. */
  correction?: string;
  /** The contraction coefficients include the primitives' normalisation. */
  barePrimitives?: boolean;
  /** The orbitals refer to the contractions as printed, whatever their norm. */
  keepsNorms?: boolean;
  /** Turns the file's orbital coefficient into that of a normalised function. */
  factor?(component: Component): number;
}

export const ORCA: Dialect = {
  correction: "ORCA's conventions: normalisation included in the contractions, and opposite signs where |m| is 3 or 4",
  barePrimitives: true,
  factor: ({ m = 0 }) => ([3, 4].includes(Math.abs(m)) ? -1 : 1),
};

const asAxial = ({ l, weight }: Component): number => (weight ? Math.sqrt(weight / doubleFactorial(2 * l - 1)) : 1);

/** In order of preference. */
export const DIALECTS: Dialect[] = [
  {},
  { correction: "normalisation included in the contractions, as Psi4 before 1.0 writes them", barePrimitives: true },
  ORCA,
  { correction: "Cartesian functions that are all normalised like x^l, as in Psi4 up to 1.3", factor: asAxial },
  {
    correction: "both the contractions and the Cartesian normalisation of Psi4 before 1.0",
    barePrimitives: true,
    factor: asAxial,
  },
  {
    correction: "Turbomole's scaling of Cartesian d, f and g functions",
    factor: ({ l, weight }) => (weight ? Math.sqrt(doubleFactorial(2 * l - 1)) : 1),
  },
  {
    correction: "Cartesian functions that lack their angular normalisation, as in CFOUR",
    factor: ({ weight = 1 }) => Math.sqrt(weight),
  },
  { correction: "contractions that are not normalised", keepsNorms: true },
  { correction: "opposite signs where |m| is 3 or 4, as in files converted from ORCA", factor: ORCA.factor },
];
