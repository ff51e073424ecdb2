import { expect, test } from "vitest";
import { exportResult } from "../../jobs/export/export.ts";
import { previewJob } from "../../jobs/plan.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { diracLevel, evenTempered } from "../../testing/relativity.ts";

const x2c = { scalar: "x2c" };
const LITHIUM_HYDRIDE = { xyz: diatomic("Li", "H", 1.6) };

test("a one-electron ion has Dirac's 1s level by X2C, and nearly so by DKH2", async () => {
  const speedOfLight = 137.0359895;
  const energy = async (scalar) => {
    const more = { basis: evenTempered("Ca", 1, 2, [34]), relativity: { scalar, speedOfLight } };
    return (await run(tightJob("hf", { xyz: "Ca 0 0 0", charge: 19 }, "", more))).energy;
  };
  expectClose(await energy("x2c"), diracLevel(20, 1, 0.5, speedOfLight), 5e-6);
  // From a separate implementation of the formula, in this basis. First order alone gives -201.34150.
  expectClose(await energy("dkh2"), -201.07254, 5e-6);
});

test("the correction falls as 1/c², alike for both Hamiltonians, and a cache tells them apart", async () => {
  using cache = new StepCache();
  const energy = async (relativity) =>
    (await runWithCache(tightJob("fci", LITHIUM_HYDRIDE, "STO-3G", { relativity }), {}, cache)).energy;
  const plain = await energy(undefined);
  const shift = async (scalar, c) => c * c * ((await energy({ scalar, speedOfLight: c })) - plain);
  const first = await shift("x2c", 1000);
  expect(first).toBeLessThan(-5);
  expectClose([await shift("x2c", 3000), await shift("dkh2", 3000)], [first, first], 0.02);
});

test("an exported FCIDUMP file holds the relativistic Hamiltonian", async () => {
  const result = await run(tightJob("fci", LITHIUM_HYDRIDE, "STO-3G", { relativity: x2c }));
  const fcidump = { text: await exportResult(result, "fcidump") };
  expectClose((await run({ fcidump, method: { name: "fci" }, backend: "cpu" })).energy, result.energy, 1e-8);
});

test("a gradient follows the relativistic energy", async () => {
  const relativity = { scalar: "dkh2", speedOfLight: 10 };
  const at = (length, more) =>
    run(tightJob("hf", { xyz: diatomic("Li", "H", length), units: "bohr" }, "STO-3G", { relativity, ...more }));
  const slope = ((await at(3.001)).energy - (await at(2.999)).energy) / 0.002;
  expectClose((await at(3, { task: { name: "gradient" } })).gradient[1][2], slope, 1e-6);
});

test("SAPT's monomers have their own relativistic energies", async () => {
  const more = { relativity: { ...x2c, speedOfLight: 10 } };
  const method = { name: "sapt", fragments: [{ atoms: [1] }, { atoms: [2] }] };
  const dimer = await run(tightJob("", { xyz: diatomic("He", "Be", 3) }, "6-31G", { ...more, method }));
  const helium = await run(tightJob("hf", { xyz: diatomic("He", "@Be", 3) }, "6-31G", more));
  expectClose(dimer.interaction.monomers[0].energy, helium.energy, 1e-8);
});

test("a Hamiltonian that does not suit the element or the basis is noted", async () => {
  const notes = async (xyz, basis, relativity) =>
    (await previewJob({ molecule: { xyz }, basis, relativity, method: { name: "hf" } })).notes.join();
  expect(await notes("Rn 0 0 0", "ANO-RCC-MB")).toMatch(/Rn is heavy enough/);
  expect(await notes("Zn 0 0 0", "cc-pVDZ-DK")).toMatch(/contracted for a relativistic/);
  expect(await notes("Zn 0 0 0", "cc-pVDZ", x2c)).toMatch(/without relativity/);
  expect(await notes("Zn 0 0 0", "cc-pVDZ")).toBe("");
  expect(await notes("Rn 0 0 0", "ANO-RCC-MB", x2c)).toBe("");
});

test.each([
  [{ relativity: { ...x2c, speedOfLight: 2.5 } }, /must exceed every nuclear charge.*Li has 3/],
  [{ relativity: { scalar: "zora" } }, /relativity.scalar/],
  [{ basis: "dyall-v2z" }, /Basis Set Exchange/],
  [{ molecule: { xyz: "Xe 0 0 0" }, basis: "cc-pVDZ-DK" }, /x2c and ANO-RCC sets cover H to Rn/],
  [{ molecule: {}, basis: undefined, model: { name: "hubbard", sites: 2 }, relativity: x2c }, /own Hamiltonian/],
])("%j is refused", async (more, message) => {
  await expect(previewJob(tightJob("hf", LITHIUM_HYDRIDE, "STO-3G", more))).rejects.toThrow(message);
});
