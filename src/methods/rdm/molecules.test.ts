import { describe, expect, test } from "vitest";
import { exportResult } from "../../jobs/export/export.ts";
import { run } from "../../jobs/run.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { diagonalOf, at } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { valueAt } from "../../math/semidefinite/problem.ts";
import { range, sum } from "../../math/vector.ts";
import { diatomic, METHYLENE, WATER, withCalculation } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { fullCiJob, hydrogenChain, orbitalHamiltonian, rdmJob } from "../../testing/rdm.ts";
import { buildProblem } from "./conditions.ts";
import { Densities } from "./densities.ts";
import { coupleHamiltonian } from "./hamiltonian.ts";
import { generalisedFock, oneParticlePicture } from "./one-particle.ts";
import { withDefaults } from "./options.ts";
import { mainIonisations } from "./result.ts";
import { densitySolver, molecularSector } from "./solver.ts";
import { blockSpectra } from "./spectra.ts";

const energyOf = async (job) => {
  const { energy, converged } = await run(job);
  expect(converged).toBe(true);
  return energy;
};

// Singlet PQG programs over PySCF 2.14's integrals, solved by CSDP and SDPA.
test.each([
  ["H4", hydrogenChain(4, 1.2), -2.1056889],
  ["H6", hydrogenChain(6, 1.5), -3.0089642],
  ["water", WATER, -75.0145233],
])("%s in STO-3G", async (_, xyz, expected) => {
  const { energy, rdm } = await run(rdmJob({ xyz }, "STO-3G"));
  expectClose(energy, expected, 2e-7);
  expect([rdm.status, rdm.dual]).toEqual(["optimal", energy]);
  expectClose(rdm.primal, energy, 1e-8);
});

test.each([
  ["barrier", 1e-4],
  ["boundary-point", 3e-5],
])("the %s method finds the same bound", async (algorithm, tolerance) => {
  expectClose(await energyOf(rdmJob({ xyz: hydrogenChain(6, 1.5) }, "STO-3G", { algorithm })), -3.0089642, tolerance);
});

describe.each(["ensemble", "highest-weight"])("%s", (spin) => {
  test.each([
    ["two electrons", { xyz: diatomic("H", "H", 1.3) }, "cc-pVDZ"],
    ["a triplet of two", { xyz: diatomic("He", "H", 1.3), charge: 1, multiplicity: 3 }, "6-31G"],
    ["two holes", { xyz: diatomic("H", "F", 1.4) }, "STO-3G"],
    ["a triplet of two holes", { xyz: diatomic("H", "F", 1.4), multiplicity: 3 }, "STO-3G"],
    ["one electron", { xyz: diatomic("H", "H", 1), charge: 1 }, "6-31G"],
    ["one hole", { xyz: diatomic("H", "F", 1), charge: -1, multiplicity: 2 }, "STO-3G"],
    ["a full shell", { xyz: "Ne 0 0 0" }, "STO-3G"],
    ["one orbital", { xyz: "H 0 0 0" }, "STO-3G"],
    ["all spins parallel", { xyz: hydrogenChain(4, 1.2), multiplicity: 5 }, "STO-3G"],
  ])("is exact for %s", async (_, molecule, basis) => {
    const job = rdmJob(molecule, basis, { spin });
    const [found, exact] = [await run(job), await run(fullCiJob(job))];
    expect(found.converged).toBe(true);
    expectClose(found.energy, exact.energy, 2e-8);
    expect(JSON.stringify(found)).not.toMatch(/null/);
  });
});

