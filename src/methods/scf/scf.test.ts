import { describe, expect, test } from "vitest";
import { HESSIAN_INTEGRAL_ERROR } from "../../chemistry/orbital-hessian.ts";
import { run } from "../../jobs/run.ts";
import { inBasis } from "../../math/matrix.ts";
import { dot, norm, scale, sum } from "../../math/vector.ts";
import { diatomic, METHYLENE, tightJob, WATER, withCalculation } from "../../testing/calculation.ts";
import { derivatives, expectClose, randomVector } from "../../testing/numbers.ts";
import { aufbau, converge, descend } from "./converge.ts";
import { evaluate, gradientOf, hessianOf, rotate, rotationsOf, viewsOf } from "./determinant.ts";
import { hartreeFock } from "./solve.ts";

const LONG_WATER = "O 0 0 0\nH 0 1.9 1.5\nH 0 -1.9 1.5";

async function expectEnergy(job, energy) {
  const result = await run(job);
  expect(result.converged).toBe(true);
  expectClose(result.energy, energy, 2e-7);
  return result;
}

describe("PySCF 2.14.0, exact integrals", () => {
  test.each([
    ["water", "hf", { xyz: WATER }, "cc-pVDZ", -76.026772053],
    ["HBr", "hf", { xyz: diatomic("H", "Br", 1.414) }, "def2-SVP", -2572.684994304],
    ["methylene", "hf", { xyz: METHYLENE, multiplicity: 3 }, "aug-cc-pVDZ", -38.922861691],
    ["methylene", "uhf", { xyz: METHYLENE, multiplicity: 3 }, "def2-TZVP", -38.93818421],
  ])("%s, %s", async (_, name, molecule, basis, energy) => {
    expect((await expectEnergy(tightJob(name, molecule, basis), energy)).notes).toEqual([]);
  });
});

describe.each([true, false])("Psi4 1.3.2 (UHF following instabilities), symmetry %s", (symmetry) => {
  test.each([
    ["one electron", "hf", { xyz: "H 0 0 0" }, "cc-pVDZ", -0.499278403],
    ["no virtual orbital", "hf", { xyz: "He 0 0 0" }, "STO-3G", -2.807783958],
    ["no β electron", "hf", { xyz: diatomic("H", "H", 1), multiplicity: 3 }, "cc-pVDZ", -0.873624085],
    ["the oxygen atom", "hf", { xyz: "O 0 0 0", multiplicity: 3 }, "cc-pVDZ", -74.787513075],
    ["the chromium atom", "hf", { xyz: "Cr 0 0 0", multiplicity: 7 }, "def2-SVP", -1043.197040633],
    ["CN", "hf", { xyz: diatomic("C", "N", 1.17) }, "cc-pVDZ", -92.196351931],
    ["CN", "uhf", { xyz: diatomic("C", "N", 1.17) }, "cc-pVDZ", -92.212942911],
    ["hydroxide", "hf", { xyz: diatomic("O", "H", 0.97), charge: -1 }, "aug-cc-pVDZ", -75.395653566],
    ["broken H2", "uhf", { xyz: diatomic("H", "H", 5) }, "cc-pVDZ", -0.998558089],
    ["broken N2", "uhf", { xyz: diatomic("N", "N", 2.5) }, "cc-pVDZ", -108.779580957],
    ["broken water", "uhf", { xyz: LONG_WATER }, "cc-pVDZ", -75.791216395],
  ])("%s, %s", (_, name, molecule, basis, energy) =>
    expectEnergy(tightJob(name, { ...molecule, symmetry }, basis), energy),
  );
});

test("methane in STO-3G, whose irreps leave no rival occupation to try", async () => {
  const xyz =
    "C 0 0 0\nH 0.6276 0.6276 0.6276\nH -0.6276 -0.6276 0.6276\nH 0.6276 -0.6276 -0.6276\nH -0.6276 0.6276 -0.6276";
  const energyOf = async (symmetry) => (await run(tightJob("hf", { xyz, symmetry }, "STO-3G"))).energy;
  expectClose(await energyOf(true), await energyOf(false), 1e-8);
});

test("stability is followed, reported or ignored as the job asks", async () => {
  const job = (stability) => tightJob("uhf", { xyz: diatomic("H", "H", 5) }, "cc-pVDZ", { scf: { stability } });
  const restricted = -0.762044399; // Psi4 1.3.2
  expect((await expectEnergy(job("off"), restricted)).notes).toEqual([]);
  expect((await expectEnergy(job("check"), restricted)).notes.join()).toContain("not the lowest");
  expectClose((await run(job("follow"))).states[0].spinSquared, 1, 1e-4);
});

test("an occupation selects an excited determinant, and one that cannot be met is refused", async () => {
  const job = (occupation) => tightJob("hf", { xyz: WATER, charge: 1 }, "6-31G", { scf: { occupation } });
  const { states, orbitalSets, energy } = await run(job({ A1: 5 }));
  expect(states[0].irrep).toBe("A1");
  expect(sum(orbitalSets[0].orbitals.filter(({ irrep }) => irrep === "A1").map(({ occupation }) => occupation))).toBe(
    5,
  );
  expect(energy).toBeGreaterThan((await run(job(undefined))).energy + 0.01);
  await expect(run(job({ A1: 11 }))).rejects.toThrow("cannot be met");
});

