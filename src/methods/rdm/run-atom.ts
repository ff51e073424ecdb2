import { ResolventError } from "../../compute/errors.ts";
import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import { describeSolution } from "../casscf/describe.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock, type ScfSolution } from "../scf/solve.ts";
import { type AtomicSpace, atomicSpace, hundsAngularMomentum } from "./atom.ts";
import { atomicCost } from "./cost.ts";
import { degenerateScale, solveIon } from "./ions.ts";
import type { Sector } from "./levels.ts";
import { type RdmOptions, usesHighestWeight } from "./options.ts";
import { Relaxation } from "./relaxation.ts";
import type { RdmIon } from "./result.ts";
import { DensityStates } from "./solver.ts";

function requireAtom({ system: { atoms, basis }, settings }: Calculation): void {
  if (atoms.length !== 1)
    throw new ResolventError(
      `"atomic" needs a single atom, and this system has ${atoms.length || "none"}. Leave it out.`,
    );
  if (basis.shells.some(({ l, cartesian }) => cartesian && l > 1))
    throw new ResolventError('"atomic" needs spherical functions. Leave out basis.cartesian.');
  if (settings.active)
    throw new ResolventError('"atomic" correlates every shell above the frozen core. Leave out "active", or "atomic".');
}

/** Checks the job, and finds the atom's shells. */
export async function openAtom(
  calculation: Calculation,
  options: RdmOptions,
): Promise<{ space: AtomicSpace; sector: Sector; reference: ScfSolution }> {
  requireAtom(calculation);
  const { system, settings, task } = calculation;
  const { basis, electrons, multiplicity, atoms } = system;
  const isHighestWeight = usesHighestWeight(options, multiplicity);
  const shells = basis.shells.flatMap(({ l, contractions }) => contractions.map(() => ({ l, irrep: l % 2 })));
  calculation.requireMemory(atomicCost({ shells, isHighestWeight }, options));
  const reference = await hartreeFock(calculation, "restricted");
  const space = await atomicSpace(
    basis,
    await calculation.hamiltonian(),
    scfOrbitalSets(reference)[0],
    settings.frozenCore,
    task,
  );
  const angularMomentum =
    options.angularMomentum ?? hundsAngularMomentum(electrons, multiplicity, atoms[0].element - electrons);
  return {
    space,
    reference,
    sector: { shells: space.shells, electrons: space.electrons, multiplicity, angularMomentum, isHighestWeight },
  };
}

export async function runAtom(calculation: Calculation, options: RdmOptions): Promise<MethodOutput> {
  const { system, settings } = calculation;
  const { nuclearCharges, scaling, ...own } = options;
  const { space, sector, reference } = await openAtom(calculation, options);
  const hamiltonian = await calculation.hamiltonian();
  const extra = nuclearCharges && scaling === "degenerate" ? degenerateScale(system, hamiltonian) : 1;
  const { states, description, rdm } = await calculation.step("v2RDM", [settings, own], async (task) => {
    const relaxation = new Relaxation(sector, options, []);
    const minimum = await relaxation.minimise(space.hamiltonian, task);
    const states = new DensityStates(relaxation, minimum, space.hamiltonian.irreps);
    const description = await describeSolution(
      settings,
      hamiltonian,
      space,
      { ...space, states, converged: states.converged },
      task,
    );
    return { states, description, rdm: relaxation.describe(minimum) };
  });
  const ions: RdmIon[] = [];
  for (const charge of nuclearCharges ?? []) {
    ions.push(
      await calculation.step(`Z = ${charge}`, [settings, own, extra], (task) =>
        solveIon(calculation, charge, extra, states.relaxation, task),
      ),
    );
  }
  return {
    converged:
      states.converged && (reference.converged || settings.frozenCore === 0) && ions.every((ion) => ion.converged),
    group: system.space.group,
    states: description.states,
    referenceEnergy: reference.energy,
    orbitals: [...description.orbitals, ...scfOrbitalSets(reference)],
    active: {
      electrons: space.electrons,
      orbitals: space.active,
      determinants: totalDeterminants(space.active, space.electrons, system.multiplicity),
      orbitalSet: 1,
    },
    rdm: { ...rdm, ...(nuclearCharges && { ions }) },
  };
}
