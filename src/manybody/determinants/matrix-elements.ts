/** The Hamiltonian's diagonal, and its dense matrix among chosen determinants. Neither includes its constant. */
import { twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { type Matrix, zeros } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import type { StringHamiltonian, StringMatrix } from "./same-spin.ts";
import { type DeterminantSpace, stringsOf } from "./space.ts";
import { forEachLink, occupiedIn, type StringSet } from "./strings.ts";

export function hamiltonianDiagonal(space: DeterminantSpace, hamiltonian: StringHamiltonian): Float64Array {
  const { alpha, beta } = space;
  const { occupied, electrons } = beta;
  const diagonal = new Float64Array(space.size);
  const orbitals = range(0, alpha.orbitalIrreps.length);
  for (const { alphaIrrep, betaIrrep, start, rows, columns } of space.blocks) {
    const [forAlpha, forBeta] = [hamiltonian.alpha[alphaIrrep], hamiltonian.beta[betaIrrep]];
    for (let row = 0; row < rows; row++) {
      const own = occupiedIn(alpha, alpha.starts[alphaIrrep] + row);
      const field = orbitals.map((q) =>
        own.reduce((total, p) => total + twoElectronIntegral(hamiltonian.integrals, p, p, q, q), 0),
      );
      for (let column = 0, at = beta.starts[betaIrrep] * electrons; column < columns; column++) {
        let energy = forAlpha.values[forAlpha.starts[row]] + forBeta.values[forBeta.starts[column]];
        for (let k = 0; k < electrons; k++) energy += field[occupied[at++]];
        diagonal[start + row * columns + column] = energy;
      }
    }
  }
  return diagonal;
}

function forEachSameSpin(
  strings: StringSet,
  matrices: StringMatrix[],
  string: number,
  visit: (target: number, value: number) => void,
): void {
  const irrep = strings.starts.findLastIndex((start) => start <= string);
  const { starts, indices, values } = matrices[irrep];
  const first = strings.starts[irrep];
  for (let entry = starts[string - first]; entry < starts[string - first + 1]; entry++)
    visit(first + indices[entry], values[entry]);
}

/** H + spinPenalty (S² - Ms (Ms + 1)) among the given determinants. */
export function denseHamiltonian(
  space: DeterminantSpace,
  hamiltonian: StringHamiltonian,
  determinants: readonly number[],
  spinPenalty = 0,
): Matrix {
  const { alpha, beta, rowOrigins } = space;
  const irreps = alpha.orbitalIrreps;
  const matrix = zeros(determinants.length);
  const columnOf = new Map(determinants.map((determinant, column) => [determinant, column]));
  const strings = determinants.map((determinant) => stringsOf(space, determinant));
  const [alphaUsed, betaUsed] = [0, 1].map((spin) => new Set(strings.map((pair) => pair[spin])));
  strings.forEach(([alphaString, betaString], row) => {
    const add = (alphaTarget: number, betaTarget: number, value: number): void => {
      const column = columnOf.get(rowOrigins[alphaTarget] + betaTarget);
      if (column !== undefined) matrix.data[row * matrix.columns + column] += value;
    };
    add(alphaString, betaString, spinPenalty * beta.electrons);
    forEachSameSpin(alpha, hamiltonian.alpha, alphaString, (target, value) => add(target, betaString, value));
    forEachSameSpin(beta, hamiltonian.beta, betaString, (target, value) => add(alphaString, target, value));
    forEachLink(alpha, alphaString, undefined, (alphaTarget, p, q, alphaSign) => {
      if (!alphaUsed.has(alphaTarget)) return;
      forEachLink(beta, betaString, irreps[p] ^ irreps[q], (betaTarget, r, s, betaSign) => {
        if (!betaUsed.has(betaTarget)) return;
        const value = twoElectronIntegral(hamiltonian.integrals, p, q, r, s) - (r === q && s === p ? spinPenalty : 0);
        add(alphaTarget, betaTarget, alphaSign * betaSign * value);
      });
    });
  });
  return matrix;
}
