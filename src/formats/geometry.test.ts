// Expected values are those written into each sample, or are measured back with formulas of the test's own.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cross, distance, minus, unit } from "../chemistry/geometry.ts";
import { ANGSTROM_PER_BOHR } from "../chemistry/units.ts";
import { dot } from "../math/vector.ts";
import { expectClose } from "../testing/numbers.ts";
import { readGeometry, writeXyz } from "./geometry.ts";
import { identifyFormat } from "./identify.ts";
import { smilesToGeometry } from "./smiles.ts";

const coordinates = (atoms) => atoms.flatMap((atom) => atom.position.map((x) => x * ANGSTROM_PER_BOHR));
const elements = (atoms) => atoms.map((atom) => atom.element);
const length = (a, b) => distance(a.position, b.position) * ANGSTROM_PER_BOHR;
const bond = (a, b) => unit(minus(b.position, a.position));
const angle = (a, b, c) => (Math.acos(dot(bond(b, a), bond(b, c))) * 180) / Math.PI;
/** With IUPAC's sign. */
function dihedral(a, b, c, d) {
  const [u, v, w] = [bond(a, b), bond(b, c), bond(c, d)];
  return (Math.atan2(dot(u, cross(v, w)), dot(cross(u, v), cross(v, w))) * 180) / Math.PI;
}

describe("XYZ", () => {
  test.each([
    "O 0 0 0.5\nH 0 -1.25 0",
    "\ufeff2\r\n\r\no\t0\t0\t.5\r\nH1, 0, −1.25, 0\r\n\x1a",
    "8;0;0;0,5\r1;0;-1,25;0",
    'Oxygen,0,0,"0,5"\nD,0,"-1,25",0',
    "O 1.0-100 0 5.0D-1\nT 0.000-1.250 0",
    "```xyz\n2\n\nO 0 0 0.5\nH 0 -1.25 0\n```",
    "sep=;\nO;0;0;0,5\nH;0;-1,25;0",
    "O 8.0 0 0 0.5\nH 1.0 0 -1.25 0",
    "2\n7\nO 0.0 0.0 0.5 -0.3\nH 0.0 -1.25 0.0 0.3",
    "2\nProperties=q:R:1:species:S:1:pos:R:3\n9 O 0 0 0.5\n9 H 0 -1.25 0",
    "2\nM END of the run\nO 0 0 0.5\nH 0 -1.25 0",
  ])("reads %j", (text) => {
    const [atoms] = readGeometry(text).frames;
    expect(elements(atoms)).toEqual([8, 1]);
    expectClose(coordinates(atoms), [0, 0, 0.5, 0, -1.25, 0], 1e-12);
  });

  test.each([
    ["3\n\nO 0 0 0\nH 0 0 1", /Line 1 .*announces 3 atoms, but 2/],
    ["1\n\nO 0 0 0\n1\n", /Line 4 /],
    ["O 0 0 0\nH 0 0", /Line 2 .*three coordinates/],
    ["1\n\nO,0,1,0,2,0,3", /Line 3 .*unclear/],
    ["1\n\nC -1 0.0 0.0 1.0", /unclear/],
    ["Zz 0 0 0", /not an element/],
    ["99999999\n\nH 0 0 0", /limit is 2000/],
  ])("refuses %j", (text, message) => expect(() => readGeometry(text)).toThrow(message));

  test("takes the charge and units from their lines", () => {
    const geometry = readGeometry("-1 1\nO 0 0 0\nH 0 0 1.8\nunits bohr");
    expect(geometry).toMatchObject({ charge: -1, multiplicity: 1, frames: [[{}, { position: [0, 0, 1.8] }]] });
  });

  test("reads back the frames that it writes, whatever their comments", () => {
    const x = fc.double({ min: -999, max: 999, noNaN: true });
    const atom = fc.record({
      element: fc.integer({ min: 1, max: 118 }),
      position: fc.tuple(x, x, x),
      ghost: fc.boolean(),
    });
    const frames = fc.array(fc.array(atom, { minLength: 1 }), { minLength: 1, maxLength: 3 });
    const comment = fc.oneof(fc.string(), fc.constantFrom("a\nb", "[Atoms]", "&FCI", "3"));
    const roundTrip = fc.property(frames, comment, (written, text) => {
      const read = readGeometry(writeXyz(written, [text])).frames;
      expect(read.map(elements)).toEqual(written.map(elements));
      expect(read.flat().map((own) => !!own.ghost)).toEqual(written.flat().map((own) => own.ghost));
      expectClose(coordinates(read.flat()), coordinates(written.flat()), 1e-10);
    });
    fc.assert(roundTrip, { seed: 1 });
  });
});

