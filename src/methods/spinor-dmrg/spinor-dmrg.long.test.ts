import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectSameOnGpu } from "../../testing/every-method.ts";
import { expectClose } from "../../testing/numbers.ts";

const thalliumHydride = {
  molecule: { xyz: diatomic("Tl", "H", 1.872) },
  basis: "x2c-SVPall-2c",
  relativity: { twoComponent: "x2c", nucleus: "gaussian" },
  frozenCore: 39,
  active: { electrons: 4, orbitals: 12, start: "mp2" },
  method: { name: "dmrg", bondDimension: 100, start: "determinant" },
  backend: "cpu",
};

// Knecht, Legeza and Reiher's Table II has 1.872 Å and 1391 cm⁻¹ measured. Their methods scatter by 0.05 Å and 150 cm⁻¹ round
// those with 14 electrons correlated, and this has 4.
test("thallium hydride's curve is that of spinor CI, and near the measured one", async () => {
  const task = { name: "scan", coordinates: [{ atoms: [1, 2], from: 1.72, to: 2.12, points: 6 }] };
  const [swept, exact] = [
    await run({ ...thalliumHydride, task }),
    await run({ ...thalliumHydride, task, method: { name: "casci" } }),
  ];
  const errors = swept.scan.points.map(({ energy }, point) => energy - exact.scan.points[point].energy);
  expect(Math.min(...errors)).toBeGreaterThan(-1e-8);
  expect(Math.max(...errors)).toBeLessThan(1e-5);
  expectClose(swept.scan.constants[0].re, 1.872, 0.1);
  expectClose(swept.scan.constants[0].omegaE, 1391, 150);
});

test("a Kramers doublet without symmetry needs a complex chain, and is that of spinor CI", async () => {
  const molecule = { xyz: "H 0 0 0\nH 0 0 1\nH 0.9 0.4 0\nH 0.2 1.1 1\nH -1 0.3 0.5" };
  const job = tightJob("fci", molecule, "STO-3G", { relativity: { speedOfLight: 4 }, states: { count: 2 } });
  const swept = await run({ ...job, method: { name: "dmrg", bondDimension: 64, tolerance: 1e-10 } });
  expect(swept.dmrg.spinors.isComplex).toBe(true);
  expectClose(swept.energies, (await run(job)).energies, 1e-9);
});

test("spinor DMRG is the same on the GPU", () =>
  expectSameOnGpu({
    molecule: { xyz: diatomic("H", "H", 0.74) },
    basis: "6-31G",
    relativity: {},
    method: { name: "dmrg", bondDimension: 20 },
  }));
