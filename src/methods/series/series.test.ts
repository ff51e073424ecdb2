import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { run } from "../../jobs/run.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, stackRows, tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { diatomic, METHYLENE, tightJob, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { stretch } from "../../testing/scans.ts";
import { beh2Job, beh2Problem } from "../../testing/series.ts";
import { blochSeries, levelsByOrder } from "./bloch.ts";
import { seriesEnergies } from "./energies.ts";
import { zerothOrder } from "./partitionings.ts";
import { denseProduct } from "./problem.ts";
import { distance } from "./projection.ts";
import {
  convergenceThreshold,
  intruderKind,
  twoStateBranchPoint,
  twoStateLevels,
  twoStateRadius,
  twoStateSeries,
  withBranchPoint,
} from "./two-state.ts";

const series = (job, options = {}) => run({ ...job, method: { name: "series", analysis: false, ...options } });
const water = tightJob("fci", { xyz: WATER }, "STO-3G", { frozenCore: 1 });
const triplet = tightJob("fci", { xyz: METHYLENE, multiplicity: 3 }, "STO-3G", { frozenCore: 1 });
const problem = await beh2Problem("B");

test("one reference gives Hartree-Fock and MP2, and an FCIDUMP file gives the same series", async () => {
  const [own, mp2] = [await series(water), await run({ ...water, method: { name: "mp2" } })];
  expectClose(own.series.energies[0].slice(1, 3), [mp2.referenceEnergy, mp2.energy], 1e-8);
  const fcidump = { text: await exportResult(await run({ ...water, frozenCore: 0 }), "fcidump") };
  expectClose((await series({ fcidump, frozenCore: 1 })).series.energies[0], own.series.energies[0], 1e-6);
});

test.each([
  {},
  { partitioning: "en" },
  { partitioning: "en", epsteinNesbet: "csf" },
  { partitioning: "en", epsteinNesbet: "determinant" },
])("%j tends to full CI for closed and open shells, dense or by sigma", async (options) => {
  for (const job of [water, triplet]) {
    const exact = await run(job);
    const [dense, sigma] = [
      await series(job, { ...options, order: 80 }),
      await series(job, { ...options, algorithm: "sigma" }),
    ];
    expectClose([dense.energy, dense.states[0].spinSquared], [exact.energy, exact.states[0].spinSquared], 1e-7);
    expectClose(dense.states[0].dipole, exact.states[0].dipole, 1e-4);
    expectClose(sigma.series.energies[0], dense.series.energies[0].slice(0, 11), 1e-10);
  }
});

test("the first three orders are the textbook sums, and a constant in H0 changes nothing", async () => {
  const { model, matrix, size } = problem;
  const zeroth = await zerothOrder(problem, { partitioning: "mp" });
  const v = (i, j) => at(matrix, i, j) - (i === j ? zeroth[i] : 0);
  const outer = range(0, size).filter((q) => !model.includes(q));
  const first = (q, p) => v(q, p) / (zeroth[p] - zeroth[q]);
  const second = (q, p) =>
    (sum(outer.map((r) => v(q, r) * first(r, p))) - sum(model.map((s) => first(q, s) * v(s, p)))) /
    (zeroth[p] - zeroth[q]);
  const { terms } = await blochSeries(problem, zeroth, 10);
  [first, second].forEach((wave, k) => {
    const expected = tabulate(2, 2, (i, j) => sum(outer.map((q) => v(model[i], q) * wave(q, model[j]))));
    expectClose(terms[k + 2].data, expected.data, 1e-12);
  });
  const shifted = await blochSeries(
    problem,
    zeroth.map((energy) => energy + 3),
    10,
  );
  const totals = (own) =>
    levelsByOrder(own)
      .slice(1)
      .flat()
      .map(({ re }) => re);
  expectClose(totals(shifted.terms), totals(terms), 1e-10);
  const whole = tabulate(2, 2, (i, j) => sum(terms.map((term) => at(term, i, j))));
  expectClose(
    levelsByOrder(terms, true)[10].map(({ re }) => re),
    symmetricEigen(whole).values,
    1e-12,
  );
});

test("first order is exact if the model space is everything, and averaging makes it degenerate", async () => {
  const job = tightJob("fci", { xyz: diatomic("H", "H", 1.2) }, "6-31G");
  const own = await series(job, { partitioning: "fd", valence: [1, 2, 3, 4], order: 2, analysis: true });
  expectClose(own.series.energies[0][1], (await run(job)).energy, 1e-9);
  expect([own.series.radius, own.series.radiusFrom, own.series.diverges]).toEqual([null, "terminates", false]);
  const levels = own.series.modelSpace.map(({ zerothOrder }) => zerothOrder);
  expectClose(Math.max(...levels), Math.min(...levels), 1e-12);
});

