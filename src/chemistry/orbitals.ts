import { symmetricEigen } from "../math/eigen.ts";
import {
  columnOf,
  identity,
  inBasis,
  type Matrix,
  multiply,
  pick,
  pickColumns,
  place,
  scaleColumns,
  tabulate,
} from "../math/matrix.ts";
import { ascendingOrder, largestMagnitude, range } from "../math/vector.ts";

/** Orthonormal orbitals, one a column, each of one irrep. */
export interface Orbitals {
  coefficients: Matrix;
  irreps: number[];
}

/** Eigenvalues this close count as degenerate, and are then ordered by irrep so that rounding cannot reorder them. */
const DEGENERATE = 1e-6;
/** Combinations of normalised basis functions whose squared norm is below this are dropped as linearly dependent. */
const LEAST_OVERLAP_EIGENVALUE = 1e-7;

export function pickOrbitals({ coefficients, irreps }: Orbitals, indices: readonly number[]): Orbitals {
  return { coefficients: pickColumns(coefficients, indices), irreps: indices.map((index) => irreps[index]) };
}

/** An orthonormal basis of orbitals that each belong to one irrep, by canonical orthogonalisation. */
export function symmetryAdaptedBasis(overlap: Matrix, irrepOperator?: Matrix): Orbitals {
  const { values, vectors } = symmetricEigen(overlap);
  const kept = range(0, values.length).filter((index) => values[index] > LEAST_OVERLAP_EIGENVALUE);
  const coefficients = scaleColumns(
    pickColumns(vectors, kept),
    kept.map((index) => values[index] ** -0.5),
  );
  if (!irrepOperator) return { coefficients, irreps: kept.map(() => 0) };
  const labels = symmetricEigen(inBasis(irrepOperator, coefficients));
  const irreps = [...labels.values].map((value) => Math.abs(Math.round(value)));
  return { coefficients: multiply(coefficients, labels.vectors), irreps };
}

export interface Diagonalised {
  orbitals: Orbitals;
  values: Float64Array;
  /** The new orbitals in terms of the old. */
  rotation: Matrix;
}

/**
 * Diagonalises an operator, given in the orbitals' own basis, within each range [start, end) and each irrep. Each range
 * comes out ascending; orbitals outside them stay as they are.
 */
export function diagonaliseWithin(
  orbitals: Orbitals,
  operator: Matrix,
  ranges: readonly (readonly [number, number])[] = [[0, operator.rows]],
): Diagonalised {
  const count = operator.rows;
  const mixing = identity(count);
  const values = Float64Array.from({ length: count }, (_, index) => operator.data[index * (count + 1)]);
  const order = range(0, count);
  for (const [start, end] of ranges) {
    const byIrrep = range(start, end).sort((left, right) => orbitals.irreps[left] - orbitals.irreps[right]);
    for (const irrep of new Set(orbitals.irreps)) {
      const members = byIrrep.filter((index) => orbitals.irreps[index] === irrep);
      const block = symmetricEigen(pick(operator, members));
      place(mixing, members, members, block.vectors);
      members.forEach((index, k) => (values[index] = block.values[k]));
    }
    const ascending = ascendingOrder(
      byIrrep.map((index) => values[index]),
      DEGENERATE,
    );
    ascending.forEach((rank, k) => (order[start + k] = byIrrep[rank]));
  }
  const rotation = pickColumns(mixing, order);
  return {
    orbitals: {
      coefficients: multiply(orbitals.coefficients, rotation),
      irreps: order.map((index) => orbitals.irreps[index]),
    },
    values: Float64Array.from(order, (index) => values[index]),
    rotation,
  };
}

/** The eigenvectors of a density matrix, given in the orbitals' own basis, most occupied first within each range. */
export function naturalOrbitals(
  orbitals: Orbitals,
  density: Matrix,
  ranges?: readonly (readonly [number, number])[],
): Diagonalised {
  const negated = tabulate(density.rows, density.rows, (row, column) => -density.data[row * density.rows + column]);
  const result = diagonaliseWithin(orbitals, negated, ranges);
  return { ...result, values: result.values.map((value) => 0 - value) };
}

/** Makes the first large coefficient of each orbital positive, so that pictures and files do not change sign by chance. */
export function withFixedPhases(coefficients: Matrix): Matrix {
  const signs = range(0, coefficients.columns).map((orbital) => {
    const values = columnOf(coefficients, orbital);
    const largest = largestMagnitude(values);
    return Math.sign(values.find((value) => Math.abs(value) > 0.9 * largest) ?? 1);
  });
  return scaleColumns(coefficients, signs);
}
