/** The Hamiltonian of a result's active spinors. A result keeps only their densities, so they are solved for again. */
import { ResolventError } from "../../compute/errors.ts";
import { Task } from "../../compute/task.ts";
import { writeSpinorFcidump } from "../../formats/fcidump-spinors.ts";
import { activePairs, activeSpinorHamiltonian } from "../../methods/relativity/active-space.ts";
import { openCalculation } from "../calculation.ts";
import { planJob } from "../plan.ts";
import type { Result } from "../result.ts";
import { StepCache } from "../step-cache.ts";
import { withGeometry } from "../system.ts";
import { withoutSymmetry } from "../../chemistry/symmetry/detect.ts";
import { framesText } from "./trajectory.ts";

/** A file of more would be too large to read back. */
const MOST_PAIRS = 21;

export async function spinorFcidumpText({
  job: done,
  system: { atoms, multiplicity },
  active: shown,
}: Result): Promise<string> {
  const { basis, relativity, cholesky, scf, frozenCore } = done;
  const molecule = { xyz: framesText([{ atoms }]), charge: done.molecule.charge, multiplicity };
  const active = shown && done.active;
  const { job, system } = await planJob({
    molecule,
    basis,
    relativity,
    cholesky,
    scf,
    frozenCore,
    active,
    method: { name: "hf" },
  });
  using cache = new StepCache();
  const calculation = openCalculation(withGeometry(system, withoutSymmetry(atoms)), job, cache, new Task());
  const space = await activePairs(calculation);
  if (space.active > MOST_PAIRS) {
    throw new ResolventError(
      `An FCIDUMP file holds at most ${MOST_PAIRS} Kramers pairs here, and this would have ${space.active}. Choose an active space.`,
    );
  }
  return writeSpinorFcidump({
    hamiltonian: await activeSpinorHamiltonian(space, calculation),
    electrons: space.electrons,
  });
}
