import type { Charge } from "../integrals/distributions.ts";
import { massNumber } from "../masses.ts";
import { type Atom, nuclearCharge } from "../molecule.ts";
import { ANGSTROM_PER_BOHR } from "../units.ts";

/** At most one of `scalar`, `twoComponent` and `interaction` is set. The last means four components. */
export interface Relativity {
  scalar?: "x2c" | "dkh2";
  twoComponent?: "x2c";
  interaction?: "coulomb" | "gaunt" | "breit";
  nucleus: "point" | "gaussian";
  speedOfLight: number;
  /** Virtual spinors above this energy are left out. */
  virtualCutoff?: number;
}

const BOHR_PER_FEMTOMETRE = 1e-5 / ANGSTROM_PER_BOHR;

/** A Gaussian nucleus has the radius of Visscher and Dyall (At. Data Nucl. Data Tables 67, 207, 1997). */
export function nucleiOf(atoms: readonly Atom[], relativity?: Relativity): Charge[] {
  return atoms.map((atom) => {
    const radius = (0.836 * Math.cbrt(massNumber(atom.element)) + 0.57) * BOHR_PER_FEMTOMETRE;
    const exponent = relativity?.nucleus === "gaussian" ? 1.5 / radius ** 2 : undefined;
    return { position: atom.position, charge: nuclearCharge(atom), exponent };
  });
}
