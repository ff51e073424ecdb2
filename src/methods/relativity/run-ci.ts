/** Full CI over spinors: those of a molecule's active space, or those of a file. */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { NO_SYMMETRY } from "../../chemistry/symmetry/point-group.ts";
import { solveSpinorCi, type SpinorStates } from "../../manybody/spinors/ci.ts";
import { expectationValues, spinorDensities } from "../../manybody/spinors/operator.ts";
import { completeSpace } from "../../manybody/spinors/space.ts";
import { binomial } from "../../math/combinatorics.ts";
import { combine, diagonalOf, identity } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { ActiveSpaceOptions } from "../casscf/run.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { activePairs, activeSpinorHamiltonian, type ActiveSpinorStates, describeActiveStates } from "./active-space.ts";
import { spinorCiCost } from "./cost.ts";
import { levelsOf } from "./describe.ts";

export function asActiveStates({ space, remnants, energies, vectors, converged }: SpinorStates): ActiveSpinorStates {
  return {
    energies,
    densities: spinorDensities(space, vectors),
    expectationValues: (operator) => expectationValues(operator, space, remnants, vectors),
    determinants: space.determinants.length,
    converged,
  };
}

function requireRoom(calculation: Calculation, spinors: number, electrons: number): void {
  const { count } = calculation.settings.states;
  calculation.requireMemory(spinorCiCost(binomial(spinors, electrons), electrons, spinors, count));
}

function fullCi(
  { settings, task }: Calculation,
  hamiltonian: SpinorActiveHamiltonian,
  electrons: number,
  options: ActiveSpaceOptions,
): Promise<ActiveSpinorStates> {
  return task.stage("Spinor CI", async (stage) => {
    const space = completeSpace(hamiltonian.one.re.rows, electrons);
    return asActiveStates(await solveSpinorCi(hamiltonian, space, { ...options, roots: settings.states.count }, stage));
  });
}

/** A file does not say how its spinors pair, nor what their spins are. */
export function describeFileStates(states: ActiveSpinorStates, { system, settings }: Calculation): MethodOutput {
  const { energies, densities, determinants, converged } = states;
  const { one } = system.spinorIntegrals!;
  const spinors = range(0, one.re.rows);
  const mean = combine(...densities.map(({ re }, state) => [settings.states.weights[state], re] as const));
  const set = {
    title: "The file's spinors",
    coefficients: identity(spinors.length),
    irreps: spinors.map(() => 0),
    energies: diagonalOf(one.re),
    occupations: diagonalOf(mean),
    roles: spinors.map(() => "active" as const),
  };
  return {
    converged,
    group: NO_SYMMETRY,
    states: energies.map((energy, state) => ({ energy, irrep: 0, spinSquared: NaN, density: densities[state].re })),
    orbitals: [set],
    active: { electrons: system.electrons, orbitals: spinors.length, determinants, orbitalSet: 0 },
    spinors: { levels: levelsOf(energies) },
  };
}

export async function runSpinorCi(calculation: Calculation, options: ActiveSpaceOptions): Promise<MethodOutput> {
  const { spinorIntegrals, electrons } = calculation.system;
  if (spinorIntegrals)
    return describeFileStates(await fullCi(calculation, spinorIntegrals, electrons, options), calculation);
  const space = await activePairs(calculation);
  requireRoom(calculation, 2 * space.active, space.electrons);
  const hamiltonian = await activeSpinorHamiltonian(space, calculation);
  return describeActiveStates(space, await fullCi(calculation, hamiltonian, space.electrons, options), calculation);
}