test.each(range(0, 6))(
  "the bounds rise with the conditions, and stay below full CI, in random cluster %d",
  async (seed) => {
    const random = seededRandom(seed);
    const xyz = range(0, 5)
      .map((atom) => `H ${0.8 * atom + 0.4 * random()} ${2 * random()} ${random()}`)
      .join("\n");
    const molecule = { xyz, ...[{ charge: 1 }, { multiplicity: 2 }, { charge: -1, multiplicity: 3 }][seed % 3] };
    const spin = seed < 3 ? "ensemble" : "highest-weight";
    const energies = [];
    for (const conditions of ["P", "PQ", "PQG", "PQGT1", ...(seed < 3 ? ["PQGT1T2"] : [])]) {
      energies.push(await energyOf(rdmJob(molecule, "STO-3G", { conditions, spin })));
    }
    energies.push(await energyOf(fullCiJob(rdmJob(molecule, "STO-3G"))));
    energies.slice(1).forEach((energy, k) => expect(energy).toBeGreaterThan(energies[k] - 1e-8));
    expect(energies[2] - energies[1]).toBeGreaterThan(1e-4);
    // A triplet's average may be a mixture of singlets and quintets, and then no condition brings it close.
    if (seed !== 2) expect(energies.at(-1) - energies.at(-2)).toBeLessThan(0.01);
  },
);

test("the highest weight is tighter than the average, and has a spin density", async () => {
  const job = (spin) => rdmJob({ xyz: METHYLENE, multiplicity: 3 }, "STO-3G", { spin }, { frozenCore: 1 });
  const [average, highest, exact] = [
    await run(job("ensemble")),
    await run(job("highest-weight")),
    await run(fullCiJob(job())),
  ];
  expect(average.energy).toBeLessThan(highest.energy - 1e-3);
  expect(highest.energy).toBeLessThan(exact.energy);
  expect([average, highest].map(({ notes }) => /highest-weight/.test(notes.join()))).toEqual([true, false]);
  expect([average, highest].map(({ states }) => states[0].irrep)).toEqual([exact.states[0].irrep, "B1"]);
  expectClose(highest.states[0].densities.spin.weights, exact.states[0].densities.spin.weights, 0.01);
  expectClose(highest.states[0].dipole, exact.states[0].dipole, 0.01);
});

test.each([1, 3])(
  "the density matrices of a full CI state of multiplicity %d meet every condition",
  async (multiplicity) => {
    await withCalculation(rdmJob({ xyz: hydrogenChain(6, 1.5), multiplicity }, "STO-3G"), async (calculation) => {
      const hamiltonian = await orbitalHamiltonian(calculation);
      const states = await fciSolver.solve(
        hamiltonian,
        { electrons: 6, multiplicity, count: 1 },
        { tolerance: 1e-9 },
        calculation.task,
      );
      const [{ alpha, beta }, two] = [states.oneBody(0, 0), await states.twoBody(0, 0, calculation.task)];
      const densities = new Densities(molecularSector(hamiltonian.irreps, 6, multiplicity, withDefaults({})));
      const summed = (a, b, c, d) => two[((a * 6 + c) * 6 + b) * 6 + d];
      const x = densities.pack(
        (a, c) => (at(alpha, a, c) + at(beta, a, c)) / 2,
        ({ S }, a, b, c, d) => (summed(a, b, c, d) + (-1) ** S * summed(a, b, d, c)) / (4 * S + 2),
      );
      const problem = buildProblem(densities, "PQGT1T2", calculation.system.space.group.irreps);
      for (const equality of problem.equalities) expectClose(valueAt(equality, x), 0, 1e-9);
      const blocks = blockSpectra(problem, x);
      expect(Math.min(...blocks.map(({ eigenvalues }) => eigenvalues[0]))).toBeGreaterThan(-1e-10);
      const trace = (name) =>
        sum(blocks.filter(({ matrix }) => matrix === name).map((block) => block.degeneracy * sum(block.eigenvalues)));
      // N (N - 1) / 2, (M - N) (M - N - 1) / 2 and N (M - N + 1), for N = 6 electrons in M = 12 spin orbitals.
      expectClose(["P", "Q", "G"].map(trace), [15, 15, 42], 1e-9);

      const coupled = coupleHamiltonian(densities, hamiltonian);
      expectClose(valueAt(coupled.energy, x), states.states[0].energy, 1e-9);
      const halves = range(0, 6).map((a) => {
        const set = range(0, 6).filter((c) => hamiltonian.irreps[c] === hamiltonian.irreps[a]);
        return (
          diagonalOf(generalisedFock(densities, coupled, x, set))[set.indexOf(a)] +
          sum(set.map((c) => coupled.one(a, c) * valueAt(densities.rho(a, c), x)))
        );
      });
      expectClose(hamiltonian.constant + sum(halves), states.states[0].energy, 1e-9);
    });
  },
);