test("a job repeats exactly, and does not depend on the frame", async () => {
  const energyOf = async (xyz) => (await run(tightJob("uhf", { xyz }, "6-31G"))).energy;
  const upright = await energyOf(diatomic("N", "O", 1.2));
  expect(await energyOf(diatomic("N", "O", 1.2))).toBe(upright);
  expectClose(await energyOf("N 1 2 3\nO 1.4 2.8 3.8"), upright, 1e-8);
});

describe.each([
  ["RHF", "restricted", { xyz: WATER }],
  ["ROHF", "restricted", { xyz: METHYLENE, multiplicity: 3 }],
  ["UHF", "unrestricted", { xyz: METHYLENE, multiplicity: 3 }],
])("%s", (_, kind, molecule) => {
  const job = tightJob("hf", { ...molecule, symmetry: false }, "6-31G");
  const turner = (point) => {
    const rotations = viewsOf(point).map((view) => rotationsOf(view));
    const count = sum(rotations.map((own) => own.count));
    const direction = (seed) => scale(randomVector(count, seed), 1 / norm(randomVector(count, seed)));
    return {
      rotations,
      direction,
      turn: (step, size) =>
        rotate(
          point,
          rotations,
          step.map((angle) => angle * size),
        ),
    };
  };

  test("the gradient and Hessian match finite differences, away from the minimum", () =>
    withCalculation(job, async (calculation) => {
      const { task } = calculation;
      const exact = await calculation.hamiltonian();
      // The Hessian is that of the leading vectors.
      const hamiltonian = { ...exact, twoElectron: exact.twoElectron.leading(HESSIAN_INTEGRAL_ERROR) };
      const start = turner(await hartreeFock(calculation, kind));
      const point = await evaluate(hamiltonian, start.turn(start.direction(1), 0.3), task);
      const { rotations, direction, turn } = turner(point);
      using hessian = hessianOf(hamiltonian, point, rotations, task);
      const [u, v] = [direction(2), direction(3)];
      const [slope, curvature] = await derivatives(
        async (x) => (await evaluate(hamiltonian, turn(u, x), task)).energy,
        5e-3,
      );
      expectClose(dot(gradientOf(viewsOf(point)), u), slope, 1e-7);
      expectClose(dot(await hessian.apply(u), u), curvature, 1e-6);
      expectClose(dot(await hessian.apply(u), v), dot(await hessian.apply(v), u), 1e-10);
    }));

  test("second-order steps alone reach the solution of DIIS from far away, always downhill", () =>
    withCalculation(job, async (calculation) => {
      const hamiltonian = await calculation.hamiltonian();
      const solution = await hartreeFock(calculation, kind);
      const { direction, turn } = turner(solution);
      const energies = [];
      const task = Object.create(calculation.task, {
        iteration: { value: async ({ energy }) => energies.push(energy) },
      });
      const scf = { hamiltonian, task, tolerance: 1e-7, maxIterations: 20, progress: { iteration: 0 } };
      const outcome = await descend(scf, await evaluate(hamiltonian, turn(direction(1), 1), task));
      expect(outcome.converged).toBe(true);
      expectClose(outcome.energy, solution.energy, 1e-9);
      expect(energies[0]).toBeGreaterThan(solution.energy + 1);
      energies.slice(1).forEach((energy, index) => expect(energy).toBeLessThan(energies[index] + 1e-10));
    }));
});

test("second-order steps take over where DIIS stalls", () =>
  withCalculation(tightJob("hf", { xyz: diatomic("Li", "F", 12) }, "STO-3G"), async (calculation) => {
    const hamiltonian = await calculation.hamiltonian();
    const start = aufbau(hamiltonian, [inBasis(hamiltonian.oneElectron, hamiltonian.orthonormal.coefficients)], [6, 6]);
    // Only the second-order steps work with the Hessian, and only they check for cancellation between iterations.
    let products = 0;
    const task = Object.create(calculation.task, {
      iteration: { value: async () => {} },
      checkpoint: { value: async () => products++ },
    });
    const outcome = await converge(
      { hamiltonian, task, tolerance: 1e-6, maxIterations: 100, progress: { iteration: 0 } },
      start,
    );
    expect(products).toBeGreaterThan(0);
    expect(outcome.converged).toBe(true);
    expect((await evaluate(hamiltonian, outcome, task)).gradientNorm).toBeLessThan(1e-6);
  }));

test("RHF keeps the π shell of C2 whole, and says that a broken solution lies lower", async () => {
  const { energy, notes } = await run(tightJob("hf", { xyz: diatomic("C", "C", 1.25) }, "cc-pVDZ"));
  // Psi4 1.3.2, scf_type pk.
  expectClose(energy, -75.38704, 1e-5);
  expect(notes.join()).toMatch(/breaks the D2h symmetry/);
});
