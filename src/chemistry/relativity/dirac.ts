/** The one-electron Dirac equation in a kinetically balanced basis, less the rest energy, and its exact decoupling. */
import {
  at,
  combine,
  diagonalOf,
  inBasis,
  type Matrix,
  place,
  scaleColumns,
  transpose,
  transposeTimes,
  zeros,
} from "../../math/matrix.ts";
import { quaternionEigen, quaternionFunction } from "../../math/quaternion-eigen.ts";
import {
  adjoint,
  betweenReal,
  multiplyQuaternions,
  pickQuaternions,
  type QuaternionMatrix,
  quaternionZeros,
} from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import { type Basis, shellSize } from "../basis/basis.ts";
import { CoulombIntegrals } from "../integrals/coulomb.ts";
import { derivativeProducts, SMALL_PRODUCTS } from "../integrals/derivative-products.ts";
import type { Charge } from "../integrals/distributions.ts";
import { kineticMatrix } from "../integrals/one-electron.ts";
import { balancedBasis } from "./kinetic-balance.ts";

export interface DiracProblem {
  /** The small functions are σ·p times these. */
  smallBasis: Basis;
  /** [function, combination]: an orthonormal basis, the large component first in both. */
  orthonormal: Matrix;
  /** Over that basis. */
  matrix: QuaternionMatrix;
  /** Turns an electron's two-component spinor, over the large combinations, into its four-component one. */
  decoupling: QuaternionMatrix;
}

/** ⟨σ·p μ|V|σ·p ν⟩ */
function smallAttraction(basis: Basis, nuclei: Charge[]): QuaternionMatrix {
  const products = derivativeProducts(SMALL_PRODUCTS, basis);
  using integrals = new CoulombIntegrals(basis, products);
  const matrix = quaternionZeros(basis.size);
  integrals.productAttractions(nuclei).forEach((value, product) => {
    const [mu, nu, unit = 0] = [products.first[product], products.second[product], products.kinds[product]];
    matrix.parts[4 * (mu * basis.size + nu) + unit] = value;
    matrix.parts[4 * (nu * basis.size + mu) + unit] = unit ? -value : value;
  });
  return matrix;
}

/** Each function times c/(E + c²) at its own momentum: the factor of σ·p in a free electron's small component. */
function scaledBasis({ shells, size }: Basis, kinetic: Matrix, c: number): { basis: Basis; scales: Float64Array } {
  const [energies, scales] = [diagonalOf(kinetic), new Float64Array(size)];
  const scaled = shells.map((shell) => {
    const width = shellSize(shell) / shell.contractions.length;
    const contractions = shell.contractions.map((coefficients, index) => {
      const first = shell.offset + index * width;
      const scale = 1 / (c + Math.sqrt(c * c + 2 * energies[first]));
      scales.fill(scale, first, first + width);
      return coefficients.map((value) => scale * value);
    });
    return { ...shell, contractions };
  });
  return { basis: { shells: scaled, size }, scales };
}

/** `independent` holds orthonormal combinations of the basis's functions. */
export function diracProblem(basis: Basis, independent: Matrix, nuclei: Charge[], c: number): DiracProblem {
  const kinetic = kineticMatrix(basis);
  const { large, small } = balancedBasis(independent, kinetic);
  const [n, m] = [large.rows, large.columns];
  using integrals = new CoulombIntegrals(basis);
  const potential = inBasis(integrals.attraction(nuclei), large);
  const coupling = combine([2 * c, transposeTimes(large, kinetic, small)]);
  const lower = betweenReal(transpose(small), smallAttraction(basis, nuclei));
  const matrix = quaternionZeros(2 * m);
  const index = (row: number, column: number): number => 4 * (2 * m * row + column);
  for (let i = 0; i < m; i++) {
    matrix.parts.set(lower.parts.subarray(4 * m * i, 4 * m * (i + 1)), index(m + i, m));
    matrix.parts[index(m + i, m + i)] -= 2 * c * c;
    for (let j = 0; j < m; j++) {
      matrix.parts[index(i, j)] = at(potential, i, j);
      matrix.parts[index(i, m + j)] = matrix.parts[index(m + j, i)] = at(coupling, i, j);
    }
  }
  const { basis: smallBasis, scales } = scaledBasis(basis, kinetic, c);
  const overScaled = transpose(
    scaleColumns(
      transpose(small),
      scales.map((scale) => 1 / scale),
    ),
  );
  const orthonormal = place(zeros(2 * n, 2 * m), range(0, n), range(0, m), large);
  place(orthonormal, range(n, 2 * n), range(m, 2 * m), overScaled);

  const positive = quaternionEigen(matrix, m).vectors;
  const upper = adjoint(pickQuaternions(positive, range(0, m)));
  const inverseRoot = quaternionFunction(multiplyQuaternions(upper, adjoint(upper)), (value) => value ** -0.5);
  return { smallBasis, orthonormal, matrix, decoupling: multiplyQuaternions(positive, inverseRoot, upper) };
}
