/** The spinors that Hartree-Fock starts from, and the choice of its open shell. */
import { meanField } from "../../chemistry/relativity/mean-field.ts";
import { fromOrbitals, type SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import {
  combineQuaternions,
  inQuaternionBasis,
  multiplyQuaternions,
  partOf,
  type QuaternionMatrix,
  quaternionColumns,
  timesUnit,
} from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import type { Calculation, System } from "../method.ts";
import { atomicGuess } from "../scf/atomic-guess.ts";

export interface OpenShell {
  electrons: number;
  pairs: number;
}

export interface Shells {
  closed: QuaternionMatrix;
  open: QuaternionMatrix;
  openElectrons: number;
}

/** Spin-free levels this close in the field of the atoms form one shell. */
const DEGENERATE = 2e-3;

/** The orbitals that the multiplicity leaves half filled, with all that are degenerate with them. */
function defaultOpenShell({ electrons, multiplicity, atoms }: System, levels: Float64Array): OpenShell {
  let [end, start] = spinCounts(electrons, multiplicity);
  const isJoined = (edge: number): boolean => levels[edge] - levels[edge - 1] < DEGENERATE;
  // A singlet molecule stays a closed shell, so that its curves are smooth where a bond's levels meet.
  if (multiplicity > 1 || atoms.filter(({ ghost }) => !ghost).length === 1) {
    while (isJoined(start)) start--;
    while (isJoined(end)) end++;
  }
  // One electron repels no other, so its lowest level needs no average.
  return { electrons: electrons - 2 * start, pairs: electrons === 1 ? 1 : end - start };
}

export async function startingShells(
  hamiltonian: SpinorHamiltonian,
  { system, settings }: Calculation,
  task: Task,
): Promise<Shells> {
  const { oneElectron, decoupling, interactions } = hamiltonian;
  const atomic = fromOrbitals(hamiltonian, system.space.overlap, await atomicGuess(system, task));
  const field = await meanField({ ...hamiltonian, interactions: interactions.slice(0, 1) }, atomic, task);
  const fock = combineQuaternions([1, oneElectron], [system.electrons > 1 ? 1 : 0, field]);
  const { values, vectors } = symmetricEigen(partOf(inQuaternionBasis(fock, decoupling), 0));
  const shell = settings.scf.openShell ?? defaultOpenShell(system, values);
  const isFull = shell.electrons === 2 * shell.pairs;
  const end = (system.electrons - shell.electrons) / 2 + shell.pairs;
  if (end > values.length)
    throw new ResolventError(`scf.openShell needs ${end} pairs in all, but the basis gives ${values.length}.`);
  const start = isFull ? end : end - shell.pairs;
  const pairs = multiplyQuaternions(decoupling, timesUnit(vectors));
  return {
    closed: quaternionColumns(pairs, range(0, start)),
    open: quaternionColumns(pairs, range(start, end)),
    openElectrons: isFull ? 0 : shell.electrons,
  };
}
