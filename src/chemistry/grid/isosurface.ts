/**
 * Isosurfaces by surface nets (Gibson, MICCAI 1998): a vertex in each cell that the surface passes through, and a
 * quadrilateral across each grid edge that it cuts. Normals come from the field's gradient, so shading is smooth.
 */
import type { Grid } from "./grid.ts";

/** Triangles run anticlockwise when seen from outside. */
export interface Mesh {
  positions: Float32Array;
  normals: Float32Array;
  triangles: Uint32Array;
}

/** The surface around the region where the field lies beyond `level`: above a positive one, below a negative one. */
export function isosurface({ origin, spacing, counts }: Grid, values: Float32Array, level: number): Mesh {
  const [nx, ny, nz] = counts;
  const strides = [1, nx, nx * ny];
  const cornerOffsets = [0, nx * ny].flatMap((z) => [z, z + 1, z + nx, z + nx + 1]);
  const sign = Math.sign(level);
  const height = Math.abs(level);
  const vertexNumbers = new Int32Array(values.length).fill(-1);
  const positions: number[] = [];
  const normals: number[] = [];
  const triangles: number[] = [];
  const local = new Float64Array(3);
  const gradient = new Float64Array(3);

  /** Sets `local` to the mean of the places where the surface cuts the cell's edges. */
  function centreOfCrossings(cell: number): void {
    let crossings = 0;
    local.fill(0);
    for (let corner = 0; corner < 8; corner++) {
      const from = sign * values[cell + cornerOffsets[corner]] - height;
      for (let axis = 0; axis < 3; axis++) {
        if (corner & (1 << axis)) continue;
        const to = sign * values[cell + cornerOffsets[corner] + strides[axis]] - height;
        if (from > 0 === to > 0) continue;
        for (let k = 0; k < 3; k++) local[k] += k === axis ? from / (from - to) : (corner >> k) & 1;
        crossings++;
      }
    }
    for (let k = 0; k < 3; k++) local[k] /= crossings;
  }

  /** Interpolates the field at `local`, and leaves its gradient per grid step in `gradient`. */
  function interpolate(cell: number, place: number[]): number {
    let value = 0;
    gradient.fill(0);
    for (let corner = 0; corner < 8; corner++) {
      const point = cell + cornerOffsets[corner];
      let weight = sign;
      for (let k = 0; k < 3; k++) weight *= corner & (1 << k) ? local[k] : 1 - local[k];
      value += weight * values[point];
      for (let k = 0; k < 3; k++) {
        const index = place[k] + ((corner >> k) & 1);
        const back = index > 0 ? 1 : 0;
        const ahead = index < counts[k] - 1 ? 1 : 0;
        gradient[k] +=
          (weight * (values[point + ahead * strides[k]] - values[point - back * strides[k]])) / (ahead + back);
      }
    }
    return value;
  }

  function vertexOf(cell: number): number {
    if (vertexNumbers[cell] >= 0) return vertexNumbers[cell];
    const place = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
    centreOfCrossings(cell);
    const excess = interpolate(cell, place) - height;
    const slope = Math.sqrt(gradient[0] ** 2 + gradient[1] ** 2 + gradient[2] ** 2) || 1;
    // The mean of the crossings lies inside a curved surface; one Newton step moves it out.
    const step = Math.max(-0.5, Math.min(0.5, excess / slope));
    for (let k = 0; k < 3; k++) {
      const outward = -gradient[k] / slope;
      positions.push(origin[k] + spacing * (place[k] + local[k] + step * outward));
      normals.push(outward);
    }
    return (vertexNumbers[cell] = positions.length / 3 - 1);
  }

  function addFace(point: number, axis: number, startsInside: boolean): void {
    const u = strides[(axis + (startsInside ? 1 : 2)) % 3];
    const v = strides[(axis + (startsInside ? 2 : 1)) % 3];
    const first = vertexOf(point);
    const opposite = vertexOf(point - u - v);
    triangles.push(first, vertexOf(point - u), opposite, first, opposite, vertexOf(point - v));
  }

  for (let z = 1; z < nz - 1; z++) {
    for (let y = 1; y < ny - 1; y++) {
      const row = nx * (y + ny * z);
      for (let point = row + 1; point < row + nx - 1; point++) {
        const inside = sign * values[point] > height;
        if (inside !== sign * values[point + 1] > height) addFace(point, 0, inside);
        if (inside !== sign * values[point + nx] > height) addFace(point, 1, inside);
        if (inside !== sign * values[point + nx * ny] > height) addFace(point, 2, inside);
      }
    }
  }
  return {
    positions: new Float32Array(positions),
    normals: new Float32Array(normals),
    triangles: new Uint32Array(triangles),
  };
}
