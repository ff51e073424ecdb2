import { describe, expect, test } from "vitest";
import { cpu } from "../../compute/cpu/runtime.ts";
import { Task } from "../../compute/task.ts";
import { symmetricEigen } from "../eigen.ts";
import { at, tabulate } from "../matrix.ts";
import { randomVector } from "../random.ts";
import { range } from "../vector.ts";
import { interiorPoint } from "./interior-point.ts";
import { affine, affineSum, blockAt, Problem, valueAt } from "./problem.ts";
import { prepare } from "./program.ts";

const solve = (program, objective, options = {}) =>
  interiorPoint(program, objective, { tolerance: 1e-9, ...options }, new Task());

function randomSymmetric(order, seed) {
  const numbers = randomVector(order * order, seed);
  return tabulate(order, order, (i, j) => numbers[i * order + j] + numbers[j * order + i]);
}

/** A symmetric matrix of variables with a given trace, and the multiple of the identity that has it. */
function densityMatrix(order, trace) {
  const problem = new Problem();
  const lower = range(0, order).map((i) => range(0, i + 1).map(() => problem.variable()));
  const rho = (i, j) => lower[Math.max(i, j)][Math.min(i, j)];
  problem.positive(order, rho);
  problem.zero(affineSum([-trace, ...range(0, order).map((i) => rho(i, i))]));
  const centre = lower.flatMap((row, i) => row.map((_, j) => (i === j ? trace / order : 0)));
  const expectation = (h) =>
    affineSum(range(0, order).flatMap((i) => range(0, order).map((j) => [at(h, i, j), rho(i, j)])));
  return { problem, rho, centre, expectation };
}

describe("the interior-point method", () => {
  test.each([true, false])("finds the sum of the lowest eigenvalues (Ky Fan), with a centre: %s", async (hasCentre) => {
    const { problem, rho, centre, expectation } = densityMatrix(17, 3);
    problem.positive(17, (i, j) => affine(Number(i === j), [-1, rho(i, j)]));
    const program = prepare(problem, hasCentre ? centre : undefined);
    cpu();
    const before = cpu().heap.bytesInUse;
    for (const seed of [1, 2, 3]) {
      const h = randomSymmetric(17, seed);
      const { values } = symmetricEigen(h);
      const exact = values[0] + values[1] + values[2];
      const { status, primal, dual, x, iterations } = await solve(program, expectation(h));
      expect(status).toBe("optimal");
      expect(iterations).toBeLessThan(20);
      expect(dual).toBeLessThan(exact + 1e-11);
      expect(primal).toBeGreaterThan(exact - 1e-11);
      expect(primal - dual).toBeLessThan(1e-9);
      expect(valueAt(expectation(h), x)).toBeCloseTo(primal, 10);
    }
    expect(cpu().heap.bytesInUse).toBe(before);
  });

  test("gives the pentagon's Lovász number, √5", async () => {
    const { problem, rho, expectation } = densityMatrix(5, 1);
    for (const i of range(0, 5)) problem.zero(rho(i, (i + 1) % 5));
    const { primal } = await solve(prepare(problem), expectation(tabulate(5, 5, () => -1)));
    expect(primal).toBeCloseTo(-Math.sqrt(5), 8);
  });

  test("handles thousands of tiny blocks and inequalities", async () => {
    // The largest x + y within 3000 unit discs and half-planes, of which only the disc about the origin binds.
    const problem = new Problem();
    const [x, y] = [problem.variable(), problem.variable()];
    for (const k of range(0, 3000)) {
      const shift = k / 6000;
      problem.positive(2, (i, j) => (i !== j ? affine(y, -shift) : affine(1, [i ? 1 : -1, affine(x, -shift)])));
      problem.nonNegative(affine(1 + shift, [-1, x]));
    }
    const solution = await solve(prepare(problem), affine([-1, x], [-1, y]), { tolerance: 1e-8 });
    expect(solution.status).toBe("optimal");
    expect(solution.primal).toBeCloseTo(-Math.SQRT2, 7);
  });

  test("removes null spaces and dependent equalities", async () => {
    // With no weight on the vector of ones, the minimum is the lowest eigenvalue in the space beside it.
    const order = 6;
    const { problem, expectation } = densityMatrix(order, 1);
    const ones = expectation(tabulate(order, order, () => 1));
    problem.zero(ones);
    problem.zero(affine([2, ones], [3, problem.equalities[0]]));
    const centre = range(0, order).flatMap((i) =>
      range(0, i + 1).map((j) => (Number(i === j) - 1 / order) / (order - 1)),
    );
    const program = prepare(problem, centre);
    expect([program.orders, program.free]).toEqual([[5], 14]);
    const path = tabulate(order, order, (i, j) =>
      i === j ? (i % (order - 1) ? 2 : 1) : -Number(Math.abs(i - j) === 1),
    );
    const { status, primal, x } = await solve(program, expectation(path));
    expect(status).toBe("optimal");
    expect(primal).toBeCloseTo(2 - 2 * Math.cos(Math.PI / order), 8);
    expect(symmetricEigen(blockAt(problem.blocks[0], x)).values[0]).toBeCloseTo(0, 12);
    expect(() =>
      prepare(
        problem,
        centre.map((value) => 2 * value),
      ),
    ).toThrow("must be feasible");
  });

  test("says when there is no answer, or when it stopped short of one", async () => {
    const h = randomSymmetric(4, 5);
    const negative = densityMatrix(4, -1);
    expect((await solve(prepare(negative.problem), negative.expectation(h))).status).toBe("infeasible");

    const { problem, rho, expectation } = densityMatrix(4, 1);
    expect((await solve(prepare(problem), expectation(h), { mostIterations: 2 })).status).toBe("unfinished");
    const stalled = await solve(prepare(problem), expectation(h), { tolerance: 1e-30 });
    expect(stalled.status).toBe("stalled");
    expect(stalled.primal).toBeCloseTo(symmetricEigen(h).values[0], 9);
    problem.zero(affineSum(range(0, 4).map((i) => rho(i, i))));
    expect((await solve(prepare(problem), expectation(h))).status).toBe("infeasible");
    problem.equalities.length = 0;
    expect((await solve(prepare(problem), expectation(h))).status).toBe("unbounded");
  });
});
