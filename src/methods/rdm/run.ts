import { type ActiveHamiltonian, activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Affine } from "../../math/semidefinite/problem.ts";
import type { Program } from "../../math/semidefinite/program.ts";
import { sum } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { type ActiveSpaceOptions, solveActiveSpace } from "../casscf/run.ts";
import { type ActiveSelection, selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { molecularCost } from "./cost.ts";
import { coupleHamiltonian } from "./hamiltonian.ts";
import type { Sector } from "./levels.ts";
import type { RdmOptions, RelaxationOptions } from "./options.ts";
import { Relaxation } from "./relaxation.ts";
import { openAtom, runAtom } from "./run-atom.ts";
import { densityFindings, densitySolver, molecularSector } from "./solver.ts";

function checkState({ system, settings, task }: Calculation, { spin }: RelaxationOptions): void {
  const { count, irrep } = settings.states;
  if (count > 1 || irrep !== undefined) {
    throw new ResolventError(
      `v2rdm bounds the lowest state of a multiplicity, whatever its irrep, so leave out states.${count > 1 ? "count" : "irrep"}.`,
    );
  }
  if (system.multiplicity > 1 && spin === "ensemble") {
    task.note(
      'The spin-averaged form fixes only the mean of S², and has no spin density. "spin": "highest-weight" gives a tighter bound.',
    );
  }
}

/** The job's active space, or all its orbitals, if they fit. */
async function openMolecule(
  calculation: Calculation,
  options: RelaxationOptions,
): Promise<ActiveSelection & { space: ActiveSpace }> {
  const { system } = calculation;
  const selection = await selectActiveSpace(calculation);
  const space = selection.space as ActiveSpace;
  const { irreps } = splitOrbitals(space)[1];
  // The number of equal irreps that would give blocks of the same total size.
  const pairs = system.space.group.irreps.map((_, product) =>
    sum(irreps.map((p) => irreps.filter((q) => (p ^ q) === product).length)),
  );
  const evenIrreps = space.active ** 4 / sum(pairs.map((count) => count ** 2));
  calculation.requireMemory(molecularCost(space.active, evenIrreps, system.multiplicity, options));
  return { ...selection, space };
}

/** `outer` rules the optimisation of the orbitals, if the job asks for one. */
export async function runMolecule(
  calculation: Calculation,
  options: RelaxationOptions,
  outer: ActiveSpaceOptions,
): Promise<MethodOutput> {
  const { system, settings } = calculation;
  checkState(calculation, options);
  const method = {
    name: settings.active?.optimize ? "v2RDM-CASSCF" : "v2RDM",
    solver: densitySolver(options, system.space.group.irreps),
    findings: densityFindings,
  };
  return solveActiveSpace(calculation, await openMolecule(calculation, options), method, { ...options, ...outer });
}

export function runRdm(calculation: Calculation, options: RdmOptions): Promise<MethodOutput> {
  checkState(calculation, options);
  if (options.atomic) return runAtom(calculation, options);
  return runMolecule(calculation, options, {
    tolerance: options.tolerance ?? 0,
    maxIterations: options.maxIterations ?? 0,
  });
}

/** The semidefinite program that `runRdm` would solve. */
export async function statedProgram(
  calculation: Calculation,
  options: RdmOptions,
): Promise<{ program: Program; objective: Affine }> {
  const { system, task } = calculation;
  const open = async (): Promise<[Sector, ActiveHamiltonian]> => {
    if (options.atomic) return openAtom(calculation, options).then(({ sector, space }) => [sector, space.hamiltonian]);
    const { space } = await openMolecule(calculation, options);
    using scope = task.scope();
    const { hamiltonian } = await activeIntegrals(scope, await calculation.hamiltonian(), ...splitOrbitals(space));
    return [molecularSector(hamiltonian.irreps, space.electrons, system.multiplicity, options), hamiltonian];
  };
  const [sector, hamiltonian] = await open();
  const { program, densities } = new Relaxation(sector, options, system.space.group.irreps);
  return { program, objective: coupleHamiltonian(densities, hamiltonian).energy };
}
