import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { run } from "../../jobs/run.ts";
import { sum } from "../../math/vector.ts";
import { tightJob } from "../../testing/calculation.ts";
import { chain, expectLowestRoot, hilbert } from "../../testing/hilbert.ts";
import { expectClose } from "../../testing/numbers.ts";

test.each(["hf", "cis", "doubles", "cisd", "cisdt", "cas", "doci", "fci"])(
  "both forms are exact within %s",
  expectLowestRoot,
);

test("H6 is exact at 35 states, and truncated at 15, where CISD is exact", async () => {
  const job = chain([0, 1, 2, 3, 4, 5], { states: { irrep: "Ag" } });
  // Full CI by PySCF.
  const exact = -3.23606628;
  const [whole, small] = [await hilbert(job, { bondDimension: 35 }), await hilbert(job, { bondDimension: 15 })];
  expectClose(whole.energy, exact, 1e-7);
  expectClose(
    [sum(whole.hilbert.spectra.hilbert), sum(whole.hilbert.spectra.fock), sum(whole.hilbert.excitationWeights)],
    [1, 1, 1],
    1e-9,
  );
  expect(small.energy - exact).toBeGreaterThan(1e-4);
  expect(Math.max(...small.hilbert.bondDimensions)).toBeLessThanOrEqual(15);
  const limited = await hilbert(job, { bondDimension: 15, manifold: "cisd" });
  expectClose(limited.energy, (await run({ ...job, method: { name: "cisd" } })).energy, 1e-7);
  expect(report(whole)).toMatch(/Hilbert-space MPS \(6 electrons[^]*Schmidt/);
});

test("the comparison decomposes the full CI vector into the spectra of the converged state", async () => {
  const { hilbert: found, energy } = await hilbert(chain([0, 1.5, 3, 4.5], { states: { irrep: "Ag" } }), {
    bondDimension: 16,
    compare: true,
  });
  const { curves, levels, exactSpectra } = found.comparison;
  for (const kind of ["hilbert", "unconstrained", "antisymmetric", "fock"])
    expectClose(found.spectra[kind].slice(0, 5), exactSpectra[kind].slice(0, 5), 1e-5);
  expect(levels.map(({ name }) => name)).toEqual(["cisd", "cisdt", "cisdtq", "fci"]);
  expectClose(
    [...Object.values(curves).map((own) => own.at(-1).energy), levels[2].energy, levels[3].energy],
    new Array(5).fill(energy),
    1e-6,
  );
  expect(curves.sz[0].energy).toBeGreaterThan(energy + 1e-3);
});

test("two distant molecules have the sum of their energies", async () => {
  const pair = await hilbert(chain([0, 0.9, 60, 61.2], {}, { symmetry: false }), { bondDimension: 12 });
  expectClose(pair.energy, (await run(chain([0, 0.9]))).energy + (await run(chain([0, 1.2]))).energy, 1e-7);
});

// Table II of Li and Chan, J. Chem. Phys. 144, 084103 (2016), in mEh above full CI.
const water = tightJob("fci", { xyz: "O\nH 1 1\nH 1 1 2 104.5" }, "DZ", { states: { irrep: "A1" } });
const errorOf = async (options) => 1000 * ((await hilbert(water, options)).energy + 76.156699);

test.each([
  [{ manifold: "cisd", bondDimension: 45 }, 8.3],
  [{ manifold: "cas", referenceElectrons: 6, referenceOrbitals: 8, form: "hole" }, 90.2],
])("water/DZ with %j is exact", async (options, error) => expectClose(await errorOf(options), error, 0.06));

// These depend on the history of the sweeps.
test.each([
  [45, 21.2],
  [100, 4.2],
  [200, 1.5],
])("water/DZ at %i states has the paper's error within a factor of two", async (bondDimension, error) => {
  expect(Math.abs(Math.log2((await errorOf({ bondDimension })) / error))).toBeLessThan(1);
});
