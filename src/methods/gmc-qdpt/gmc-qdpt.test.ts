import { expect, test } from "vitest";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { sum } from "../../math/vector.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (options, more) =>
  tightJob("", LITHIUM_HYDRIDE, "STO-3G", { method: { name: "gmc-qdpt", ...options }, ...more });
const active = { electrons: 2, orbitals: 2, optimize: false };
const relativity = { interaction: "coulomb", speedOfLight: 10 };

test.each([
  ["spinors", relativity, "scf"],
  ["orbitals", undefined, "average"],
])("one closed shell of %s gives MP2", async (_, own, partitioning) => {
  const mp2 = await run(tightJob("mp2", LITHIUM_HYDRIDE, "STO-3G", { relativity: own }));
  const result = await run(job({ space: "parents", partitioning }, { active, relativity: own }));
  expectClose([result.energy, result.referenceEnergy], [mp2.energy, mp2.referenceEnergy], 1e-8);
});

test("diagrams give a molecule the energies and weights of the sum over determinants", async () => {
  using cache = new StepCache();
  const more = { active: { electrons: 2, orbitals: 2 }, relativity, states: { count: 5 } };
  const numbers = async (form) => {
    const options = { form, space: "singles", partitioning: "state", avoidance: 0.02 };
    const { energies, spinors } = await runWithCache(job(options, more), {}, cache);
    return [...energies, ...spinors.quasidegenerate.weights.flatMap(Object.values)];
  };
  const expected = await numbers("determinants");
  for (const form of ["particles", "holes"]) expectClose(await numbers(form), expected, 1e-9);
});

test("a diagram without a denominator hands over to the determinants", async () => {
  // One π orbital is active and empty, and its partner is virtual.
  const more = { active: { electrons: 2, indices: [2, 4], optimize: false } };
  const result = await run(job({ space: "parents", form: "holes" }, more));
  expect(result.notes.join()).toMatch(/summed over determinants instead/);
  expectClose(result.energy, (await run(tightJob("mp2", LITHIUM_HYDRIDE, "STO-3G"))).energy, 1e-8);
});

test("the third order of one closed shell is MP3", async () => {
  const { energy } = await run(job({ space: "parents", order: 3 }, { active }));
  // Psi4 1.3.2, with exact integrals.
  expectClose(energy, -7.8793402909, 2e-8);
});

test("very fast light gives a degenerate triplet, and the singlet of the spin-free theory", async () => {
  const fast = await run(
    job({ partitioning: "state" }, { active, relativity: { speedOfLight: 1e6 }, states: { count: 4 } }),
  );
  const singlet = await run(job({ partitioning: "state" }, { active }));
  expect(fast.spinors.levels.map(({ momentum, states }) => [momentum, states])[0]).toEqual([0, 1]);
  expectClose(fast.energies.slice(1), Array(3).fill(fast.energies[1]), 1e-8);
  expectClose(
    fast.states.map(({ spinSquared }) => spinSquared),
    [0, 2, 2, 2],
    1e-6,
  );
  expectClose(singlet.energy, fast.energy, 2e-8);
  expectClose(sum(Object.values(singlet.spinors.quasidegenerate.weights[0])), 1, 1e-12);
  const singlets = await run(job({}, { active, states: { count: 3 } }));
  expectClose(
    singlets.states.map(({ spinSquared }) => spinSquared),
    [0, 0, 0],
    1e-8,
  );
});

test.each([
  [{ space: "parents", parents: ["22"] }, {}, /2 digits that add up to 2/],
  [{ parents: ["20"] }, {}, /"parents" goes with/],
  [{}, { states: { count: 4 } }, /only 3 of this multiplicity/],
  [
    { order: 3 },
    { basis: "cc-pVTZ", cholesky: 1e-3 },
    /third order can correlate 32 orbitals or pairs, and this job has 44/,
  ],
  [{}, { states: { irrep: "B1" } }, /only 0 determinants/],
])("%j with %j is refused", async (options, more, message) => {
  await expect(run(job(options, { active, ...more }))).rejects.toThrow(message);
});
