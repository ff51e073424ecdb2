/**
 * A monomer's linear response in the extended random phase approximation (Hapka and others 2023, eqs. 3, 4 and 13).
 *
 * Dyall's Hamiltonian splits the zeroth-order problem into small blocks. They are solved at once, and their modes become
 * the basis: there A±⁽⁰⁾ are one diagonal ε, Λ(ω) is 1 / (ε² + ω²), and the paper's roots of occupations drop out.
 */
import type { CholeskyVectors } from "../../chemistry/integrals/cholesky-vectors.ts";
import { ResolventError } from "../../compute/errors.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import {
  columnOf,
  combine,
  diagonalMatrix,
  identity,
  type Matrix,
  rowOf,
  stackRows,
  tabulate,
  transpose,
  transposeTimes,
  zeros,
} from "../../math/matrix.ts";
import { addScaled, largestMagnitude, range } from "../../math/vector.ts";
import { type DoubleCommutator, doubleCommutator } from "./double-commutator.ts";
import { type Modes, stableModes, upwardModes } from "./modes.ts";
import { coefficientsOf, type Monomer } from "./monomer.ts";
import { stabilise } from "./stability.ts";

/** An excitation from the occupied orbital q to the active or virtual p. Pairs are laid out as [q, p - inactive]. */
interface Pair {
  p: number;
  q: number;
  place: number;
}

/** A zeroth-order mode, as amplitudes on a few pairs. */
interface BasisMode {
  energy: number;
  isActive: boolean;
  places: number[];
  /** Of E_pq - E_qp and of E_pq + E_qp. */
  real: Float64Array;
  imaginary: Float64Array;
  /** The transition density. */
  density: Float64Array;
}

type Amplitude = "real" | "imaginary" | "density";

export interface Response {
  monomer: Monomer;
  basis: BasisMode[];
  /** ε; negative for a downward transition. */
  energies: Float64Array;
  /** A₊⁽¹⁾ and A₋⁽¹⁾ */
  plus: Matrix;
  minus: Matrix;
  /** The Cholesky vectors, [pair, P]. */
  pairVectors: Matrix;
  /** The number of modes that were left out or uncoupled. */
  unstable: number;
}

/** Orbitals whose occupations differ by less than this fraction have no transition between them. */
const SAME_OCCUPATION = 1e-4;
const EMPTY = 2e-7;
const ONE = identity(1);

function pairBlocks({ inactive, occupied, occupations: D }: Monomer): Pair[][] {
  const [closed, active, virtual] = [range(0, inactive), range(inactive, occupied), range(occupied, D.length)];
  const pair = (p: number, q: number): Pair => ({ p, q, place: q * (D.length - inactive) + p - inactive });
  return [
    active.flatMap((q) => range(q + 1, occupied).map((p) => pair(p, q))),
    ...closed.map((i) => active.map((t) => pair(t, i))),
    ...virtual.map((a) => active.map((t) => pair(a, t))),
    ...closed.flatMap((i) => virtual.map((a) => [pair(a, i)])),
  ]
    .map((block) => block.filter(({ p, q }) => D[q] > EMPTY && D[q] - D[p] > SAME_OCCUPATION * D[q]))
    .filter((block) => block.length > 0);
}

function zerothOrderModes(
  block: Pair[],
  M: DoubleCommutator,
  { inactive, occupied, occupations: D }: Monomer,
): BasisMode[] {
  const isActive = block[0].q >= inactive && block[0].p < occupied;
  const metric = block.map(({ p, q }) => (D[q] - D[p]) / 2);
  const element = (row: number, column: number, sign: number): number => {
    const [{ p, q }, { p: r, q: s }] = [block[row], block[column]];
    return isActive ? M.direct(p, q, r, s) + sign * M.reversed(p, q, r, s) : M.oneBody(p, q, r, s);
  };
  // Dividing by the metric's root on both sides keeps weakly occupied pairs on the scale of the others.
  const [plus, minus] = [1, -1].map((sign) =>
    tabulate(
      block.length,
      block.length,
      (row, column) => element(row, column, sign) / Math.sqrt(metric[row] * metric[column]),
    ),
  );
  const { frequencies, x, y } =
    block.length === 1 && !isActive ? { frequencies: plus.data, x: ONE, y: ONE } : stableModes(plus, minus);
  const weighted = (vectors: Matrix, mode: number, power: number): Float64Array =>
    columnOf(vectors, mode).map((value, row) => value * metric[row] ** power);
  return Array.from(frequencies, (energy, mode) => ({
    energy,
    isActive,
    places: block.map(({ place }) => place),
    real: weighted(y, mode, -0.5),
    imaginary: weighted(x, mode, -0.5),
    density: weighted(y, mode, 0.5),
  }));
}

