import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { tightJob } from "../../testing/calculation.ts";
import { chain, expectLowestRoot, hilbert } from "../../testing/hilbert.ts";
import { expectClose } from "../../testing/numbers.ts";

test("both forms are exact within MRCISD", () => expectLowestRoot("mrcisd"));

test("averaged doublets of several irreps have the energies and transitions of full CI, as holes too", async () => {
  const job = chain([0, 1, 2.3, 3.3], { states: { count: 3 } }, { charge: 1 });
  const exact = await run(job);
  expect(new Set(exact.states.map(({ irrep }) => irrep)).size).toBe(2);
  const seen = ({ states }) => states.flatMap((own) => [own.energy, own.spinSquared, own.oscillatorStrength ?? 0]);
  for (const form of ["particle", "hole"]) expectClose(seen(await hilbert(job, { form })), seen(exact), 1e-5);
});

test("one state of a level that spans three irreps converges", async () => {
  const job = tightJob("fci", { xyz: "C 0 0 0", multiplicity: 3 }, "STO-3G", { frozenCore: 1 });
  const { converged, energies } = await hilbert(job);
  expect(converged).toBe(true);
  expectClose(energies, (await run(job)).energies, 1e-8);
});

test.each([
  [{ manifold: "cas" }, {}, /need referenceElectrons and referenceOrbitals/],
  [{ manifold: "cas", referenceElectrons: 2, referenceOrbitals: 5 }, {}, /does not fit 2 electrons/],
  [{ manifold: "hf" }, { states: { count: 2 } }, /holds 1 of the 2 states/],
  [{ manifold: "doci" }, { molecule: { xyz: "H 0 0 0\nH 0 0 1", multiplicity: 3 } }, /needs a singlet/],
  [{ form: "hole" }, { molecule: { xyz: "He 0 0 0" } }, /no holes/],
])("%j is refused", async (options, more, message) => {
  await expect(hilbert(chain([0, 1], more), options)).rejects.toThrow(message);
});
