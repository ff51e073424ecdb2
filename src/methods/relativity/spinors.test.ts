import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { previewJob } from "../../jobs/plan.ts";
import { run } from "../../jobs/run.ts";
import { largestMagnitude, sum } from "../../math/vector.ts";
import { diatomic, tightJob, withCalculation } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { moved } from "../../testing/systems.ts";
import { activePairs, activeSpinorHamiltonian } from "./active-space.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (name, molecule, relativity, more = {}) => tightJob(name, molecule, "STO-3G", { relativity, ...more });
const slow = (interaction) => ({ interaction, nucleus: "gaussian", speedOfLight: 20 });
const uncontracted = { basis: { name: "STO-3G", uncontracted: true } };
const pairsOf = ({ orbitalSets }, set = 0) => orbitalSets[set].orbitals;

// PySCF 2.14.0, with exact integrals. Its spinors and integrals also gave the MP2 values, by NumPy.
test("lithium hydride in slow light has PySCF's energy with Breit's interaction", async () => {
  expectClose((await run(job("hf", LITHIUM_HYDRIDE, slow("breit"), uncontracted))).energy, -7.901983716183, 2e-8);
});

test("it has the Dirac-Coulomb energy, MP2 energy and natural occupations too, however it is turned", async () => {
  const result = await run(
    job("mp2", { xyz: moved(LITHIUM_HYDRIDE.xyz, [0.4, 1.1, 2]) }, slow("coulomb"), uncontracted),
  );
  expectClose([result.referenceEnergy, result.terms.correlation], [-7.913948702303, -0.030216667125], 2e-8);
  const occupations = pairsOf(result).map(({ occupation }) => occupation);
  expectClose(occupations.slice(0, 6), [1.99705161, 1.98143297, 0.01279949, 0.00306991, 0.00158812, 0.00123197], 2e-7);
  expect(pairsOf(result).filter(({ irrep }) => irrep === "ω = 3/2")).toHaveLength(3);
});

test("hydrogen fluoride has PySCF's two-component X2C energy", async () => {
  const result = await run(job("hf", { xyz: diatomic("H", "F", 0.917) }, { twoComponent: "x2c" }, { basis: "6-31G" }));
  expectClose(result.energy, -100.064473921386, 2e-8);
});

test("carbon's p² has levels of 2J + 1 states, whose mean is the open shell's average", async () => {
  const carbon = (name, more) => run(job(name, { xyz: "C 0 0 0" }, { interaction: "gaunt" }, more));
  const [average, result] = [
    await carbon("hf"),
    await carbon("casci", { active: { electrons: 2, orbitals: 3 }, states: { count: 15 } }),
  ];
  const { levels, openShell } = result.spinors;
  expect(openShell).toEqual({ electrons: 2, pairs: 3 });
  expect(levels.map(({ momentum, states }) => [momentum, states])).toEqual([0, 1, 2, 2, 0].map((j) => [j, 2 * j + 1]));
  expectClose(
    result.energies,
    levels.flatMap(({ energy, states }) => Array(states).fill(energy)),
    1e-8,
  );
  expectClose([average.energy, average.states[0].spinSquared], [sum(result.energies) / 15, 1.2], 1e-4);
  expectClose(average.energy, sum(result.energies) / 15, 1e-9);
  expect(report(result)).toMatch(/5–9 +2 +\d+\.\d\d +2\.000/);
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

test.each([
  ["ccsd", {}, /cannot use spinors.*"scalar"/],
  ["hf", { relativity: { scalar: "x2c", interaction: "breit" } }, /only one of/],
  ["hf", { solvent: { name: "water" } }, /cannot be used with solvent/],
  ["fci", { states: { irrep: "A1" } }, /cannot be used with states.irrep/],
  ["hf", { scf: { openShell: { electrons: 1, pairs: 3 } } }, /must fill whole pairs/],
  ["hf", { relativity: undefined, scf: { openShell: { electrons: 2, pairs: 3 } } }, /is for spinors/],
  ["hf", { molecule: { xyz: "Ne 0 0 0" }, basis: "cc-pV5Z" }, /up to g/],
  ["fci", { molecule: { xyz: "Ne 0 0 0" }, basis: "cc-pVTZ" }, /10 electrons in 60 spinors/],
  ["gmc-qdpt", { active: { electrons: 2, orbitals: 2, optimize: true } }, /cannot be optimised/],
])("%s with %j is refused", async (name, more, message) => {
  await expect(previewJob(job(name, LITHIUM_HYDRIDE, {}, more))).rejects.toThrow(message);
});
