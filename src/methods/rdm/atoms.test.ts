// Tables I to III and section III B of Verstichel and others, Phys. Rev. A 80, 032508 (2009).
import { expect, test } from "vitest";
import { ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { run } from "../../jobs/run.ts";
import { sum } from "../../math/vector.ts";
import { withCalculation } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { atomJob, fullCiJob, rdmJob } from "../../testing/rdm.ts";
import { hundsAngularMomentum } from "./atom.ts";
import { hydrogenicGap } from "./ions.ts";
import { countStates } from "./mixture.ts";
import { rdmOptions } from "./options.ts";
import { Relaxation } from "./relaxation.ts";
import { mainIonisations } from "./result.ts";
import { openAtom } from "./run-atom.ts";

// Each row is Z, the bound, Hartree-Fock, and the tolerance: the last digit printed, or the error of the paper's solver.
test.each([
  [
    "Be",
    1,
    0,
    [4, -14.617473, -14.572338, 2e-6],
    [10, -109.22078, -109.12175, 1e-5],
    [28, -919.04486, -918.90659, 1e-5],
  ],
  ["Ne", 1, 0, [10, -128.70843, -128.48878, 1e-5], [18, -504.90101, -504.77972, 1e-4]],
  ["Si", 3, 1, [14, -288.93962, -288.84644, 1e-5], [18, -520.29362, -520.21067, 1e-5]],
])("%s and its ions in cc-pVDZ", async (symbol, multiplicity, angularMomentum, ...rows) => {
  const result = await run(
    atomJob(symbol, multiplicity, "cc-pVDZ", { nuclearCharges: rows.map(([charge]) => charge) }),
  );
  expect([result.converged, result.rdm.angularMomentum]).toEqual([true, angularMomentum]);
  expectClose(result.energy, result.rdm.ions[0].energy, 2e-8);
  rows.forEach(([, bound, hartreeFock, tolerance], index) => {
    expectClose(result.rdm.ions[index].energy, bound, tolerance);
    expectClose(result.rdm.ions[index].referenceEnergy, hartreeFock, 1e-5);
  });
  expect((await exportResult(result, "csv")).trim().split("\n")).toHaveLength(rows.length + 1);
});

test("silicon's highest weight lies between the paper's and CCSD @long", async () => {
  const { energy, converged } = await run(atomJob("Si", 3, "cc-pVDZ", { spin: "highest-weight" }));
  expect(converged).toBe(true);
  expect(energy).toBeGreaterThan(-288.92921);
  expect(energy).toBeLessThan(-288.91895);
});

test("beryllium's occupations and ionisation energy are near full CI's", async () => {
  const job = atomJob("Be", 1, "cc-pVDZ");
  const inAg = { ...job, method: { name: "fci" }, states: { irrep: "Ag" } };
  const [found, exact] = [await run(job), await run(inAg)];
  const cation = await run({ ...inAg, molecule: { xyz: "Be 0 0 0", charge: 1 } });
  const occupations = ({ orbitalSets }) => orbitalSets[0].orbitals.map(({ occupation }) => occupation);
  expectClose(occupations(found), occupations(exact), 0.005);
  expectClose(
    mainIonisations(found.rdm.levels)[0].energy,
    cation.energy - exact.energy,
    0.01 / ELECTRONVOLT_PER_HARTREE,
  );
  expectClose(sum(found.rdm.levels.map((own) => own.degeneracy * sum(own.occupations))), 4, 1e-10);
});

test.each([
  ["cc-pVDZ", 5.8],
  ["cc-pVTZ", 2.0],
])("hydrogen's 2p and 2s levels in beryllium's %s differ by %d mEh", async (basis, gap) => {
  await withCalculation({ ...atomJob("Be", 1, basis), cholesky: 1e-2 }, async (calculation) => {
    expectClose(1000 * hydrogenicGap(calculation.system, await calculation.hamiltonian()), gap, 0.05);
  });
});

test("with those levels made degenerate, the correlation energy is linear in Z", async () => {
  const slopes = async (scaling) => {
    const { ions } = (await run(atomJob("Be", 1, "cc-pVDZ", { nuclearCharges: [40, 70, 100], scaling }))).rdm;
    const [first, second, third] = ions.map(({ energy, referenceEnergy }) => energy - referenceEnergy);
    return [(second - first) / 30, (third - second) / 30];
  };
  const [linear, plain] = [await slopes("degenerate"), await slopes("charge")];
  expectClose(linear[1] / linear[0], 1, 0.01);
  expect(plain[1] / plain[0]).toBeLessThan(0.7);
  // The slope in a complete basis, from mixing hydrogen-like 2s² with 2p² to first order.
  expectClose(linear[1], -0.0117, 0.002);
});

test.each([
  ["Be", 1, "ensemble", "6-31G"],
  ["C", 3, "highest-weight", "6-31G"],
])(
  "without its constraint on L, %s has the energy and spectra of the molecular form",
  async (symbol, multiplicity, spin, basis) => {
    const molecular = await run(rdmJob({ xyz: `${symbol} 0 0 0`, multiplicity }, basis, { spin }));
    await withCalculation(atomJob(symbol, multiplicity, basis, { spin }), async (calculation) => {
      const options = rdmOptions.parse({ name: "v2rdm", spin });
      const { sector, space } = await openAtom(calculation, options);
      const relaxation = new Relaxation({ ...sector, angularMomentum: undefined }, options, ["even", "odd"]);
      const atomic = relaxation.describe(await relaxation.minimise(space.hamiltonian, calculation.task));
      expectClose(atomic.dual, molecular.energy, 2e-8);
      const spectrum = ({ blocks }, name) =>
        blocks
          .filter(({ matrix }) => matrix === name)
          .flatMap((block) => Array(block.degeneracy).fill(block.eigenvalues).flat())
          .sort((a, b) => a - b);
      for (const name of "PQG") expectClose(spectrum(atomic, name), spectrum(molecular.rdm, name), 1e-3);
    });
  },
);

test.each([
  ["He", 1, "cc-pVTZ", {}, {}, {}],
  ["He", 3, "cc-pVDZ", { angularMomentum: 1, spin: "highest-weight" }, {}, { irrep: "B1u" }],
  ["Be", 1, "cc-pVDZ", {}, { frozenCore: 1 }, {}],
  ["H", 2, "cc-pVTZ", {}, {}, {}],
  ["O", 3, "STO-3G", {}, {}, {}],
  ["O", 1, "STO-3G", {}, {}, {}],
  ["N", 4, "STO-3G", { spin: "highest-weight" }, {}, {}],
])("%s of multiplicity %d in %s is exact with %j %j", async (symbol, multiplicity, basis, options, more, states) => {
  const job = atomJob(symbol, multiplicity, basis, options, more);
  expectClose((await run(job)).energy, (await run({ ...fullCiJob(job), states })).energy, 1e-7);
});

test("terms are counted and chosen as in the textbooks", () => {
  const terms = (l, electrons, multiplicity) =>
    [0, 1, 2, 3, 4, 5].map((angularMomentum) =>
      countStates({ shells: [{ l, irrep: l % 2 }], electrons, multiplicity, angularMomentum }),
    );
  // p²: ¹S ¹D ³P. The doublets of d³: P, D twice, F, G, H.
  expect([terms(1, 2, 1), terms(1, 2, 3), terms(2, 3, 2)]).toEqual([
    [1, 0, 1, 0, 0, 0],
    [0, 1, 0, 0, 0, 0],
    [0, 1, 2, 1, 1, 1],
  ]);
  // N ⁴S and ²D, K ²S, Ti ³F, Fe ⁵D, Sc²⁺ ²D and Fe³⁺ ⁶S.
  const atoms = [
    [7, 4, 0],
    [7, 2, 0],
    [19, 2, 0],
    [22, 3, 0],
    [26, 5, 0],
    [19, 2, 2],
    [23, 6, 3],
  ];
  expect(atoms.map((atom) => hundsAngularMomentum(...atom))).toEqual([0, 2, 0, 3, 2, 2, 0]);
});

test.each([
  [atomJob("Ne", 1, "STO-3G", { angularMomentum: 2 }), /no state of multiplicity 1 with L = 2/],
  [atomJob("Ar", 1, "6-31G", {}, { frozenCore: 3 }), /whole shells.*0, 1, 2, 5/],
  [atomJob("Ne", 1, { name: "cc-pVDZ", cartesian: true }), /spherical functions/],
  [atomJob("Ne", 1, "cc-pVDZ", {}, { active: { electrons: 6, orbitals: 6 } }), /Leave out "active"/],
  [atomJob("Ne", 1, "cc-pVDZ", { conditions: "PQGT1" }), /no T1 or T2/],
  [atomJob("He", 1, "6-31G", { nuclearCharges: [3], scaling: "degenerate" }), /No scale makes/],
  [atomJob("Ne", 1, "cc-pV5Z", { algorithm: "interior-point" }), /memory/],
])("a bad atomic job is refused: %#", async (job, message) => {
  await expect(run(job)).rejects.toThrow(message);
});
