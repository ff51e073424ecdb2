import { expect, test } from "vitest";
import { changed, movingCodec, withSpacing } from "./coordinates.ts";
import { nonParallelity, seriesCsv, seriesOf } from "./series.ts";

/** The straight lines x and 3 - x, which cross at 1.5, each raised by `shift(x)`. */
function crossing(id, xs, shift = (_x) => 0) {
  const points = xs.map((x) => ({
    coordinates: [x],
    converged: true,
    energies: [Math.min(x, 3 - x) + shift(x), Math.max(x, 3 - x) + shift(x)],
    followed: x < 1.5 ? [1, 2] : [2, 1],
  }));
  return { id, name: id, axes: [{ label: "x", unit: "", values: xs }], points };
}

const values = (series) => series.map(({ samples }) => [...samples.values()].map(({ value }) => value));
const settings = { unit: "Eh", zero: "absolute", order: "character" };

test("states cross when joined by character, and touch when joined by energy", () => {
  const scans = [crossing("a", [3, 0, 2, 1])];
  expect(values(seriesOf(scans, settings))[0]).toEqual([0, 1, 2, 3]);
  expect(values(seriesOf(scans, { ...settings, order: "energy" }))[0]).toEqual([0, 1, 1, 0]);
});

test("errors use only shared points, and the non-parallelity error only converged ones", () => {
  const [reference, other] = [crossing("a", [0, 1, 2]), crossing("=b", [0, 1, 2, 3], (x) => 1 + x * x)];
  reference.points[2].converged = false;
  const series = seriesOf([reference, other], { ...settings, zero: "a", unit: "mEh" });
  expect(values(series)[0]).toEqual([1000, 2000, 5000, undefined]);
  expect(nonParallelity(series[0])).toBe(1000);
  expect(seriesCsv(other.axes, series, "Error", "mEh")).toMatch(/^x,"'=b/);
});

test("a coordinate keeps its values through every kind of spacing", () => {
  const counted = { atoms: [1, 2], from: 1, to: 2, points: 5 };
  const listed = withSpacing(withSpacing(counted, "step"), "values");
  expect(listed.values).toEqual([1, 1.25, 1.5, 1.75, 2]);
  expect(withSpacing(listed, "points")).toEqual(counted);
  const typed = (text) => movingCodec({}, counted).parse(text);
  expect(typed("1 2; 1-3")).toEqual({
    ...counted,
    atoms: [
      [1, 2],
      [1, 3],
    ],
  });
  expect(typed("r")).toEqual(changed(counted, { atoms: undefined, variable: "r" }));
});
