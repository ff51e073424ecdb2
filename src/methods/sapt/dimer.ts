/** The dimer's basis and integrals, and calculations on its parts that the ordinary SCF and CASSCF can run. */
import { type Basis, buildBasis, pickShells } from "../../chemistry/basis/basis.ts";
import { loadBasisSet } from "../../chemistry/basis/library.ts";
import { type Hamiltonian, molecularHamiltonian, orbitalSpace } from "../../chemistry/hamiltonian.ts";
import { CoulombIntegrals } from "../../chemistry/integrals/coulomb.ts";
import { type Atom, electronCount, nuclearCharge, nuclearRepulsion } from "../../chemistry/molecule.ts";
import type { Symmetry } from "../../chemistry/symmetry/detect.ts";
import type { Scope } from "../../compute/scope.ts";
import { combine, type Matrix } from "../../math/matrix.ts";
import { norm } from "../../math/vector.ts";
import type { Calculation, Settings, System } from "../method.ts";
import { type CompleteFragment, fragmentSymmetry, withGhosts } from "./fragments.ts";
import type { InteractionOptions } from "./options.ts";
import { FRAGMENT_NAMES } from "./result.ts";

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

function attractionsOf(atoms: Atom[], basis: Basis, fragments: CompleteFragment[]): Matrix[] {
  using integrals = new CoulombIntegrals(basis);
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
  const attractions = attractionsOf(atoms, basis, fragments);
  return { calculation, options, fragments, symmetry, basis, suffix: "", hamiltonian, attractions };
}

function integralsIn(dimer: Dimer, atoms: Atom[], basis: Basis, label: string, owner: Scope): Promise<Hamiltonian> {
  const system = { atoms, basis, space: orbitalSpace(basis, dimer.symmetry) };
  return dimer.calculation.task.stage(`Integrals ${label}`, (task) =>
    molecularHamiltonian(system, dimer.hamiltonian.twoElectron.threshold, owner, task),
  );
}

/** The same dimer in a named basis. Its integrals belong to `owner`. */
export async function inOtherBasis(dimer: Dimer, name: string, owner: Scope): Promise<Dimer> {
  const { atoms } = dimer.symmetry;
  const set = await loadBasisSet(
    name,
    atoms.map(({ element }) => element),
  );
  const basis = buildBasis(atoms, ({ element }) => set[element]);
  const hamiltonian = await integralsIn(dimer, atoms, basis, `in ${name}`, owner);
  return {
    ...dimer,
    basis,
    suffix: ` in ${name}`,
    hamiltonian,
    attractions: attractionsOf(atoms, basis, dimer.fragments),
  };
}

/** A calculation on a part of the dimer, or on all of it, whose stages carry `label`. */
export function calculationOn(
  { calculation, suffix, fragments }: Dimer,
  label: string,
  system: Omit<System, "space">,
  hamiltonian: Hamiltonian,
  settings: Partial<Settings>,
): Calculation {
  const identity = [fragments.map(({ atoms }) => atoms), system.electrons, system.multiplicity];
  const start = system.given?.sets[0].coefficients.data;
  return {
    ...calculation,
    system: { ...system, space: hamiltonian },
    settings: { ...calculation.settings, frozenCore: 0, active: undefined, ...settings },
    hamiltonian: () => Promise.resolve(hamiltonian),
    step: (name, inputs, work) =>
      calculation.step(`${name} of ${label}${suffix}`, [identity, start && norm(start), inputs], work),
  };
}

/** One fragment in the dimer's basis or, given a scope to own its integrals, alone in its own. */
export async function fragmentCalculation(dimer: Dimer, side: number, alone?: Scope): Promise<Calculation> {
  const { charge, multiplicity, active, states } = dimer.fragments[side];
  const atoms = withGhosts(dimer.symmetry.atoms, dimer.fragments[side]);
  const label = `${FRAGMENT_NAMES[side]}${alone ? " alone" : ""}`;
  const basis = alone ? pickShells(dimer.basis, ({ atom }) => !atoms[atom].ghost) : dimer.basis;
  const hamiltonian = alone
    ? await integralsIn(dimer, atoms, basis, `of ${label}${dimer.suffix}`, alone)
    : {
        ...dimer.hamiltonian,
        constant: nuclearRepulsion(atoms),
        oneElectron: combine([1, dimer.hamiltonian.oneElectron], [-1, dimer.attractions[1 - side]]),
      };
  const system = { electrons: electronCount({ atoms, charge }), multiplicity, atoms, basis };
  const scf = { ...dimer.calculation.settings.scf, occupation: undefined };
  return calculationOn(dimer, label, system, hamiltonian, { scf, active, states });
}
