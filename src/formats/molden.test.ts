// Löwdin orbitals are written in each dialect by the test's own rules, and must come back as the same functions.
import fc from "fast-check";
import { expect, test } from "vitest";
import { buildBasis, mergeShells, primitiveNorm } from "../chemistry/basis/basis.ts";
import { overlapMatrix } from "../chemistry/integrals/one-electron.ts";
import { matrixFunction } from "../math/eigen.ts";
import { identity, pickColumns, transposeTimes } from "../math/matrix.ts";
import { range } from "../math/vector.ts";
import { expectClose } from "../testing/numbers.ts";
import { readGeometry } from "./geometry.ts";
import { readMolden, writeMolden } from "./molden.ts";

const ATOMS = [
  { element: 7, position: [0, 0.1, 0.2] },
  { element: 2, position: [1.1, -0.7, 1.5], ghost: true },
];
const SHELLS = range(0, 5).map((l) => ({ l, exponents: [2.5, 0.6], contractions: [[0.4, 0.7]] }));

function sample(cartesian, shells = SHELLS) {
  const basis = buildBasis(ATOMS, () => shells, cartesian);
  const coefficients = matrixFunction(overlapMatrix(basis), (value) => value ** -0.5);
  const energies = range(0, basis.size).map((index) => index / 4);
  return { atoms: ATOMS, basis, sets: [{ coefficients, energies, occupations: energies.map(() => 1), irreps: [] }] };
}

function expectSameOrbitals(read, written) {
  const { coefficients } = written.sets[0];
  const overlap = transposeTimes(read.sets[0].coefficients, overlapMatrix(read.basis, written.basis), coefficients);
  expectClose(overlap.data, identity(coefficients.columns).data, 1e-9);
}

/** Scales the printed contractions, and the orbital coefficients by one factor for each function of an atom. */
function distort(text, primitive, factors) {
  let l = 0;
  const lines = text.split("\n").map((line) => {
    const [first, second, third] = line.trim().split(/\s+/);
    if (third === "1.00") l = "spdfg".indexOf(first);
    if (third || !/E/.test(second ?? "")) return line;
    return `${first} ${second * (first.includes("E") ? primitive(l, Number(first)) : (factors[(first - 1) % factors.length] ?? 1))}`;
  });
  return lines.join("\n");
}

const roots = (...runs) => runs.flatMap(([count, square]) => new Array(count).fill(Math.sqrt(square)));
const plain = () => 1;
const orcaPrimitive = (l, exponent) => primitiveNorm(l, exponent) * Math.sqrt([1, 1, 3, 15, 35][l]);
const orcaSigns = range(0, 25).map((index) => ([14, 15, 21, 22, 23, 24].includes(index) ? -1 : 1));

test.each([
  ["ORCA", false, orcaPrimitive, orcaSigns],
  ["Psi4 before 1.0", false, primitiveNorm, []],
  ["Psi4 up to 1.3", true, plain, roots([7, 1], [3, 3], [3, 1], [6, 5], [1, 15], [3, 1], [6, 7], [3, 35 / 3], [3, 35])],
  ["Turbomole", true, plain, roots([4, 1], [6, 1 / 3], [10, 1 / 15], [15, 1 / 105])],
  [
    "CFOUR",
    true,
    plain,
    roots(
      [4, 1],
      [3, 1 / 3],
      [3, 1],
      [3, 1 / 15],
      [6, 1 / 3],
      [1, 1],
      [3, 1 / 105],
      [6, 1 / 15],
      [3, 1 / 9],
      [3, 1 / 3],
    ),
  ],
  ["not normalised", false, () => 2, [0.5]],
])("corrects %s", (name, cartesian, primitive, factors) => {
  const written = sample(cartesian);
  const read = readMolden(distort(writeMolden(written), primitive, factors));
  expect(read.notes).toEqual([expect.stringContaining(name)]);
  expectSameOrbitals(read, written);
});

test("reads back any mixture of spherical and Cartesian shells, in any order", () => {
  const shells = [
    ...SHELLS,
    { l: 0, exponents: [0.6], contractions: [[1]] },
    { l: 2, exponents: [7], contractions: [[-1]] },
  ];
  const property = fc.property(
    fc.subarray([2, 3, 4]),
    fc.shuffledSubarray(shells, { minLength: 1 }),
    fc.boolean(),
    (cartesian, own, merge) => {
      const written = sample((l) => cartesian.includes(l), merge ? mergeShells(own) : own);
      const read = readMolden(writeMolden(written));
      expect([read.notes, read.atoms, read.basis.shells.length]).toEqual([[], ATOMS, 2 * mergeShells(own).length]);
      expectClose(read.sets[0].energies, written.sets[0].energies, 0);
      expectSameOrbitals(read, written);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 25 });
});

test("places SP shells and d functions as the format orders them", () => {
  const orbitals = [3, 5, 9].map((index) => `Ene=0\nOccup=2\n${index} 1.0`).join("\n");
  const text = `[atoms] (au)\nC 1 6 0 0 0\n[5d]\n[gto]\n1 0\nsp 1 1.0\n1.0 1.0 1.0\nd 1 1.0\n1.0 1.0\n[mo]\n${orbitals}`;
  // p_y, d_z2 and d_xy are functions 2, 6 and 4 of our s, x, y, z, xy, yz, z2, xz, x2-y2.
  expectClose(readMolden(text).sets[0].coefficients.data, pickColumns(identity(9), [2, 6, 4]).data, 0);
  expect(readGeometry(text).frames).toEqual([[{ element: 6, position: [0, 0, 0] }]]);
});

test("keeps α and β apart, and follows the orbitals where the tags are missing", () => {
  const written = sample(false);
  const beta = { ...written.sets[0], coefficients: pickColumns(written.sets[0].coefficients, [3, 4]) };
  const read = readMolden(writeMolden({ ...written, sets: [written.sets[0], beta] }).replace(/\[\d[DFG]\]/g, ""));
  expectClose(read.sets[1].coefficients.data, beta.coefficients.data, 1e-12);
  expect(read.notes).toEqual([expect.stringContaining("tags"), expect.stringContaining("50 and 2 orbitals")]);
});

test("refuses what it cannot read or write", () => {
  const text = writeMolden(sample(false));
  expect(() => readMolden(distort(text, plain, [1.1]))).toThrow(/off by \d\.\de-1/);
  expect(() => readMolden(text.split("\n").slice(0, -5).join("\n"))).toThrow(/Line \d+ .*cut short/);
  expect(() => readMolden(`${text}[Pseudo]\nN 1 5`)).toThrow(/core potentials/);
  expect(() => readMolden(text.replace(/N +1 +7/, "N 1 5"))).toThrow(/Line 3 .*core potentials/);
  expect(() => readMolden(text.replace("[GTO]", "[STO]"))).toThrow(/Slater/);
  expect(() => writeMolden(sample(false, [{ l: 5, exponents: [1], contractions: [[1]] }]))).toThrow(/h functions/);
});
