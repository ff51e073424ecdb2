import { diagonalMatrix } from "../../math/matrix.ts";
import { quaternionEigen } from "../../math/quaternion-eigen.ts";
import {
  combineQuaternions,
  inQuaternionBasis,
  joinQuaternionColumns,
  multiplyQuaternions,
  type QuaternionMatrix,
  quaternionColumns,
  realDiagonal,
  timesUnit,
} from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import type { PairSet } from "./dirac-fock.ts";

/** Mixes the pairs from `start` on by `rotation`. Their energies become the means of the old ones. */
export function rotatePairs(set: PairSet, start: number, rotation: QuaternionMatrix): PairSet {
  const end = start + rotation.rows;
  const [before, within, after] = [range(0, start), range(start, end), range(end, set.pairs.columns)].map((own) =>
    quaternionColumns(set.pairs, own),
  );
  const energies = realDiagonal(inQuaternionBasis(timesUnit(diagonalMatrix(set.energies.slice(start, end))), rotation));
  return {
    ...set,
    pairs: joinQuaternionColumns([before, multiplyQuaternions(within, rotation), after]),
    energies: set.energies.toSpliced(start, rotation.rows, ...energies),
  };
}

/** Diagonalises the density of the pairs from `start` on, which is 1 where they are full. The fullest come first. */
export function naturalPairs(set: PairSet, start: number, density: QuaternionMatrix): PairSet {
  // Pairs of equal occupation stay as they are.
  const ties = timesUnit(diagonalMatrix(range(0, density.rows).map((pair) => 1e-13 * pair)));
  const { values, vectors } = quaternionEigen(combineQuaternions([-2, density], [1, ties]));
  const occupations = set.occupations.toSpliced(start, density.rows, ...values.map((value) => Math.max(0, -value)));
  return { ...rotatePairs(set, start, vectors), occupations };
}
