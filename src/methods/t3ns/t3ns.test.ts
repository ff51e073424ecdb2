// The references are full CI by determinants, and the other back end.
import { expect, test } from "vitest";
import { hydrogenStar } from "../../chemistry/hydrogen-star.ts";
import { report } from "../../cli/report.ts";
import { writeFcidump } from "../../formats/fcidump.ts";
import { randomHamiltonian } from "../../testing/hamiltonians.ts";
import { previewJob } from "../../jobs/plan.ts";
import { run } from "../../jobs/run.ts";
import { tightJob } from "../../testing/calculation.ts";
import { expectSameOnGpu, water } from "../../testing/every-method.ts";

const star = tightJob("fci", { xyz: hydrogenStar(2) }, "STO-6G");
const t3ns = (options) => run({ ...star, method: { name: "t3ns", orbitals: "localized", ...options } });
const largestBond = ({ tree }) => Math.max(...tree.nodes.map(({ bond }) => bond?.dimension ?? 0));

test("a truncated tree lies above full CI, and rises as it keeps less", async () => {
  const [{ energy: exact }, result] = [await run(star), await t3ns({ bondDimension: 8, extrapolate: true })];
  expect([largestBond(result), result.tree.nodes.length, result.converged]).toEqual([8, 7, true]);
  expect(result.energy - exact).toBeGreaterThan(1e-7);
  expect(result.energy - exact).toBeLessThan(1e-3);
  const energies = result.tree.extrapolation.points.map(({ energy }) => energy);
  expect(energies.slice(1).map((energy, k) => energy > energies[k])).toEqual([true, true, true]);
  expect(report(result)).toMatch(/6 orbitals, 1 branch,[^]*Seconds[^]*8 multiplets, or \d+ states/);
});

test("a dynamic bond dimension keeps no more than the discarded weight needs", async () => {
  const result = await t3ns({ discardedWeight: 1e-3, leastBondDimension: 2, tree: "mutual-information" });
  expect(largestBond(result)).toBeLessThan(8);
  expect(result.tree.discardedWeight).toBeGreaterThan(1e-5);
  expect(result.tree.discardedWeight).toBeLessThan(1e-3);
});

test("a tree can count the orbitals as an FCIDUMP file does, though they are sorted by energy", async () => {
  const hamiltonian = randomHamiltonian([0, 0, 1, 1], 0.01);
  [3, 1, 0, 2].forEach((energy, p) => (hamiltonian.one.data[5 * p] = energy));
  const fcidump = { text: writeFcidump({ hamiltonian, electrons: 2, multiplicity: 1 }) };
  const { tree } = await run({ fcidump, method: { name: "t3ns", bondDimension: 8, tree: "file 1 (2) (3 4)" } });
  expect(tree.shape).toBe("4 (2) (1 3)");
});

test("a branch on the GPU gives the CPU's energy @long", () =>
  expectSameOnGpu(
    water("t3ns", {
      active: { indices: [3, 4, 7] },
      states: { irrep: "A1" },
      method: { name: "t3ns", tree: "1 (2) (3)", bondDimension: 8 },
    }),
  ));

test.each([
  [{ tree: "1 2 (3) (4)" }, /places 4 orbitals, but 6 are active/],
  [{ tree: "exchnage" }, /must be exchange, mutual-information, chain/],
  [{ tree: "absent.netw" }, /absent\.netw/],
  [{ leastBondDimension: 5 }, /needs method\.discardedWeight/],
  [{ discardedWeight: 1e-5, sweeps: "one-site" }, /needs "two-site"/],
])("%j is refused before the start", (options, reason) =>
  expect(previewJob({ ...star, method: { name: "t3ns", ...options } })).rejects.toThrow(reason),
);
