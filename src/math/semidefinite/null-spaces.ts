/**
 * Conservation laws give blocks null vectors at every feasible point, so that there is no interior to move in. If S v = 0,
 * then S is positive semidefinite exactly when it is so without a row and column where v is not zero. So each null vector
 * becomes equalities and a dropped row, and the block stays as sparse as it was.
 */
import { pivotedCholesky } from "../cholesky.ts";
import { pairIndex } from "../combinatorics.ts";
import { at, diagonalOf, type Matrix, pickColumns, rowOf } from "../matrix.ts";
import { solveTriangular } from "../triangular.ts";
import { largestMagnitude, range } from "../vector.ts";
import { type Affine, type AffineBlock, affineSum, blockAt } from "./problem.ts";

const NULL = 1e-11;

function isDiagonallyDominant(matrix: Matrix): boolean {
  return range(0, matrix.rows).every(
    (row) => 2 * at(matrix, row, row) > rowOf(matrix, row).reduce((total, value) => total + Math.abs(value), NULL),
  );
}

/** The block without the null space that it has at `centre`, and the equalities that keep that space null. */
export function removeNullSpace(
  block: AffineBlock,
  centre: ArrayLike<number>,
): { block: AffineBlock; equalities: Affine[] } {
  const matrix = blockAt(block, centre);
  if (isDiagonallyDominant(matrix)) return { block, equalities: [] };
  const { pivots, vectors } = pivotedCholesky(matrix, NULL * Math.max(1, largestMagnitude(diagonalOf(matrix))));
  if (pivots.length === block.order) return { block, equalities: [] };
  const element = (row: number, column: number): Affine => block.elements[pairIndex(row, column)];
  const dropped = range(0, block.order).filter((row) => !pivots.includes(row));
  const kept = [...pivots].sort((left, right) => left - right);
  // Each dropped column is a combination of the kept ones.
  const weights = solveTriangular(pickColumns(vectors, pivots), "upper", pickColumns(vectors, dropped));
  const equalities = dropped.flatMap((column, d) => {
    const parts = pivots.map((pivot, k) => [pivot, at(weights, k, d)]).filter(([, weight]) => Math.abs(weight) > NULL);
    return [...kept, ...dropped.slice(0, d + 1)].map((row) =>
      affineSum([element(row, column), ...parts.map(([pivot, weight]) => [-weight, element(row, pivot)] as const)]),
    );
  });
  const elements = kept.flatMap((row, k) => kept.slice(0, k + 1).map((column) => element(row, column)));
  return { block: { ...block, order: kept.length, elements }, equalities };
}
