import { expect, test } from "vitest";
import { findElement } from "./elements.ts";
import { formula } from "./molecule.ts";

test.each([
  ["H Li", "LiH"],
  ["F Li", "LiF"],
  ["H H N H", "NH3"],
  ["O H H", "H2O"],
  ["H O", "OH"],
  ["O H O H", "H2O2"],
  ["Br H", "HBr"],
  ["H Be H", "BeH2"],
  ["O C", "CO"],
  ["O H C H", "CH2O"],
  ["O N H", "HNO"],
])("%s is written %s", (symbols, expected) => {
  expect(formula(symbols.split(" ").map((symbol) => ({ element: findElement(symbol), position: [0, 0, 0] })))).toBe(
    expected,
  );
});
