import type { OrbitalSpace } from "../chemistry/hamiltonian.ts";
import { naturalOrbitals, type Orbitals } from "../chemistry/orbitals.ts";
import { diagonalOf, inBasis, type Matrix, multiply } from "../math/matrix.ts";
import type { OrbitalRole, OrbitalSetOutput } from "./method.ts";

/** The natural orbitals of a density over basis functions. Those that are not correlated, by their role, stay as they are. */
export function naturalOrbitalSet(
  { overlap }: OrbitalSpace,
  orbitals: Orbitals,
  roles: OrbitalRole[],
  correlated: readonly [number, number],
  { density, fock }: { density: Matrix; fock: Matrix },
): OrbitalSetOutput {
  const natural = naturalOrbitals(orbitals, inBasis(density, multiply(overlap, orbitals.coefficients)), [correlated]);
  const energies = diagonalOf(inBasis(fock, natural.orbitals.coefficients));
  return { ...natural.orbitals, title: "Natural orbitals", energies, occupations: natural.values, roles };
}
