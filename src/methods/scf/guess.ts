import { closedShellFock } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { HESSIAN_INTEGRAL_ERROR } from "../../chemistry/orbital-hessian.ts";
import type { Task } from "../../compute/task.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { inBasis } from "../../math/matrix.ts";
import type { System } from "../method.ts";
import { atomicGuess } from "./atomic-guess.ts";
import { aufbau } from "./converge.ts";
import { type Determinant, evaluate } from "./determinant.ts";
import type { OccupationDemand } from "./occupation.ts";

/** The lowest orbitals in the field of the system's own orbitals, or else of its atoms. `sets` is 2 for UHF. */
export async function startingDeterminant(
  hamiltonian: Hamiltonian,
  system: System,
  sets: number,
  demand: OccupationDemand | undefined,
  task: Task,
): Promise<Determinant> {
  const counts = spinCounts(system.electrons, system.multiplicity);
  const rough = { ...hamiltonian, twoElectron: hamiltonian.twoElectron.leading(HESSIAN_INTEGRAL_ERROR) };
  using scope = task.scope("fast");
  const focks = system.given
    ? (await evaluate(rough, { sets: system.given.sets, counts }, task, "fast")).focks
    : [await closedShellFock(scope, rough, await atomicGuess(system, task))];
  const own = [focks[0], focks[1] ?? focks[0]].slice(0, sets);
  return aufbau(
    hamiltonian,
    own.map((fock) => inBasis(fock, hamiltonian.orthonormal.coefficients)),
    counts,
    demand,
  );
}
