/** A result's orbitals, for other programs. */
import { activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import { molecularHamiltonian } from "../../chemistry/hamiltonian.ts";
import { overlapMatrix } from "../../chemistry/integrals/one-electron.ts";
import { findIrrep, NO_SYMMETRY, POINT_GROUPS } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import { Scope } from "../../compute/scope.ts";
import { Task } from "../../compute/task.ts";
import { writeFcidump } from "../../formats/fcidump.ts";
import { MOST_FCIDUMP_ORBITALS } from "../../formats/limits.ts";
import { writeMolden } from "../../formats/molden.ts";
import { type Matrix, tabulate } from "../../math/matrix.ts";
import { numbered } from "../fields.ts";
import type { OrbitalResult, Result } from "../result.ts";

function coefficientsOf({ system }: Result, orbitals: readonly OrbitalResult[]): Matrix {
  return tabulate(system.basis.size, orbitals.length, (row, column) => orbitals[column].coefficients[row]);
}

/** One set of orbitals; for UHF, by default, both spins. */
export function moldenText(result: Result, set?: number): string {
  const { orbitalSets, system, job } = result;
  const chosen =
    set === undefined && job.method.name === "uhf" ? orbitalSets : [numbered(orbitalSets, set ?? 1, "orbital set")];
  const sets = chosen.map(({ orbitals }) => ({
    coefficients: coefficientsOf(result, orbitals),
    energies: orbitals.map(({ energy }) => energy),
    occupations: orbitals.map(({ occupation }) => occupation),
    irreps: orbitals.map(({ irrep }) => irrep),
  }));
  return writeMolden({ ...system, sets });
}

/** The Hamiltonian of the active orbitals, or of all but the frozen core if there is no active space. */
export async function fcidumpText(result: Result, set?: number): Promise<string> {
  const { orbitalSets, system, job, active, states } = result;
  const { orbitals } = numbered(orbitalSets, set ?? active?.orbitalSet ?? 1, "orbital set");
  const hasActive = orbitals.some(({ role }) => role === "active");
  const closed = orbitals.filter(({ role }, index) =>
    hasActive ? role === "inactive" || role === "frozen" : index < job.frozenCore,
  );
  const kept = orbitals.filter((orbital) => (hasActive ? orbital.role === "active" : !closed.includes(orbital)));
  if (kept.length > MOST_FCIDUMP_ORBITALS) {
    throw new ResolventError(
      `An FCIDUMP file holds at most ${MOST_FCIDUMP_ORBITALS} orbitals here, and this would have ${kept.length}. Choose an active space.`,
    );
  }
  const group = POINT_GROUPS.find(({ name }) => name === system.pointGroup) ?? NO_SYMMETRY;
  const irrepOf = ({ irrep }: { irrep: string }): number => findIrrep(group, irrep, "The result");
  const orthonormal = { coefficients: coefficientsOf(result, kept), irreps: kept.map(irrepOf) };
  const space = { overlap: overlapMatrix(system.basis), group, orthonormal };
  using scope = new Scope();
  const whole = await molecularHamiltonian(
    { ...system, space, relativity: job.relativity },
    job.cholesky,
    scope,
    new Task(),
  );
  const { hamiltonian } = await activeIntegrals(scope, whole, coefficientsOf(result, closed), orthonormal);
  const electrons = system.electrons - 2 * closed.length;
  return writeFcidump({
    hamiltonian,
    electrons,
    multiplicity: system.multiplicity,
    irrep: irrepOf(states[job.states.target - 1]),
  });
}
