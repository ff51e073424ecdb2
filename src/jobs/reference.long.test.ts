// Larger cases, from PySCF 2.14.0 with exact integrals.
import { expect, test } from "vitest";
import { diatomic, tightJob, WATER } from "../testing/calculation.ts";
import { expectClose } from "../testing/numbers.ts";
import { BENZENE } from "../testing/systems.ts";
import { run } from "./run.ts";

test.each([
  ["benzene RHF", tightJob("hf", { xyz: BENZENE }, "cc-pVDZ"), -230.722011332, 2e-7],
  [
    "benzene CASSCF",
    tightJob("casscf", { xyz: BENZENE }, "cc-pVDZ", { active: { avas: ["C 2pz"] } }),
    -230.794280396,
    2e-6,
  ],
  ["water with g functions", tightJob("hf", { xyz: WATER }, "cc-pVQZ"), -76.064791688, 2e-7],
  ["water full CI", tightJob("fci", { xyz: WATER }, "6-31G"), -76.120874346, 1e-6],
])("%s", async (_, job, expected, tolerance) => {
  expectClose((await run(job)).energy, expected, tolerance);
});

test("14 electrons in 14 orbitals fit without symmetry, and agree with the blocked calculation", async () => {
  const casci = (symmetry) =>
    run(
      tightJob("casci", { xyz: diatomic("N", "N", 1.1), symmetry }, "6-31G", {
        active: { electrons: 14, orbitals: 14 },
      }),
    );
  const [whole, blocked] = [await casci(false), await casci(true)];
  expect([whole.converged, whole.active.determinants]).toEqual([true, 3432 ** 2]);
  expectClose(whole.energy, blocked.energy, 1e-7);
});
