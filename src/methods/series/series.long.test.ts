/** Values from a brute-force program in determinant space on PySCF 2.14.0 integrals, confirmed by Psi4 1.3.2. */
import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

test("diffuse functions give hydroxide a back-door intruder", async () => {
  const job = tightJob("series", { xyz: diatomic("O", "H", 0.964), charge: -1 }, "6-31+G", { frozenCore: 1 });
  const { series } = await run({ ...job, method: { name: "series", order: 20 } });
  expectClose(
    [2, 3, 8, 20].map((n) => series.energies[0][n]),
    [-75.515735439, -75.505032375, -75.524760586, -75.549385479],
    1e-5,
  );
  expect([series.algorithm, series.diverges, series.branchPoint.kind]).toEqual(["sigma", true, "back-door"]);
});
