import { expect, test } from "vitest";
import { seededRandom } from "../../math/random.ts";
import { pairCount } from "../../math/combinatorics.ts";
import {
  inBasis,
  combine,
  diagonalOf,
  stackRows,
  tabulate,
  transpose,
  identity,
  transposeTimes,
} from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { stateCounts } from "./counting.ts";
import { denseHamiltonian, hamiltonianDiagonal } from "./matrix-elements.ts";
import { stringHamiltonian } from "./same-spin.ts";
import { determinantSpace } from "./space.ts";
import { SpinFunctions } from "./spin-functions.ts";
import { SpinOperator } from "./spin.ts";
import { buildStrings } from "./strings.ts";

test.each([
  [3, 3],
  [3, 2],
  [4, 2],
  [4, 1],
  [2, 0],
])("%i α and %i β electrons: a complete orthonormal set of one spin", (up, down) => {
  const irreps = [0, 0, 0, 0, 0, 0];
  const space = determinantSpace(buildStrings(irreps, up), buildStrings(irreps, down), 0);
  const basis = new SpinFunctions(space);
  expect(basis.size).toBe(stateCounts(irreps, up, down)[0]);
  const vectors = range(0, basis.size).map((index) =>
    basis.toDeterminants(new Float64Array(basis.size).fill(1, index, index + 1)),
  );
  const columns = transpose(stackRows(vectors));
  expectClose(transposeTimes(columns, columns).data, identity(basis.size).data, 1e-13);
  expectClose(
    stackRows(vectors.map((vector) => basis.fromDeterminants(vector))).data,
    identity(basis.size).data,
    1e-13,
  );
  using operator = new SpinOperator(space);
  const spin = (up - down) / 2;
  for (const vector of vectors) expectClose(operator.expectation(vector), spin * (spin + 1), 1e-12);

  const random = seededRandom(3);
  const symmetric = (size) => {
    const matrix = tabulate(size, size, () => random());
    return combine([1, matrix], [1, transpose(matrix)]);
  };
  const integrals = { irreps, constant: 0, one: symmetric(6), two: symmetric(pairCount(6)) };
  const hamiltonian = stringHamiltonian(space.alpha, space.beta, integrals);
  const matrix = inBasis(denseHamiltonian(space, hamiltonian, range(0, space.size)), columns);
  expectClose(basis.hamiltonianDiagonal(integrals, hamiltonianDiagonal(space, hamiltonian)), diagonalOf(matrix), 1e-11);
});
