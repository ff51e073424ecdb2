/** Only the range of g = D_A D_Bᵀ matters to dispersion, and its rank falls as the monomers part. */
import { pivotedCholesky } from "../../math/cholesky.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { diagonalOf, inBasis, type Matrix, multiply, pickColumns, scaleColumns, transpose } from "../../math/matrix.ts";
import { largestMagnitude, range } from "../../math/vector.ts";
import type { Response } from "./erpa.ts";

/** Σ Dᵀ D / √|ε|, over the Cholesky index. */
function metricOf(vectors: Matrix, { energies }: Response): Matrix {
  return multiply(
    scaleColumns(
      transpose(vectors),
      energies.map((ε) => Math.abs(ε) ** -0.5),
    ),
    vectors,
  );
}

/**
 * Fewer columns for each monomer with nearly the same product, from the singular vectors of g / (ε_A ε_B)^¼. Since
 * ε_A + ε_B ≥ 2 √(ε_A ε_B), a singular value σ stands for about 2 σ² of energy at most. All the work is in the Cholesky index.
 */
export function compress([a, b]: Matrix[], responses: Response[], tolerance: number): Matrix[] {
  const [metricA, metricB] = [metricOf(a, responses[0]), metricOf(b, responses[1])];
  const root = transpose(pivotedCholesky(metricB, 1e-13 * largestMagnitude(diagonalOf(metricB))).vectors);
  const { values, vectors } = symmetricEigen(inBasis(metricA, root));
  let first = 0;
  for (let lost = 0; first < values.length - 1 && (lost += 2 * Math.abs(values[first])) < tolerance / 2;) first++;
  const left = multiply(root, pickColumns(vectors, range(first, values.length)));
  const power = (exponent: number): Float64Array =>
    values.slice(first).map((square) => (square > 0 ? square ** (exponent / 2) : 0));
  return [
    multiply(a, scaleColumns(left, power(-0.5))),
    multiply(b, scaleColumns(multiply(metricA, left), power(-1.5))),
  ];
}