/** From rows over pairs to rows over zeroth-order modes. */
export function toModes({ basis }: Pick<Response, "basis">, kind: Amplitude, matrix: Matrix): Matrix {
  const result = zeros(basis.length, matrix.columns);
  basis.forEach((mode, row) =>
    mode.places.forEach((place, k) => addScaled(rowOf(result, row), mode[kind][k], rowOf(matrix, place))),
  );
  return result;
}

/** The transpose of `toModes`. */
export function toPairs({ basis, pairVectors }: Response, kind: Amplitude, matrix: Matrix): Matrix {
  const result = zeros(pairVectors.rows, matrix.columns);
  basis.forEach((mode, row) =>
    mode.places.forEach((place, k) => addScaled(rowOf(result, place), mode[kind][k], rowOf(matrix, row))),
  );
  return result;
}

/** One-electron operators over basis functions as columns over the zeroth-order modes. */
export function operatorsInModes(response: Response, operators: Matrix[]): Matrix {
  const { monomer } = response;
  const [from, to] = [coefficientsOf(monomer, 0, monomer.occupied), coefficientsOf(monomer, monomer.inactive)];
  const rows = operators.map((operator) => transposeTimes(from, operator, to).data);
  return toModes(response, "density", transpose(stackRows(rows)));
}

/** M[pq, rs] + M[pq, sr], and their difference. */
function pairMatrices(pairs: Pair[], size: number, M: DoubleCommutator): Matrix[] {
  const [plus, minus] = [zeros(size), zeros(size)];
  const sorted = pairs.toSorted((left, right) => left.place - right.place);
  for (const { p, q, place: row } of sorted) {
    for (const { p: r, q: s, place: column } of sorted) {
      const [direct, reversed] = [M.direct(p, q, r, s), M.reversed(p, q, r, s)];
      plus.data[row * size + column] = direct + reversed;
      minus.data[row * size + column] = direct - reversed;
    }
  }
  return [plus, minus];
}

export async function buildResponse(monomer: Monomer, vectors: CholeskyVectors, task: Task): Promise<Response> {
  const { inactive, occupied, occupations } = monomer;
  const size = occupied * (occupations.length - inactive);
  const blocks = pairBlocks(monomer);
  const overPairs = (): { pairVectors: Matrix; basis: BasisMode[]; matrices: Matrix[] } => {
    using scope = new Scope();
    const half = vectors.transform(scope, coefficientsOf(monomer, 0, occupied), coefficientsOf(monomer));
    const M = doubleCommutator(scope, monomer, vectors, half);
    const { data } = scope.copy(half.slice(2, inactive, occupations.length).transpose([1, 2, 0]));
    return {
      pairVectors: { rows: size, columns: vectors.count, data: data.slice() },
      basis: blocks.flatMap((block) => zerothOrderModes(block, M, monomer)),
      matrices: pairMatrices(blocks.flat(), size, M),
    };
  };
  const { pairVectors, basis, matrices } = overPairs();
  await task.checkpoint();
  const energies = Float64Array.from(basis, ({ energy }) => energy);
  const [plus, minus] = (["imaginary", "real"] as const).map((kind) => {
    const matrix = toModes({ basis }, kind, transpose(toModes({ basis }, kind, matrices.shift() as Matrix)));
    energies.forEach((energy, mode) => (matrix.data[mode * (basis.length + 1)] -= energy));
    return matrix;
  });
  const unstable = blocks.flat().length - basis.length + (await stabilise(energies, [minus, plus], task));
  return { monomer, basis, energies, plus, minus, pairVectors, unstable };
}

/** A₊ or A₋, from its first-order part. */
export function withZerothOrder(energies: Float64Array, coupling: Matrix): Matrix {
  return combine([1, diagonalMatrix(energies)], [1, coupling]);
}

/** The zeroth-order modes in their own basis. */
export function uncoupledModes({ energies }: Response): Modes {
  const unit = identity(energies.length);
  return { frequencies: energies, x: unit, y: unit };
}

const solved = new WeakMap<Response, Modes>();

/** The eigenvectors of eq. 3, at a cost of the sixth power. They are found once for each response. */
export function coupledModes(response: Response): Modes {
  const known = solved.get(response);
  if (known) return known;
  const { energies } = response;
  // Downward modes couple to nothing, so they pass through as upward ones and then take back their sign.
  const [plus, minus] = [response.plus, response.minus].map((coupling) =>
    withZerothOrder(energies.map(Math.abs), coupling),
  );
  const modes = upwardModes(plus, minus);
  if (!modes)
    throw new ResolventError("A monomer's response is unstable. Try another active space, or its ground state.");
  for (const row of range(0, energies.length).filter((mode) => energies[mode] < 0)) {
    const weights = rowOf(modes.y, row).map(Math.abs);
    modes.frequencies[weights.indexOf(largestMagnitude(weights))] = energies[row];
  }
  solved.set(response, modes);
  return modes;
}
