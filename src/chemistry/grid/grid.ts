import type { Vector3 } from "../geometry.ts";

/** Equally spaced points, in bohr. Values on it run fastest along x, and every count is a multiple of four. */
export interface Grid {
  origin: Vector3;
  spacing: number;
  counts: Vector3;
}

export function pointCount({ counts }: Grid): number {
  return counts[0] * counts[1] * counts[2];
}

/** A box that clears every position by `margin`, as fine as about `points` points allow. */
export function gridAround(positions: readonly Vector3[], margin: number, points: number): Grid {
  const coordinates = [0, 1, 2].map((axis) => positions.map((position) => position[axis]));
  const middles = coordinates.map((values) => (Math.min(...values) + Math.max(...values)) / 2);
  const lengths = coordinates.map((values) => Math.max(...values) - Math.min(...values) + 2 * margin);
  const spacing = Math.cbrt((lengths[0] * lengths[1] * lengths[2]) / points);
  const count = (axis: number): number => 4 * Math.ceil((lengths[axis] / spacing + 1) / 4);
  const start = (axis: number): number => middles[axis] - (spacing * (count(axis) - 1)) / 2;
  return { origin: [start(0), start(1), start(2)], spacing, counts: [count(0), count(1), count(2)] };
}

/** The largest magnitude on the six faces of the box. */
export function largestOnBoundary({ counts: [nx, ny, nz] }: Grid, values: Float32Array): number {
  let largest = 0;
  for (let z = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      const step = z % (nz - 1) === 0 || y % (ny - 1) === 0 ? 1 : nx - 1;
      for (let x = 0; x < nx; x += step) largest = Math.max(largest, Math.abs(values[x + nx * (y + ny * z)]));
    }
  }
  return largest;
}
