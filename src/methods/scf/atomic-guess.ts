/** The superposition of spherical atoms' densities (Van Lenthe and others, J. Comput. Chem. 27, 926, 2006). */
import { type Basis, basisOfAtom, type Shell, shellSize } from "../../chemistry/basis/basis.ts";
import { electronsByAngularMomentum } from "../../chemistry/elements.ts";
import { closedShellFock, densityOf } from "../../chemistry/fock.ts";
import { molecularHamiltonian } from "../../chemistry/hamiltonian.ts";
import { overlapMatrix } from "../../chemistry/integrals/one-electron.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { diagonaliseWithin, symmetryAdaptedBasis } from "../../chemistry/orbitals.ts";
import type { Relativity } from "../../chemistry/relativity/settings.ts";
import { NO_SYMMETRY } from "../../chemistry/symmetry/point-group.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { Diis } from "../../math/diis.ts";
import {
  combine,
  inBasis,
  joinColumns,
  type Matrix,
  multiply,
  pickColumns,
  place,
  scaleColumns,
  transpose,
  zeros,
} from "../../math/matrix.ts";
import { norm, range } from "../../math/vector.ts";
import type { System } from "../method.ts";

/** The spherical shells that the atom occupies. */
function occupiedShells(basis: Basis, electrons: number[]): Basis {
  let size = 0;
  const shells = basis.shells
    .filter(({ l }) => electrons[l] > 0)
    .map((shell): Shell => {
      const spherical = { ...shell, cartesian: false, offset: size };
      size += shellSize(spherical);
      return spherical;
    });
  return { shells, size };
}

/** Orbitals over the atom's own functions, each scaled by the root of half its occupation. */
async function sphericalAtom(
  atom: Atom,
  ownBasis: Basis,
  relativity: Relativity | undefined,
  task: Task,
): Promise<Matrix> {
  const electrons = electronsByAngularMomentum(atom.element);
  const basis = occupiedShells(ownBasis, electrons);
  if (basis.size === 0) return zeros(ownBasis.size, 0);
  // Each (l, m) is treated as an irrep, numbered l² + l + m.
  const labels = basis.shells.flatMap(({ l, contractions }) => contractions.flatMap(() => range(l * l, (l + 1) ** 2)));
  const overlap = overlapMatrix(basis);
  const orthonormal = symmetryAdaptedBasis(overlap, scaleColumns(overlap, labels));
  using scope = new Scope();
  const space = { overlap, group: NO_SYMMETRY, orthonormal };
  const hamiltonian = await molecularHamiltonian({ atoms: [atom], basis, space, relativity }, 1e-4, scope, task);
  const diis = new Diis();
  let fock = inBasis(hamiltonian.oneElectron, orthonormal.coefficients);
  for (let iteration = 1; ; iteration++) {
    const { orbitals, rotation } = diagonaliseWithin(orthonormal, fock);
    const weights = orbitals.irreps.map((label, index) => {
      const l = Math.floor(Math.sqrt(label));
      const below = orbitals.irreps.slice(0, index).filter((other) => other === label).length;
      return Math.sqrt(Math.max(0, Math.min(1, electrons[l] / (4 * l + 2) - below)));
    });
    const filled = range(0, weights.length).filter((index) => weights[index] > 0);
    const weighted = (matrix: Matrix): Matrix => pickColumns(scaleColumns(matrix, weights), filled);
    const occupied = weighted(orbitals.coefficients);
    const built = inBasis(await closedShellFock(scope, hamiltonian, occupied), orthonormal.coefficients);
    const product = multiply(built, densityOf(weighted(rotation)));
    const error = combine([1, product], [-1, transpose(product)]).data;
    if (norm(error) < 1e-3 || iteration === 40) {
      const inverseOverlap = densityOf(symmetryAdaptedBasis(overlapMatrix(ownBasis)).coefficients);
      return multiply(inverseOverlap, overlapMatrix(ownBasis, basis), occupied);
    }
    fock = { ...built, data: diis.extrapolate(built.data, error) };
  }
}

/** Columns C whose closed-shell density 2 C Cᵀ is that of the neutral atoms. */
export async function atomicGuess({ atoms, basis, relativity }: System, task: Task): Promise<Matrix> {
  const solved = new Map<string, Matrix>();
  const parts = [zeros(basis.size, 0)];
  for (const [index, atom] of atoms.entries()) {
    if (atom.ghost) continue;
    const own = basisOfAtom(basis, index);
    const key = JSON.stringify([atom.element, own.basis.shells.map(({ l, contractions }) => [l, contractions])]);
    const orbitals =
      solved.get(key) ?? (await sphericalAtom(atom, own.basis, relativity, task.quiet({ cpuOnly: true })));
    solved.set(key, orbitals);
    const columns = range(0, orbitals.columns);
    parts.push(
      place(zeros(basis.size, orbitals.columns), range(own.start, own.start + orbitals.rows), columns, orbitals),
    );
  }
  return joinColumns(parts);
}
