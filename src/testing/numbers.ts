import { expect } from "vitest";
import { dot } from "../math/vector.ts";

export { randomVector } from "../math/random.ts";

export function largestDifference(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  expect(actual.length).toBe(expected.length);
  let largest = 0;
  for (let index = 0; index < actual.length; index++) {
    largest = Math.max(largest, Math.abs(actual[index] - expected[index]));
  }
  return largest;
}

/** Fails on NaN too. */
export function expectClose(
  actual: ArrayLike<number> | number,
  expected: ArrayLike<number> | number,
  tolerance: number,
): void {
  const asList = (value: ArrayLike<number> | number): ArrayLike<number> =>
    typeof value === "number" ? [value] : value;
  const message = typeof actual === "number" ? `${actual} against ${String(expected)}` : undefined;
  expect(largestDifference(asList(actual), asList(expected)), message).toBeLessThanOrEqual(tolerance);
}

/** The first and second derivatives at zero, by five-point differences. */
export async function derivatives(f: (x: number) => Promise<number>, step: number): Promise<[number, number]> {
  const values: number[] = [];
  for (const k of [-2, -1, 0, 1, 2]) values.push(await f(k * step));
  return [dot(values, [1, -8, 0, 8, -1]) / (12 * step), dot(values, [-1, 16, -30, 16, -1]) / (12 * step ** 2)];
}
