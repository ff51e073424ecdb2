import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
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
