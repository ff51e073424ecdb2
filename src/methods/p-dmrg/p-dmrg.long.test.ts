import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { run } from "../../jobs/run.ts";
import { at } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { WATER, diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import {
  corrected,
  expectFirstOrderSolved,
  integrals,
  listed,
  optionsOf,
  referenceOf,
  task,
} from "../../testing/p-dmrg.ts";
import { partition, shiftedHamiltonian } from "./partitioning.ts";
import { compressPerturbation } from "./perturbation.ts";
import { sampleSecondOrder } from "./stochastic.ts";

test.each([
  [4, 1, 0, 4, 0.5],
  [4, 3, 1, 4, 0],
])("every route to E2 solves the first-order equation of %i electrons of multiplicity %i", expectFirstOrderSolved);

test("the Hylleraas functional falls towards E2 with the bond dimension and with each further state", async () => {
  const reference = await referenceOf(4, 1, 0, 3);
  const exact = listed(reference, 2, 2, 0).secondOrder("spin-free", 0);
  const options = { secondOrder: "deterministic", firstOrderDimension: 3, firstOrderStates: 3 };
  const values = (await corrected(reference, options)).minimised.steps.map(({ secondOrder }) => secondOrder);
  values.slice(1).forEach((value, k) => expect(value).toBeLessThan(values[k]));
  expect(values[4]).toBeGreaterThan(exact);
  expect(values[4] - exact).toBeLessThan(0.5 * (values[2] - exact));
  const raised = {
    ...reference,
    energy: reference.energy + 7,
    integrals: { ...integrals, constant: integrals.constant + 7 },
  };
  expectClose((await corrected(raised, { secondOrder: "deterministic" })).secondOrder.value, exact, 1e-8);
});

test("one determinant gets Epstein and Nesbet's second order", async () => {
  const reference = await referenceOf(4, 1, 0, 1);
  const { c, v, matrix } = listed(reference, 2, 2, 0);
  expectClose(Math.max(...c.map(Math.abs)), 1, 1e-12);
  const expected = -sum(v.map((own, k) => (c[k] === 0 ? own ** 2 / (at(matrix, k, k) - reference.energy) : 0)));
  expectClose((await corrected(reference, { firstOrderDimension: 50 })).secondOrder.value, expected, 1e-10);
});

test("error bars cover the exact sum, shrink as the root of the draws, and (13) is (12) when Φ is exact", async () => {
  const reference = await referenceOf(4, 1, 0, 4);
  const exact = listed(reference, 2, 2, 0).secondOrder("epstein-nesbet", 0);
  const parts = await partition(reference, { partitioning: "epstein-nesbet", lambda: 0 }, task);
  const steering = await compressPerturbation(shiftedHamiltonian(reference), reference.state, [50], task);
  const sample = (seed, draws) =>
    sampleSecondOrder(parts, steering, optionsOf({ seed, draws, exactDeterminants: 2, targetError: 1 }), task);
  const runs = [];
  for (const seed of range(0, 50)) runs.push(await sample(seed, 20));
  const covered = runs.filter(({ secondOrder }) => Math.abs(secondOrder.value - exact) < secondOrder.error).length;
  // 67% of 50, within 2.5 standard deviations.
  expect(Math.abs(covered - 33.5)).toBeLessThan(8.5);
  const ratio = sum(runs.map(({ secondOrder }) => secondOrder.error)) / 50 / (await sample(1, 2000)).secondOrder.error;
  expect(Math.abs(Math.log(ratio / 10))).toBeLessThan(0.5);
  const { exact: weighted, compressed } = runs[0].sampled.estimators;
  expectClose(compressed.value, weighted.value, 1e-10);
});

test("water on CASSCF orbitals loses most of DMRG's error, and an exact state gets no correction", async () => {
  const job = tightJob("fci", { xyz: WATER }, "STO-3G", { frozenCore: 1, states: { irrep: "A1" } });
  const method = { name: "p-dmrg", bondDimension: 5, casscfElectrons: 2, casscfOrbitals: 2, extrapolate: true };
  const whole = { ...job, frozenCore: 0 };
  const [{ energy: exact }, found] = [await run(whole), await run({ ...whole, method })];
  expect(found.referenceEnergy - exact).toBeGreaterThan(1e-4);
  expect(Math.abs(found.energy - exact)).toBeLessThan(0.2 * (found.referenceEnergy - exact));
  const { energy: limit, error } = found.perturbativeDmrg.extrapolation;
  expect(Math.abs(limit - exact)).toBeLessThan(Math.min(3 * error, found.referenceEnergy - exact));
  expect(report(found)).toMatch(/Perturbative DMRG[^]*Extrapolated/);
  const untruncated = await run({ ...job, method: { name: "p-dmrg" } });
  expectClose([untruncated.energy, untruncated.terms.secondOrder], [(await run(job)).energy, 0], 1e-8);
});

// The trend of table IV in Guo, Li and Chan, J. Chem. Phys. 148, 221104 (2018).
test("with a small M1, eq. 13 errs upwards by more than eq. 12", async () => {
  const job = tightJob("p-dmrg", { xyz: WATER }, "6-31G", { states: { irrep: "A1" } });
  const estimators = async (firstOrderDimension) => {
    const method = { name: "p-dmrg", bondDimension: 20, order: "irreps", exactDeterminants: 10, firstOrderDimension };
    return (await run({ ...job, method })).perturbativeDmrg.sampled.estimators;
  };
  const [small, large] = [await estimators(40), await estimators(300)];
  expectClose(large.compressed.value, large.exact.value, 1e-4);
  expect(small.compressed.value - large.exact.value).toBeGreaterThan(Math.abs(small.exact.value - large.exact.value));
});

// Its table I, whose limit is DMRG at 4000 multiplets.
test("all-electron C2/cc-pVDZ from 100 multiplets is within 1 mEh of the limit", async () => {
  const method = { name: "p-dmrg", bondDimension: 100, casscfElectrons: 6, casscfOrbitals: 6, order: "irreps" };
  const job = tightJob("p-dmrg", { xyz: diatomic("C", "C", 1.24253) }, "cc-pVDZ", { states: { irrep: "Ag" }, method });
  const { energy, referenceEnergy, converged } = await run(job);
  expectClose(energy, -75.73196, 1e-3);
  expect([converged, Math.abs(energy + 75.73196) < 0.15 * (referenceEnergy + 75.73196)]).toEqual([true, true]);
});
