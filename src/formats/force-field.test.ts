import { expect, test } from "vitest";
import { modeSymmetry } from "../chemistry/force-field.ts";
import { expectClose } from "../testing/numbers.ts";
import { readForceField, writeForceField } from "./force-field.ts";
import { readGeometry } from "./geometry.ts";
import { identifyFormat } from "./identify.ts";

const DERIVATIVES = `Comment: made up
Max_quanta: 8
Modes: 2
 0 800 10
 1 2000.0 10
Force_constants: 2
 3 0 1 1 -120
 4 0 0 0 0 48
`;
// The same field: ω / 4 for the harmonic lines, -120 / (2 √8) and 48 / (24 × 4).
const OPERATORS = ` 2.0E+02 1 1 0 0
-2.0E+02 -1 -1 0 0
 5.0E+02 2 2 0 0
-5.0E+02 -2 -2 0 0
-2.12132034356E+01 1 2 2 0
 0.5 1 1 1 1
`;

test.each([DERIVATIVES, OPERATORS])("layout %# is recognised and read, and survives being written", (text) => {
  expect(identifyFormat(text.replaceAll("\n", "\r\n"))).toBe("force-field");
  expect(() => readGeometry(text)).toThrow(/force field, not a geometry/);
  const field = readForceField(text);
  expect([field.frequencies, field.terms.map(({ modes }) => modes.join(""))]).toEqual([
    [800, 2000],
    ["122", "1111"],
  ]);
  expectClose(
    field.terms.map(({ value }) => value),
    [-120, 48],
    1e-8,
  );
  expect(readForceField(writeForceField(field, "two\nlines"))).toEqual(field);
  expect(modeSymmetry(field).irreps).toEqual([0, 1]);
});

test("atoms given by their numbers are no force field", () => {
  expect(identifyFormat("1 0 0 0\n1 -1 -1 0\n8 1 1 0")).toBe("xyz");
});

test.each([
  ["", /empty/],
  [DERIVATIVES.replace(" 4 0 0 0 0 48\n", ""), /1 force constants follow, not 2/],
  [DERIVATIVES.replace("3 0 1 1", "3 0 1 2"), /count from 0 to 1/],
  [DERIVATIVES.replace("4 0 0 0 0", "3 1 0 1"), /given twice/],
  [DERIVATIVES.replace("-120", "lots"), /"lots"/],
  [OPERATORS.replace("-5.0E+02 -2 -2 0 0\n", ""), /lacks the harmonic part of mode 2/],
  [`${OPERATORS}0.1 1 -2 1 -2\n`, /without Coriolis terms/],
])("damaged file %# is refused", (text, message) => {
  expect(() => readForceField(text)).toThrow(message);
});
