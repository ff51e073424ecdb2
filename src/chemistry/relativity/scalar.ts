/**
 * Spin-free relativistic one-electron Hamiltonians. Both are built over the primitives and then contracted; the electrons'
 * repulsion stays as it is. Below, W is ⟨∇μ|V|∇ν⟩.
 */
import { matrixFunction, symmetricEigen } from "../../math/eigen.ts";
import {
  at,
  combine,
  fromBasis,
  inBasis,
  type Matrix,
  multiply,
  pick,
  pickColumns,
  tabulate,
  transpose,
  transposeTimes,
} from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { Basis } from "../basis/basis.ts";
import { CoulombIntegrals } from "../integrals/coulomb.ts";
import { derivativeProducts, SPIN_FREE_PRODUCTS } from "../integrals/derivative-products.ts";
import type { Charge } from "../integrals/distributions.ts";
import { kineticMatrix, overlapMatrix } from "../integrals/one-electron.ts";
import { balancedBasis, independentCombinations, primitivesOf } from "./kinetic-balance.ts";

/** Over a balanced basis. */
interface DiracBlocks {
  momenta: Float64Array;
  /** V among the large functions, W among the small ones, and σ·p from the small to the large. */
  large: Matrix;
  small: Matrix;
  coupling: Matrix;
}

/**
 * Exact decoupling (Iliaš and Saue, J. Chem. Phys. 126, 064102, 2007). Its eigenvectors are the large components of the
 * positive-energy solutions, made orthonormal in Löwdin's way.
 */
function exactTwoComponent({ large, small, coupling }: DiracBlocks, c: number): Matrix {
  const n = large.rows;
  const dirac = tabulate(2 * n, 2 * n, (i, j) => {
    if (i < n) return j < n ? at(large, i, j) : c * at(coupling, i, j - n);
    return j < n ? c * at(coupling, j, i - n) : at(small, i - n, j - n) - (i === j ? 2 * c * c : 0);
  });
  const positive = pickColumns(symmetricEigen(dirac).vectors, range(n, 2 * n));
  const upper = pick(positive, range(0, n));
  const orthonormal = multiply(
    upper,
    matrixFunction(transposeTimes(upper, upper), (value) => value ** -0.5),
  );
  return fromBasis(inBasis(dirac, positive), orthonormal);
}

/** Hess, Phys. Rev. A 33, 3742 (1986). */
function douglasKroll({ momenta: p, large, small }: DiracBlocks, c: number): Matrix {
  const n = p.length;
  const energies = p.map((momentum) => c * Math.hypot(momentum, c));
  const norms = energies.map((energy) => Math.sqrt((energy + c * c) / (2 * energy)));
  // A free particle's small component over its large one.
  const ratios = energies.map((energy, i) => (c * p[i]) / (energy + c * c));
  const odd = tabulate(
    n,
    n,
    (i, j) => norms[i] * norms[j] * (ratios[i] * at(small, i, j) - at(large, i, j) * ratios[j]),
  );
  const generator = tabulate(n, n, (i, j) => at(odd, i, j) / (energies[i] + energies[j]));
  const second = multiply(generator, transpose(odd));
  return tabulate(n, n, (i, j) => {
    const first = norms[i] * norms[j] * (at(large, i, j) + ratios[i] * at(small, i, j) * ratios[j]);
    return (i === j ? c * p[i] * ratios[i] : 0) + first + (at(second, i, j) + at(second, j, i)) / 2;
  });
}

/** What relativity adds to the kinetic energy and the attraction to the nuclei. */
export function scalarCorrection(basis: Basis, nuclei: Charge[], kind: "x2c" | "dkh2", speedOfLight: number): Matrix {
  const primitives = primitivesOf(basis);
  const kinetic = kineticMatrix(primitives);
  const { large, small, momenta } = balancedBasis(independentCombinations(overlapMatrix(primitives)), kinetic);
  using plain = new CoulombIntegrals(primitives);
  using differentiated = new CoulombIntegrals(primitives, derivativeProducts(SPIN_FREE_PRODUCTS, primitives));
  const blocks = {
    momenta,
    large: inBasis(plain.attraction(nuclei), large),
    small: inBasis(differentiated.attraction(nuclei), small),
    coupling: combine([2, transposeTimes(large, kinetic, small)]),
  };
  const whole = (kind === "x2c" ? exactTwoComponent : douglasKroll)(blocks, speedOfLight);
  const correction = combine([1, whole], [-1, blocks.large], [-1, inBasis(kinetic, large)]);
  return inBasis(correction, transposeTimes(large, overlapMatrix(primitives, basis)));
}
