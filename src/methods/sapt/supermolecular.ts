/** Counterpoise interaction energies. The dimer starts from its monomers' orbitals, so it stays in their product state. */
import { adoptOrbitals } from "../../chemistry/adopt-orbitals.ts";
import { joinColumns } from "../../math/matrix.ts";
import { sum } from "../../math/vector.ts";
import type { Calculation, GivenOrbitals, Settings } from "../method.ts";
import { activeSettings } from "../options.ts";

import { calculationOn, type Dimer, followDeterminant } from "./dimer.ts";
import { coefficientsOf, type Monomer } from "./monomer.ts";
import { solveActive } from "./solve-monomers.ts";

export interface Counterpoise {
  energy: number;
  converged: boolean;
}

function joinedOrbitals({ hamiltonian }: Dimer, monomers: Monomer[]): GivenOrbitals {
  const closed = monomers.map((own) => coefficientsOf(own, 0, own.inactive));
  const active = monomers.map((own) => coefficientsOf(own, own.inactive, own.occupied));
  const edges = [sum(monomers.map(({ inactive }) => inactive)), sum(monomers.map(({ occupied }) => occupied))];
  return { origin: "neighbour", sets: [adoptOrbitals(hamiltonian, joinColumns([...closed, ...active]), edges)], edges };
}

function wholeDimer(dimer: Dimer, multiplicity: number, settings: Partial<Settings> = {}): Calculation {
  const system = { ...dimer.calculation.system, multiplicity, space: dimer.hamiltonian };
  return calculationOn(dimer, [0, 1], "the dimer", system, settings);
}

function lessMonomers(total: number, converged: boolean, monomers: Monomer[]): Counterpoise {
  return {
    energy: total - sum(monomers.map(({ energy }) => energy)),
    converged: converged && monomers.every((own) => own.converged),
  };
}

/** With all the open shells parallel, which is the only coupling that one determinant has. */
export function highSpin({ fragments }: Dimer): number {
  return fragments[0].multiplicity + fragments[1].multiplicity - 1;
}

export async function counterpoiseHartreeFock(dimer: Dimer, determinants: Monomer[]): Promise<Counterpoise> {
  const [start] = joinedOrbitals(dimer, determinants).sets;
  const { energy, converged } = await followDeterminant(wholeDimer(dimer, highSpin(dimer)), start);
  return lessMonomers(energy, converged, determinants);
}

/** The dimer's active space is the union of the monomers', and it averages the same states. */
export async function counterpoiseCasscf(dimer: Dimer, monomers: Monomer[]): Promise<Counterpoise> {
  const { fragments, hamiltonian, calculation: parent } = dimer;
  const [{ states }] = fragments.toSorted((left, right) => right.states.count - left.states.count);
  const hasIrrep = states.count === 1 || states.irrep !== undefined;
  const irrep = hasIrrep ? hamiltonian.group.irreps[monomers[0].irrep ^ monomers[1].irrep] : undefined;
  const start = joinedOrbitals(dimer, monomers);
  const settings = { active: activeSettings.parse({ optimize: true }), states: { ...states, irrep } };
  const calculation = wholeDimer(dimer, parent.system.multiplicity, settings);
  const solution = await solveActive(calculation, dimer.options.maxIterations, start);
  return lessMonomers(solution.states.states[states.target - 1].energy, solution.converged, monomers);
}
