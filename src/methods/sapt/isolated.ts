/**
 * A fragment alone, in its own basis. Ghost functions can lure a solver into another active space or a broken symmetry,
 * and they split degenerate levels. So each wave function is first found and checked here, and then carried to the dimer.
 */
import { angularTransformation } from "../../chemistry/basis/angular.ts";
import { type Basis, moveBasis, pickShells, shellSize } from "../../chemistry/basis/basis.ts";
import { cross, minus, unit, type Vector3 } from "../../chemistry/geometry.ts";
import { type Hamiltonian, molecularHamiltonian, orbitalSpace } from "../../chemistry/hamiltonian.ts";
import { detectSymmetry } from "../../chemistry/symmetry/detect.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Scope } from "../../compute/scope.ts";
import {
  combine,
  fromBasis,
  identity,
  type Matrix,
  multiply,
  place,
  stackRows,
  tabulate,
  transpose,
  zeros,
} from "../../math/matrix.ts";
import { dot, norm, range } from "../../math/vector.ts";
import type { Calculation, System } from "../method.ts";
import { calculationOn, type Dimer, fragmentCalculation } from "./dimer.ts";
import { FRAGMENT_NAMES } from "./result.ts";

/** A turn about the axis changes a Π state's density by about one electron, and a lopsided active space's by far less. */
const LEAST_CHANGE = 0.3;

export function degenerateState(side: number, state: number): ResolventError {
  return new ResolventError(
    `State ${state} of fragment ${FRAGMENT_NAMES[side]} is degenerate, as a P or Π state is. This perturbation theory ` +
      "needs a nondegenerate state: choose another state or multiplicity, or use supermolecular CASSCF.",
  );
}

/** Its integrals belong to `owner`. It has its own group if `inOwnGroup`, and else the dimer's, whose irreps the job names. */
export function isolatedCalculation(dimer: Dimer, side: number, owner: Scope, inOwnGroup: boolean): Calculation {
  const { system, settings } = fragmentCalculation(dimer, side);
  const real = range(0, system.atoms.length).filter((atom) => !system.atoms[atom].ghost);
  let basis = pickShells(dimer.basis, ({ atom }) => real.includes(atom));
  let symmetry = { ...dimer.symmetry, atoms: system.atoms };
  if (inOwnGroup) {
    symmetry = detectSymmetry(real.map((atom) => system.atoms[atom]));
    const shells = basis.shells.map((shell) => ({ ...shell, atom: real.indexOf(shell.atom) }));
    basis = moveBasis({ ...basis, shells }, symmetry.atoms);
  }
  const own = { ...system, atoms: symmetry.atoms, basis, space: orbitalSpace(basis, symmetry) };
  const label = `${FRAGMENT_NAMES[side]} alone`;
  const alone = calculationOn(dimer, [side], label, own, settings);
  let integrals: Promise<Hamiltonian> | undefined;
  const { threshold } = dimer.hamiltonian.twoElectron;
  return {
    ...alone,
    hamiltonian: () => (integrals ??= molecularHamiltonian(own, threshold, owner, alone.task.quiet())),
    // It is too small a problem for a GPU.
    step: (name, inputs, work) => alone.step(name, [inOwnGroup, inputs], (task) => work(task.quiet({ cpuOnly: true }))),
  };
}

/** Orbitals of the fragment alone, over the dimer's functions. */
export function inDimerBasis({ basis, fragments, symmetry }: Dimer, side: number, coefficients: Matrix): Matrix {
  const functions = basis.shells
    .filter(({ atom }) => fragments[side].atoms.includes(atom + 1) && !symmetry.atoms[atom].ghost)
    .flatMap((shell) => range(shell.offset, shell.offset + shellSize(shell)));
  return place(zeros(basis.size, coefficients.columns), functions, range(0, coefficients.columns), coefficients);
}

/** What a turn by one radian does to functions that lie on its axis. */
function turnAbout(axis: Vector3, basis: Basis): Matrix {
  const crossing = stackRows(range(0, 3).map((k) => cross(axis, [+(k === 0), +(k === 1), +(k === 2)])));
  const along = tabulate(3, 3, (i, j) => axis[i] * axis[j]);
  const map = combine([Math.cos(1), identity(3)], [Math.sin(1), crossing], [1 - Math.cos(1), along]);
  const turn = zeros(basis.size);
  for (const { l, cartesian, contractions, offset } of basis.shells) {
    const block = angularTransformation(l, cartesian, map);
    for (const start of contractions.map((_, index) => offset + index * block.rows))
      place(turn, range(start, start + block.rows), range(start, start + block.rows), block);
  }
  return turn;
}

/** True if an atom's or a linear molecule's density lacks the symmetry of its nuclei, so that turning it gives a partner. */
export function hasTurnedPartner({ atoms, basis, space }: System, density: Matrix): boolean {
  const [first, ...others] = atoms.filter(({ ghost }) => !ghost).map(({ position }) => position);
  const directions = others.map((position) => unit(minus(position, first)));
  if (directions.some((direction) => norm(cross(direction, directions[0])) > 1e-3)) return false;
  const axes = others.length > 0 ? [directions[0]] : [unit([1, 2, 3]), unit([3, -1, 2])];
  return axes.some((axis) => {
    const change = multiply(combine([1, fromBasis(density, turnAbout(axis, basis))], [-1, density]), space.overlap);
    return dot(change.data, transpose(change).data) > LEAST_CHANGE ** 2;
  });
}
