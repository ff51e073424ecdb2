import { describe, expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { ResolventError } from "../../compute/errors.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { range } from "../../math/vector.ts";
import { diatomic, tightJob, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

const job = (method, molecule, basis, active, more = {}) => ({
  ...tightJob("", molecule, basis, { active, ...more }),
  method,
});
const classesOf = ({ perturbation }, names) => names.map((name) => perturbation.references[0].classes[name]);

describe("other programs' values", () => {
  test("stretched water, with every theory reusing one CASSCF", async () => {
    using cache = new StepCache();
    const molecule = { xyz: "O 0 0 0\nH 0 1.15 0.90\nH 0 -1.15 0.90" };
    const active = { electrons: 4, irreps: { A1: 2, B2: 2 } };
    const solve = (method, frozenCore) =>
      runWithCache(job(method, molecule, "cc-pVDZ", active, { frozenCore, states: { irrep: "A1" } }), {}, cache);
    await solve({ name: "casscf" }, 0);
    // SC-NEVPT2 is from PySCF 2.14.0, and CASPT2 from OpenMolcas 22.10.
    for (const [method, frozenCore, energy] of [
      [{ name: "sc-nevpt2" }, 0, -76.062590771],
      [{ name: "caspt2" }, 1, -76.063323572],
      [{ name: "caspt2", imaginaryShift: 0.8 }, 1, -76.062801255],
      [{ name: "caspt2", realShift: 0.3 }, 1, -76.062512345],
      [{ name: "caspt2", ipea: 0.25 }, 1, -76.061664587],
    ]) {
      const result = await solve(method, frozenCore);
      expectClose([result.energy, result.referenceEnergy], [energy, -75.923918461], 3e-6);
      expect(result.provenance.timings.CASSCF).toBeUndefined();
    }
  });

  test("the classes of SC-NEVPT2 for H14, from the tests of PySCF", async () => {
    const xyz = range(0, 7)
      .map((m) => `H 0 0 ${2 * m}\nH 0 0 ${2 * m + 0.8}`)
      .join("\n");
    const result = await run(
      job({ name: "sc-nevpt2" }, { xyz }, "STO-3G", { electrons: 8, orbitals: 6, optimize: false }),
    );
    expectClose(
      [...classesOf(result, ["v", "c", "ccvv", "ccv", "cvv", "vv", "cv"]), result.terms.secondOrder],
      [
        -0.020246154, -0.0021282083, -0.0071505004, -0.0050346117, -0.0136954715, -0.0175312323, -0.0338666048,
        -0.1031529251,
      ],
      1e-6,
    );
  });

  test("triplet oxygen, from the examples of block2", async () => {
    using cache = new StepCache();
    const oxygen = (name) =>
      runWithCache(
        job({ name }, { xyz: diatomic("O", "O", 1.207), multiplicity: 3 }, "cc-pVDZ", { electrons: 8, orbitals: 6 }),
        {},
        cache,
      );
    expectClose(
      [(await oxygen("pc-nevpt2")).energy, (await oxygen("sc-nevpt2")).energy],
      [-149.960137647, -149.95784034],
      5e-6,
    );
    const mrlcc = await oxygen("mrlcc2");
    expectClose(
      classesOf(mrlcc, ["ccvv", "cvv", "ccv", "vv", "cc", "cv"]),
      [-0.0174084, -0.04787732, -0.00422897, -0.10776433, -0.00204218, -0.06371598],
      1e-6,
    );
    // That program's last two classes are contracted, so they are upper bounds, to the digits printed.
    [-0.00306755, -0.04952457].forEach((bound, k) => {
      const gain = bound - classesOf(mrlcc, ["c", "v"])[k];
      expect([gain > -5e-9, gain < 2e-3]).toEqual([true, true]);
    });
  });
});

describe("identities", () => {
  test.each(["sc-nevpt2", "pc-nevpt2", "mrlcc2"])(
    "%s adds up over distant, different molecules of two active electrons",
    async (name) => {
      const [first, second] = [diatomic("Li", "H", 2.2), "H 60 0 0\nH 60 0 1.3"];
      const energy = async (xyz, active) => (await run(job({ name }, { xyz }, "6-31G", active))).energy;
      const [whole, ...parts] = [
        await energy(`${first}\n${second}`, { electrons: 4, avas: ["Li 2s", "H 1s"] }),
        await energy(first, { electrons: 2, orbitals: 2 }),
        await energy(second, { electrons: 2, orbitals: 2 }),
      ];
      expectClose(whole, parts[0] + parts[1], 1e-7);
    },
  );

  test.each(["sc-nevpt2", "pc-nevpt2", "caspt2"])("%s does not change with the number of CASCI roots", async (name) => {
    const water = (count) =>
      run(
        job(
          { name },
          { xyz: WATER },
          "6-31G",
          { electrons: 4, orbitals: 4, optimize: false },
          { states: { count }, frozenCore: 1 },
        ),
      );
    const [one, three] = [await water(1), await water(3)];
    expectClose(three.energies[0], one.energy, 1e-9);
    expect(three.perturbation.references).toHaveLength(3);
  });

  test("CASPT2 on one full orbital is MP2, and with every orbital active it adds nothing", async () => {
    const water = (name, active, basis = "6-31G") =>
      run(job({ name }, { xyz: WATER }, basis, active, { frozenCore: 1, scf: { tolerance: 1e-9 } }));
    expectClose((await water("caspt2", { electrons: 2, orbitals: 1 })).energy, (await water("mp2")).energy, 1e-8);
    for (const name of ["caspt2", "sc-nevpt2", "mrlcc2"])
      expectClose(
        (await water(name, { electrons: 8, orbitals: 6, optimize: false }, "STO-3G")).energy,
        (await water("fci", undefined, "STO-3G")).energy,
        1e-9,
      );
  });

  test("SC-NEVPT2 fixes degenerate orbitals without the help of symmetry", async () => {
    const nitrogen = (symmetry) =>
      run(
        job({ name: "sc-nevpt2" }, { xyz: diatomic("N", "N", 1.2), symmetry }, "6-31G", { electrons: 6, orbitals: 6 }),
      );
    expectClose((await nitrogen(false)).energy, (await nitrogen(true)).energy, 1e-7);
  });
});

test("an intruder is named, and the shift that is proposed removes it", async () => {
  using cache = new StepCache();
  const [molecule, active] = [
    { xyz: diatomic("B", "H", 1.54), multiplicity: 3 },
    { electrons: 4, irreps: { A1: 3, B1: 1, B2: 1 } },
  ];
  const solve = (method) =>
    runWithCache(
      job(method, molecule, "aug-cc-pVDZ", active, { frozenCore: 1, cholesky: 1e-6, states: { irrep: "A2" } }),
      {},
      cache,
    );
  const plain = await solve({ name: "caspt2" });
  const { intruder, referenceWeight } = plain.perturbation.references[0];
  const [from, to] = [intruder.from, intruder.to].map(([orbital]) => plain.orbitalSets[0].orbitals[orbital - 1]);
  expect([from.role, to.role, to.irrep, referenceWeight < 0.8]).toEqual(["active", "virtual", from.irrep, true]);
  expect(report(plain).replace(/\s+/g, " ")).toMatch(
    /There is an intruder: the excitation \d → \d .* Use an imaginary shift of 0.1/,
  );
  for (const method of [{ name: "caspt2", imaginaryShift: intruder.imaginaryShift }, { name: "pc-nevpt2" }]) {
    const { notes, perturbation } = await solve(method);
    expect([notes.join().includes("intruder"), perturbation.references[0].referenceWeight > 0.97]).toEqual([
      false,
      true,
    ]);
  }
});

test.each([
  [{ name: "caspt2" }, { active: undefined }, /CASPT2 needs an active space/],
  [{ name: "caspt2", multistate: "xms", fock: "state" }, {}, /one Fock matrix/],
  [{ name: "caspt2", contraction: "ms-mr" }, {}, /needs "multistate"/],
  [{ name: "caspt2", imaginaryShift: -0.1 }, {}, /imaginaryShift.*-0.1 was given/],
  [{ name: "sc-nevpt2", compression: 50 }, {}, /compression is for the solver dmrg/],
  [{ name: "sc-nevpt2" }, { frozenCore: 4 }, /only 3 orbitals are inactive/],
  [
    { name: "pc-nevpt2" },
    { active: { electrons: 4, orbitals: 4, solver: { name: "v2rdm" } } },
    /solver fci or dmrg, not v2rdm/,
  ],
  [{ name: "mrlcc3" }, { basis: "cc-pVTZ" }, /memory.*among all determinants/],
])("%j with %j is refused before any integral", async (method, change, message) => {
  const stages = [];
  const given = { ...job(method, { xyz: WATER }, "6-31G", { electrons: 4, orbitals: 4 }), ...change };
  const error = await run(given, { onProgress: ({ stage }) => stages.push(stage) }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ResolventError);
  expect([error.message, stages]).toEqual([expect.stringMatching(message), []]);
});
