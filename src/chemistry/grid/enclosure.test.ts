import { expect, test } from "vitest";
import { levelEnclosing } from "./enclosure.ts";
import { gridAround, pointCount } from "./grid.ts";
import { sampler } from "./sample.ts";

const grid = gridAround([[0, 0, 0]], 8, 300_000);

function tabulate(field) {
  const [nx, ny] = grid.counts;
  return new Float32Array(pointCount(grid)).map((_, at) => {
    const steps = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))];
    return field(...steps.map((step, axis) => grid.origin[axis] + step * grid.spacing));
  });
}

// A sphere of radius r holds 1 − exp(−2r)(1 + 2r + 2r²) of the hydrogen atom's electron.
test.each([1.5, 2, 3])("the level for the charge within %f bohr of a hydrogen atom is its value there", (radius) => {
  const orbital = (r) => Math.exp(-r) / Math.sqrt(Math.PI);
  const fraction = 1 - Math.exp(-2 * radius) * (1 + 2 * radius + 2 * radius ** 2);
  const negated = tabulate((x, y, z) => -orbital(Math.hypot(x, y, z)));
  expect(levelEnclosing(grid, negated, fraction, 2, 1) / orbital(radius)).toBeCloseTo(1, 1);
  const density = negated.map((value) => value ** 2);
  expect(levelEnclosing(grid, density, fraction, 1) / orbital(radius) ** 2).toBeCloseTo(1, 1);
});

test("sampling reproduces a trilinear function, and is zero outside the box", () => {
  const field = (x, y, z) => 1 + x - 2 * y + 3 * z + x * y * z;
  const sample = sampler(grid, tabulate(field));
  expect(sample(0.31, -1.27, 2.05)).toBeCloseTo(field(0.31, -1.27, 2.05), 5);
  expect(sample(0, 20, 0)).toBe(0);
});
