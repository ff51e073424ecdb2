import { expect, test } from "vitest";
import { hydrogenStar } from "../../chemistry/hydrogen-star.ts";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

// The value is that of the test suite of Gunst's program T3NS.
test.each([
  ["su2", true],
  ["su2", false],
  ["sz", true],
  ["sz", false],
])("nitrogen with %s and symmetry %s has the published energy", async (spin, symmetry) => {
  const molecule = { xyz: diatomic("N", "N", 2.06), units: "bohr", symmetry };
  const method = { name: "t3ns", bondDimension: 300, spin, tolerance: 1e-9 };
  const job = tightJob("t3ns", molecule, "STO-3G", { method, ...(symmetry && { states: { irrep: "Ag" } }) });
  expectClose((await run(job)).energy, -107.648250974014, 1e-8);
});

test("on a star of atoms a tree is nearer to full CI than a chain of the same bond dimension", async () => {
  const job = tightJob("fci", { xyz: hydrogenStar(4) }, "STO-6G");
  const { energy: exact } = await run({ ...job, states: { irrep: "A1" } });
  const errorOf = async (name) =>
    (await run({ ...job, method: { name, bondDimension: 32, orbitals: "localized" } })).energy - exact;
  const [tree, chain] = [await errorOf("t3ns"), await errorOf("dmrg")];
  expect(tree).toBeGreaterThan(0);
  expect(tree).toBeLessThan(chain / 5);
});

test("extrapolation comes nearer to full CI than the tree that it starts from", async () => {
  const job = tightJob("fci", { xyz: hydrogenStar(4) }, "STO-6G");
  const { energy: exact } = await run({ ...job, states: { irrep: "A1" } });
  const { energy, tree } = await run({
    ...job,
    method: { name: "t3ns", bondDimension: 24, orbitals: "localized", extrapolate: true },
  });
  expect(Math.abs(tree.extrapolation.energy - exact)).toBeLessThan(energy - exact);
});
