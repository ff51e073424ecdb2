import { expect, test } from "vitest";
import { expectClose } from "../../testing/numbers.ts";
import { bondScan, curve, expectSmooth, nitrogenBothWays } from "../../testing/scans.ts";

test.each(["cc-pVDZ", "aug-cc-pVDZ"])("N2 CAS(6,6) in %s, from both ends", async (basis) => {
  const result = await nitrogenBothWays(basis, 22);
  // PySCF 2.14.0, exact integrals, at 2.0 Å.
  if (basis === "cc-pVDZ") expectClose(curve(result)[11], -108.78966141, 5e-6);
});

test("LiF trades its ionic character at an avoided crossing", async () => {
  const more = { active: { electrons: 2, orbitals: 2, irreps: { A1: 2 } }, states: { count: 2, irrep: "A1" } };
  const result = await bondScan("Li", "F", 1.6, "cc-pVDZ", more, { from: 1.2, to: 8, step: 0.2 });
  expectSmooth(result);
  const { points } = result.scan;
  const gaps = points.map(({ energies }) => energies[1] - energies[0]);
  const closest = gaps.indexOf(Math.min(...gaps));
  expect([closest > 4, closest < 20, gaps[closest] > 1e-3]).toEqual([true, true, true]);
  const isIonic = ({ states }) => states.map(({ charges }) => charges.mulliken[0] > 0.5);
  expect([isIonic(points[2]), isIonic(points.at(-1))]).toEqual([
    [true, false],
    [false, true],
  ]);
});

test("the ²Π curve of OH is flat at 10 Å", async () => {
  const more = { active: { electrons: 7, orbitals: 5 }, states: { count: 2 } };
  const result = await bondScan("O", "H", 0.97, "cc-pVDZ", more, { from: 0.8, to: 10, points: 47 });
  expectSmooth(result);
  expectClose(curve(result, 0), curve(result, 1), 1e-6);
  expectClose(curve(result).at(-1), curve(result).at(-10), 1e-6);
});

test("the Δ state of C2 crosses both Σ states", async () => {
  const more = { active: { electrons: 8, orbitals: 8 }, states: { count: 3, irrep: "Ag" } };
  const result = await bondScan("C", "C", 1.3, "cc-pVDZ", more, { from: 1, to: 3, points: 21 });
  expectSmooth(result);
  // The order that Abrams and Sherrill find by full CI, J. Chem. Phys. 121, 9211 (2004): B ¹Δg is the second curve.
  expect([0, 3, 10].map((index) => result.scan.points[index].followed)).toEqual([
    [1, 3, 2],
    [1, 2, 3],
    [2, 1, 3],
  ]);
});