describe("Z-matrix", () => {
  test.each([
    "O\nH 1 r\nH 1 r 2 a\n\nr = 0.96\na = 104.5",
    "0 1\nO1\nH2 O1 R\nH3 O1 R H2 A\nVariables:\nR 0,96\nConstants:\nA 104,5",
    "r=0.96 ang, a=104.5 degree\ngeometry={O;H1,O,r;H2,O,r,H1,a}",
    "zmat angstroms\no\nh 1 r\nh 1 r 2 a\nvariables\nr 0.96\na 104.5\nend",
    "8\n1 1 r\n1 1 r 2 a\nr 0.96\na 104.5",
  ])("reads %j", (text) => {
    const [o, h1, h2] = readGeometry(text).frames[0];
    expectClose([length(o, h1), length(o, h2), angle(h1, o, h2)], [0.96, 0.96, 104.5], 1e-10);
    expectClose(length(...readGeometry(text, { variables: { r: 2 } }).frames[0]), 2, 1e-12);
  });

  test("gives back any distance, angle and negated dihedral", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const property = fc.property(between(0.5, 3), between(5, 175), between(-179, 179), (r, a, d) => {
      const [p, q, s, t] = readGeometry("H\nO 1 1\nO 2 1.4 1 100\nH 3 r 2 a 1 -d 0", { variables: { r, a, d } })
        .frames[0];
      expectClose([length(s, t), angle(q, s, t), dihedral(p, q, s, t)], [r, a, -d], 1e-9);
    });
    fc.assert(property, { seed: 2 });
  });

  test("drops dummy atoms", () => {
    const [c, o1, o2, ...rest] = readGeometry("C\nX 1 1\nO 1 1.2 2 90\nO 1 1.2 2 90 3 180").frames[0];
    expectClose([length(c, o1), length(o1, o2), rest.length], [1.2, 2.4, 0], 1e-12);
  });

  test.each([
    ["O\nH 1 r", {}, /Line 2 .*"r"/],
    ["O\nH 1 1\nH 3 1 1 90", {}, /Line 3 .*not one of the atoms above/],
    ["C\nC 1 1\nH 2 1 1 180\nH 3 1 2 90 1 0", {}, /Line 4 .*on a line/],
    ["O\nH 1 r\nr=1", { s: 1 }, /no variable "s"/],
  ])("refuses %j", (text, variables, message) => expect(() => readGeometry(text, { variables })).toThrow(message));
});

describe("MOL", () => {
  const record = (stamp, ...properties) =>
    ["", `  Program 0101000000${stamp}`, "", "  2  1  0  0  0  0  0  0  0  0999 V2000"]
      .concat("    0.0000-1000.0000    0.0000 O   0  5", "    0.9700-1000.0000    0.0000 H   0  0", "  1  2  1  0")
      .concat(properties, "M  END", "$$$$", "")
      .join("\n");

  test("reads records, charges and radicals", () => {
    const anion = readGeometry(record("3D").repeat(2));
    expect(anion).toMatchObject({ format: "sdf", charge: -1, frames: [{}, {}], notes: [] });
    expectClose(coordinates(anion.frames[1]), [0, -1000, 0, 0.97, -1000, 0], 1e-10);
    expect(readGeometry(record("3D", "M  RAD  1   1   2"))).toMatchObject({ charge: 0, multiplicity: 2, notes: [] });
  });

  test("reports drawings, missing hydrogens and records cut short", () => {
    expect(() => readGeometry(record("2D"))).toThrow(/Line 2 .*2D drawing/);
    expect(readGeometry(record("3D", "M  CHG  1   1   1")).notes[0]).toMatch(/2 more hydrogen atoms/);
    expect(() => readGeometry(record("3D").split("M  END")[0])).toThrow(/cut short/);
  });

  test("reads V3000 with a continued line", () => {
    const body = [
      "BEGIN CTAB",
      "COUNTS 2 1 0 0 0",
      "BEGIN ATOM",
      "1 O 0 0 0 0 -",
      "CHG=-1",
      "2 H 0 0 0.97 0",
      "END ATOM",
    ]
      .concat("BEGIN BOND", "1 1 1 2", "END BOND", "END CTAB")
      .map((line) => `M  V30 ${line}\n`);
    const geometry = readGeometry(`\n\n\n  0  0  0     0  0            999 V3000\n${body.join("")}M  END`);
    expect(geometry).toMatchObject({ charge: -1, notes: [] });
    expectClose(length(...geometry.frames[0]), 0.97, 1e-12);
  });
});

