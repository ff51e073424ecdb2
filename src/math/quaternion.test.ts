import { expect, test } from "vitest";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { multiplyComplexMatrices } from "./complex.ts";
import { symmetricEigen } from "./eigen.ts";
import { at, diagonalMatrix, identity, tabulate } from "./matrix.ts";
import { quaternionEigen } from "./quaternion-eigen.ts";
import {
  fromComplex,
  inQuaternionBasis,
  multiplyQuaternions,
  projectorOnto,
  timesUnit,
  toComplex,
  withAdjoint,
} from "./quaternion.ts";

const random = (rows, columns, seed) => ({ rows, columns, parts: randomVector(4 * rows * columns, seed) });

test("quaternions multiply as their 2 x 2 blocks do", () => {
  const [left, right] = [random(3, 4, 1), random(4, 2, 2)];
  const product = fromComplex(multiplyComplexMatrices(toComplex(left), toComplex(right)));
  expectClose(multiplyQuaternions(left, right).parts, product.parts, 1e-14);
});

test.each([
  ["one element", withAdjoint(random(1, 1, 3))],
  ["a random matrix", withAdjoint(random(9, 9, 4))],
  ["a degenerate one", projectorOnto(random(8, 2, 5))],
  ["a diagonal one", timesUnit(diagonalMatrix([2, 1, 1, 3]))],
])("the eigensolver gives each Kramers pair of %s once", (_, matrix) => {
  const { values, vectors } = quaternionEigen(matrix);
  const { re, im } = toComplex(matrix);
  const n = re.rows;
  const real = tabulate(2 * n, 2 * n, (i, j) =>
    i < n === j < n ? at(re, i % n, j % n) : (i < n ? -1 : 1) * at(im, i % n, j % n),
  );
  expectClose(
    [...values].flatMap((value) => [value, value, value, value]),
    symmetricEigen(real).values,
    1e-12,
  );
  expectClose(inQuaternionBasis(matrix, vectors).parts, timesUnit(diagonalMatrix(values)).parts, 1e-12);
  expectClose(projectorOnto(vectors).parts, timesUnit(identity(matrix.rows)).parts, 1e-13);
  expect(quaternionEigen(matrix, 1).values).toEqual(values.slice(1));
});
