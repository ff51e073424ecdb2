import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { sum } from "../../math/vector.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (options, more) =>
  tightJob("", LITHIUM_HYDRIDE, "STO-3G", { method: { name: "gmc-qdpt", ...options }, ...more });
const active = { electrons: 2, orbitals: 2, optimize: false };
const relativity = { interaction: "coulomb", speedOfLight: 10 };

test("the whole space gives full CI, and the general spaces lie above it in order", async () => {
  const more = { active: { electrons: 2, orbitals: 5 }, frozenCore: 1, relativity };
  const exact = (await run(tightJob("fci", LITHIUM_HYDRIDE, "STO-3G", { relativity, frozenCore: 1 }))).energy;
  expectClose((await run(job({}, more))).energy, exact, 1e-10);
  const spaces = [{ space: "singles" }, { space: "selected", threshold: 0.05 }, { space: "doubles" }];
  const results = [];
  for (const options of spaces) results.push(await run(job({ ...options, order: 1 }, more)));
  expect(results.map((own) => own.active.determinants < 45)).toEqual([true, true, false]);
  expectClose(
    [results[0].energy, results[2].energy],
    [(await run(tightJob("hf", LITHIUM_HYDRIDE, "STO-3G", { relativity }))).energy, exact],
    1e-8,
  );
  expect(results[1].energy).toBeLessThan(results[0].energy - 0.01);
});

test("a diagram without a denominator hands over to the determinants", async () => {
  // One π orbital is active and empty, and its partner is virtual.
  const more = { active: { electrons: 2, indices: [2, 4], optimize: false } };
  const result = await run(job({ space: "parents", form: "holes" }, more));
  expect(result.notes.join()).toMatch(/summed over determinants instead/);
  expectClose(result.energy, (await run(tightJob("mp2", LITHIUM_HYDRIDE, "STO-3G"))).energy, 1e-8);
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
