import type { Scope } from "../compute/scope.ts";
import type { Task } from "../compute/task.ts";
import { combine, type Matrix } from "../math/matrix.ts";
import type { Basis } from "./basis/basis.ts";
import type { CholeskyVectors } from "./integrals/cholesky-vectors.ts";
import { CoulombIntegrals } from "./integrals/coulomb.ts";
import { decompose } from "./integrals/decompose.ts";
import { kineticMatrix, overlapMatrix } from "./integrals/one-electron.ts";
import { type Atom, nuclearRepulsion } from "./molecule.ts";
import { type Orbitals, symmetryAdaptedBasis } from "./orbitals.ts";
import { scalarCorrection } from "./relativity/scalar.ts";
import { nucleiOf, type Relativity } from "./relativity/settings.ts";
import type { Continuum } from "./solvent/continuum.ts";
import type { Symmetry } from "./symmetry/detect.ts";
import { irrepOperator } from "./symmetry/irrep-operator.ts";
import type { PointGroup } from "./symmetry/point-group.ts";

/** The space that a basis spans. It is cheap to find, so jobs are checked against it before any integral is made. */
export interface OrbitalSpace {
  overlap: Matrix;
  group: PointGroup;
  /** An orthonormal basis, less any linear dependence. */
  orthonormal: Orbitals;
}

/** An electronic Hamiltonian over basis functions. Methods need no more than this, wherever it came from. */
export interface Hamiltonian extends OrbitalSpace {
  constant: number;
  oneElectron: Matrix;
  twoElectron: CholeskyVectors;
  /** The integrals themselves, over packed pairs, if they were given. Configuration interaction then uses them exactly. */
  explicit?: Matrix;
  /** Only for a self-consistent field, which lets it answer each density by `feltBy`. */
  continuum?: Continuum;
}

export function orbitalSpace(basis: Basis, symmetry: Symmetry): OrbitalSpace {
  const overlap = overlapMatrix(basis);
  const labels = symmetry.generators.length > 0 ? irrepOperator(basis, overlap, symmetry) : undefined;
  return { overlap, group: symmetry.group, orthonormal: symmetryAdaptedBasis(overlap, labels) };
}

/** An electron's energy among the atoms' nuclei. Of a Hamiltonian over spinors, it is the spin-free part by X2C. */
export function oneElectronMatrix(
  integrals: CoulombIntegrals,
  atoms: readonly Atom[],
  relativity?: Relativity,
): Matrix {
  const { basis } = integrals;
  const nuclei = nucleiOf(atoms, relativity);
  const plain = combine([1, kineticMatrix(basis)], [1, integrals.attraction(nuclei)]);
  if (!relativity) return plain;
  return combine([1, plain], [1, scalarCorrection(basis, nuclei, relativity.scalar ?? "x2c", relativity.speedOfLight)]);
}

/** The integrals belong to `owner`, a scope on the CPU. */
export async function molecularHamiltonian(
  system: { atoms: readonly Atom[]; basis: Basis; space: OrbitalSpace; relativity?: Relativity },
  threshold: number,
  owner: Scope,
  task: Task,
): Promise<Hamiltonian> {
  const { atoms, basis, space, relativity } = system;
  using integrals = new CoulombIntegrals(basis);
  return {
    ...space,
    constant: nuclearRepulsion(atoms),
    oneElectron: oneElectronMatrix(integrals, atoms, relativity),
    twoElectron: await decompose(integrals, basis.size, threshold, owner, task),
  };
}
