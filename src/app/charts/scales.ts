import { range } from "../../math/vector.ts";

export type Point = readonly [number, number];

export interface Axis {
  label?: string;
  range: Point;
  log?: boolean;
  ticks?: number[];
  tickText?: (value: number) => string;
}

export interface Scale {
  (value: number): number;
  invert(pixel: number): number;
}

/** Browsers draw a path wrongly when its points lie much further out than this. */
const FARTHEST_PIXEL = 1e4;

export function scaleOf({ range: ends, log }: Axis, from: number, to: number): Scale {
  const warp = (value: number): number => (log ? Math.log10(Math.max(value, Number.MIN_VALUE)) : value);
  const [low, high] = ends.map(warp);
  const slope = (to - from) / (high - low);
  const scale = (value: number): number =>
    Math.max(-FARTHEST_PIXEL, Math.min(FARTHEST_PIXEL, from + slope * (warp(value) - low)));
  const invert = (pixel: number): number => (log ? 10 ** (low + (pixel - from) / slope) : low + (pixel - from) / slope);
  return Object.assign(scale, { invert });
}

/** Round values, no more than about `most` of them. */
export function ticksOf({ range: ends, log, ticks }: Axis, most: number): number[] {
  if (ticks) return ticks;
  const [low, high] = log ? ends.map(Math.log10) : ends;
  const least = Math.max((high - low) / Math.max(2, most), log ? 1 : 0);
  if (!(least > 0 && Number.isFinite(least))) return [];
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const values = range(Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9) + 1).map((count) => count * step);
  return values.map((value) => Number((log ? 10 ** value : value).toPrecision(12)));
}

export function powerOfTen(power: number): string {
  return `10${[...String(power)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;
}

export function tickTextOf({ log, tickText }: Axis, value: number): string {
  if (tickText) return tickText(value);
  return log && value !== 1 ? powerOfTen(Math.round(Math.log10(value))) : String(value).replace("-", "−");
}

/** The range of the finite values, with a margin at each end. */
export function extent(values: readonly (number | null)[], margin = 0.06): Point {
  const finite = values.filter((value): value is number => Number.isFinite(value));
  if (finite.length === 0) return [0, 1];
  const [low, high] = [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
  const room = margin * (high - low) || 0.5;
  return [low - room, high + room];
}

/** Evenly spaced, with both ends. */
export function spread(from: number, to: number, count: number): number[] {
  return range(0, count).map((k) => from + ((to - from) * k) / (count - 1));
}
