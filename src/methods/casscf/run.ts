import { closedShellFock, densityOf } from "../../chemistry/fock.ts";
import type { Hamiltonian } from "../../chemistry/hamiltonian.ts";
import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import type { Task } from "../../compute/task.ts";
import { determinantCounts, spinCounts } from "../../manybody/determinants/counting.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { matrixFunction } from "../../math/eigen.ts";
import { combine, diagonalOf, fromBasis, inBasis, joinColumns, multiply } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Calculation, MethodOutput, OrbitalRole, OrbitalSetOutput } from "../method.ts";
import { runMp2 } from "../mp2/run.ts";
import { naturalOrbitalSet } from "../natural-orbitals.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock } from "../scf/solve.ts";
import { type ActiveSpace, chooseActiveSpace, type StartingOrbitals } from "./active-space.ts";
import { activeSpaceCost } from "./cost.ts";
import { type CasSolution, optimiseOrbitals, solveInOrbitals } from "./optimise.ts";
import { splitOrbitals } from "./point.ts";

export interface ActiveSpaceOptions {
  tolerance: number;
  maxIterations: number;
}

const CONFIGURATIONS_REPORTED = 8;

async function startingOrbitals(calculation: Calculation, canonical: OrbitalSetOutput): Promise<StartingOrbitals> {
  if (calculation.settings.active?.start !== "mp2") return { ...canonical, levels: canonical.energies };
  const [natural] = (await runMp2(calculation, "restricted")).orbitals;
  // An occupation's distance from 0 or 2 says how much an orbital matters, and its logarithm treats both ends alike.
  const levels = Array.from(natural.occupations, (n) => Math.log(Math.max(2 - n, 1e-12) / Math.max(n, 1e-12)));
  return { ...natural, levels };
}

async function describe(
  { settings }: Calculation,
  hamiltonian: Hamiltonian,
  space: ActiveSpace,
  { orbitals, states }: CasSolution,
  task: Task,
): Promise<Pick<MethodOutput, "states" | "orbitals">> {
  const { inactive, active } = space;
  const [closed, { coefficients }] = splitOrbitals({ ...space, orbitals });
  const densities = states.states.map((_, state) => {
    const { alpha, beta } = states.oneBody(state, state);
    return combine([1, alpha], [1, beta]);
  });
  const average = combine(...densities.map((density, state) => [settings.states.weights[state], density] as const));
  const whole = (density: typeof average): typeof average =>
    combine([2, densityOf(closed)], [1, fromBasis(density, coefficients)]);
  using scope = task.scope();
  const weighted = multiply(
    coefficients,
    matrixFunction(average, (occupation) => Math.sqrt(Math.max(0, occupation) / 2)),
  );
  const fock = await closedShellFock(scope, hamiltonian, joinColumns([closed, weighted]));
  const roles = orbitals.irreps.map((_, index): OrbitalRole => {
    if (index < inactive) return settings.active ? "inactive" : "frozen";
    return index < inactive + active ? "active" : "virtual";
  });
  const occupations = [
    ...range(0, inactive).map(() => 2),
    ...diagonalOf(average),
    ...roles.slice(inactive + active).map(() => 0),
  ];
  const own = { ...orbitals, energies: diagonalOf(inBasis(fock, orbitals.coefficients)), occupations, roles };
  const natural = (): OrbitalSetOutput =>
    naturalOrbitalSet(hamiltonian, orbitals, roles, [inactive, inactive + active], { density: whole(average), fock });
  return {
    states: states.states.map((state, index) => ({
      ...state,
      spinSquared: states.spinSquared(index),
      density: whole(densities[index]),
      configurations: states.configurations?.(index, CONFIGURATIONS_REPORTED),
    })),
    orbitals: settings.active?.optimize
      ? [{ ...own, title: "Natural orbitals" }]
      : [natural(), { ...own, title: "CI orbitals" }],
  };
}

/** Full CI, CASCI and CASSCF, which differ only in their settings. */
export async function runActiveSpace(calculation: Calculation, options: ActiveSpaceOptions): Promise<MethodOutput> {
  const { system, settings } = calculation;
  const { group } = system.space;
  const { count, weights, irrep: label } = settings.states;
  const irrep = label === undefined ? undefined : findIrrep(group, label, "states.irrep");
  const hamiltonian = await calculation.hamiltonian();
  const reference = await hartreeFock(calculation, "restricted");
  const canonical = scfOrbitalSets(reference);
  const space = await chooseActiveSpace(calculation, await startingOrbitals(calculation, canonical[0]));
  const { electrons, multiplicity } = { ...system, ...space };
  const sizes = {
    ...system,
    functions: system.basis.size,
    choleskyVectors: hamiltonian.twoElectron.count,
    irreps: group.irreps.length,
  };
  calculation.requireMemory(activeSpaceCost({ electrons, orbitals: space.active }, sizes, settings));

  const optimises = settings.active?.optimize ?? false;
  const name = optimises ? "CASSCF" : settings.active ? "CASCI" : "Full CI";
  const inputs = [{ ...settings, states: { count, weights, irrep } }, options];
  const { solution, description } = await calculation.step(name, inputs, async (task) => {
    const tolerance = options.tolerance * (optimises && count > 1 ? 0.1 : 1);
    const request = { electrons, multiplicity, count, irrep };
    const problem = { ...space, hamiltonian, solver: fciSolver, request, weights, tolerance, task };
    const solution = await (optimises
      ? optimiseOrbitals(problem, space.orbitals, options.maxIterations)
      : solveInOrbitals(problem, space.orbitals, { tolerance, mostIterations: options.maxIterations }));
    return { solution, description: await describe(calculation, hamiltonian, space, solution, task) };
  });
  const activeIrreps = splitOrbitals({ ...space, orbitals: solution.orbitals })[1].irreps;
  const determinants = determinantCounts(activeIrreps, ...spinCounts(electrons, multiplicity));
  // Orbitals that are optimised, or that span a full CI, need not have come from a converged determinant.
  const needsReference = !optimises && space.active < space.orbitals.irreps.length;
  return {
    converged: solution.converged && (reference.converged || !needsReference),
    group,
    states: description.states,
    referenceEnergy: reference.energy,
    orbitals: [...description.orbitals, ...canonical],
    active: {
      electrons,
      orbitals: space.active,
      determinants: determinants[description.states[settings.states.target - 1].irrep],
      orbitalSet: optimises ? 0 : 1,
    },
  };
}
