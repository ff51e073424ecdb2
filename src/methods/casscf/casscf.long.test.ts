import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

test.each([
  ["C2", diatomic("C", "C", 1.25), 8, -75.623605146],
  ["CN", diatomic("C", "N", 1.17), 9, -92.348430805],
])("the full valence space of %s matches Psi4 1.3.2", async (_, xyz, electrons, energy) => {
  expectClose(
    (await run(tightJob("casscf", { xyz }, "cc-pVDZ", { active: { electrons, orbitals: 8 } }))).energy,
    energy,
    2e-7,
  );
});

test("NiH, whose full 3d orbitals can turn into core ones, converges quickly with symmetry or without", async () => {
  const energies = [];
  for (const symmetry of [true, false]) {
    const more = { active: { avas: ["Ni 3d", "H 1s"] }, method: { name: "casscf", maxIterations: 20 } };
    const result = await run(tightJob("casscf", { xyz: diatomic("Ni", "H", 1.47), symmetry }, "def2-SVP", more));
    expect(result.converged).toBe(true);
    energies.push(result.energy);
  }
  expectClose(energies[0], energies[1], 1e-7);
});