test("PDB models, alternate locations, names and charges", () => {
  const model = [
    "ATOM      1  CA AGLY A   1    -100.000-200.000   3.000  0.50  0.00",
    "ATOM      2  CA BGLY A   1       9.000   9.000   9.000  0.50  0.00",
    "ATOM      3 HG11 VAL A   2       1.000   0.000   0.000  1.00  0.00",
    "HETATM    4 CA    CA A   3       2.000   0.000   0.000  1.00  0.00",
    "HETATM    5  M1  UNK A   4       3.000   0.000   0.000  1.00  0.00          ZN2+",
  ].join("\n");
  const { frames, charge } = readGeometry(`MODEL 1\n${model}\nENDMDL\nMODEL 2\n${model}\nENDMDL\nEND`);
  expect([frames.length, charge, elements(frames[1])]).toEqual([2, 2, [6, 1, 20, 30]]);
  expectClose(coordinates(frames[1]).slice(0, 4), [-100, -200, 3, 1], 1e-10);
  expect(() => readGeometry(model.slice(0, 52))).toThrow(/Line 1 .*columns 31 to 54/);
});

test("content decides the format before the name does", () => {
  const texts = [" &fci norb=1", '{"a":1}', "[Molden Format]", "H\nH 1 1", "H 0 0 0", ""];
  expect(texts.map((text) => identifyFormat(text, "a.pdb"))).toEqual([
    "fcidump",
    "json",
    "molden",
    "zmatrix",
    "xyz",
    "pdb",
  ]);
});

describe("SMILES", () => {
  test("water has MMFF94's reference geometry, the same each time", async () => {
    // Halgren, J. Comput. Chem. 17, 490 (1996): 0.969 Å and 103.978°.
    const { atoms } = await smilesToGeometry("O");
    expectClose(length(atoms[0], atoms[1]), 0.969, 1e-3);
    expectClose(angle(atoms[1], atoms[0], atoms[2]), 103.978, 0.05);
    expect(await smilesToGeometry("CCCCO")).toEqual(await smilesToGeometry("CCCCO"));
  });

  test.each([
    ["@", -1],
    ["@@", 1],
  ])("%s has the handedness that SMILES defines", async (mark, sign) => {
    // Seen from F, the neighbours H, Cl and Br run anticlockwise for @.
    const { atoms } = await smilesToGeometry(`F[C${mark}H](Cl)Br`);
    const find = (element) => atoms.find((atom) => atom.element === element);
    const [h, cl, br] = [1, 17, 35].map((element) => bond(find(6), find(element)));
    expect(Math.sign(dot(h, cross(cl, br)))).toBe(sign);
  });

  test("charges, radicals, and molecules outside the force field", async () => {
    expect(await smilesToGeometry("[NH4+]")).toMatchObject({ charge: 1, multiplicity: 1 });
    expect(await smilesToGeometry("[CH3]")).toMatchObject({ charge: 0, multiplicity: 2 });
    // The measured length is 1.098 Å (Huber and Herzberg).
    expectClose(length(...(await smilesToGeometry("N#N")).atoms), 1.098, 0.1);
  });

  test.each(["C(", "C=", "C1CC", "", "C*", "Zz"])("refuses %j", (text) =>
    expect(smilesToGeometry(text)).rejects.toThrow(/SMILES/),
  );
});
