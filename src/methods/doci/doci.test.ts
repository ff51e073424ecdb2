import { expect, test } from "vitest";
import { ResolventError } from "../../compute/errors.ts";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { boundTolerance, EVERY_BOUND, nitrosonium } from "../../testing/pairing.ts";
import { moved } from "../../testing/systems.ts";
import { curveErrors } from "./result.ts";

// Alcoba et al., J. Chem. Phys. 148, 024105 (2018): DOCI and the errors of PQG, T1 and T2 (table II), and those of the
// occupations (table III, where 0 stands for "< 0.001").
test.each([
  [2.2, "canonical", -127.316934, [-2.12e-3, -1.09e-3, -2.57e-4], [0.002, 0.001, 0]],
  [2.2, "natural", -127.320704, [-1.99e-3, -7.3e-4, -1.71e-4], [0.002, 0.001, 0]],
  [2.2, "optimized", -127.326027, [-2.8e-3, -7.96e-4, -2.13e-4], [0.002, 0.001, 0]],
  [4, "canonical", -126.871538, [-1.05e-1, -3.18e-2, -4.07e-3], [0.239, 0.191, 0.017]],
  [4, "natural", -127.119269, [-1.79e-2, -1.26e-2, -4.63e-4], [0.031, 0.022, 0]],
  [4, "seniority", -127.121756, [-1.24e-2, -8.9e-3, -2.59e-4], [0.021, 0.016, 0]],
  [4, "optimized", -127.128085, [-1.29e-3, -9.96e-4, -2.68e-5], [0.002, 0.002, 0]],
])("NO+ at %f bohr in %s orbitals is the paper's", async (distance, orbitals, exact, errors, occupations) => {
  const { converged, energy, pairing } = await run(nitrosonium(distance, { ...EVERY_BOUND, orbitals }));
  expect([converged, energy]).toEqual([true, pairing.bounds[2].energy]);
  expectClose(pairing.exact[0], exact, 2e-5);
  pairing.bounds.forEach((bound, k) =>
    expectClose(bound.energy - pairing.exact[0], errors[k], boundTolerance(errors[k])),
  );
  expectClose(
    pairing.bounds.map(({ occupationError }) => occupationError),
    occupations,
    0.001,
  );
});

test("the boundary point finds the interior point's bound", async () => {
  const solve = (algorithm) => run(nitrosonium(2.2, { name: "v2rdm-doci", algorithm, tolerance: 1e-7 }));
  const [inside, boundary] = [await solve("auto"), await solve("boundary-point")];
  expect([inside.rdm.algorithm, boundary.rdm.algorithm, boundary.converged]).toEqual([
    "interior-point",
    "boundary-point",
    true,
  ]);
  expectClose(boundary.energy, inside.energy, 1e-6);
  // Π has the trace M.
  expectClose(
    inside.rdm.blocks[0].eigenvalues.reduce((total, value) => total + value),
    7,
    1e-9,
  );
});

test("each choice of orbitals is the best by its own measure, and none passes full CI", async () => {
  const inOrbitals = (orbitals) => run(nitrosonium(2.2, { name: "doci", orbitals }));
  const [natural, least, optimised] = [
    await inOrbitals("natural"),
    await inOrbitals("seniority"),
    await inOrbitals("optimized"),
  ];
  expect(least.pairing.fullCi.seniority).toBeLessThan(natural.pairing.fullCi.seniority - 1e-3);
  expect(optimised.energy).toBeLessThan(Math.min(natural.energy, least.energy) - 1e-3);
  expect(optimised.energy).toBeGreaterThan(natural.pairing.fullCi.energy);
});

test.each(["natural", "seniority", "optimized"])("two electrons in %s orbitals are exact", async (orbitals) => {
  const job = tightJob("fci", { xyz: diatomic("H", "H", 1.5) }, "6-31G");
  expectClose((await run({ ...job, method: { name: "doci", orbitals } })).energy, (await run(job)).energy, 1e-8);
});

test("optimised pairs in an active space of two orbitals are CASSCF", async () => {
  const job = tightJob("casscf", { xyz: diatomic("Li", "H", 2.5) }, "6-31G", { active: { electrons: 2, orbitals: 2 } });
  expectClose(
    (await run({ ...job, method: { name: "doci", orbitals: "optimized" } })).energy,
    (await run(job)).energy,
    1e-8,
  );
});

