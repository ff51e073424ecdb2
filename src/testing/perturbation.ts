/** Multireference perturbation theories from their definitions, with every function a vector over all determinants. */
import { activeIntegrals, twoElectronIntegral } from "../chemistry/active-hamiltonian.ts";
import type { Job } from "../jobs/schema.ts";
import { spinCounts } from "../manybody/determinants/counting.ts";
import { matrixFunction, symmetricEigen } from "../math/eigen.ts";
import {
  at,
  columnOf,
  combine,
  diagonalMatrix,
  identity,
  inBasis,
  joinColumns,
  type Matrix,
  multiply,
  pick,
  pickColumns,
  place,
  scaleColumns,
  stackRows,
  tabulate,
  transpose,
  transposeTimes,
  zeros,
} from "../math/matrix.ts";
import { dot, range, sum } from "../math/vector.ts";
import { averageDensity } from "../methods/mrpt/densities.ts";
import { canonicalOrbitals, findReference } from "../methods/mrpt/reference.ts";
import { withCalculation } from "./calculation.ts";
import { tuples } from "./fock-space.ts";
import { Determinants } from "./generators.ts";

/** Each class's operators, by the spaces of their orbitals. Singles are listed, though the doubles span them. */
// prettier-ignore
const OPERATORS: Record<string, string[]> = {
  ccvv: ["vcvc"], cvv: ["vcva"], ccv: ["vcac"], vv: ["vava"], cc: ["acac"],
  cv: ["vcaa", "acva", "vc"], c: ["acaa", "ac"], v: ["vaaa", "va"],
};
export const CLASS_ORDER = Object.keys(OPERATORS);

export interface BruteForce {
  hamiltonian: Matrix;
  fock: Matrix;
  /** The reference states, one a column, and their energies. */
  states: Matrix;
  energies: number[];
  /** The determinants of a class, in groups with the same closed and virtual occupations. */
  groups(name: string): number[][];
  /** An orthonormal basis of a class's operators acting on the given states. */
  span(name: string, states: Matrix): Matrix;
  /** Dyall's H0, equal to H on the reference space. */
  dyall(): Matrix;
}

export const unitVectors = (size: number, members: number[]): Matrix =>
  tabulate(size, members.length, (row, k) => Number(row === members[k]));

/** The stationary point of 2 ⟨Ψ1|H|Ψ0⟩ + ⟨Ψ1|H0 - E0|Ψ1⟩ in an orthonormal basis. */
export function firstOrder(
  { hamiltonian }: BruteForce,
  zeroth: Matrix,
  energy: number,
  state: Matrix,
  basis: Matrix,
): { energy: number; vector: Matrix } {
  const source = transposeTimes(basis, multiply(hamiltonian, state));
  const amplitudes = multiply(
    matrixFunction(inBasis(zeroth, basis), (level) => 1 / (energy - level)),
    source,
  );
  return { energy: dot(amplitudes.data, source.data), vector: multiply(basis, amplitudes) };
}

