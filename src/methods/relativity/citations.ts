import type { Relativity } from "../../chemistry/relativity/settings.ts";
import type { Citation } from "../method.ts";

const X2C = { text: "M. Iliaš and T. Saue, J. Chem. Phys. 126, 064102 (2007)", doi: "10.1063/1.2436882" };
const DKH2 = { text: "B. A. Hess, Phys. Rev. A 33, 3742 (1986)", doi: "10.1103/PhysRevA.33.3742" };
const KINETIC_BALANCE = {
  text: "R. E. Stanton and S. Havriliak, J. Chem. Phys. 81, 1910 (1984)",
  doi: "10.1063/1.447865",
};
const NUCLEUS = {
  text: "L. Visscher and K. G. Dyall, At. Data Nucl. Data Tables 67, 207 (1997)",
  doi: "10.1006/adnd.1997.0751",
};

export function relativityCitations({ scalar, interaction, nucleus }: Relativity): Citation[] {
  return [interaction ? KINETIC_BALANCE : scalar === "dkh2" ? DKH2 : X2C, ...(nucleus === "gaussian" ? [NUCLEUS] : [])];
}
