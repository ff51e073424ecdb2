import { combine } from "../../math/matrix.ts";
import { sum } from "../../math/vector.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { naturalOrbitalSet } from "../natural-orbitals.ts";
import { scfOrbitalSets, scfState } from "../scf/run.ts";
import { hartreeFock, type ScfKind } from "../scf/solve.ts";
import { solveMp2 } from "./mp2.ts";

export async function runMp2(calculation: Calculation, kind: ScfKind): Promise<MethodOutput> {
  const { scf, frozenCore } = calculation.settings;
  const hamiltonian = await calculation.hamiltonian();
  const reference = await hartreeFock(calculation, kind);
  const { converged, group, energy, focks, sets } = reference;
  const { terms, density } = await calculation.step("MP2", [kind, scf, frozenCore], (task) =>
    solveMp2(hamiltonian, reference, frozenCore, task),
  );
  const canonical = scfOrbitalSets(reference);
  const roles = canonical[0].roles.map((role, index) => (index < frozenCore ? "frozen" : role));
  // With two sets of orbitals the core differs by spin, so no orbital is exactly doubly occupied.
  const correlated = [sets.length === 1 ? frozenCore : 0, roles.length] as const;
  const fock = combine([0.5, focks[0]], [0.5, focks[1]]);
  return {
    converged,
    group,
    states: [
      {
        ...scfState(reference, calculation),
        energy: energy + sum(Object.values(terms)),
        density,
        spinDensity: undefined,
      },
    ],
    referenceEnergy: energy,
    terms,
    orbitals: [naturalOrbitalSet(hamiltonian, sets[0], roles, correlated, { density, fock }), ...canonical],
  };
}
