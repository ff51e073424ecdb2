/** What DOCI and its lower bounds share: the pairs' orbitals and Hamiltonian, and the description of their states. */

import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import { solveDoci } from "../../manybody/pairs/doci.ts";
import { type PairHamiltonian, pairHamiltonianIn } from "../../manybody/pairs/hamiltonian.ts";
import type { PairStates } from "../../manybody/pairs/states.ts";
import { binomial } from "../../math/combinatorics.ts";
import { type Matrix, rowOf } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { ActiveSpace } from "../casscf/active-space.ts";
import { describeSolution } from "../casscf/describe.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { selectActiveSpace } from "../casscf/starting-orbitals.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import type { ScfSolution } from "../scf/solve.ts";
import { pairingCost } from "./cost.ts";
import type { BoundOptions, DociOptions } from "./options.ts";
import { chooseOrbitals, type ChosenOrbitals } from "./orbitals.ts";
import type { OrbitalChoice, PairingResult } from "./result.ts";

export interface PairProblem extends ChosenOrbitals {
  hamiltonian: PairHamiltonian;
  pairs: number;
  determinants: number;
  choice: OrbitalChoice;
  reference?: ScfSolution;
}

const TITLES: Record<OrbitalChoice, string> = {
  canonical: "Pair orbitals",
  natural: "Full CI natural orbitals",
  seniority: "Orbitals of least seniority",
  optimized: "Optimised pair orbitals",
};

export async function pairProblem(calculation: Calculation, options: DociOptions | BoundOptions): Promise<PairProblem> {
  const { system, settings, task } = calculation;
  const { group } = system.space;
  const { irrep } = settings.states;
  if (irrep !== undefined && findIrrep(group, irrep, "states.irrep") !== 0)
    throw new ResolventError(
      `Paired states are all ${group.irreps[0]}, but states.irrep is ${irrep}. Use fci or casscf.`,
    );
  const { space: selected, reference } = await selectActiveSpace(calculation);
  const given = selected as ActiveSpace;
  const whole = await calculation.hamiltonian();
  const sizes = {
    ...system,
    functions: system.basis.size,
    choleskyVectors: whole.twoElectron.count,
    irreps: group.irreps.length,
  };
  calculation.requireMemory(
    pairingCost({ electrons: given.electrons, orbitals: given.active }, sizes, settings, options),
  );
  const chosen = await chooseOrbitals(calculation, given, reference, options.orbitals);
  using scope = task.scope();
  const hamiltonian = await pairHamiltonianIn(scope, whole, ...splitOrbitals(chosen.space));
  const pairs = given.electrons / 2;
  return {
    ...chosen,
    hamiltonian,
    pairs,
    determinants: binomial(given.active, pairs),
    choice: options.orbitals,
    reference,
  };
}

export function exactStates(
  calculation: Calculation,
  { hamiltonian, pairs, choice }: PairProblem,
  count: number,
  { tolerance, maxIterations }: Pick<DociOptions, "tolerance" | "maxIterations">,
): Promise<PairStates> {
  return calculation.step("DOCI", [calculation.settings, choice, count, tolerance, maxIterations], (task) =>
    solveDoci(hamiltonian, { pairs, count }, { tolerance, mostIterations: maxIterations }, task),
  );
}

export async function describePairs(
  calculation: Calculation,
  { space, converged, reference, choice, fullCi, determinants }: PairProblem,
  states: PairStates,
  findings: Partial<PairingResult> = {},
): Promise<MethodOutput> {
  const { system, settings, task } = calculation;
  const solution = { orbitals: space.orbitals, states, converged };
  const described = await describeSolution(settings, await calculation.hamiltonian(), space, solution, task);
  const rows = (matrix: Matrix): number[][] => range(0, matrix.rows).map((row) => [...rowOf(matrix, row)]);
  return {
    converged: converged && states.converged,
    group: system.space.group,
    states: described.states,
    referenceEnergy: reference?.energy,
    // A paired state's density is diagonal, so its own orbitals are its natural ones.
    orbitals: [{ ...described.orbitals[1], title: TITLES[choice] }, ...(reference ? scfOrbitalSets(reference) : [])],
    active: { electrons: space.electrons, orbitals: space.active, determinants, orbitalSet: 0 },
    pairing: {
      orbitals: choice,
      ...(fullCi && { fullCi }),
      ...findings,
      densities: states.found.map(({ transfer, correlation }) => ({
        transfer: rows(transfer),
        correlation: rows(correlation),
      })),
    },
  };
}

export async function runDoci(calculation: Calculation, options: DociOptions): Promise<MethodOutput> {
  const problem = await pairProblem(calculation, options);
  return describePairs(
    calculation,
    problem,
    await exactStates(calculation, problem, calculation.settings.states.count, options),
  );
}
