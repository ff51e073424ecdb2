/**
 * Hamiltonians over spinors of four components or two. A set of Kramers pairs is a matrix of quaternions over the
 * orthonormal basis, one pair a column.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { identity, inBasis, type Matrix, multiply, pick, transposeTimes } from "../../math/matrix.ts";
import {
  adjoint,
  betweenReal,
  inQuaternionBasis,
  multiplyQuaternions,
  type QuaternionMatrix,
  realTimes,
  timesUnit,
} from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import type { Basis } from "../basis/basis.ts";
import type { Hamiltonian, OrbitalSpace } from "../hamiltonian.ts";
import { overlapMatrix } from "../integrals/one-electron.ts";
import { type Atom, nuclearRepulsion } from "../molecule.ts";
import { diracProblem } from "./dirac.ts";
import { coulombVectors, gauntVectors, retardationVectors, spinFreeVectors } from "./interactions.ts";
import { independentCombinations, primitivesOf } from "./kinetic-balance.ts";
import { nucleiOf, type Relativity } from "./settings.ts";
import type { SpinorVectors } from "./spinor-vectors.ts";

export interface SpinorHamiltonian {
  constant: number;
  /** [function, combination]: the orthonormal basis. With four components, the large one comes first in both. */
  orthonormal: Matrix;
  oneElectron: QuaternionMatrix;
  /** Coulomb's comes first. */
  interactions: SpinorVectors[];
  /** The large component's part of `orthonormal`. It has a column for each pair of positive energy. */
  large: Matrix;
  /** From two components over `large` to all of them, as X2C joins them. */
  decoupling: QuaternionMatrix;
}

interface RelativisticSystem {
  atoms: readonly Atom[];
  basis: Basis;
  space: OrbitalSpace;
  relativity: Relativity;
}

/** The integrals belong to `owner`, a scope on the CPU. */
export async function fourComponentHamiltonian(
  { atoms, basis, space, relativity }: RelativisticSystem,
  threshold: number,
  owner: Scope,
  task: Task,
): Promise<SpinorHamiltonian> {
  const { interaction, speedOfLight } = relativity;
  const independent = space.orthonormal.coefficients;
  const dirac = diracProblem(basis, independent, nucleiOf(atoms, relativity), speedOfLight);
  const problem = { large: basis, small: dirac.smallBasis, threshold, owner, task };
  const interactions = [await coulombVectors(problem)];
  if (interaction !== "coulomb") interactions.push(await gauntVectors(problem));
  if (interaction === "breit") interactions.push(await retardationVectors(problem));
  return {
    constant: nuclearRepulsion(atoms),
    orthonormal: dirac.orthonormal,
    oneElectron: dirac.matrix,
    interactions,
    large: pick(dirac.orthonormal, range(0, basis.size), range(0, independent.columns)),
    decoupling: dirac.decoupling,
  };
}

/** An ordinary Hamiltonian, whose spinors are its spin orbitals. */
export function spinFreeHamiltonian({
  constant,
  oneElectron,
  twoElectron,
  orthonormal,
}: Hamiltonian): SpinorHamiltonian {
  const large = orthonormal.coefficients;
  return {
    constant,
    orthonormal: large,
    oneElectron: timesUnit(inBasis(oneElectron, large)),
    interactions: [spinFreeVectors(twoElectron)],
    large,
    decoupling: timesUnit(identity(large.columns)),
  };
}

/** One-electron X2C with its spin-orbit coupling, built over the primitives. The repulsion is that of `spinFree`. */
export function twoComponentHamiltonian(
  { atoms, basis, relativity }: RelativisticSystem,
  spinFree: SpinorHamiltonian,
): SpinorHamiltonian {
  const primitives = primitivesOf(basis);
  const independent = independentCombinations(overlapMatrix(primitives));
  const dirac = diracProblem(primitives, independent, nucleiOf(atoms, relativity), relativity.speedOfLight);
  const large = pick(dirac.orthonormal, range(0, primitives.size), range(0, independent.columns));
  const contraction = multiply(transposeTimes(spinFree.large, overlapMatrix(basis, primitives)), large);
  return { ...spinFree, oneElectron: betweenReal(contraction, inQuaternionBasis(dirac.matrix, dirac.decoupling)) };
}

/** The pairs in the two-component picture, over `large`. */
export function inTwoComponents({ decoupling }: SpinorHamiltonian, pairs: QuaternionMatrix): QuaternionMatrix {
  return multiplyQuaternions(adjoint(decoupling), pairs);
}

/** The pairs that real orbitals stand for. They are given over basis functions. */
export function fromOrbitals(
  { large, decoupling }: SpinorHamiltonian,
  overlap: Matrix,
  orbitals: Matrix,
): QuaternionMatrix {
  return adjoint(realTimes(transposeTimes(orbitals, overlap, large), adjoint(decoupling)));
}
