/**
 * A Cartesian Gaussian is a product X(x) Y(y) Z(z). So on a regular grid an orbital is a sum of terms c X Y Z whose
 * factors come from short tables, and the kernels need neither exponentials nor any knowledge of shells.
 */
import { at } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { angularMatrix, monomials } from "../basis/angular.ts";
import type { Basis, Shell } from "../basis/basis.ts";
import type { Grid } from "./grid.ts";

export interface SeparatedOrbitals {
  /** All the factors, each scaled to a peak of 1 so that a term can be screened by its coefficient. */
  tables: Float32Array;
  /** Three for each term: where its X, Y and Z start in `tables`. */
  terms: Int32Array;
  /** One row of terms for each orbital. */
  coefficients: Float32Array;
}

/** Smaller factors become zero, which keeps slow subnormal numbers out of the kernels. */
const SMALLEST_FACTOR = 1e-10;

function appendFactor(tables: number[], offsets: number[], power: number, exponent: number): [number, number] {
  const values = offsets.map((offset) => offset ** power * Math.exp(-exponent * offset * offset));
  const peak = Math.max(...values.map(Math.abs));
  const start = tables.length;
  for (const value of values) tables.push(Math.abs(value) > SMALLEST_FACTOR * peak ? value / peak : 0);
  return [start, peak];
}

/** The coefficient in `orbital` of one monomial times one bare primitive of the shell. */
function termCoefficient(shell: Shell, primitive: number, monomial: number, orbital: ArrayLike<number>): number {
  const angular = angularMatrix(shell.l, shell.cartesian);
  let total = 0;
  let index = shell.offset;
  for (const contraction of shell.contractions) {
    for (let component = 0; component < angular.rows; component++) {
      total += orbital[index++] * contraction[primitive] * at(angular, component, monomial);
    }
  }
  return total;
}

export function separateOrbitals(basis: Basis, orbitals: readonly ArrayLike<number>[], grid: Grid): SeparatedOrbitals {
  const tables: number[] = [];
  const terms: number[] = [];
  const rows = orbitals.map((): number[] => []);
  for (const shell of basis.shells) {
    const offsets = grid.counts.map((count, axis) =>
      range(0, count).map((point) => grid.origin[axis] + point * grid.spacing - shell.center[axis]),
    );
    shell.exponents.forEach((exponent, primitive) => {
      const factors = offsets.map((along) =>
        range(0, shell.l + 1).map((power) => appendFactor(tables, along, power, exponent)),
      );
      monomials(shell.l).forEach((powers, monomial) => {
        let scale = 1;
        powers.forEach((power, axis) => {
          const [start, peak] = factors[axis][power];
          terms.push(start);
          scale *= peak;
        });
        orbitals.forEach((orbital, row) =>
          rows[row].push(scale * termCoefficient(shell, primitive, monomial, orbital)),
        );
      });
    });
  }
  return {
    tables: new Float32Array(tables),
    terms: new Int32Array(terms),
    coefficients: new Float32Array(rows.flat()),
  };
}