test("sigma products on either back end give the dense series and radius @long", async () => {
  const dense = await run(beh2Job("B"));
  const sigma = await run(beh2Job("B", { algorithm: "sigma" }));
  expectClose(sigma.series.radius, dense.series.radius, 1e-4);
  expect([dense.converged, dense.series.diverges]).toEqual([true, true]);
  expect(report(dense)).toMatch(/Intruder +2a1\^2 1b2 2b2 \(hidden\)/);
  const gpu = await run(beh2Job("B", { algorithm: "sigma", analysis: false, order: 4 }, { backend: "gpu" }));
  expect(gpu.provenance.gpuShare).toBeGreaterThan(0);
  for (const other of [sigma, gpu]) {
    expectClose(
      other.series.energies.flatMap((own) => own.slice(0, 5)),
      dense.series.energies.flatMap((own) => own.slice(0, 5)),
      1e-8,
    );
  }
});

test("overflow and complex eigenvalues are findings, in plain JSON", async () => {
  const result = await run(beh2Job("B", { partitioning: "en", order: 300, analysis: false }));
  const { stopped, energies, energyOrder, complex } = result.series;
  expect(JSON.parse(JSON.stringify(result.series))).toEqual(result.series);
  expect([result.converged, stopped.reason, energies[0][stopped.order]]).toEqual([true, "overflow", null]);
  expect(complex.length).toBeGreaterThan(0);
  expect(energyOrder).toBeLessThan(6);
  expectClose(result.energy, energies[0][energyOrder], 1e-10);
  expect(report(result)).toMatch(/diverged/);
  expect(report(result)).not.toMatch(/NaN|Infinity/);
});

test("a zero denominator stops the series, and the energy is that of first order", async () => {
  const job = tightJob("series", { xyz: diatomic("H", "H", 1.2) }, "STO-3G");
  const result = await series(job, { partitioning: "fd", modelSpace: ["2"], valence: [1, 2], order: 3 });
  expect(result.series).toMatchObject({ stopped: { reason: "zero-denominator", order: 2 }, radius: 0, diverges: true });
  expect(result.series.energies[0].slice(2)).toEqual([null, null]);
  expectClose(result.energy, result.referenceEnergy, 1e-9);
});

test("a scan keeps each point's series, whose radius shrinks as the bond breaks", async () => {
  const job = tightJob("series", { xyz: diatomic("H", "H", 0.7) }, "STO-3G");
  const { scan } = await series({ ...job, task: stretch({ values: [0.7, 1.5, 3] }) }, { analysis: true });
  // This basis has two states, so the two-state model is exact.
  expectClose(
    scan.points.map((point) => point.series.radius),
    scan.points.map((point) => point.series.pairs[0].radius),
    1e-6,
  );
  expect(scan.points.map((point) => point.series.diverges)).toEqual([false, false, true]);
});

test.each([
  [{ modelSpace: ["220"] }, /4 electrons/],
  [{ modelSpace: ["0222"] }, /frozen/],
  [{ modelSpace: ["2220", "2211"] }, /is B2/],
  [{ modelSpace: ["2220"] }, /states.count is 2/],
  [{ valence: ["1a1"] }, /correlated orbitals/],
  [{ orbitalsFrom: { multiplicity: 2 } }, /multiplicity 2/],
  [{ valence: ["3a1", "4a1"], partitioning: "en", epsteinNesbet: "determinant" }, /mix the spins/],
])("%j is refused", async (options, message) => {
  await expect(run(beh2Job("B", options))).rejects.toThrow(message);
});

test.each([
  [0.9, 0.5, 0.15, "front-door"],
  [0.1, 0.5, 0.05, "back-door"],
  [-0.1, 0.5, 0.05, "wrong-ordering"],
  [0.3, 0.3, 0.2, "hidden"],
])("the two-state model %f, %f, %f", async (zerothGap, gap, coupling, kind) => {
  const model = { zerothGap, gap, coupling };
  const z = twoStateBranchPoint(model);
  expect(intruderKind(z, model)).toBe(kind);
  const recovered = withBranchPoint({ zerothGap: 1, gap: Math.hypot(gap, 2 * coupling), coupling: 0 }, z);
  expectClose(Object.values(recovered), Object.values(model), 1e-12);
  expectClose(distance(...twoStateLevels(model, z)), 0, 1e-7);
  const matrix = stackRows([
    [0, coupling],
    [coupling, gap],
  ]);
  expectClose(
    twoStateLevels(model, { re: 1, im: 0 }).map(({ re }) => re),
    symmetricEigen(matrix).values,
    1e-14,
  );
  const general = await blochSeries(
    { size: 2, model: [0], apply: denseProduct(matrix) },
    Float64Array.of(0, zerothGap),
    8,
  );
  expectClose(twoStateSeries(model, 8), seriesEnergies(general, { order: 8, states: 1 }).energies[0], 1e-9);
  expectClose(twoStateRadius({ ...model, zerothGap: convergenceThreshold(model) }), 1, 1e-14);
  expectClose(
    twoStateRadius({ ...model, zerothGap: 2 * convergenceThreshold(model) }),
    Math.hypot(1, gap / 2 / coupling),
    1e-13,
  );
  expect(twoStateSeries({ ...model, zerothGap: 0 }, 3)).toEqual([0, 0, null, null]);
});
