import { expect, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { range, sum } from "./vector.ts";
import { sixJ, threeJ } from "./wigner.ts";

test("closed forms (Edmonds, tables 2 and 5)", () => {
  expectClose(
    [threeJ(1, 1, 0, 1, -1, 0), threeJ(1, 1, 2, 0, 0, 0), threeJ(0.5, 0.5, 1, 0.5, 0.5, -1)],
    [3 ** -0.5, Math.sqrt(2 / 15), -(3 ** -0.5)],
    1e-15,
  );
  expectClose(
    [sixJ(0.5, 0.5, 0, 0.5, 0.5, 0), sixJ(0.5, 0.5, 1, 0.5, 0.5, 1), sixJ(2, 3, 4, 0, 4, 3)],
    [-1 / 2, 1 / 6, -(63 ** -0.5)],
    1e-15,
  );
  expect([threeJ(1, 1, 3, 0, 0, 0), sixJ(1, 1, 3, 1, 1, 1)]).toEqual([0, 0]);
});

test("orthogonality up to h functions", () => {
  for (const [j, k] of range(1, 10).flatMap((j) => range(1, 10).map((k) => [j, k]))) {
    const byThreeJ = sum(range(-4, 5).map((m) => threeJ(4, 5, j, m, 1 - m, -1) * threeJ(4, 5, k, m, 1 - m, -1)));
    const bySixJ = sum(range(0, 11).map((x) => (2 * x + 1) * sixJ(5, 5, x, 4, 4, j) * sixJ(5, 5, x, 4, 4, k)));
    expectClose(
      [byThreeJ, bySixJ],
      [0, 1].map(() => Number(j === k) / (2 * j + 1)),
      1e-13,
    );
  }
});
