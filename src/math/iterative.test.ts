// Iterative solvers against the dense factorisations, and against a minimum known in closed form.
import { expect, test } from "vitest";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { davidson } from "./davidson.ts";
import { Diis } from "./diis.ts";
import { symmetricEigen } from "./eigen.ts";
import { conjugateGradient, gmres } from "./krylov.ts";
import { solveLinear } from "./lu.ts";
import { diagonalMatrix, diagonalOf, multiply, tabulate } from "./matrix.ts";
import { minimise } from "./trust-region.ts";
import { norm, range } from "./vector.ts";

const n = 200;
const column = (data) => ({ rows: data.length, columns: 1, data });
const symmetric = tabulate(n, n, (i, j) => (i === j ? 3 + 0.5 * (i >> 1) : 0.1 * Math.cos(i * j)));
const operator = (matrix) => async (vector, result) => result.set(multiply(matrix, column(vector)).data);
const inSinglePrecision = (matrix) => async (vector, result) => {
  result.set(multiply(matrix, column(vector)).data.map(Math.fround));
};
const unit = (index) => Float64Array.from(range(0, n), (at) => (at === index ? 1 : 0));

test.each([
  ["a large subspace", {}, undefined],
  ["the smallest subspace", { capacity: 1 }, undefined],
  ["single-precision products", {}, inSinglePrecision(symmetric)],
])("Davidson finds the lowest roots with %s", async (_, options, applyRoughly) => {
  const problem = { diagonal: diagonalOf(symmetric), apply: operator(symmetric), applyRoughly };
  const found = await davidson(problem, range(0, 4).map(unit), { roots: 4, tolerance: 1e-9, ...options });
  expect(found.converged).toBe(true);
  expectClose(found.values, symmetricEigen(symmetric).values.slice(0, 4), 1e-12);
  const image = multiply(symmetric, column(found.vectors[3])).data;
  expectClose(
    image,
    found.vectors[3].map((value) => value * found.values[3]),
    1e-9,
  );
});

test("Davidson converges on a diagonal matrix, and admits it when it runs out of iterations", async () => {
  const diagonal = Float64Array.from(range(0, n));
  const problem = { diagonal, apply: operator(diagonalMatrix(diagonal)) };
  expectClose((await davidson(problem, [randomVector(n, 1)], { roots: 1, tolerance: 1e-8 })).values, [0], 1e-12);
  const short = await davidson(problem, [randomVector(n, 1)], { roots: 1, tolerance: 1e-8, mostIterations: 2 });
  expect(short.converged).toBe(false);
});

const unsymmetric = tabulate(n, n, (i, j) => (i === j ? (i % 2 ? 5 + i : -5 - i) : 0.3 * Math.sin(i + j * j)));
test.each([
  ["conjugate gradients", conjugateGradient, symmetric],
  ["GMRES", gmres, unsymmetric],
])("%s reach double precision, from single-precision products too", async (_, solve, matrix) => {
  const right = randomVector(n, 3);
  const precondition = (residual) => residual.map((value, i) => value / matrix.data[i * (n + 1)]);
  for (const applyRoughly of [undefined, inSinglePrecision(matrix)]) {
    const found = await solve({ right, apply: operator(matrix), applyRoughly, precondition }, { tolerance: 1e-11 });
    expect(found.converged).toBe(true);
    expectClose(found.solution, solveLinear(matrix, column(right)).data, 1e-11);
  }
});

test("conjugate gradients do not claim to solve an indefinite system", async () => {
  const problem = { right: Float64Array.of(1, 2), apply: operator(diagonalMatrix([1, -1])) };
  expect((await conjugateGradient(problem, { tolerance: 1e-8 })).converged).toBe(false);
});

test("DIIS solves a linear fixed-point problem on which plain iteration diverges", () => {
  const rates = [2, -3, 0.5, 1.5];
  const diis = new Diis();
  let x = new Float64Array(4);
  for (let step = 0; step < 7; step++) {
    const next = x.map((value, i) => rates[i] * value + 1);
    x = diis.extrapolate(
      next,
      next.map((value, i) => value - x[i]),
    );
  }
  expectClose(
    x,
    rates.map((rate) => 1 / (1 - rate)),
    1e-8,
  );
});

test("the trust-region method follows Rosenbrock's valley from where the curvature is negative", async () => {
  let alive = 0;
  const pointAt = (x, y) => {
    alive++;
    const gradient = Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x));
    const hessian = { rows: 2, columns: 2, data: Float64Array.of(2 - 400 * y + 1200 * x * x, -400 * x, -400 * x, 200) };
    return {
      position: [x, y],
      value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
      gradientNorm: norm(gradient),
      model: () => ({ gradient, diagonal: diagonalOf(hessian), applyHessian: operator(hessian) }),
      move: async (step) => pointAt(x + step[0], y + step[1]),
      [Symbol.dispose]: () => alive--,
    };
  };
  const { point, converged } = await minimise(pointAt(-0.5, 2), { tolerance: 1e-9, mostIterations: 300, noise: 1e-15 });
  expect(converged).toBe(true);
  expectClose(point.position, [1, 1], 1e-8);
  expect(alive).toBe(1);
});
