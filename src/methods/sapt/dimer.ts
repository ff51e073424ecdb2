/** The dimer's basis and integrals, and calculations on its parts that the ordinary SCF and CASSCF can run. */
import { type Basis, buildBasis } from "../../chemistry/basis/basis.ts";
import { loadBasisSet } from "../../chemistry/basis/library.ts";
import {
  type Hamiltonian,
  molecularHamiltonian,
  oneElectronMatrix,
  orbitalSpace,
} from "../../chemistry/hamiltonian.ts";
import { CoulombIntegrals } from "../../chemistry/integrals/coulomb.ts";
import { electronCount, nuclearCharge, nuclearRepulsion } from "../../chemistry/molecule.ts";
import type { Orbitals } from "../../chemistry/orbitals.ts";
import type { Symmetry } from "../../chemistry/symmetry/detect.ts";
import type { Scope } from "../../compute/scope.ts";
import { combine, type Matrix } from "../../math/matrix.ts";
import type { Calculation, Settings, System } from "../method.ts";
import { hartreeFock, type ScfSolution } from "../scf/solve.ts";
import { type CompleteFragment, fragmentSymmetry, withGhosts } from "./fragments.ts";
import type { InteractionOptions } from "./options.ts";
import { FRAGMENT_NAMES } from "./result.ts";

/** SAPT terms err in proportion to the orbital gradient, and not to its square. */
export const GRADIENT_TOLERANCE = 1e-7;

export interface Dimer {
  calculation: Calculation;
  options: InteractionOptions;
  fragments: CompleteFragment[];
  symmetry: Symmetry;
  basis: Basis;
  /** Ends the names of its stages, if the basis is not the job's. */
  suffix: string;
  hamiltonian: Hamiltonian;
  /** An electron's attraction to each fragment's nuclei. */
  attractions: Matrix[];
}

function attractionsOf(
  { atoms, basis, relativity }: Pick<System, "atoms" | "basis" | "relativity">,
  { oneElectron }: Hamiltonian,
  fragments: CompleteFragment[],
): Matrix[] {
  using integrals = new CoulombIntegrals(basis);
  // A relativistic Hamiltonian is not linear in the nuclei, so the attraction is what the dimer adds to the other's own.
  const addedTo = (other: CompleteFragment): Matrix =>
    combine([1, oneElectron], [-1, oneElectronMatrix(integrals, withGhosts(atoms, other), relativity)]);
  if (relativity) return fragments.toReversed().map(addedTo);
  return fragments.map((fragment) =>
    integrals.attraction(withGhosts(atoms, fragment).map((atom) => ({ ...atom, charge: nuclearCharge(atom) }))),
  );
}

export async function openDimer(calculation: Calculation, options: InteractionOptions): Promise<Dimer> {
  const { atoms, basis, space } = calculation.system;
  const fragments = options.fragments as CompleteFragment[];
  const symmetry = fragmentSymmetry(atoms, space.group, fragments[0]);
  const ownSpace =
    symmetry.generators.length + space.group.generators.length > 0 ? orbitalSpace(basis, symmetry) : space;
  const hamiltonian = { ...(await calculation.hamiltonian()), ...ownSpace };
  const attractions = attractionsOf(calculation.system, hamiltonian, fragments);
  return { calculation, options, fragments, symmetry, basis, suffix: "", hamiltonian, attractions };
}

/** The same dimer in a named basis. Its integrals belong to `owner`. */
export async function inOtherBasis(dimer: Dimer, name: string, owner: Scope): Promise<Dimer> {
  const { atoms } = dimer.symmetry;
  const set = await loadBasisSet(
    name,
    atoms.map(({ element }) => element),
  );
  const basis = buildBasis(atoms, ({ element }) => set[element]);
  const { relativity } = dimer.calculation.system;
  const system = { atoms, basis, relativity, space: orbitalSpace(basis, dimer.symmetry) };
  const hamiltonian = await dimer.calculation.task.stage(`Integrals in ${name}`, (task) =>
    molecularHamiltonian(system, dimer.hamiltonian.twoElectron.threshold, owner, task),
  );
  return {
    ...dimer,
    basis,
    suffix: ` in ${name}`,
    hamiltonian,
    attractions: attractionsOf(system, hamiltonian, dimer.fragments),
  };
}

/** A calculation in the dimer's integrals, on one fragment or on both, whose stages carry `label`. */
export function calculationOn(
  dimer: Dimer,
  sides: number[],
  label: string,
  system: System,
  settings: Partial<Settings>,
): Calculation {
  const { calculation, suffix, fragments, hamiltonian } = dimer;

  const scf = { ...calculation.settings.scf, occupation: undefined };
  // These fix the orbitals that each step starts from.
  const identity = [sides.map((side) => fragments[side]), system.multiplicity, scf, dimer.options.maxIterations];
  return {
    ...calculation,
    system,
    settings: { ...calculation.settings, scf, frozenCore: 0, active: undefined, ...settings },
    hamiltonian: () => Promise.resolve(hamiltonian),
    step: (name, inputs, work) =>
      calculation.step(`${name} of ${label}${suffix}`, [identity, inputs], (task) => work(task.forExactWork())),
  };
}

/** One fragment in the dimer's basis. */
export function fragmentCalculation(dimer: Dimer, side: number): Calculation {
  const { charge, multiplicity, active, states } = dimer.fragments[side];
  const atoms = withGhosts(dimer.symmetry.atoms, dimer.fragments[side]);
  const hamiltonian = {
    ...dimer.hamiltonian,
    constant: nuclearRepulsion(atoms),
    oneElectron: combine([1, dimer.hamiltonian.oneElectron], [-1, dimer.attractions[1 - side]]),
  };
  const system = {
    electrons: electronCount({ atoms, charge }),
    multiplicity,
    atoms,
    basis: dimer.basis,
    relativity: dimer.calculation.system.relativity,
    space: hamiltonian,
  };
  return calculationOn({ ...dimer, hamiltonian }, [side], FRAGMENT_NAMES[side], system, { active, states });
}

/** Hartree-Fock from the given orbitals, and with no search for another solution. */
export function followDeterminant(calculation: Calculation, start: Orbitals): Promise<ScfSolution> {
  const { system, settings } = calculation;
  const scf = {
    ...settings.scf,
    tolerance: Math.min(settings.scf.tolerance, GRADIENT_TOLERANCE),
    stability: "off" as const,
  };
  const given = { origin: "neighbour" as const, sets: [start], edges: [] };
  return hartreeFock({ ...calculation, system: { ...system, given }, settings: { ...settings, scf } }, "restricted");
}
