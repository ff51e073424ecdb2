import { expect, test } from "vitest";
import { exportResult } from "../../jobs/export/export.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

const x2c = { scalar: "x2c" };
const LITHIUM_HYDRIDE = { xyz: diatomic("Li", "H", 1.6) };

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