test("for a determinant, the ionisation and orbital energies are Koopmans'", async () => {
  const job = rdmJob({ xyz: WATER, symmetry: false }, "STO-3G", {}, { scf: { tolerance: 1e-9 } });
  const levels = (await run({ ...job, method: { name: "hf" } })).orbitalSets[0].orbitals.map(({ energy }) => energy);
  await withCalculation(job, async (calculation) => {
    const hamiltonian = await orbitalHamiltonian(calculation);
    const densities = new Densities(molecularSector(hamiltonian.irreps, 10, 1, withDefaults({})));
    const rho = (a, c) => Number(a === c && a < 5);
    const x = densities.pack(
      rho,
      densities.antisymmetrised((_, a, b, c, d) => rho(a, c) * rho(b, d)),
    );
    const picture = oneParticlePicture(densities, coupleHamiltonian(densities, hamiltonian), x, range(0, 7), 1e-6);
    expectClose(picture.orbitalEnergies, levels, 1e-8);
    expectClose(
      picture.ionisations.flatMap(({ energy, strength }) => [-energy, strength]),
      levels
        .slice(0, 5)
        .reverse()
        .flatMap((level) => [level, 1]),
      1e-8,
    );
  });
});

test("for two electrons, the extended Koopmans theorem gives the states of the cation", async () => {
  const xyz = diatomic("H", "H", 1.3);
  const { energy, rdm } = await run(rdmJob({ xyz }, "6-31G", { tolerance: 1e-11 }));
  const cation = await run({ ...fullCiJob(rdmJob({ xyz, charge: 1 }, "6-31G")), states: { count: 4 } });
  const roots = rdm.levels.flatMap(({ ionisations }) => ionisations).sort((left, right) => left.energy - right.energy);
  expectClose(
    roots.map((root) => energy + root.energy),
    cation.energies,
    1e-5,
  );
  expectClose(sum(roots.map(({ strength }) => strength)), 1, 1e-8);
  expect(mainIonisations(rdm.levels).map(({ symmetry }) => symmetry)).toEqual(["Ag", "B1u"]);
});

