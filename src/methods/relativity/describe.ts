/** What the user sees of spinors. Densities and spins are taken in the two-component picture, over the job's basis. */
import {
  type ConservedMomentum,
  conservedMomentum,
  pairSquares,
  quantumNumber,
} from "../../chemistry/relativity/angular-momentum.ts";
import { inTwoComponents, type SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { type Matrix, multiply, pickColumns, tabulate, transpose, transposeTimes } from "../../math/matrix.ts";
import { asReal, realTimes, scaleQuaternionColumns } from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import type { OrbitalSetOutput, System } from "../method.ts";
import type { PairSet } from "./dirac-fock.ts";
import type { SpinorLevel } from "./result.ts";
import { halves } from "./wording.ts";

/** In hartree. Cholesky vectors of the default accuracy split a level by about this much. */
const SAME_LEVEL = 2e-6;
const LEAST_PART = 1e-7;

export function momentumOf(
  { atoms, basis, space }: System,
  { large }: SpinorHamiltonian,
): ConservedMomentum | undefined {
  return conservedMomentum(atoms, basis, space.overlap, large);
}

/** Over basis functions, for the set's occupations. */
export function densityOfPairs(hamiltonian: SpinorHamiltonian, { pairs, occupations }: PairSet): Matrix {
  const filled = scaleQuaternionColumns(pairs, occupations.map(Math.sqrt));
  const parts = asReal(realTimes(hamiltonian.large, inTwoComponents(hamiltonian, filled)));
  return multiply(parts, transpose(parts));
}

/** A pair's density is the sum of the squares of four real functions. They are made orthogonal, the largest first. */
export function describePairs(
  hamiltonian: SpinorHamiltonian,
  set: PairSet,
  momentum?: ConservedMomentum,
): OrbitalSetOutput {
  const { pairs, ...shown } = set;
  const two = inTwoComponents(hamiltonian, pairs);
  const squares = momentum ? pairSquares(momentum.generators, two) : [];
  const spinors = range(0, pairs.columns).map((pair) => {
    const parts = pickColumns(asReal(two), range(4 * pair, 4 * pair + 4));
    const { values, vectors } = symmetricEigen(transposeTimes(parts, parts));
    const kept = [3, 2, 1, 0].filter((part) => values[part] > LEAST_PART);
    const normalised = tabulate(
      4,
      kept.length,
      (unit, k) => vectors.data[4 * unit + kept[k]] / Math.sqrt(values[kept[k]]),
    );
    const number = momentum && quantumNumber(momentum.symbol, squares[pair]);
    return {
      label: number ? `${momentum.symbol.toLowerCase()} = ${halves(number)}` : "",
      weights: kept.map((part) => values[part]),
      functions: multiply(hamiltonian.large, parts, normalised),
    };
  });
  const leading = ({ functions }: (typeof spinors)[number], row: number): number =>
    functions.data[row * functions.columns];
  const coefficients = tabulate(hamiltonian.large.rows, pairs.columns, (row, pair) => leading(spinors[pair], row));
  return { ...shown, coefficients, irreps: spinors.map(() => 0), spinors };
}

/** The number of states in a level of this J or Ω. */
export function degeneracyOf(symbol: ConservedMomentum["symbol"], momentum: number): number {
  return symbol === "J" ? 2 * momentum + 1 : momentum > 0 ? 2 : 1;
}

/** Joins neighbouring states of one energy and momentum. `squares` are the means of its square. */
export function levelsOf(
  energies: readonly number[],
  symbol?: ConservedMomentum["symbol"],
  squares: number[] = [],
): SpinorLevel[] {
  const levels: SpinorLevel[] = [];
  energies.forEach((energy, state) => {
    const [last, momentum] = [levels.at(-1), symbol && quantumNumber(symbol, squares[state])];
    const isSharp = symbol !== undefined && momentum !== undefined;
    const hasRoom = last && last.momentum === momentum && (!isSharp || last.states < degeneracyOf(symbol, momentum));
    if (hasRoom && energy - last.energy < (isSharp ? 10 : 1) * SAME_LEVEL)
      last.energy += (energy - last.energy) / ++last.states;
    else levels.push({ energy, firstState: state + 1, states: 1, ...(isSharp && { momentum }) });
  });
  return levels;
}
