import { expect, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { evaluateRational, pade, polesOf } from "./pade.ts";
import { range } from "./vector.ts";

test("the exponential has its textbook approximant", () => {
  const { numerator, denominator } = pade([1, 1, 1 / 2, 1 / 6, 1 / 24], 2, 2);
  expectClose([...numerator, ...denominator], [1, 1 / 2, 1 / 12, 1, -1 / 2, 1 / 12], 1e-14);
});

test("a rational function is recovered from its divergent series", () => {
  const rational = pade(
    range(0, 4).map((k) => 3 ** k + 2 * (-5) ** k),
    1,
    2,
  );
  expectClose(evaluateRational(rational, 1), 1 / (1 - 3) + 2 / (1 + 5), 1e-13);
  expectClose(
    polesOf(rational).map(({ re }) => re),
    [-1 / 5, 1 / 3],
    1e-13,
  );
});

test("singular equations give no approximant", () => {
  expect(pade([1, 0, 1], 1, 1)).toBeUndefined();
});
