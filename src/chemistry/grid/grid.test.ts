import { afterAll, describe, expect, test } from "vitest";
import { GpuDevice } from "../../compute/gpu/device.ts";
import { buildBasis } from "../basis/basis.ts";
import { overlapMatrix } from "../integrals/one-electron.ts";
import { evaluateOnCpu, evaluateOnGpu } from "./evaluate.ts";
import { gridAround, pointCount } from "./grid.ts";
import { isosurface } from "./isosurface.ts";

const atoms = [
  { element: 1, position: [0.1, -0.2, 0.3] },
  { element: 1, position: [0.7, 0.5, -0.6] },
];
const grid = gridAround(
  atoms.map((atom) => atom.position),
  5.5,
  50000,
);

function tabulated(field) {
  const [nx, ny] = grid.counts;
  return Float32Array.from({ length: pointCount(grid) }, (_, point) => {
    const place = [point % nx, Math.floor(point / nx) % ny, Math.floor(point / nx / ny)];
    return field(...place.map((index, axis) => grid.origin[axis] + index * grid.spacing));
  });
}

let device;
afterAll(() => device?.destroy());
const paths = {
  cpu: evaluateOnCpu,
  gpu: async (...given) => evaluateOnGpu(...given, (device ??= await GpuDevice.open())),
};

describe.each(Object.entries(paths))("the grid on the %s", (_name, evaluate) => {
  test("gives the textbook formula of a normalised d(xy) Gaussian", async () => {
    const basis = buildBasis([atoms[0]], () => [{ l: 2, exponents: [0.8], contractions: [[1]] }]);
    const norm = ((2048 * 0.8 ** 7) / Math.PI ** 3) ** 0.25;
    const expected = tabulated(
      (x, y, z) => norm * (x - 0.1) * (y + 0.2) * Math.exp(-0.8 * ((x - 0.1) ** 2 + (y + 0.2) ** 2 + (z - 0.3) ** 2)),
    );
    const values = await evaluate(basis, { orbital: [1, 0, 0, 0, 0] }, grid);
    expect(values.reduce((worst, value, point) => Math.max(worst, Math.abs(value - expected[point])), 0)).toBeLessThan(
      1e-6,
    );
  });

  test.each([false, true])(
    "integrates a density of s to h shells to the overlap (Cartesian: %s)",
    async (cartesian) => {
      const contractions = [
        [0.4, 0.7],
        [1, -0.3],
      ];
      const basis = buildBasis(
        atoms,
        () => [0, 1, 2, 3, 4, 5].map((l) => ({ l, exponents: [1.1, 0.7], contractions })),
        cartesian,
      );
      const weights = [2, -0.5];
      const orbitals = weights.map((_, n) =>
        Array.from({ length: basis.size }, (_, index) => Math.sin(index * (1.3 + n))),
      );
      const norms = orbitals.map((c) =>
        overlapMatrix(basis).data.reduce(
          (sum, s, at) => sum + s * c[at % basis.size] * c[Math.floor(at / basis.size)],
          0,
        ),
      );
      const values = await evaluate(basis, { orbitals, weights }, grid);
      const integral = values.reduce((sum, value) => sum + value, 0) * grid.spacing ** 3;
      expect(integral / (2 * norms[0] - 0.5 * norms[1])).toBeCloseTo(1, 5);
    },
  );
});

test.each([1, -1])("the mesher makes a closed sphere that faces outwards from a Gaussian of sign %d", (sign) => {
  const radius = 3;
  const values = tabulated((x, y, z) => sign * Math.exp(-0.1 * (x * x + y * y + z * z)));
  const { positions, normals, triangles } = isosurface(grid, values, sign * Math.exp(-0.1 * radius ** 2));
  const vertex = (number) => positions.subarray(3 * number, 3 * number + 3);
  for (let number = 0; number < positions.length / 3; number++) {
    const length = Math.hypot(...vertex(number));
    expect(Math.abs(length - radius)).toBeLessThan(0.01);
    expect(vertex(number).reduce((sum, x, k) => sum + (x / length) * normals[3 * number + k], 0)).toBeGreaterThan(
      0.9999,
    );
  }
  let volume = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => vertex(triangles[at + k]));
    for (const k of [0, 1, 2])
      volume += (a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])) / 6;
  }
  expect(Math.abs(volume / ((4 / 3) * Math.PI * radius ** 3) - 1)).toBeLessThan(0.015);
  // Euler's formula for a closed surface without handles: V - F / 2 = 2.
  expect(positions.length / 3 - triangles.length / 6).toBe(2);
});
