import { expect } from "vitest";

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
