import { describe, expect, test } from "vitest";
import { cpu } from "../../compute/cpu/runtime.ts";
import { Scope } from "../../compute/scope.ts";
import { Task } from "../../compute/task.ts";
import { derivatives, expectClose } from "../../testing/numbers.ts";
import { symmetricEigen } from "../eigen.ts";
import { at, tabulate } from "../matrix.ts";
import { randomVector } from "../random.ts";
import { addScaled, dot, range, sum } from "../vector.ts";
import { barrier } from "./barrier.ts";
import { boundaryPoint } from "./boundary-point.ts";
import { interiorPoint } from "./interior-point.ts";
import { Operator } from "./operator.ts";
import { affine, affineSum, blockAt, Problem, valueAt } from "./problem.ts";
import { prepare } from "./program.ts";
import { SchurMatrix } from "./schur.ts";
import { sdpaText } from "./sdpa.ts";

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

/** Between zero and one with trace 3, and with one element held below a bound. */
function boundedDensity(order) {
  const parts = densityMatrix(order, 3);
  const { problem, rho } = parts;
  problem.positive(order, (i, j) => affine(Number(i === j), [-1, rho(i, j)]), { weight: 3 });
  problem.nonNegative(affine(0.5, [-1, rho(0, 0)]));
  return { ...parts, program: prepare(problem, parts.centre) };
}

describe.each([
  ["barrier", barrier],
  ["boundary-point", boundaryPoint],
])("the %s method", (_, solver) => {
  test("agrees with the interior point, and returns its memory", async () => {
    const { program, expectation } = boundedDensity(12);
    const objective = expectation(randomSymmetric(12, 8));
    const exact = await solve(program, objective);
    const before = cpu().heap.bytesInUse;
    const found = await solver(program, objective, { tolerance: 1e-6 }, new Task());
    expect([found.status, cpu().heap.bytesInUse]).toEqual(["optimal", before]);
    expectClose([found.primal, found.dual], [exact.primal, exact.primal], 3e-6);
    expectClose(found.x, exact.x, 1e-4);
    expect((await solver(program, objective, { tolerance: 1e-6, mostIterations: 3 }, new Task())).status).toBe(
      "unfinished",
    );
    expect((await solver(program, objective, { tolerance: 1e-30 }, new Task())).status).toBe("stalled");
  });

  test("notices an objective with no minimum", async () => {
    const { problem, centre, expectation } = densityMatrix(3, 1);
    problem.equalities.length = 0;
    const objective = expectation(tabulate(3, 3, (i, j) => -Number(i === j)));
    expect((await solver(prepare(problem, centre), objective, { tolerance: 1e-6 }, new Task())).status).toBe(
      "unbounded",
    );
  });
});

test("the barrier's two values bracket the minimum whenever its dual point is feasible", async () => {
  const { program, expectation } = boundedDensity(8);
  const objective = expectation(randomSymmetric(8, 4));
  const { primal: exact } = await solve(program, objective);
  const events = [];
  await barrier(program, objective, { tolerance: 1e-5 }, new Task({ onProgress: (event) => events.push(event) }));
  const centred = events.filter(({ residual, bounds }) => residual === bounds.primal - bounds.dual);
  expect(centred.length).toBeGreaterThan(10);
  expect(centred.filter(({ bounds }) => bounds.dual > exact || bounds.primal < exact)).toEqual([]);
});

test("the boundary-point method proves infeasibility, and gains from an earlier solution", async () => {
  const negative = densityMatrix(4, -1);
  const options = { tolerance: 1e-7 };
  const proof = await boundaryPoint(
    prepare(negative.problem),
    negative.expectation(randomSymmetric(4, 5)),
    options,
    new Task(),
  );
  expect(proof.status).toBe("infeasible");
  const { program, expectation } = boundedDensity(12);
  const objective = expectation(randomSymmetric(12, 8));
  const start = await boundaryPoint(program, objective, options, new Task());
  const again = await boundaryPoint(program, objective, { ...options, start }, new Task());
  expect(again.iterations).toBeLessThan(start.iterations / 2);
});

test.each([3, 12, 40])(
  "the adjoint and the Schur matrix are the derivatives of -ln det S, at order %d",
  async (order) => {
    // Every variable is in a few elements of a large block, so that both ways of assembly are taken.
    const problem = new Problem();
    const x = range(0, 30).map(() => problem.variable());
    const numbers = randomVector(order * order, order);
    problem.positive(order, (i, j) =>
      affine(Number(i === j), [numbers[i * order + j], x[(7 * i + j) % 30]], [0.3, x[(i * j) % 11]]),
    );
    x.forEach((own, k) => problem.positive(2, (i, j) => (i === j ? affine(2, own) : x[(k + 1) % 30])));
    problem.zero(affine(x[0], [2, x[5]], [-1, x[29]]));
    const program = prepare(problem, new Float64Array(30));
    using operator = new Operator(program);
    using scope = new Scope();
    const { blocks } = operator;
    const [z, step] = [1, 2].map((seed) => randomVector(program.free, seed).map((value) => value / 50));
    const [slope, curvature] = await derivatives(async (t) => {
      const point = operator.point(addScaled(z.slice(), t, step));
      return -sum(problem.blocks.map((block) => sum(symmetricEigen(blockAt(block, point)).values.map(Math.log))));
    }, 0.01);
    const vectors = operator.evaluate(blocks.zeros(), z);
    const roots = blocks.diagonalise(vectors).map((value) => value ** -0.5);
    const inverse = blocks.gram(blocks.zeros(), blocks.scale(vectors, roots));
    expectClose(-dot(operator.adjoint(inverse), step), slope, 1e-8);
    const image = operator.adjoint(blocks.transform(blocks.zeros(), inverse, operator.apply(blocks.zeros(), step)));
    expectClose(dot(image, step), curvature, 1e-7);
    const schur = new SchurMatrix(operator, scope);
    await schur.factorise(inverse, new Task());
    expectClose(schur.solve(image), step, 1e-12);
  },
);

test("SDPA text holds the same program", async () => {
  const { program, expectation } = boundedDensity(7);
  const objective = expectation(randomSymmetric(7, 3));
  const [comment, ...lines] = sdpaText(program, objective).trim().split("\n");
  const [[count], [blockCount], sizes, c, ...entries] = lines.map((line) => line.split(" ").map(Number));
  expect([count, blockCount, sizes]).toEqual([27, 3, [7, 7, -1]]);
  const read = new Problem();
  const z = range(0, count).map(() => read.variable());
  sizes.forEach((size, block) =>
    read.positive(Math.abs(size), (row, column) => {
      const own = entries.filter(([, b, i, j]) => b === block + 1 && i === column + 1 && j === row + 1);
      return affineSum(own.map(([variable, , , , value]) => (variable ? [value, z[variable - 1]] : -value)));
    }),
  );
  const stated = affineSum([Number(comment.split(" ")[2]), ...c.map((factor, k) => [factor, z[k]])]);
  expectClose((await solve(prepare(read), stated)).primal, (await solve(program, objective)).primal, 2e-9);
});
