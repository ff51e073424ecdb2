import { expect, test } from "vitest";
import { writeCsv } from "./csv.ts";
import { writeCube } from "./cube.ts";
import { writeQcSchema } from "./qcschema.ts";

const atoms = [{ element: 2, position: [0, 0, 1.5] }];

test("CSV quotes text and disarms formulas, but leaves numbers", () => {
  expect(
    writeCsv([
      ['a,"b"', "=1+1", " @x", "-r"],
      [-1.5, NaN, undefined, "é"],
    ]),
  ).toBe(`"a,""b""",'=1+1,' @x,'-r\r\n-1.5,,,é\r\n`);
});

test("a cube has fixed columns, and a new line for each run along z", () => {
  const values = [1, -0.25, 1e-120, 4, 5, 6, 7e12, 8, 9, 10, 11, 12, 13, 14];
  const lines = writeCube({ atoms, origin: [-1, 0, 0], step: 0.5, counts: [1, 2, 7], values, title: "a\nb" }).split(
    "\n",
  );
  expect([lines[0], lines.length]).toEqual(["a b", 12]);
  expect(lines.slice(5, 9)).toEqual([
    "    7    0.000000    0.000000    0.500000",
    "    2    2.000000    0.000000    0.000000    1.500000",
    "  1.00000E+00 -2.50000E-01  0.00000E+00  4.00000E+00  5.00000E+00  6.00000E+00",
    "  7.00000E+12",
  ]);
});

test("QCSchema keeps unknown properties out of the schema's own", () => {
  const properties = { calcinfo_nbasis: 5, weights: [1] };
  const program = { name: "Resolvent", version: "1" };
  const text = writeQcSchema({
    atoms,
    charge: 0,
    multiplicity: 1,
    method: "hf",
    basis: "dz",
    energy: -2.8,
    success: true,
    properties,
    program,
  });
  const result = JSON.parse(text);
  expect(result.properties).toEqual({ calcinfo_nbasis: 5, calcinfo_natom: 1, return_energy: -2.8 });
  expect(result).toMatchObject({
    extras: { weights: [1] },
    return_result: -2.8,
    molecule: { symbols: ["He"], geometry: [0, 0, 1.5] },
  });
});
