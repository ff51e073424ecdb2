/** Small pictures of orbitals, by casting rays through a coarse grid. It runs in the worker, and needs no WebGL. */
import type { Basis } from "../../chemistry/basis/basis.ts";
import { findBonds } from "../../chemistry/bonds.ts";
import { minus, plus, unit, type Vector3 } from "../../chemistry/geometry.ts";
import { levelEnclosing } from "../../chemistry/grid/enclosure.ts";
import { evaluateOnCpu, type Field } from "../../chemistry/grid/evaluate.ts";
import { type Grid, gridAround } from "../../chemistry/grid/grid.ts";
import { sampler } from "../../chemistry/grid/sample.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import { dot, largestMagnitude } from "../../math/vector.ts";
import { type Pose, poseOf } from "../viewer/orientation.ts";
import { channels, elementColour, LOBE_COLOURS } from "../viewer/palette.ts";

const SIZE = 104;
const GRID_POINTS = 50_000;
const RAY_STEPS = 48;
const ENCLOSED = 0.7;
/** In bohr. */
const MARGIN = 5.5;
const LIGHT = unit([-0.4, 0.55, 0.75]);

/** Pixels with a depth each. Lengths are in bohr, from the middle of the picture. */
class Picture {
  readonly image = new ImageData(SIZE, SIZE);
  private readonly depths = new Float32Array(SIZE * SIZE).fill(-Infinity);

  constructor(readonly reach: number) {}

  placeOf(pixel: number): number {
    return ((2 * (pixel + 0.5)) / SIZE - 1) * this.reach;
  }

  /** Rows count upwards. */
  paint(column: number, row: number, depth: number, colour: number, normal: Vector3): void {
    const pixel = column + SIZE * (SIZE - 1 - row);
    if (depth < this.depths[pixel]) return;
    this.depths[pixel] = depth;
    const lit = Math.max(0, dot(normal, LIGHT));
    const shaded = channels(colour).map((channel) => channel * (0.5 + 0.55 * lit) + 70 * lit ** 24);
    this.image.data.set([...shaded, 255], 4 * pixel);
  }

  paintBall([x, y, z]: Vector3, radius: number, colour: number): void {
    const pixelOf = (place: number): number => Math.round(((place / this.reach + 1) * SIZE) / 2);
    for (let row = pixelOf(y - radius); row <= pixelOf(y + radius); row++) {
      for (let column = pixelOf(x - radius); column <= pixelOf(x + radius); column++) {
        const [u, v] = [(this.placeOf(column) - x) / radius, (this.placeOf(row) - y) / radius];
        const w = Math.sqrt(1 - u * u - v * v);
        if (w >= 0) this.paint(column, row, z + radius * w, colour, [u, v, w]);
      }
    }
  }
}

function paintModel(picture: Picture, atoms: Atom[], { centre, view }: Pose): void {
  const places = atoms.map(({ position }): Vector3 => {
    const [x, y, z] = view.map((axis) => dot(axis, minus(position, centre)));
    return [x, y, z];
  });
  atoms.forEach(({ element }, atom) => picture.paintBall(places[atom], 0.36, elementColour(element)));
  for (const [from, to] of findBonds(atoms)) {
    for (let share = 0; share < 1; share += 0.04)
      picture.paintBall(plus(places[from], minus(places[to], places[from]), share), 0.15, 0x8b919c);
  }
}

function paintLobes(picture: Picture, field: (x: number, y: number, z: number) => number, level: number): void {
  const step = (2 * picture.reach) / RAY_STEPS;
  for (let pixel = 0; pixel < SIZE * SIZE; pixel++) {
    const [column, row] = [pixel % SIZE, Math.floor(pixel / SIZE)];
    const [x, y] = [picture.placeOf(column), picture.placeOf(row)];
    let z = picture.reach;
    while (z > -picture.reach && Math.abs(field(x, y, z)) < level) z -= step;
    if (z <= -picture.reach) continue;
    const sign = Math.sign(field(x, y, z));
    for (let half = step / 2; half > step / 20; half /= 2) if (sign * field(x, y, z + half) > level) z += half;
    const fall = (u: number, v: number, w: number): number =>
      sign * (field(x - u, y - v, z - w) - field(x + u, y + v, z + w));
    const normal = unit([fall(step, 0, 0), fall(0, step, 0), fall(0, 0, step)]);
    picture.paint(column, row, z, sign > 0 ? LOBE_COLOURS.positive : LOBE_COLOURS.negative, normal);
  }
}

function pointsBeyond({ origin, spacing, counts: [nx, ny] }: Grid, values: Float32Array, level: number): Vector3[] {
  const points: Vector3[] = [];
  values.forEach((value, at) => {
    if (Math.abs(value) > level)
      points.push(plus(origin, [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))], spacing));
  });
  return points;
}

/** The middle and the half-width of a cube, square to the view, that holds the points with a little to spare. */
function frame(points: Vector3[], { view }: Pose): { centre: Vector3; reach: number } {
  let centre: Vector3 = [0, 0, 0];
  let reach = 0;
  for (const axis of view) {
    const places = points.map((point) => dot(point, axis));
    const [low, high] = [Math.min(...places), Math.max(...places)];
    centre = plus(centre, axis, (low + high) / 2);
    reach = Math.max(reach, (high - low) / 2 + 0.6);
  }
  return { centre, reach };
}

/** A PNG, as a data URL. */
export async function makeThumbnail(atoms: Atom[], basis: Basis, field: Field): Promise<string> {
  const positions = atoms.map(({ position }) => position);
  const grid = gridAround(positions, MARGIN, GRID_POINTS);
  const found = evaluateOnCpu(basis, field, grid);
  // The root of a density is drawn as an orbital is.
  const values = "orbital" in field ? found : found.map((value) => Math.sqrt(Math.max(0, value)));
  const level = Math.min(levelEnclosing(grid, values, ENCLOSED, 2), 0.4 * largestMagnitude(values));
  const sample = sampler(grid, values);
  const pose = poseOf(atoms);
  const { view } = pose;
  const { centre, reach } = frame([...positions, ...pointsBeyond(grid, values, level)], pose);
  const along = (k: number, x: number, y: number, z: number): number =>
    centre[k] + x * view[0][k] + y * view[1][k] + z * view[2][k];
  const picture = new Picture(reach);
  paintModel(picture, atoms, { ...pose, centre });
  paintLobes(picture, (x, y, z) => sample(along(0, x, y, z), along(1, x, y, z), along(2, x, y, z)), level);
  const canvas = new OffscreenCanvas(SIZE, SIZE);
  canvas.getContext("2d", { willReadFrequently: true })!.putImageData(picture.image, 0, 0);
  const bytes = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
  return `data:image/png;base64,${btoa(String.fromCharCode(...bytes))}`;
}
