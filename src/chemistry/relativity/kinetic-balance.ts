/** Orthonormal bases for the two components of a spinor, whose small functions are σ·p times the large ones. */
import { matrixFunction, symmetricEigen } from "../../math/eigen.ts";
import { diagonalOf, inBasis, type Matrix, multiply, pickColumns, scaleColumns } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { type Basis, primitiveNorm, type Shell, shellSize } from "../basis/basis.ts";

/** Primitives overlap more than contracted functions do, and dropping a combination of them loses its correction. */
const LEAST_PRIMITIVE_EIGENVALUE = 1e-9;

/** Each distinct primitive as a function of its own. */
export function primitivesOf({ shells }: Basis): Basis {
  const primitives = new Map<string, Shell>();
  let size = 0;
  for (const shell of shells) {
    for (const exponent of shell.exponents) {
      const key = [shell.atom, shell.l, shell.cartesian, exponent].join();
      if (primitives.has(key)) continue;
      const own = { ...shell, exponents: [exponent], contractions: [[primitiveNorm(shell.l, exponent)]], offset: size };
      primitives.set(key, own);
      size += shellSize(own);
    }
  }
  return { shells: [...primitives.values()], size };
}

/** Orthonormal combinations of primitives, less any linear dependence. */
export function independentCombinations(overlap: Matrix): Matrix {
  const { values, vectors } = symmetricEigen(overlap);
  const kept = range(0, values.length).filter((index) => values[index] > LEAST_PRIMITIVE_EIGENVALUE);
  return scaleColumns(
    pickColumns(vectors, kept),
    kept.map((index) => values[index] ** -0.5),
  );
}

export interface BalancedBasis {
  /** The orthonormal eigenfunctions of the kinetic energy. */
  large: Matrix;
  momenta: Float64Array;
  /** σ·p times these is orthonormal. They are the large ones over their momenta, but for rounding. */
  small: Matrix;
}

export function balancedBasis(orthonormal: Matrix, kinetic: Matrix): BalancedBasis {
  const large = multiply(orthonormal, symmetricEigen(inBasis(kinetic, orthonormal)).vectors);
  const momenta = diagonalOf(inBasis(kinetic, large)).map((energy) => Math.sqrt(2 * energy));
  const nearly = scaleColumns(
    large,
    momenta.map((momentum) => 1 / momentum),
  );
  // Kinetic energies can span twelve decades, so the eigensolver leaves the lowest functions not quite orthogonal.
  const mending = matrixFunction(inBasis(kinetic, nearly), (value) => (2 * value) ** -0.5);
  return { large, momenta, small: multiply(nearly, mending) };
}
