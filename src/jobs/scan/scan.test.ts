import fc from "fast-check";
import { expect, test } from "vitest";
import { measure, setCoordinate } from "../../chemistry/internal-coordinates.ts";
import { ANGSTROM_PER_BOHR, WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import { readXyz, writeXyz } from "../../formats/xyz.ts";
import { range } from "../../math/vector.ts";
import { diatomic } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { bondScan, curve, expectSmooth, nitrogenBothWays, stretch } from "../../testing/scans.ts";
import { moved, WATER } from "../../testing/systems.ts";
import { exportResult } from "../export/export.ts";
import { run } from "../run.ts";
import { constantsOfCurve } from "./diatomic.ts";

const energiesOf = ({ scan }) => scan.points.map(({ energy }) => energy);

test("N2 CAS(6,6) is the same curve in both directions @long", async () => {
  const { scan } = await nitrogenBothWays("6-31G", 8);
  expect(scan.points.filter(({ referenceEnergy }) => referenceEnergy !== undefined)).toHaveLength(1);
});

test("the two ²Π states of OH stay degenerate and reach the separate atoms", async () => {
  const more = { active: { electrons: 7, orbitals: 5 }, states: { count: 2 } };
  const result = await bondScan("O", "H", 1, "6-31G", more, { values: [1, 1.4, 2, 3, 5, 10] });
  expectSmooth(result);
  expectClose(curve(result, 0), curve(result, 1), 1e-6);
  expect(curve(result)).toEqual(curve(result).toSorted((a, b) => a - b));
  const atom = async (xyz, multiplicity) =>
    (await run({ molecule: { xyz, multiplicity }, basis: "6-31G", method: { name: "hf" } })).energy;
  // Averaging over two of the atom's three components costs a little against its own ROHF orbitals.
  expectClose(curve(result).at(-1), (await atom("O 0 0 0", 3)) + (await atom("H 0 0 0", 2)), 3e-3);
});

test("states keep their curves through a crossing that the point group does not show", async () => {
  const job = {
    molecule: { xyz: "H 0 0 0\nH 1.2 0 0\nH 0 0 1\nH 1.2 0 1" },
    basis: "STO-3G",
    method: { name: "fci" },
    states: { count: 4 },
  };
  const task = {
    name: "scan",
    coordinates: [
      {
        atoms: [
          [1, 3],
          [2, 4],
        ],
        from: 0.7,
        to: 1.9,
        points: 9,
      },
    ],
  };
  const xyz = range(0, 9)
    .map((k) => `4\n\nH 0 0 0\nH 1.2 0 0\nH 0 0 ${0.7 + 0.15 * k}\nH 1.2 0 ${0.7 + 0.15 * k}`)
    .join("\n");
  const told = await run({ ...job, molecule: { xyz }, task: { name: "scan" } });
  const blind = await run({ ...job, molecule: { xyz, symmetry: false }, task: { name: "scan" } });
  const irreps = (index) =>
    new Set(blind.scan.points.map(({ followed }, k) => told.scan.points[k].states[followed[index] - 1].irrep));
  expect(blind.scan.points.at(-1).followed).not.toEqual([1, 2, 3, 4]);
  expect([0, 1, 2].map((index) => irreps(index).size)).toEqual([1, 1, 1]);
  expectClose(energiesOf(await run({ ...job, task })), energiesOf(told), 1e-6);
});

test("two coordinates, Z-matrix variables and tumbling frames all give the energies of single points", async () => {
  const common = { basis: "STO-3G", cholesky: 1e-9, method: { name: "mp2" } };
  const [lengths, angles] = [
    [0.9, 1.1],
    [100, 140, 180],
  ];
  const zmatrix = "O\nH 1 r\nH 1 r 2 a\nr = 1\na = 105";
  const singles = [];
  for (const r of lengths)
    for (const a of angles) singles.push(await run({ ...common, molecule: { xyz: zmatrix, variables: { r, a } } }));
  const frames = singles.map(
    ({ system }, k) => `3\n\n${moved(writeXyz([system.atoms]).trim().split("\n").slice(2).join("\n"), [k, 2 * k, 1])}`,
  );
  const scans = [
    [
      zmatrix,
      [
        { variable: "r", values: lengths },
        { variable: "a", from: 100, to: 180, step: 40 },
      ],
    ],
    [
      WATER,
      [
        {
          atoms: [
            [1, 2],
            [1, 3],
          ],
          values: lengths,
        },
        { atoms: [2, 1, 3], values: angles },
      ],
    ],
    [frames.join("\n"), undefined],
  ];
  for (const [xyz, coordinates] of scans) {
    const result = await run({ ...common, molecule: { xyz }, task: { name: "scan", coordinates } });
    expectClose(
      energiesOf(result),
      singles.map(({ energy }) => energy),
      2e-8,
    );
    expect([result.system.pointGroup, result.energy]).toEqual(["C2v", Math.min(...energiesOf(result))]);
  }
});

test("a failed point is marked, and the rest go on", async () => {
  const result = await bondScan("H", "H", 0.7, "STO-3G", { method: { name: "hf" } }, { values: [0.7, 0.001, 1] });
  expect(result.scan.points.map(({ converged }) => converged)).toEqual([true, false, true]);
  expect([result.converged, result.notes[0]]).toEqual([
    false,
    expect.stringMatching(/failed at point 2. Atoms 1 \(H\) and 2/),
  ]);
  expect((await exportResult(result, "csv", { unit: "eV" })).split("\r\n")[2]).toMatch(/^0.001,,false,.*Atoms/);
});

test("an interrupted scan resumes from its saved points, and another job ignores them", async () => {
  const job = {
    molecule: { xyz: diatomic("Li", "H", 1.6) },
    basis: "6-31G",
    method: { name: "casscf" },
    active: { indices: [2, 3] },
    states: { count: 2, irrep: "A1" },
    task: stretch({ from: 1.2, to: 3.2, points: 6 }),
  };
  const controller = new AbortController();
  const resume = [];
  const onPoint = (saved) => void (resume.push(JSON.parse(JSON.stringify(saved))) === 3 && controller.abort());
  await expect(run(job, { onPoint, signal: controller.signal })).rejects.toMatchObject({ name: "AbortError" });
  const computed = async (given) => {
    const numbers = [];
    return { result: await run(given, { resume, onPoint: ({ point }) => void numbers.push(point.number) }), numbers };
  };
  const { result, numbers } = await computed(job);
  expect(numbers).toEqual([4, 5, 6]);
  expect(energiesOf(result)).toEqual(energiesOf(await run(job)));
  expect((await computed({ ...job, basis: "3-21G" })).numbers).toHaveLength(6);
});

test.each([
  [{ atoms: [1, 4], values: [1] }, /atom 4, but the molecule has 3/],
  [{ atoms: [2, 1, 3], values: [200] }, /at most 180/],
  [{ variable: "r", values: [1] }, /no Z-matrix variables/],
  [{ atoms: [1, 2], from: 1, to: 2 }, /either "points" or "step"/],
  [{ atoms: [1, 2], from: 1, to: 2, step: 1e-9 }, /limit is 2500/],
])("the coordinate %j is refused", async (coordinate, message) => {
  const job = {
    molecule: { xyz: WATER },
    basis: "STO-3G",
    method: { name: "hf" },
    task: { name: "scan", coordinates: [coordinate] },
  };
  await expect(run(job)).rejects.toThrow(message);
});

test("a Morse curve gives its constants", () => {
  const [depth, a, re, mass] = [0.3, 1.3, 2.1, 12000];
  const morse = range(0, 60)
    .map((k) => 1.5 + 0.13 * k)
    .map((r) => ({ r, energy: depth * (1 - Math.exp(-a * (r - re))) ** 2 - 100 }));
  const found = constantsOfCurve(morse, mass);
  expectClose([found.re, found.De], [re * ANGSTROM_PER_BOHR, depth], 1e-4);
  expectClose(found.omegaE, a * Math.sqrt((2 * depth) / mass) * WAVENUMBER_PER_HARTREE, 0.5);
  expectClose(found.omegaExE, (a ** 2 / (2 * mass)) * WAVENUMBER_PER_HARTREE, 0.2);
  expect(constantsOfCurve(morse.slice(0, 14), mass).De).toBeUndefined();
  expect(constantsOfCurve(morse.slice(10), mass)).toBeUndefined();
});

test("setting one coordinate of a chain leaves its others alone", () => {
  const atoms = readXyz("H .8 .9 .48\nO 0 .73 0\nO 0 -.73 0\nH -.8 -.9 .48");
  const coordinates = [
    [0, 1],
    [1, 2],
    [2, 3],
    [0, 1, 2],
    [1, 2, 3],
    [0, 1, 2, 3],
  ];
  const property = fc.property(fc.nat(5), fc.double({ min: 0.5, max: 3, noNaN: true }), (chosen, value) => {
    const changed = setCoordinate(atoms, coordinates[chosen], value);
    const expected = coordinates.map((indices, k) => (k === chosen ? value : measure(atoms, indices)));
    expectClose(
      coordinates.map((indices) => measure(changed, indices)),
      expected,
      1e-12,
    );
  });
  fc.assert(property, { seed: 2 });
});

test("twisting ethylene by half a turn brings it back to where it started", async () => {
  const xyz = "C 0 0 .667\nC 0 0 -.667\nH 0 .92 1.24\nH 0 -.92 1.24\nH 0 .92 -1.24\nH 0 -.92 -1.24";
  const task = { name: "scan", coordinates: [{ atoms: [3, 1, 2, 5], from: 0, to: 180, step: 22.5 }] };
  const result = await run({
    molecule: { xyz },
    basis: "STO-3G",
    method: { name: "casscf" },
    active: { indices: [8, 9] },
    task,
  });
  expectSmooth(result);
  expectClose(energiesOf(result), energiesOf(result).toReversed(), 1e-5);
});
