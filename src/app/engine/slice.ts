/** A field's contours on a plane, as a picture. It runs in the worker. */
import { plus, type Vector3 } from "../../chemistry/geometry.ts";
import type { Sampler } from "../../chemistry/grid/sample.ts";
import { channels, LOBE_COLOURS } from "../viewer/palette.ts";

/** A square. Lengths are in bohr, and `right` and `up` are unit vectors. */
export interface Plane {
  centre: Vector3;
  right: Vector3;
  up: Vector3;
  side: number;
}

export interface Slice extends Plane {
  size: number;
  /** RGBA, from the bottom row up. */
  pixels: Uint8Array;
}

const SIZE = 400;
const BANDS_OUTSIDE = 2;

/** Neighbouring contours differ by a factor of two, and one of them lies at `level`. */
export function makeSlice(sample: Sampler, plane: Plane, level: number): Slice {
  const { centre, right, up, side } = plane;
  const bands = new Int8Array(SIZE * SIZE).map((_, pixel) => {
    const [u, v] = [pixel % SIZE, Math.floor(pixel / SIZE)].map((index) => side * ((index + 0.5) / SIZE - 0.5));
    const value = sample(...plus(plus(centre, right, u), up, v));
    return Math.sign(value) * Math.max(0, Math.ceil(Math.log2(Math.abs(value) / level)) + BANDS_OUTSIDE);
  });
  const [positive, negative] = [LOBE_COLOURS.positive, LOBE_COLOURS.negative].map(channels);
  const pixels = new Uint8Array(4 * SIZE * SIZE);
  bands.forEach((band, pixel) => {
    const isContour = [1, -1, SIZE, -SIZE].some((step) => Math.abs(bands[pixel + step]) < Math.abs(band));
    pixels.set(band > 0 ? positive : band < 0 ? negative : [128, 134, 146], 4 * pixel);
    pixels[4 * pixel + 3] = isContour ? 255 : Math.min(235, 20 + 36 * Math.abs(band));
  });
  return { ...plane, size: SIZE, pixels };
}
