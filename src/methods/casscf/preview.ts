import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { runScf } from "../scf/run.ts";
import { selectActiveSpace } from "./starting-orbitals.ts";

/** Hartree-Fock, with the job's active space chosen and shown first among the orbitals, but not solved. */
export async function previewActiveSpace(calculation: Calculation): Promise<MethodOutput> {
  const output = await runScf(calculation, "restricted");
  const { space, shown } = await selectActiveSpace(calculation);
  const active = space && {
    electrons: space.electrons,
    orbitals: space.active,
    determinants: totalDeterminants(space.active, space.electrons, calculation.system.multiplicity),
    orbitalSet: 0,
  };
  const starting =
    shown && (space || !shown.isDeterminant)
      ? [{ ...shown, title: `Starting orbitals: ${shown.title.replace("The", "the")}` }]
      : [];
  return { ...output, orbitals: [...starting, ...output.orbitals], active };
}
