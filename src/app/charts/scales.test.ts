import { expect, test } from "vitest";
import { extent, scaleOf, ticksOf, tickTextOf } from "./scales.ts";

test("ticks are round, and lie within the range", () => {
  expect(ticksOf({ range: [-0.31, 0.3] }, 7)).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]);
  const log = { range: [1e-7, 10], log: true };
  expect(ticksOf(log, 5).map((tick) => tickTextOf(log, tick))).toEqual(["10⁻⁶", "10⁻⁴", "10⁻²", "1"]);
  expect(ticksOf({ range: [1, 1] }, 5)).toEqual([]);
});

test("a scale inverts, and keeps zero and overflow at finite pixels", () => {
  const scale = scaleOf({ range: [1e-6, 1], log: true }, 300, 0);
  expect([scale(1e-3), scale.invert(150)]).toEqual([150, 1e-3]);
  expect([scale(0), scale(Infinity)]).toEqual([1e4, -1e4]);
  expect(extent([null, 1, NaN, 3], 0.5)).toEqual([0, 4]);
});
