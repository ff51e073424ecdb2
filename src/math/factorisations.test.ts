// Each factorisation is multiplied back, and checked against a spectrum known in closed form.
import { describe, expect, test } from "vitest";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { cholesky, pivotedCholesky } from "./cholesky.ts";
import { symmetricEigen } from "./eigen.ts";
import { exponential } from "./exponential.ts";
import { lu, solveLinear } from "./lu.ts";
import { at, combine, identity, multiply, scaleColumns, tabulate, transpose, transposeTimes, zeros } from "./matrix.ts";
import { qr } from "./qr.ts";
import { svd } from "./svd.ts";
import { range } from "./vector.ts";

const random = (rows, columns, seed = 1) => ({ rows, columns, data: randomVector(rows * columns, seed) });
const expectOrthonormal = (q) => expectClose(transposeTimes(q, q).data, identity(q.columns).data, 1e-13);
const secondDifference = (n) => tabulate(n, n, (i, j) => (i === j ? 2 : Math.abs(i - j) === 1 ? -1 : 0));

function checkEigen(matrix, scale = 1) {
  const { values, vectors } = symmetricEigen(matrix);
  expectOrthonormal(vectors);
  expectClose(multiply(matrix, vectors).data, scaleColumns(vectors, values).data, 1e-12 * scale);
  expect([...values]).toEqual([...values].sort((a, b) => a - b));
  return values;
}

function checkSvd(matrix, scale = 1) {
  const { left, values, right } = svd(matrix);
  [left, right].forEach(expectOrthonormal);
  expectClose(multiply(scaleColumns(left, values), transpose(right)).data, matrix.data, 1e-12 * scale);
  expect([...values]).toEqual([...values].map(Math.abs).sort((a, b) => b - a));
  return values;
}

describe.each([0, 1, 2, 7, 33, 150])("order %i", (n) => {
  const general = random(n, n);
  const gram = combine([1, transposeTimes(general, general)], [1, identity(n)]);

  test("Cholesky", () => {
    const lower = cholesky(gram);
    expectClose(multiply(lower, transpose(lower)).data, gram.data, 1e-12);
    expect(lower.data.every((value, flat) => flat % n <= flat / n || value === 0)).toBe(true);
  });

  test("LU", () => {
    const solution = random(n, 3, 2);
    expectClose(solveLinear(general, multiply(general, solution)).data, solution.data, 1e-10);
    expectClose(lu(secondDifference(n)).determinant, n + 1, 1e-9);
  });

  test.each([n, 2 * n + 3, n >> 1])("QR and SVD with %i rows", (rows) => {
    const matrix = random(rows, n);
    const { q, r } = qr(matrix);
    expectOrthonormal(q);
    expectClose(multiply(q, r).data, matrix.data, 1e-13);
    checkSvd(matrix);
  });

  test("eigenvalues", () => {
    checkEigen(combine([1, general], [1, transpose(general)]));
    const exact = range(1, n + 1).map((k) => 2 - 2 * Math.cos((k * Math.PI) / (n + 1)));
    expectClose(checkEigen(secondDifference(n)), exact, 1e-13);
    expectClose(checkSvd(secondDifference(n)), exact.reverse(), 1e-13);
  });
});

test("degenerate, deficient, graded and badly scaled matrices", () => {
  const thin = random(5, 90);
  const graded = tabulate(60, 60, (i, j) => Math.cos(i * j) * 10 ** -(i + j));
  for (const matrix of [zeros(9), identity(9), tabulate(40, 40, () => 1), transposeTimes(thin, thin), graded]) {
    for (const scale of [1, 1e-200, 1e200]) {
      checkEigen(combine([scale, matrix]), scale);
      checkSvd(combine([scale, matrix]), scale);
    }
  }
  checkSvd(tabulate(8, 8, (i, j) => (j === i + 1 ? 1 : 0)));
  checkSvd(tabulate(8, 8, (i, j) => (j === i + 1 || (j === i && i !== 3 && i !== 7) ? 1 + i : 0)));
  expect(() => symmetricEigen(tabulate(2, 2, () => NaN))).toThrow(/NaN/);
});

test("a swap of rows changes the determinant's sign", () => {
  expect(lu(tabulate(2, 2, (i, j) => (i === j ? 0 : 2))).determinant).toBe(-4);
});

test("pivoted Cholesky finds the rank, and plain Cholesky refuses an indefinite matrix", () => {
  const thin = random(11, 70);
  const gram = transposeTimes(thin, thin);
  const { vectors } = pivotedCholesky(gram, 1e-10);
  expect(vectors.rows).toBe(11);
  expectClose(transposeTimes(vectors, vectors).data, gram.data, 1e-12);
  expect(cholesky(combine([1, gram], [-1e-3, identity(70)]))).toBeUndefined();
});

test("the exponential of an antisymmetric matrix is a rotation", () => {
  const rotation = exponential(tabulate(2, 2, (i, j) => 2.5 * (i - j)));
  expectClose([at(rotation, 0, 0), at(rotation, 1, 0)], [Math.cos(2.5), Math.sin(2.5)], 1e-14);
  expect([...exponential(zeros(2)).data]).toEqual([1, 0, 0, 1]);
});