test("a frozen core is folded in as full CI folds it", async () => {
  const job = tightJob("fci", { xyz: diatomic("Li", "H", 2) }, "6-31G", { frozenCore: 1 });
  expectClose(
    (await run({ ...job, method: { name: "doci", orbitals: "natural" } })).energy,
    (await run(job)).energy,
    1e-8,
  );
});

test("degenerate orbitals are aligned, so a linear molecule needs no symmetry and may lie any way", async () => {
  const xyz = diatomic("N", "N", 1.2);
  const job = tightJob("doci", { xyz }, "6-31G", { frozenCore: 2 });
  const turned = { ...job, molecule: { xyz: moved(xyz, [0.4, 1, 2]), symmetry: false } };
  expectClose((await run(turned)).energy, (await run(job)).energy, 1e-7);
});

test("stronger conditions give higher bounds, all below DOCI", async () => {
  const xyz = [0, 1.4, 3, 4.4, 6, 7.4].map((z) => `H 0 0 ${z}`).join("\n");
  const bounds = {};
  for (const conditions of ["PQG", "2-POS", "PQGT1", "PQGT1T2", "PQGT1T2'", "3-POS", "4-POS"])
    bounds[conditions] = (
      await run(tightJob("v2rdm-doci", { xyz }, "STO-3G", { method: { name: "v2rdm-doci", conditions } }))
    ).energy;
  expectClose([bounds["2-POS"], bounds["PQGT1T2'"]], [bounds.PQG, bounds.PQGT1T2], 2e-8);
  const ladder = [
    ...["PQG", "PQGT1", "PQGT1T2", "3-POS", "4-POS"].map((name) => bounds[name]),
    (await run(tightJob("doci", { xyz }, "STO-3G"))).energy,
  ];
  expect(ladder).toEqual(ladder.toSorted((left, right) => left - right));
  expectClose(ladder[4], ladder[5], 1e-6);
});

test.each([
  ["one pair", tightJob("v2rdm-doci", { xyz: "He 0 0 0" }, "cc-pVDZ")],
  ["one hole", tightJob("v2rdm-doci", { xyz: diatomic("H", "F", 1.2) }, "STO-3G")],
  ["a full shell", tightJob("v2rdm-doci", { xyz: "Ne 0 0 0" }, "STO-3G")],
  ["no interaction", { model: { name: "bcs", coupling: 0 }, method: { name: "v2rdm-doci" } }],
  ["the Moore-Read point", { model: { name: "rgk", levels: 10, pairs: 3 }, method: { name: "v2rdm-doci" } }],
])("PQG is exact for %s", async (_, job) => {
  const { converged, energy, pairing } = await run(job);
  expect(converged).toBe(true);
  expectClose(pairing.exact[0] - energy, 0.5e-8, 0.5e-8);
});

test("a scan keeps every bound, and gives the largest errors of the paper's table I @long", async () => {
  const task = { name: "scan", coordinates: [{ atoms: [1, 2], from: 2.2, to: 4, points: 10 }] };
  const errors = curveErrors((await run({ ...nitrosonium(2.2, EVERY_BOUND), task })).scan.points);
  // The paper does not give its grid.
  expectClose(
    errors.map(({ largest }, k) => largest / [0.105, 0.0523, 0.0119][k]),
    [1, 1, 1],
    0.1,
  );
  expectClose(errors[0].nonParallelity, 1.05e-1 - 2.12e-3, 1e-3);
});

test.each([
  [{ molecule: { xyz: "O 0 0 0\nO 0 0 1.2", multiplicity: 3 } }, /needs a singlet/],
  [{ states: { count: 22 } }, /21 paired states/],
  [{ states: { irrep: "B1" } }, /Paired states are all A1/],
  [{ basis: "cc-pVQZ" }, /memory.*5 pairs in 115 orbitals/],
  [{ basis: "cc-pVDZ", method: { name: "doci", orbitals: "natural" } }, /memory.*come from full CI/],
  [{ basis: "cc-pVDZ", method: { name: "v2rdm-doci", conditions: "4-POS" } }, /memory.*weaker conditions/],
  [{ states: { count: 2 }, method: { name: "v2rdm-doci" } }, /Set method.conditions to "4-POS"/],
])("%j is refused", async (change, message) => {
  const error = await run(tightJob("doci", { xyz: WATER }, "STO-3G", change)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ResolventError);
  expect(error.message).toMatch(message);
});
