/**
 * Kramers-restricted Hartree-Fock over spinors. An open shell is the average of all ways to fill it. The energy is a
 * minimum among electrons' spinors and a maximum against those of negative energy, so it is found by diagonalising and
 * never by going downhill.
 */
import { meanField } from "../../chemistry/relativity/mean-field.ts";
import type { SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { Diis } from "../../math/diis.ts";
import { identity } from "../../math/matrix.ts";
import { quaternionEigen, type QuaternionEigensystem } from "../../math/quaternion-eigen.ts";
import {
  adjoint,
  columnWeights,
  combineQuaternions,
  inQuaternionBasis,
  multiplyQuaternions,
  projectorOnto,
  type QuaternionMatrix,
  quaternionColumns,
  timesUnit,
  weighted,
  withAdjoint,
} from "../../math/quaternion.ts";
import { dot, norm, range } from "../../math/vector.ts";
import type { Calculation, OrbitalRole } from "../method.ts";
import { type OpenShell, type Shells, startingShells } from "./guess.ts";

/** Kramers pairs of positive energy. Each holds up to two electrons. */
export interface PairSet {
  title: string;
  pairs: QuaternionMatrix;
  energies: number[];
  occupations: number[];
  roles: OrbitalRole[];
}

export interface DiracFockSolution {
  energy: number;
  converged: boolean;
  /** Canonical pairs: the closed ones, the open ones, and the virtual ones. */
  set: PairSet;
  closed: number;
  openShell?: OpenShell;
}

/** The share of the open shell's spinors that is filled, and the share of its pairs of spinors. */
export function fillings({ electrons, pairs }: OpenShell): [number, number] {
  return [electrons / (2 * pairs), (electrons * (electrons - 1)) / (2 * pairs * (2 * pairs - 1))];
}

interface Evaluation {
  energy: number;
  /** One operator whose eigenvectors are all the shells, once the gradient vanishes. */
  fock: QuaternionMatrix;
  gradient: QuaternionMatrix;
}

async function evaluate(hamiltonian: SpinorHamiltonian, shells: Shells, task: Task): Promise<Evaluation> {
  const { constant, oneElectron } = hamiltonian;
  const trace = (left: QuaternionMatrix, right: QuaternionMatrix): number => dot(left.parts, right.parts);
  const commutator = (operator: QuaternionMatrix, density: QuaternionMatrix): QuaternionMatrix =>
    withAdjoint(multiplyQuaternions(operator, density), -1);
  const closed = projectorOnto(shells.closed);
  const inner = combineQuaternions([1, oneElectron], [1, await meanField(hamiltonian, shells.closed, task)]);
  const energy = constant + trace(oneElectron, closed) + trace(inner, closed);
  if (shells.open.columns === 0) return { energy, fock: inner, gradient: commutator(inner, closed) };

  const [f, coupled] = fillings({ electrons: shells.openElectrons, pairs: shells.open.columns });
  const [open, field] = [projectorOnto(shells.open), await meanField(hamiltonian, shells.open, task)];
  const [ofClosed, ofOpen] = [f, coupled / f].map((share) => combineQuaternions([1, inner], [share, field]));
  const change = combineQuaternions([1, ofOpen], [-1, ofClosed]);
  const empty = combineQuaternions([1, timesUnit(identity(open.rows))], [-1, closed], [-1, open]);
  const partners = combineQuaternions([0.5, open], [1, empty], [-f / (1 - f), closed]);
  // A lone open electron leaves its shell to enter a virtual spinor, which then should not feel it.
  const virtualShift = shells.openElectrons === 1 ? 1 : 0;
  return {
    energy: energy + 2 * f * trace(inner, open) + coupled * trace(field, open),
    fock: combineQuaternions(
      [1, ofClosed],
      [1, withAdjoint(multiplyQuaternions(open, change, partners))],
      [virtualShift, multiplyQuaternions(empty, change, empty)],
    ),
    gradient: combineQuaternions([1, commutator(ofClosed, closed)], [f, commutator(ofOpen, open)]),
  };
}

/** The solutions of positive energy. */
function electronLevels(fock: QuaternionMatrix, count: number): QuaternionEigensystem {
  const first = quaternionEigen(fock, fock.rows - count);
  if (count === fock.rows) return first;
  // Rounding of the order of 2c² has mixed them, and is absent among themselves.
  const { values, vectors } = quaternionEigen(inQuaternionBasis(fock, first.vectors));
  return { values, vectors: multiplyQuaternions(first.vectors, vectors) };
}

/**
 * The levels as closed, open and virtual ones. The open ones are those most like the last, since they feel less
 * repulsion than the others and may lie below closed ones.
 */
function shellOrder({ vectors }: QuaternionEigensystem, { closed, open }: Shells): number[] {
  const likeness = columnWeights(multiplyQuaternions(adjoint(open), vectors));
  const all = range(0, vectors.columns);
  const chosen = all.toSorted((left, right) => likeness[right] - likeness[left]).slice(0, open.columns);
  const others = all.filter((level) => !chosen.includes(level));
  return [...others.slice(0, closed.columns), ...chosen.sort((a, b) => a - b), ...others.slice(closed.columns)];
}

async function solve(hamiltonian: SpinorHamiltonian, calculation: Calculation, task: Task): Promise<DiracFockSolution> {
  const { tolerance, maxIterations } = calculation.settings.scf;
  const count = hamiltonian.large.columns;
  const c = calculation.system.relativity!.speedOfLight;
  let shells = await startingShells(hamiltonian, calculation, task);
  const [closed, open] = [shells.closed.columns, shells.open.columns];
  const diis = new Diis();
  for (let iteration = 1; ; iteration++) {
    const { energy, fock, gradient } = await evaluate(hamiltonian, shells, task);
    // Rotations into the small component are stiffer by 2c², so their gradient matters that much less.
    const error = weighted(gradient, (row, column) => (row < count ? 1 : 1 / c) * (column < count ? 1 : 1 / c)).parts;
    const residual = 2 * norm(error);
    await task.iteration({ iteration, energy, residual, tolerance });
    const isLast = residual < tolerance || iteration >= maxIterations;
    const levels = electronLevels(isLast ? fock : { ...fock, parts: diis.extrapolate(fock.parts, error) }, count);
    const order = shellOrder(levels, shells);
    const pairsAt = (start: number, end: number): QuaternionMatrix =>
      quaternionColumns(levels.vectors, order.slice(start, end));
    shells = { ...shells, closed: pairsAt(0, closed), open: pairsAt(closed, closed + open) };
    if (!isLast) continue;
    const occupations = order.map((_, k) => (k < closed ? 2 : k < closed + open ? shells.openElectrons / open : 0));
    const set: PairSet = {
      title: "Kramers pairs",
      pairs: pairsAt(0, count),
      energies: order.map((level) => levels.values[level]),
      occupations,
      roles: occupations.map((occupation) => (occupation > 0 ? "occupied" : "virtual")),
    };
    const openShell = open > 0 ? { electrons: shells.openElectrons, pairs: open } : undefined;
    return { energy, converged: residual < tolerance, set, closed, openShell };
  }
}

export function pickPairs(set: PairSet, chosen: readonly number[]): PairSet {
  const of = <Item>(items: Item[]): Item[] => chosen.map((pair) => items[pair]);
  const { title, pairs, energies, occupations, roles } = set;
  return {
    title,
    pairs: quaternionColumns(pairs, chosen),
    energies: of(energies),
    occupations: of(occupations),
    roles: of(roles),
  };
}

/** The job's solution, without the virtual pairs above its cutoff. */
export async function diracFock(calculation: Calculation): Promise<DiracFockSolution> {
  const hamiltonian = await calculation.spinorHamiltonian();
  const { settings, system } = calculation;
  const solution = await calculation.step("Spinor HF", settings.scf, (task) => solve(hamiltonian, calculation, task));
  const { set } = solution;
  const cutoff = system.relativity?.virtualCutoff ?? Infinity;
  const kept = range(0, set.roles.length).filter((pair) => set.occupations[pair] > 0 || set.energies[pair] <= cutoff);
  return { ...solution, set: pickPairs(set, kept) };
}
