import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectSameOnGpu } from "../../testing/every-method.ts";
import { expectClose } from "../../testing/numbers.ts";
import { evenTempered } from "../../testing/relativity.ts";

const basis = { name: "cc-pVDZ", uncontracted: true };

// PySCF 2.14.0, with exact integrals.
test.each([
  ["coulomb", -100.112980302],
  ["gaunt", -100.101038416],
  ["breit", -100.101568842],
])("hydrogen fluoride has PySCF's four-component energy with %s", async (interaction, energy) => {
  const relativity = { interaction, speedOfLight: 137.03599967994 };
  expectClose(
    (await run(tightJob("hf", { xyz: diatomic("H", "F", 0.917) }, basis, { relativity }))).energy,
    energy,
    3e-8,
  );
});

test.each([
  ["I", 1.609, "gaussian", -7112.47662239],
  ["Au", 1.524, "point", -19011.50471606],
])("the hydride of %s has PySCF's scalar X2C energy", async (symbol, length, nucleus, energy) => {
  const relativity = { scalar: "x2c", nucleus };
  const result = await run(tightJob("hf", { xyz: diatomic("H", symbol, length) }, "x2c-SVPall", { relativity }));
  expectClose(result.energy, energy, 1e-6);
  expect(result.notes).toEqual([]);
});

test("hydrogen bromide has PySCF's Dirac-Coulomb energy in an even-tempered basis", async () => {
  const text = [evenTempered("Br", 0.4, 4, [7, 4, 2]).text, evenTempered("H", 0.4, 4, [1]).text].join("\n");
  const result = await run(tightJob("hf", { xyz: diatomic("H", "Br", 1.414) }, { text }, { relativity: {} }));
  expectClose(result.energy, -2391.116617139, 3e-8);
});

test("Cr2 has the DKH2 CASSCF(12,12) energy of Sharma, Knizia, Guo and Alavi", async () => {
  const result = await run({
    molecule: { xyz: diatomic("Cr", "Cr", 1.68) },
    basis: "cc-pVTZ-DK",
    relativity: { scalar: "dkh2" },
    active: { electrons: 12, irreps: { Ag: 3, B1g: 1, B2g: 1, B3g: 1, Au: 1, B1u: 3, B2u: 1, B3u: 1 } },
    states: { irrep: "Ag" },
    method: { name: "casscf" },
    backend: "cpu",
  });
  expectClose(result.energy, -2099.2499, 2e-4);
});

test.each(["hf", "mp2", "fci"])("%s over spinors is the same on the GPU", (name) =>
  expectSameOnGpu({
    molecule: { xyz: diatomic("H", "H", 0.74) },
    basis: "6-31G",
    relativity: { interaction: "breit" },
    method: { name },
  }),
);
