import { expect, test } from "vitest";
import { exportResult } from "../../jobs/export/export.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { MOST_CONTAMINATION } from "../../manybody/selected/space.ts";
import { meanAndError } from "../../math/sampling.ts";
import { norm, range, sum } from "../../math/vector.ts";
import { diatomic, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { extrapolated } from "./extrapolation.ts";

const water = (method, more = {}) => ({
  molecule: { xyz: WATER },
  basis: "6-31G",
  cholesky: 1e-9,
  backend: "cpu",
  states: { irrep: "A1" },
  method: { name: "shci", epsilon1: 0.005, ...method },
  ...more,
});
/** Water in 6-31G, all electrons: PySCF 2.14.0, exact integrals. */
const FULL_CI = -76.120874346;

test.each(["stochastic", "semistochastic"])(
  "over 30 seeds, %s error bars cover the deterministic energy as often as they should",
  async (perturbation) => {
    using cache = new StepCache();
    const exact = (await runWithCache(water({ perturbation: "deterministic" }), {}, cache)).energy;
    const scores = [];
    for (const seed of range(1, 31)) {
      const method = { perturbation, epsilon2Deterministic: 3e-4, draws: 20, targetError: 1, seed };
      const { energy, uncertainty } = await runWithCache(water(method), {}, cache);
      scores.push((energy - exact) / uncertainty);
    }
    // Student's t for 20 samples has 67% within 1 and 94% within 2. Each limit lies about 2.5 deviations from its mean.
    const within = (bars) => scores.filter((score) => Math.abs(score) < bars).length;
    expect(within(1)).toBeGreaterThanOrEqual(14);
    expect(within(1)).toBeLessThanOrEqual(26);
    expect(within(2)).toBeGreaterThanOrEqual(25);
    expectClose(meanAndError(scores).mean, 0, 0.5);
    expectClose(norm(scores) / Math.sqrt(30), 1.06, 0.38);
  },
);

test("sampling stops at its target, and going on from saved samples is the same as never stopping", async () => {
  using cache = new StepCache();
  const job = (targetError, more) => water({ perturbation: "stochastic", draws: 30, targetError, ...more });
  const estimates = [];
  const whole = await runWithCache(
    job(1.5e-4),
    { onProgress: (event) => event.kind === "estimate" && estimates.push(event) },
    cache,
  );
  expect(estimates.at(-1)).toMatchObject({ error: whole.uncertainty, samples: whole.selected.sampling.samples });
  expect([estimates.at(-2).error > 1.5e-4, whole.uncertainty <= 1.5e-4]).toEqual([true, true]);
  expectClose(estimates.at(-1).energy, whole.energy, 1e-13);

  const short = await runWithCache(job(1.5e-4, { maxSamples: 10 }), {}, cache);
  expect([short.converged, short.notes.join()]).toEqual([false, expect.stringContaining("Raise maxSamples")]);
  const samples = JSON.parse(JSON.stringify(short.samples));
  expect((await runWithCache(job(1.5e-4), { samples }, cache)).samples).toEqual(whole.samples);
  // A marked sample shows that saved ones are used and not drawn again, but only by the job that they belong to.
  samples[0].samples[5] = [0.5];
  const [own, other] = [job(1, {}), { ...job(1, {}), molecule: { xyz: WATER.replace("0.1173", "0.1174") } }];
  expect((await runWithCache(own, { samples }, cache)).samples[0].samples[5]).toEqual([0.5]);
  expect((await run(other, { samples })).samples[0].samples[5][0]).toBeLessThan(0);
});

test("an extrapolation covers full CI, and natural orbitals give a lower energy from fewer determinants", async () => {
  const method = { epsilon1: 0.0005, perturbation: "deterministic", epsilon2: 1e-6 };
  const plain = await run(water({ ...method, extrapolate: true }));
  const { extrapolation, screening, states, excitationLevels } = plain.selected;
  expect(extrapolation.points.map(({ epsilon1 }) => epsilon1)).toEqual([0.004, 0.002, 0.001, 0.0005]);
  expect(states[0].variationalEnergy).toBeGreaterThan(FULL_CI);
  expectClose([plain.energy, extrapolation.energy, extrapolation.energyByThreshold], [FULL_CI, FULL_CI, FULL_CI], 1e-4);
  expectClose(extrapolation.energy, FULL_CI, 3 * extrapolation.error);
  expectClose(screening.correction, states[0].correction, 2e-6);
  expectClose(sum(excitationLevels.map(({ weight }) => weight)), 1, 1e-12);
  expect(sum(excitationLevels.map(({ determinants }) => determinants))).toBe(states[0].determinants);
  expectClose(sum(plain.orbitalSets[0].orbitals.map(({ occupation }) => occupation)), 10, 1e-10);

  const [natural] = (await run(water({ ...method, naturalOrbitals: true }))).selected.states;
  expect(natural.variationalEnergy).toBeLessThan(states[0].variationalEnergy);
  expect(natural.determinants).toBeLessThan(states[0].determinants);
});

test("points on a line extrapolate to its end, and their noise reaches the error", () => {
  const points = [4, 2, 1].map((k) => ({
    epsilon1: k,
    variationalEnergy: -1 + 0.011 * k,
    correction: -0.01 * k,
    uncertainty: 0,
  }));
  const { energy, slope, error, energyByThreshold } = extrapolated(points);
  expectClose([energy, energyByThreshold, slope, error], [-1, -1, -0.1, 0.0005], 1e-12);
  // A line through x = 1 and 2 ends at 2 y1 - y2.
  expectClose(
    extrapolated(points.slice(1).map((point) => ({ ...point, uncertainty: 1 }))).error,
    Math.hypot(Math.sqrt(5), 0.0005),
    1e-10,
  );
});

const minimal = (xyz, molecule, states) => ({ molecule: { xyz, ...molecule }, basis: "STO-3G", frozenCore: 2, states });
test.each([
  ["singlets of C2, among lower triplets", minimal(diatomic("C", "C", 1.5), {}, { count: 3 })],
  ["doublets of CN, among quartets", minimal(diatomic("C", "N", 2), { multiplicity: 2 }, { count: 3, irrep: "A1" })],
  ["N2 pulled apart into two quartets", minimal(diatomic("N", "N", 4))],
  [
    "a Hubbard ladder in its sites",
    { model: { name: "hubbard", sites: [2, 3], orbitals: "sites" }, states: { count: 2 } },
  ],
])("%s are those of full CI", async (_, job) => {
  const [exact, found] = [
    await run({ ...job, method: { name: "fci" } }),
    await run({ ...job, method: { name: "shci", epsilon1: 1e-4, draws: 20 } }),
  ];
  expectClose(found.energies, exact.energies, 1e-6);
  expectClose(...[found, exact].map(({ states }) => states.map(({ spinSquared }) => spinSquared)), MOST_CONTAMINATION);
});

test("as the solver of CASSCF, it comes to full CI's averaged energies from above", async () => {
  const casscf = (solver) =>
    run(
      water(
        {},
        {
          method: { name: "casscf" },
          active: { electrons: 6, orbitals: 6, solver },
          states: { count: 2, irrep: "A1" },
        },
      ),
    );
  const [exact, tight, loose] = [
    await casscf({ name: "fci" }),
    await casscf({ name: "shci", epsilon1: 1e-7 }),
    await casscf({ name: "shci", epsilon1: 0.005 }),
  ];
  expectClose(tight.energies, exact.energies, 1e-6);
  expect([tight.converged, loose.converged]).toEqual([true, true]);
  expect(sum(loose.energies)).toBeGreaterThan(sum(exact.energies));
  expectClose(loose.energies, exact.energies, 2e-3);
});

test("an FCIDUMP file gives the energy of its molecule", async () => {
  const method = { name: "shci", epsilon1: 0.005, perturbation: "deterministic" };
  const text = await exportResult(await run(water({}, { method: { name: "hf" } })), "fcidump");
  expectClose((await run({ fcidump: { text }, method })).energy, (await run(water(method))).energy, 1e-6);
});

test.each([
  [{ schedule: [0.01, 0.02] }, /"schedule" must fall/],
  [{ extrapolate: true, perturbation: "none" }, /needs the second-order energy/],
  [{ draws: 1 }, /"method.draws"/],
])("%j is refused", async (method, message) => {
  await expect(run(water(method))).rejects.toThrow(message);
});
