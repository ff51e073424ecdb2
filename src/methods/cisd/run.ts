import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import { combine, pickColumns } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Calculation, MethodOutput, StateOutput } from "../method.ts";
import { naturalOrbitalSet } from "../natural-orbitals.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock } from "../scf/solve.ts";
import { stateDensities } from "../state-densities.ts";
import { type CisdRequest, solveCisd } from "./cisd.ts";

export async function runCisd(
  calculation: Calculation,
  { tolerance, maxIterations }: Pick<CisdRequest, "tolerance" | "maxIterations">,
): Promise<MethodOutput> {
  const { scf, frozenCore: frozen, states: wanted } = calculation.settings;
  const hamiltonian = await calculation.hamiltonian();
  const reference = await hartreeFock(calculation, "restricted");
  const { group, focks, sets } = reference;
  const irrep = wanted.irrep === undefined ? undefined : findIrrep(group, wanted.irrep, "states.irrep");
  const request = { frozen, count: wanted.count, irrep, tolerance, maxIterations };
  const correlated = [frozen, sets[0].irreps.length] as const;
  const { converged, states } = await calculation.step("CISD", [scf, request], async (task) => {
    const solution = await solveCisd(hamiltonian, reference, request, task);
    const core = pickColumns(sets[0].coefficients, range(0, frozen));
    const orbitals = pickColumns(sets[0].coefficients, range(...correlated));
    const states: StateOutput[] = [];
    for (const [index, state] of solution.states.entries()) {
      const own = await solution.oneBody(index, index, task);
      const fromLowest = index > 0 ? await solution.oneBody(index, 0, task) : undefined;
      states.push({ ...state, ...stateDensities(core, orbitals, own, fromLowest) });
    }
    return { converged: solution.converged, states };
  });
  const [canonical] = scfOrbitalSets(reference);
  const roles = canonical.roles.map((role, index) => (index < frozen ? "frozen" : role));
  const field = { density: states[wanted.target - 1].density, fock: combine([0.5, focks[0]], [0.5, focks[1]]) };
  return {
    converged: converged && reference.converged,
    group,
    states,
    referenceEnergy: reference.energy,
    orbitals: [naturalOrbitalSet(hamiltonian, sets[0], roles, correlated, field), canonical],
  };
}
