// Eigenpairs are multiplied back, and spectra are compared with ones known in closed form.
import { expect, test } from "vitest";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { complexMatrix, multiplyComplexMatrices } from "./complex.ts";
import { generalEigen, generalEigenvalues, polynomialRoots } from "./general-eigen.ts";
import { diagonalMatrix, diagonalOf, tabulate, zeros } from "./matrix.ts";
import { range, sum } from "./vector.ts";

const random = (n, seed) => ({ rows: n, columns: n, data: randomVector(n * n, seed) });
const flat = (values) => values.flatMap(({ re, im }) => [re, im]);

test.each([
  ["empty", complexMatrix(zeros(0))],
  ["zero", complexMatrix(zeros(4))],
  ["real", complexMatrix(random(30, 1))],
  ["complex", complexMatrix(random(45, 2), random(45, 3))],
  ["Jordan", complexMatrix(tabulate(25, 25, (i, j) => (j === i ? 2 : j === i + 1 ? 1 : 0)))],
  ["badly scaled", complexMatrix(tabulate(6, 6, (i, j) => Math.sin(i + 3 * j * j) * 1.5 ** (i - j)))],
])("a %s matrix gives its eigenpairs", (_, matrix) => {
  const { values, vectors } = generalEigen(matrix);
  const spectrum = { re: diagonalMatrix(values.map(({ re }) => re)), im: diagonalMatrix(values.map(({ im }) => im)) };
  const [left, right] = [multiplyComplexMatrices(matrix, vectors), multiplyComplexMatrices(vectors, spectrum)];
  for (const plane of ["re", "im"]) {
    expectClose(left[plane].data, right[plane].data, 1e-12);
    expectClose(sum(values.map((value) => value[plane])), sum(diagonalOf(matrix[plane])), 1e-12);
  }
  expectClose(sum([...vectors.re.data, ...vectors.im.data].map((x) => x * x)), values.length, 1e-12);
  expectClose(flat(generalEigenvalues(matrix)), flat(values), 1e-12);
});

test("a cyclic shift, on which plain QR stalls, has the roots of unity", () => {
  const expected = [3, 4, 2, 5, 1, 0].flatMap((k) => [Math.cos((k * Math.PI) / 3), Math.sin((k * Math.PI) / 3)]);
  expectClose(flat(generalEigenvalues(tabulate(6, 6, (i, j) => (i === (j + 1) % 6 ? 1 : 0)))), expected, 1e-14);
});

test("polynomial roots of very different size keep their relative accuracy", () => {
  const roots = range(-3, 4).map((power) => 100 ** power);
  const coefficients = roots.reduce((c, root) => [0, ...c].map((value, k) => value - root * (c[k] ?? 0)), [1]);
  expectClose(
    polynomialRoots([...coefficients, 0]).map(({ re }, k) => re / roots[k]),
    roots.map(() => 1),
    1e-9,
  );
  expect(polynomialRoots([3])).toEqual([]);
});
