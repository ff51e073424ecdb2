import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { run } from "../../jobs/run.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { Task } from "../../compute/task.ts";
import { tightJob } from "../../testing/calculation.ts";
import { applyHamiltonian, bitCount } from "../../testing/fock-space.ts";
import { randomHamiltonian } from "../../testing/hamiltonians.ts";
import { expectClose } from "../../testing/numbers.ts";
import { hilbertOptions } from "./options.ts";
import { hilbertProblem } from "./problem.ts";
import { sweepToConvergence } from "./schedule.ts";

const hilbert = (job, options = {}) => run({ ...job, method: { name: "hs-mps", ...options } });
const chain = (places, more = {}, molecule = {}) =>
  tightJob("fci", { xyz: places.map((z) => `H 0 0 ${z}`).join("\n"), ...molecule }, "STO-3G", more);

// Four electrons in five orbitals, of which the first is the core of the reference (2, 2).
const IRREPS = [0, 1, 0, 1, 0];
const integrals = randomHamiltonian(IRREPS, 0.15);
const determinants = range(0, 1024).filter(
  (bits) => bitCount(bits & 0x155) === 2 && bitCount(bits & 0x2aa) === 2 && bitCount(bits & 0xcc) % 2 === 0,
);
const images = determinants.map((bits) => applyHamiltonian(integrals, new Float64Array(1024).fill(1, bits, bits + 1)));
const level = (bits) => bitCount(bits >> 4);
const reference = { referenceElectrons: 2, referenceOrbitals: 2 };

test.each([
  ["hf", (bits) => level(bits) === 0],
  ["cis", (bits) => level(bits) <= 1],
  ["doubles", (bits) => level(bits) === 2],
  ["cisd", (bits) => level(bits) <= 2],
  ["cisdt", (bits) => level(bits) <= 3],
  ["cas", (bits) => (bits & 3) === 3 && bits >> 6 === 0, reference],
  ["mrcisd", (bits) => bitCount(bits >> 6) <= 2, reference],
  ["doci", (bits) => (bits & 0x155) === ((bits >> 1) & 0x155)],
  ["fci", () => true],
])("both forms give the lowest root among the determinants of %s", async (manifold, holds, more = {}) => {
  const kept = range(0, determinants.length).filter((k) => holds(determinants[k]));
  const [exact] = symmetricEigen(
    tabulate(kept.length, kept.length, (i, j) => images[kept[i]][determinants[kept[j]]]),
  ).values;
  for (const form of ["particle", "hole"]) {
    const options = hilbertOptions.parse({ name: "hs-mps", manifold, form, spinPenalty: 0, ...more });
    const problem = hilbertProblem(integrals, { electrons: 4, multiplicity: 1, count: 1, irrep: 0 }, options);
    expectClose((await sweepToConvergence(problem, options, undefined, new Task())).values, [exact], 1e-8);
  }
});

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

test("averaged doublets of several irreps have the energies and transitions of full CI, as holes too", async () => {
  const job = chain([0, 1, 2.3, 3.3], { states: { count: 3 } }, { charge: 1 });
  const exact = await run(job);
  expect(new Set(exact.states.map(({ irrep }) => irrep)).size).toBe(2);
  const seen = ({ states }) => states.flatMap((own) => [own.energy, own.spinSquared, own.oscillatorStrength ?? 0]);
  for (const form of ["particle", "hole"]) expectClose(seen(await hilbert(job, { form })), seen(exact), 1e-5);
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

test.each([
  [{ manifold: "cas" }, {}, /need referenceElectrons and referenceOrbitals/],
  [{ manifold: "cas", referenceElectrons: 2, referenceOrbitals: 5 }, {}, /does not fit 2 electrons/],
  [{ manifold: "hf" }, { states: { count: 2 } }, /holds 1 of the 2 states/],
  [{ manifold: "doci" }, { molecule: { xyz: "H 0 0 0\nH 0 0 1", multiplicity: 3 } }, /needs a singlet/],
  [{ form: "hole" }, { molecule: { xyz: "He 0 0 0" } }, /no holes/],
])("%j is refused", async (options, more, message) => {
  await expect(hilbert(chain([0, 1], more), options)).rejects.toThrow(message);
});
