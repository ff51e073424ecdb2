import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { atomJob, fullCiJob, rdmJob } from "../../testing/rdm.ts";

// Tables I to III of Verstichel and others, Phys. Rev. A 80, 032508 (2009).
test.each([
  ["Be", 1, "cc-pVTZ", -14.625431],
  ["Ne", 1, "cc-pVTZ", -128.86088],
  ["Si", 3, "cc-pVTZ", -289.02515],
])("%s of multiplicity %d in %s", async (symbol, multiplicity, basis, expected) => {
  const { energy, converged } = await run(atomJob(symbol, multiplicity, basis));
  expect(converged).toBe(true);
  expectClose(energy, expected, 1e-4);
});

test("nitrogen with 14 electrons in 14 orbitals", async () => {
  const job = rdmJob({ xyz: diatomic("N", "N", 1.1) }, "6-31G", {}, { active: { electrons: 14, orbitals: 14 } });
  const { energy, converged } = await run(job);
  expect(converged).toBe(true);
  // CSDP 6.2 on the exported program.
  expectClose(energy, -109.028943, 2e-7);
  const exact = await run({ ...fullCiJob(job), method: { name: "fci" }, states: { irrep: "Ag" } });
  expect(energy).toBeLessThan(exact.energy);
  expect(energy).toBeGreaterThan(exact.energy - 0.03);
});

test("the boundary-point method on water in 6-31G", async () => {
  const { energy, converged } = await run(rdmJob({ xyz: WATER }, "6-31G", { algorithm: "boundary-point" }));
  expect(converged).toBe(true);
  // CSDP 6.2 on the exported program.
  expectClose(energy, -76.137679, 3e-5);
});
