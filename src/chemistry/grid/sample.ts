import type { Grid } from "./grid.ts";

export type Sampler = (x: number, y: number, z: number) => number;

/** The field between the points, by trilinear interpolation. It is zero outside the box. */
export function sampler({ origin, spacing, counts: [nx, ny, nz] }: Grid, values: Float32Array): Sampler {
  const [x0, y0, z0] = origin;
  const alongX = (point: number, share: number): number => values[point] + share * (values[point + 1] - values[point]);
  return (x, y, z) => {
    const u = (x - x0) / spacing;
    const v = (y - y0) / spacing;
    const w = (z - z0) / spacing;
    if (u < 0 || v < 0 || w < 0 || u >= nx - 1 || v >= ny - 1 || w >= nz - 1) return 0;
    const near = (u | 0) + nx * ((v | 0) + ny * (w | 0));
    const far = near + nx * ny;
    const du = u - (u | 0);
    const dv = v - (v | 0);
    const dw = w - (w | 0);
    const below = (1 - dv) * alongX(near, du) + dv * alongX(near + nx, du);
    const above = (1 - dv) * alongX(far, du) + dv * alongX(far + nx, du);
    return below + dw * (above - below);
  };
}
