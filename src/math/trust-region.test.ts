import { expect, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { minimise } from "./trust-region.ts";
import { norm } from "./vector.ts";

/** Rosenbrock's function, a curved valley whose minimum is at (1, 1). `live` holds the points not yet disposed of. */
function rosenbrock(x, y, live, reach) {
  const gradient = Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x));
  const [xx, xy, yy] = [2 - 400 * y + 1200 * x * x, -400 * x, 200];
  const point = {
    position: [x, y],
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradientNorm: norm(gradient),
    model: () => ({
      gradient,
      reach,
      diagonal: Float64Array.of(xx, yy),
      applyHessian: async ([u, v], result) => result.set([xx * u + xy * v, xy * u + yy * v]),
    }),
    move: async ([u, v]) => rosenbrock(x + u, y + v, live, reach),
    [Symbol.dispose]: () => live.delete(point),
  };
  live.add(point);
  return point;
}

test.each([undefined, Float64Array.of(1, 0.3)])(
  "a curved valley is followed to its minimum (reach %s)",
  async (reach) => {
    const live = new Set();
    const options = { tolerance: 1e-9, mostIterations: 40, noise: 1e-15 };
    const { point, converged } = await minimise(rosenbrock(-1.2, 1, live, reach), options);
    expect(converged).toBe(true);
    expectClose(point.position, [1, 1], 1e-8);
    expect([...live]).toEqual([point]);
  },
);
