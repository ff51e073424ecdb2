/** Short jobs of every relativistic kind. They share a file because each file loads the methods anew. */
import { describe, expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { previewJob } from "../../jobs/plan.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { sum } from "../../math/vector.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { diracLevel, evenTempered } from "../../testing/relativity.ts";
import { moved } from "../../testing/systems.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (name, molecule, relativity, more = {}) => tightJob(name, molecule, "STO-3G", { relativity, ...more });
const slow = (interaction) => ({ interaction, nucleus: "gaussian", speedOfLight: 20 });
const uncontracted = { basis: { name: "STO-3G", uncontracted: true } };
const pairsOf = ({ orbitalSets }, set = 0) => orbitalSets[set].orbitals;

describe("scalar Hamiltonians", () => {
  const x2c = { scalar: "x2c" };

  test("a one-electron ion has Dirac's 1s level by X2C, and nearly so by DKH2", async () => {
    const speedOfLight = 137.0359895;
    const energy = async (scalar) => {
      const more = { basis: evenTempered("Ca", 1, 2, [34]), relativity: { scalar, speedOfLight } };
      return (await run(tightJob("hf", { xyz: "Ca 0 0 0", charge: 19 }, "", more))).energy;
    };
    expectClose(await energy("x2c"), diracLevel(20, 1, 0.5, speedOfLight), 5e-6);
    // From a separate implementation of the formula, in this basis. First order alone gives -201.34150.
    expectClose(await energy("dkh2"), -201.07254, 5e-6);
  });

  test("a Hamiltonian that does not suit the element or the basis is noted", async () => {
    const notes = async (xyz, basis, relativity) =>
      (await previewJob({ molecule: { xyz }, basis, relativity, method: { name: "hf" } })).notes.join();
    expect(await notes("Rn 0 0 0", "ANO-RCC-MB")).toMatch(/Rn is heavy enough/);
    expect(await notes("Zn 0 0 0", "cc-pVDZ-DK")).toMatch(/contracted for a relativistic/);
    expect(await notes("Zn 0 0 0", "cc-pVDZ", x2c)).toMatch(/without relativity/);
    expect(await notes("Zn 0 0 0", "cc-pVDZ")).toBe("");
    expect(await notes("Rn 0 0 0", "ANO-RCC-MB", x2c)).toBe("");
  });

  test.each([
    [{ relativity: { ...x2c, speedOfLight: 2.5 } }, /must exceed every nuclear charge.*Li has 3/],
    [{ relativity: { scalar: "zora" } }, /relativity.scalar/],
    [{ basis: "dyall-v2z" }, /Basis Set Exchange/],
    [{ molecule: { xyz: "Xe 0 0 0" }, basis: "cc-pVDZ-DK" }, /x2c and ANO-RCC sets cover H to Rn/],
    [{ molecule: {}, basis: undefined, model: { name: "hubbard", sites: 2 }, relativity: x2c }, /own Hamiltonian/],
  ])("%j is refused", async (more, message) => {
    await expect(previewJob(tightJob("hf", LITHIUM_HYDRIDE, "STO-3G", more))).rejects.toThrow(message);
  });
});

describe("spinors", () => {
  // PySCF 2.14.0, with exact integrals. Its spinors and integrals also gave the MP2 values, by NumPy.
  test("lithium hydride in slow light has PySCF's energy with Breit's interaction", async () => {
    expectClose((await run(job("hf", LITHIUM_HYDRIDE, slow("breit"), uncontracted))).energy, -7.901983716183, 2e-8);
  });

  test("it has the Dirac-Coulomb energy, MP2 energy and natural occupations too, however it is turned", async () => {
    const result = await run(
      job("mp2", { xyz: moved(LITHIUM_HYDRIDE.xyz, [0.4, 1.1, 2]) }, slow("coulomb"), uncontracted),
    );
    expectClose([result.referenceEnergy, result.terms.correlation], [-7.913948702303, -0.030216667125], 2e-8);
    const occupations = pairsOf(result).map(({ occupation }) => occupation);
    expectClose(
      occupations.slice(0, 6),
      [1.99705161, 1.98143297, 0.01279949, 0.00306991, 0.00158812, 0.00123197],
      2e-7,
    );
    expect(pairsOf(result).filter(({ irrep }) => irrep === "ω = 3/2")).toHaveLength(3);
  });

  test("carbon's p² has levels of 2J + 1 states, whose mean is the open shell's average", async () => {
    const carbon = (name, more) => run(job(name, { xyz: "C 0 0 0" }, { interaction: "gaunt" }, more));
    const [average, result] = [
      await carbon("hf"),
      await carbon("casci", { active: { electrons: 2, orbitals: 3 }, states: { count: 15 } }),
    ];
    const { levels, openShell } = result.spinors;
    expect(openShell).toEqual({ electrons: 2, pairs: 3 });
    expect(levels.map(({ momentum, states }) => [momentum, states])).toEqual(
      [0, 1, 2, 2, 0].map((j) => [j, 2 * j + 1]),
    );
    expectClose(
      result.energies,
      levels.flatMap(({ energy, states }) => Array(states).fill(energy)),
      1e-8,
    );
    expectClose([average.energy, average.states[0].spinSquared], [sum(result.energies) / 15, 1.2], 1e-4);
    expectClose(average.energy, sum(result.energies) / 15, 1e-9);
    expect(report(result)).toMatch(/5–9 +2 +\d+\.\d\d +2\.000/);
  });

  test.each([
    ["ccsd", {}, /cannot use spinors.*"scalar"/],
    ["hf", { relativity: { scalar: "x2c", interaction: "breit" } }, /only one of/],
    ["hf", { solvent: { name: "water" } }, /cannot be used with solvent/],
    ["fci", { states: { irrep: "A1" } }, /cannot be used with states.irrep/],
    ["hf", { scf: { openShell: { electrons: 1, pairs: 3 } } }, /must fill whole pairs/],
    ["hf", { relativity: undefined, scf: { openShell: { electrons: 2, pairs: 3 } } }, /is for spinors/],
    ["hf", { molecule: { xyz: "Ne 0 0 0" }, basis: "cc-pV5Z" }, /up to g/],
    ["fci", { molecule: { xyz: "Ne 0 0 0" }, basis: "cc-pVTZ" }, /10 electrons in 60 spinors/],
    ["gmc-qdpt", { active: { electrons: 2, orbitals: 2, optimize: true } }, /cannot be optimised/],
  ])("%s with %j is refused", async (name, more, message) => {
    await expect(previewJob(job(name, LITHIUM_HYDRIDE, {}, more))).rejects.toThrow(message);
  });
});

describe("GMC-QDPT", () => {
  const gmcJob = (options, more) =>
    tightJob("", LITHIUM_HYDRIDE, "STO-3G", { method: { name: "gmc-qdpt", ...options }, ...more });
  const active = { electrons: 2, orbitals: 2, optimize: false };
  const relativity = { interaction: "coulomb", speedOfLight: 10 };

  test.each([
    ["spinors", relativity, "scf"],
    ["orbitals", undefined, "average"],
  ])("one closed shell of %s gives MP2", async (_, own, partitioning) => {
    const mp2 = await run(tightJob("mp2", LITHIUM_HYDRIDE, "STO-3G", { relativity: own }));
    const result = await run(gmcJob({ space: "parents", partitioning }, { active, relativity: own }));
    expectClose([result.energy, result.referenceEnergy], [mp2.energy, mp2.referenceEnergy], 1e-8);
  });

  test("diagrams give a molecule the energies and weights of the sum over determinants", async () => {
    using cache = new StepCache();
    const more = { active: { electrons: 2, orbitals: 2 }, relativity, states: { count: 5 } };
    const numbers = async (form) => {
      const options = { form, space: "singles", partitioning: "state", avoidance: 0.02 };
      const { energies, spinors } = await runWithCache(gmcJob(options, more), {}, cache);
      return [...energies, ...spinors.quasidegenerate.weights.flatMap(Object.values)];
    };
    const expected = await numbers("determinants");
    for (const form of ["particles", "holes"]) expectClose(await numbers(form), expected, 1e-9);
  });

  test("the third order of one closed shell is MP3", async () => {
    const { energy } = await run(gmcJob({ space: "parents", order: 3 }, { active }));
    // Psi4 1.3.2, with exact integrals.
    expectClose(energy, -7.8793402909, 2e-8);
  });

  test.each([
    [{ space: "parents", parents: ["22"] }, {}, /2 digits that add up to 2/],
    [{ parents: ["20"] }, {}, /"parents" goes with/],
    [{}, { states: { count: 4 } }, /only 3 of this multiplicity/],
    [
      { order: 3 },
      { basis: "cc-pVTZ", cholesky: 1e-3 },
      /third order can correlate 32 orbitals or pairs, and this job has 44/,
    ],
    [{}, { states: { irrep: "B1" } }, /only 0 determinants/],
  ])("%j with %j is refused", async (options, more, message) => {
    await expect(run(gmcJob(options, { active, ...more }))).rejects.toThrow(message);
  });
});