describe("as an active-space solver", () => {
  const casscf = (molecule, basis, active, solver) => ({
    ...rdmJob(molecule, basis),
    method: { name: "casscf" },
    active: { ...active, solver },
  });

  test.each([1, 3])(
    "it gives full CI's two-electron density for two electrons of multiplicity %d",
    async (multiplicity) => {
      await withCalculation(
        rdmJob({ xyz: diatomic("He", "H", 1), charge: 1, multiplicity }, "6-31G"),
        async (calculation) => {
          const hamiltonian = await orbitalHamiltonian(calculation);
          const solver = densitySolver(
            withDefaults({ spin: "highest-weight", tolerance: 1e-11 }),
            calculation.system.space.group.irreps,
          );
          const densityBy = async (own) =>
            (
              await own.solve(
                hamiltonian,
                { electrons: 2, multiplicity, count: 1 },
                { tolerance: 1e-9 },
                calculation.task,
              )
            ).twoBody(0, 0, calculation.task);
          expectClose(await densityBy(solver), await densityBy(fciSolver), 1e-6);
        },
      );
    },
  );

  test("CASSCF with two active electrons is unchanged", async () => {
    const job = (solver) => casscf({ xyz: diatomic("Li", "H", 2.5) }, "6-31G", { electrons: 2, orbitals: 5 }, solver);
    expectClose(await energyOf(job({ name: "v2rdm" })), await energyOf(job()), 5e-8);
  });

  test("a scan carries its orbitals", async () => {
    const task = { name: "scan", coordinates: [{ atoms: [1, 2], values: [0.8, 1.4, 2] }] };
    const curve = async (solver) => {
      const { scan } = await run({
        ...casscf({ xyz: diatomic("H", "H", 0.8) }, "6-31G", { electrons: 2, orbitals: 2 }, solver),
        task,
      });
      return scan.points.map(({ energy }) => energy);
    };
    expectClose(await curve({ name: "v2rdm" }), await curve(), 5e-8);
  });

  test("stretched nitrogen lies below CASSCF and its own CASCI, and T2 closes most of the gap", async () => {
    const job = (solver, more) =>
      casscf({ xyz: diatomic("N", "N", 1.6) }, "6-31G", { electrons: 6, orbitals: 6, ...more }, solver);
    const [exact, bound] = [await energyOf(job()), await run(job({ name: "v2rdm" }))];
    expect([bound.converged, bound.rdm.conditions]).toEqual([true, "PQG"]);
    expect(bound.energy).toBeLessThan(
      Math.min(exact - 1e-3, (await energyOf(job({ name: "v2rdm" }, { optimize: false }))) - 0.01),
    );
    expectClose(await energyOf(job({ name: "v2rdm", algorithm: "boundary-point" })), bound.energy, 5e-5);
    const tighter = await energyOf(job({ name: "v2rdm", conditions: "PQGT1T2" }));
    expect(tighter).toBeLessThan(exact);
    expect(exact - tighter).toBeLessThan((exact - bound.energy) / 3);
  });
});

test("a result exports its program, and a job that runs out of iterations says so", async () => {
  const result = await run(rdmJob({ xyz: hydrogenChain(4, 1.2) }, "STO-3G", { maxIterations: 3 }));
  expect([result.converged, result.rdm.status]).toEqual([false, "unfinished"]);
  expect((await exportResult(result, "sdpa")).split("\n")[1]).toBe(`${result.rdm.variables}`);
  await expect(exportResult(await run(fullCiJob(result.job)), "sdpa")).rejects.toThrow("needs a v2rdm job");
});

test.each([
  [{ basis: "cc-pVQZ" }, /memory.*unknowns.*"active"/],
  [{ basis: "cc-pVDZ", method: { name: "v2rdm", conditions: "PQGT1T2" } }, /memory.*Leave out T1 and T2/],
  [{ basis: "6-311+G*", method: { name: "v2rdm", algorithm: "interior-point" } }, /memory.*"algorithm" to "auto"/],
  [{ states: { irrep: "B1" } }, /leave out states.irrep/],
  [{ method: { name: "v2rdm", atomic: true } }, /single atom, and this system has 3/],
  [{ method: { name: "v2rdm", nuclearCharges: [9] } }, /go with "atomic"/],
  [
    {
      method: { name: "casscf" },
      active: { electrons: 4, orbitals: 4, solver: { name: "v2rdm" } },
      states: { count: 2 },
    },
    /leave out states.count/,
  ],
  [
    { method: { name: "fci" }, active: { electrons: 4, orbitals: 4, solver: { name: "v2rdm" } } },
    /needs a wave function/,
  ],
  [
    { method: { name: "casci" }, active: { electrons: 4, orbitals: 4, solver: { conditions: "PQ" } } },
    /fci has no options/,
  ],
])("%j is refused before any integral", async (change, message) => {
  const stages = [];
  await expect(
    run({ ...rdmJob({ xyz: WATER }, "STO-3G"), ...change }, { onProgress: ({ stage }) => stages.push(stage) }),
  ).rejects.toThrow(message);
  expect(stages).toEqual([]);
});
