// The reference is spinor CI by determinants.
import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { previewJob } from "../../jobs/plan.ts";
import { run } from "../../jobs/run.ts";
import { tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

const carbon = tightJob("fci", { xyz: "C 0 0 0" }, "STO-3G", { relativity: {}, frozenCore: 1, states: { count: 4 } });

test("carbon has full CI's levels and their J on a real chain, and equal entropies on Kramers partners", async () => {
  const [exact, swept] = [
    await run(carbon),
    await run({ ...carbon, method: { name: "dmrg", bondDimension: 40, tolerance: 1e-10 } }),
  ];
  expectClose(swept.energies, exact.energies, 1e-9);
  expect(swept.spinors.levels.map(({ momentum, states }) => [momentum, states])).toEqual([
    [0, 1],
    [1, 3],
  ]);
  const { entropies } = swept.dmrg;
  expectClose(
    entropies,
    entropies.map((_, spinor) => entropies[spinor ^ 1]),
    1e-4,
  );
  expect(report(swept)).toMatch(/\(8 spinors,[^]*Ω = 1 [^]*Total information/);
});

test("an option that spinors lack is refused before the start", () =>
  expect(previewJob({ ...carbon, method: { name: "dmrg", spin: "sz" } })).rejects.toThrow(
    /cannot use method.spin "sz"/,
  ));
