import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { diracLevel, evenTempered } from "../../testing/relativity.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (name, molecule, relativity, more = {}) => tightJob(name, molecule, "STO-3G", { relativity, ...more });
const uncontracted = { basis: { name: "STO-3G", uncontracted: true } };
const pairsOf = ({ orbitalSets }, set = 0) => orbitalSets[set].orbitals;

test("a one-electron ion has Dirac's levels, with four components or two", async () => {
  const ion = (relativity) =>
    run(
      job("hf", { xyz: "Ca 0 0 0", charge: 19 }, relativity, {
        basis: evenTempered("Ca", 2, 2.3, [19, 9]),
        cholesky: 1e-2,
      }),
    );
  const [four, two] = [await ion({}), await ion({ twoComponent: "x2c" })];
  const levels = (result) =>
    pairsOf(result)
      .map(({ energy }) => energy)
      .slice(0, 5);
  // The basis errs by 1e-3, against a fine structure of 0.27.
  const exact = [
    [1, 0.5],
    [2, 0.5],
    [2, 0.5],
    [2, 1.5],
    [2, 1.5],
  ].map(([n, j]) => diracLevel(20, n, j));
  expectClose(levels(four), exact, 2e-3);
  expectClose([two.energy, ...levels(two)], [four.energy, ...levels(four)], 1e-7);
  expect(
    pairsOf(four)
      .slice(2, 4)
      .map(({ irrep }) => irrep),
  ).toEqual(["j = 1/2", "j = 3/2"]);
});

test.each(["mp2", "fci"])("very fast light gives the ordinary energy and dipole of %s", async (name) => {
  const more = { frozenCore: name === "fci" ? 1 : 0 };
  const fast = await run(job(name, LITHIUM_HYDRIDE, { interaction: "breit", speedOfLight: 1e6 }, more));
  const plain = await run(job(name, LITHIUM_HYDRIDE, undefined, more));
  expectClose(fast.energy, plain.energy, 2e-8);
  expectClose([...fast.states[0].dipole, fast.states[0].spinSquared], [...plain.states[0].dipole, 0], 1e-5);
});

test("natural occupations choose an active space, a cutoff drops spinors, and a scan runs", async () => {
  const hydrogen = (name, relativity, more) =>
    run(job(name, { xyz: diatomic("H", "H", 0.74) }, relativity, { basis: "6-31G", ...more }));
  const chosen = await hydrogen("casci", {}, { active: { occupations: [0.005, 2] } });
  expect(chosen.active).toMatchObject({ electrons: 2, orbitals: 2, determinants: 6 });
  const cut = await hydrogen("fci", { virtualCutoff: 0.5 });
  expect(cut.active.orbitals).toBe(2);
  expect(chosen.energy).toBeLessThan(cut.energy);
  const { scan } = await hydrogen(
    "fci",
    { virtualCutoff: 0.5 },
    { task: { name: "scan", coordinates: [{ atoms: [1, 2], values: [0.7, 0.74] }] } },
  );
  expectClose(scan.points[1].energy, cut.energy, 1e-8);
});
