import type { Relativity } from "../../chemistry/relativity/settings.ts";
import { SPEED_OF_LIGHT } from "../../chemistry/units.ts";

/** Each Hamiltonian's name, and the tag that goes before a method's. */
const NAMES = {
  x2c: ["Scalar X2C", "X2C"],
  dkh2: ["Scalar DKH2", "DKH2"],
  twoComponent: ["Two-component X2C", "2c-X2C"],
  coulomb: ["Dirac-Coulomb", "DC"],
  gaunt: ["Dirac-Coulomb-Gaunt", "DCG"],
  breit: ["Dirac-Coulomb-Breit", "DCB"],
};

const namesOf = ({ scalar, interaction }: Relativity): string[] => NAMES[scalar ?? interaction ?? "twoComponent"];

export function hamiltonianTag(relativity: Relativity): string {
  return namesOf(relativity)[1];
}

/** Such as "Dirac-Coulomb, Gaussian nuclei". */
export function hamiltonianTitle(relativity: Relativity): string {
  const { nucleus, speedOfLight } = relativity;
  const light = speedOfLight === SPEED_OF_LIGHT ? "" : `, c = ${speedOfLight}`;
  return `${namesOf(relativity)[0]}, ${nucleus === "point" ? "point" : "Gaussian"} nuclei${light}`;
}
