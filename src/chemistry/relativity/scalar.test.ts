import { expect, test } from "vitest";
import { previewJob } from "../../jobs/plan.ts";
import { run } from "../../jobs/run.ts";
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