/** It takes from the product only the orbitals, canonical for the given weights, and the energies that pick the states. */
export async function bruteForce(job: Job, weights: number[]): Promise<BruteForce> {
  let made: BruteForce | undefined;
  await withCalculation(job, async (calculation) => {
    const { system, task } = calculation;
    const reference = await findReference(calculation, { referenceTolerance: 1e-10, maxIterations: 100 }, () => ({
      bytes: 0,
      flops: 0,
      advice: "",
    }));
    const source = await reference.states.perturbation!({}, task);
    const { frozen, c, a, v } = (await canonicalOrbitals(reference, averageDensity(source, weights), task)).blocks;
    using scope = task.scope();
    const orbitals = {
      coefficients: joinColumns([c, a, v].map((block) => block.coefficients)),
      irreps: [c, a, v].flatMap((block) => block.irreps),
    };
    const { hamiltonian: integrals } = await activeIntegrals(
      scope,
      reference.hamiltonian,
      frozen.coefficients,
      orbitals,
    );
    const [n, closed] = [orbitals.irreps.length, c.irreps.length];
    const spaces: Record<string, number[]> = {
      c: range(0, closed),
      a: range(closed, closed + reference.active),
      v: range(closed + reference.active, n),
    };
    const space = new Determinants(n, ...spinCounts(system.electrons - 2 * reference.frozen, system.multiplicity));
    const hamiltonian = space.hamiltonian(integrals);
    const outerOf = (determinant: number): string =>
      [...spaces.c, ...spaces.v]
        .map((p) =>
          p < closed
            ? "c".repeat(2 - space.occupations[determinant][p])
            : "v".repeat(space.occupations[determinant][p]),
        )
        .join();
    const outers = range(0, space.size).map(outerOf);
    const groups = (name: string): number[][] =>
      [...new Set(outers)]
        .filter((outer) => outer.replaceAll(",", "") === name)
        .map((outer) => range(0, space.size).filter((k) => outers[k] === outer));
    const [model] = groups("");
    const { values, vectors } = symmetricEigen(pick(hamiltonian, model));
    const roots = reference.states.states.map(({ energy }) =>
      values.findIndex((value) => Math.abs(value - energy) < 1e-7),
    );
    const states = place(zeros(space.size, roots.length), model, range(0, roots.length), pickColumns(vectors, roots));
    const density = tabulate(n, n, (p, q) =>
      sum(weights.map((weight, k) => weight * dot(columnOf(states, k), space.excite([p, q], columnOf(states, k))))),
    );
    const f = tabulate(n, n, (p, q) =>
      tuples(n, 2).reduce(
        (total, [r, s]) =>
          total +
          at(density, r, s) *
            (twoElectronIntegral(integrals, p, q, r, s) - twoElectronIntegral(integrals, p, r, s, q) / 2),
        at(integrals.one, p, q),
      ),
    );
    const span = (name: string, own: Matrix): Matrix => {
      const lists = OPERATORS[name].flatMap((kinds) =>
        [...kinds].reduce<number[][]>(
          (all, kind) => all.flatMap((start) => spaces[kind].map((p) => [...start, p])),
          [[]],
        ),
      );
      const functions = transpose(
        stackRows(range(0, own.columns).flatMap((k) => lists.map((list) => space.excite(list, columnOf(own, k))))),
      );
      const metric = symmetricEigen(transposeTimes(functions, functions));
      const kept = range(0, metric.values.length).filter((k) => metric.values[k] > 1e-11);
      return multiply(
        functions,
        scaleColumns(
          pickColumns(metric.vectors, kept),
          kept.map((k) => metric.values[k] ** -0.5),
        ),
      );
    };
    const dyall = (): Matrix => {
      const isActive = (...all: number[]): boolean => all.every((p) => spaces.a.includes(p));
      const field = (p: number, q: number): number =>
        sum(
          spaces.c.map(
            (i) => 2 * twoElectronIntegral(integrals, p, q, i, i) - twoElectronIntegral(integrals, p, i, i, q),
          ),
        );
      const pairs = range(0, n).flatMap((p) => range(0, p + 1).map((q) => [p, q]));
      const one = tabulate(n, n, (p, q) =>
        isActive(p, q) ? at(integrals.one, p, q) + field(p, q) : p === q ? at(f, p, p) : 0,
      );
      const two = tabulate(pairs.length, pairs.length, (x, y) =>
        isActive(...pairs[x], ...pairs[y]) ? at(integrals.two, x, y) : 0,
      );
      const plain = space.hamiltonian({ ...integrals, one, two });
      const shift = at(hamiltonian, model[0], model[0]) - at(plain, model[0], model[0]);
      return combine([1, plain], [shift, identity(space.size)]);
    };
    made = {
      hamiltonian,
      fock: space.oneBody((p, q) => at(f, p, q)),
      states,
      energies: roots.map((root) => values[root]),
      groups,
      span,
      dyall,
    };
  });
  return made as BruteForce;
}

export interface Caspt2Rules {
  realShift?: number;
  imaginaryShift?: number;
  multistate?: string;
  contraction?: string;
  diagonal?: boolean;
}

/** The effective Hamiltonian before it is symmetrised, and each state's ⟨Ψ1|Ψ1⟩. */
export function bruteCaspt2(exact: BruteForce, rules: Caspt2Rules): { effective: Matrix; norms: number[] } {
  const { realShift = 0, imaginaryShift = 0, multistate, contraction, diagonal } = rules;
  const states =
    multistate === "xms"
      ? multiply(exact.states, symmetricEigen(inBasis(exact.fock, exact.states)).vectors)
      : exact.states;
  const [effective, norms] = [inBasis(exact.hamiltonian, states), [] as number[]];
  for (const own of range(0, states.columns)) {
    const state = pickColumns(states, [own]);
    const [level] = inBasis(exact.fock, state).data;
    const blocks = CLASS_ORDER.map((name) => exact.span(name, contraction === "ms-mr" ? states : state)).map((span) => {
      const { values, vectors } = symmetricEigen(inBasis(exact.fock, span));
      return { basis: multiply(span, vectors), gaps: [...values].map((value) => value - level) };
    });
    const [basis, gaps] = [joinColumns(blocks.map((block) => block.basis)), blocks.flatMap((block) => block.gaps)];
    const zeroth = diagonal
      ? diagonalMatrix(gaps)
      : combine([1, inBasis(exact.fock, basis)], [-level, identity(gaps.length)]);
    const shifted = combine(
      [1, zeroth],
      [1, diagonalMatrix(gaps.map((gap) => realShift + imaginaryShift ** 2 / (gap + realShift)))],
    );
    const sources = transposeTimes(basis, multiply(exact.hamiltonian, states));
    const amplitudes = multiply(
      matrixFunction(shifted, (value) => -1 / value),
      pickColumns(sources, [own]),
    );
    const row = transposeTimes(amplitudes, sources).data;
    effective.data[own * (states.columns + 1)] += 2 * row[own] + inBasis(zeroth, amplitudes).data[0];
    row.forEach(
      (value, other) => (effective.data[own * states.columns + other] += multistate && other !== own ? value : 0),
    );
    norms.push(dot(amplitudes.data, amplitudes.data));
  }
  return { effective, norms };
}
