import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { run } from "../../jobs/run.ts";
import { largestMagnitude, sum } from "../../math/vector.ts";
import { diatomic, tightJob, withCalculation } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { diracLevel, evenTempered } from "../../testing/relativity.ts";
import { moved } from "../../testing/systems.ts";
import { activePairs, activeSpinorHamiltonian } from "./active-space.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (name, molecule, relativity, more = {}) => tightJob(name, molecule, "STO-3G", { relativity, ...more });
const pairsOf = ({ orbitalSets }, set = 0) => orbitalSets[set].orbitals;

test("a one-electron ion has Dirac's levels, with four components or two", async () => {
  const ion = (relativity) =>
    run(
      job("hf", { xyz: "Ca 0 0 0", charge: 19 }, relativity, {
        basis: evenTempered("Ca", 2, 2.3, [19, 9]),
        cholesky: 1e-2,
      }),
    );
  const [four, two] = [await ion({}), await ion({ twoComponent: "x2c" })];
  const levels = (result) =>
    pairsOf(result)
      .map(({ energy }) => energy)
      .slice(0, 5);
  // The basis errs by 1e-3, against a fine structure of 0.27.
  const exact = [
    [1, 0.5],
    [2, 0.5],
    [2, 0.5],
    [2, 1.5],
    [2, 1.5],
  ].map(([n, j]) => diracLevel(20, n, j));
  expectClose(levels(four), exact, 2e-3);
  expectClose([two.energy, ...levels(two)], [four.energy, ...levels(four)], 1e-7);
  expect(
    pairsOf(four)
      .slice(2, 4)
      .map(({ irrep }) => irrep),
  ).toEqual(["j = 1/2", "j = 3/2"]);
});

test.each(["mp2", "fci"])("very fast light gives the ordinary energy and dipole of %s", async (name) => {
  const more = { frozenCore: name === "fci" ? 1 : 0 };
  const fast = await run(job(name, LITHIUM_HYDRIDE, { interaction: "breit", speedOfLight: 1e6 }, more));
  const plain = await run(job(name, LITHIUM_HYDRIDE, undefined, more));
  expectClose(fast.energy, plain.energy, 2e-8);
  expectClose([...fast.states[0].dipole, fast.states[0].spinSquared], [...plain.states[0].dipole, 0], 1e-5);
});

test("natural occupations choose an active space, a cutoff drops spinors, and a scan runs", async () => {
  const hydrogen = (name, relativity, more) =>
    run(job(name, { xyz: diatomic("H", "H", 0.74) }, relativity, { basis: "6-31G", ...more }));
  const chosen = await hydrogen("casci", {}, { active: { occupations: [0.005, 2] } });
  expect(chosen.active).toMatchObject({ electrons: 2, orbitals: 2, determinants: 6 });
  const cut = await hydrogen("fci", { virtualCutoff: 0.5 });
  expect(cut.active.orbitals).toBe(2);
  expect(chosen.energy).toBeLessThan(cut.energy);
  const { scan } = await hydrogen(
    "fci",
    { virtualCutoff: 0.5 },
    { task: { name: "scan", coordinates: [{ atoms: [1, 2], values: [0.7, 0.74] }] } },
  );
  expectClose(scan.points[1].energy, cut.energy, 1e-8);
});

test("hydrogen fluoride has PySCF's two-component X2C energy", async () => {
  const result = await run(job("hf", { xyz: diatomic("H", "F", 0.917) }, { twoComponent: "x2c" }, { basis: "6-31G" }));
  expectClose(result.energy, -100.064473921386, 2e-8);
});

test("an odd number of electrons has Kramers doublets without any symmetry, and a file of its spinors has them too", async () => {
  const molecule = { xyz: "Li 0 0 0\nH 0 0 1.7\nH 1.1 0.2 2\nHe -1 1.5 0.4" };
  const more = { active: { electrons: 3, orbitals: 3 }, states: { count: 6 }, cholesky: 1e-4 };
  const result = await run(job("casci", molecule, { speedOfLight: 10 }, more));
  expect(result.spinors.levels.map(({ states }) => states)).toEqual([2, 2, 2]);
  expectClose(
    [0, 2, 4].map((k) => result.energies[k + 1] - result.energies[k]),
    [0, 0, 0],
    1e-11,
  );
  const fcidump = { text: await exportResult(result, "fcidump") };
  const read = await run({ fcidump, method: { name: "fci" }, states: { count: 6 }, backend: "cpu" });
  expectClose(read.energies, result.energies, 1e-7);
  expect(report(JSON.parse(JSON.stringify(read)))).toContain("3 electrons in 6 spinors");
  await expect(run({ fcidump, method: { name: "hf" } })).rejects.toThrow(/use fci/);
  await expect(exportResult(result, "molden")).rejects.toThrow(/cannot hold spinors/);
  expectClose(sum(pairsOf(result)[3].density.weights), 1, 1e-5);
});

test.each([
  ["a tilted molecule", moved(LITHIUM_HYDRIDE.xyz, [0.4, 1.1, 2])],
  ["an atom", "Be 0 0 0"],
])("the active spinors of %s conserve Ω", (_, xyz) =>
  withCalculation(job("fci", { xyz }, { speedOfLight: 10 }, { frozenCore: 1 }), async (calculation) => {
    const space = await activePairs(calculation);
    const { re, im } = (await activeSpinorHamiltonian(space, calculation)).two;
    const changes = space.twiceOmega.flatMap((p) => space.twiceOmega.map((q) => p - q));
    const isForbidden = (_, k) => changes[Math.floor(k / re.rows)] + changes[k % re.rows] !== 0;
    expect(space.twiceOmega.filter((own) => own === 3)).toHaveLength(1);
    expect(largestMagnitude([...re.data.filter(isForbidden), ...im.data.filter(isForbidden)])).toBeLessThan(1e-7);
  }),
);
