import { describe, expect, test } from "vitest";
import { HESSIAN_INTEGRAL_ERROR } from "../../chemistry/orbital-hessian.ts";
import { Rotations } from "../../chemistry/rotations.ts";
import { run } from "../../jobs/run.ts";
import { fciSolver } from "../../manybody/determinants/fci-solver.ts";
import { matrixFunction } from "../../math/eigen.ts";
import { inBasis, pick, zeros } from "../../math/matrix.ts";
import { concatenate, dot, norm, range, scale } from "../../math/vector.ts";
import { diatomic, METHYLENE, tightJob, WATER, withCalculation } from "../../testing/calculation.ts";
import { derivatives, expectClose, randomVector } from "../../testing/numbers.ts";
import { hartreeFock } from "../scf/solve.ts";
import { optimiseOrbitals } from "./optimise.ts";
import { CasPoint } from "./point.ts";

const LONG_WATER = { xyz: "O 0 0 0\nH 0 1.15 0.90\nH 0 -1.15 0.90" };
const OXYGEN = { xyz: diatomic("O", "O", 1.21), multiplicity: 3 };
const space = (electrons, orbitals, more = {}) => ({ electrons, orbitals, ...more });

/** Also returns the gradient at each iteration. */
async function casscf(molecule, basis, active, states = {}) {
  const gradients = [];
  const onProgress = ({ kind, stage, residual }) =>
    kind === "iteration" && stage === "CASSCF" && gradients.push(residual);
  const result = await run(tightJob("casscf", molecule, basis, { active, states }), { onProgress });
  expect(result.converged).toBe(true);
  return { ...result, gradients };
}

describe("PySCF 2.14.0, exact integrals", () => {
  test.each([
    ["stretched N2", { xyz: diatomic("N", "N", 2) }, "cc-pVDZ", space(6, 6), {}, [-108.78966141]],
    [
      "stretched water",
      LONG_WATER,
      "cc-pVDZ",
      space(4, 4, { irreps: { A1: 2, B2: 2 } }),
      { irrep: "A1" },
      [-75.923918461],
    ],
    [
      "methylene",
      { xyz: METHYLENE, multiplicity: 3 },
      "cc-pVTZ",
      space(6, 6, { irreps: { A1: 3, B1: 1, B2: 2 } }),
      { irrep: "B1" },
      [-38.97077233],
    ],
    [
      "two states of water",
      LONG_WATER,
      "cc-pVDZ",
      space(8, 6, { irreps: { A1: 3, B1: 1, B2: 2 } }),
      { count: 2, irrep: "A1" },
      [-75.916618039, -75.655385516],
    ],
  ])("%s", async (_, molecule, basis, active, states, energies) => {
    expectClose((await casscf(molecule, basis, active, states)).energies, energies, 1e-6);
  });
});

describe("Psi4 1.3.2", () => {
  test.each([
    ["O2", OXYGEN, space(8, 6), -149.708739933],
    ["O2 without symmetry", { ...OXYGEN, symmetry: false }, space(8, 6), -149.708739933],
    ["broken N2", { xyz: diatomic("N", "N", 2.5) }, space(6, 6), -108.777566064],
    ["water from MP2 natural orbitals", { xyz: WATER }, space(4, 4, { start: "mp2" }), -76.077857852],
    ["one electron", { xyz: "H 0 0 0" }, space(1, 1), -0.499278403],
  ])("%s, in few iterations", async (_, molecule, active, energy) => {
    const result = await casscf(molecule, "cc-pVDZ", active);
    expectClose(result.energy, energy, 2e-7);
    expect(result.gradients.length).toBeLessThanOrEqual(7);
  });

  test("unequal weights", async () => {
    const states = { count: 2, weights: [0.2, 0.8], irrep: "A1" };
    expectClose(
      dot((await casscf({ xyz: WATER }, "cc-pVDZ", space(4, 4), states)).energies, states.weights),
      -75.711480361,
      2e-7,
    );
  });
});

test("with no inactive and no virtual orbital it is full CI", async () => {
  const molecule = { xyz: diatomic("Li", "H", 3) };
  expectClose(
    (await casscf(molecule, "STO-3G", space(4, 6))).energy,
    (await run(tightJob("fci", molecule, "STO-3G"))).energy,
    1e-9,
  );
});

test.each([
  ["the ¹D oxygen atom", { xyz: "O 0 0 0" }, "cc-pVDZ", space(4, 3)],
  ["the ⁵D iron dication, by AVAS", { xyz: "Fe 0 0 0", charge: 2, multiplicity: 5 }, "def2-SVP", { avas: ["Fe 3d"] }],
])(
  "an average over several irreps keeps %s fivefold degenerate, with symmetry or without",
  async (_, molecule, basis, active) => {
    const energies = [];
    for (const symmetry of [true, false])
      energies.push(...(await casscf({ ...molecule, symmetry }, basis, active, { count: 5 })).energies);
    expectClose(energies, new Array(10).fill(energies[0]), 1e-6);
  },
);

test("the lowest state is found though its irrep is not the reference's", async () => {
  const square = { xyz: "H 0 0 0\nH 0 0 1.5\nH 0 1.5 0\nH 0 1.5 1.5" };
  const { states, energy } = await casscf(square, "6-31G", space(4, 4));
  expect(states[0].irrep).toBe("B1g");
  expectClose(energy, (await casscf({ ...square, symmetry: false }, "6-31G", space(4, 4))).energy, 1e-8);
});

function withProblem(multiplicity, weights, check) {
  const molecule = { ...LONG_WATER, multiplicity, symmetry: false };
  return withCalculation(tightJob("hf", molecule, "6-31G"), async (calculation) => {
    const request = { electrons: 4, multiplicity, count: weights.length };
    const hamiltonian = await calculation.hamiltonian();
    const common = { inactive: 3, active: 4, electrons: 4, solver: fciSolver, tolerance: 1e-6, task: calculation.task };
    await check({ ...common, hamiltonian, request, weights }, (await hartreeFock(calculation, "restricted")).sets[0]);
  });
}

test.each([
  [1, [1]],
  [3, [1]],
  [1, [0.5, 0.5]],
  [1, [0.6, 0.3, 0.1]],
  [1, [0, 1]],
])("the gradient and coupled Hessian match finite differences (multiplicity %i, weights %j)", (multiplicity, weights) =>
  withProblem(multiplicity, weights, async (exact, start) => {
    // The Hessian is that of the leading vectors.
    const twoElectron = exact.hamiltonian.twoElectron.leading(HESSIAN_INTEGRAL_ERROR);
    const problem = { ...exact, hamiltonian: { ...exact.hamiltonian, twoElectron }, tolerance: 1e-9 };
    const rotations = new Rotations(start.irreps, [3, 7]);
    using point = await CasPoint.at(problem, rotations.rotate(start, scale(randomVector(rotations.count, 1), 0.03)), 0);
    const { gradient, applyHessian } = point.model();
    const size = gradient.length;
    const u = randomVector(rotations.count, 2);
    scale(u, 1 / norm(u));
    const hessian = zeros(size);
    for (const k of range(0, size)) {
      await applyHessian(
        gradient.map((_, index) => Number(index === k)),
        hessian.data.subarray(k * size, (k + 1) * size),
      );
    }
    const image = new Float64Array(size);
    await applyHessian(concatenate([u, new Float64Array(size - u.length)]), image);
    // The states follow the orbitals, so the energy's curvature is the Schur complement of their block.
    const coupling = { rows: size - u.length, columns: 1, data: image.slice(u.length) };
    const [relaxation] = inBasis(
      matrixFunction(pick(hessian, range(u.length, size)), (value) => 1 / value),
      coupling,
    ).data;
    const [slope, curvature] = await derivatives(async (x) => {
      using moved = await CasPoint.at(problem, rotations.rotate(point.data.orbitals, scale(u.slice(), x)), 0);
      return moved.value;
    }, 2e-3);
    expect(Math.abs(relaxation)).toBeGreaterThan(1e-4);
    expectClose(dot(u, gradient), slope, 1e-7);
    expectClose(dot(u, image) - relaxation, curvature, 1e-5);
  }),
);

test("a solver that offers no response reaches the same energy, in more iterations", () =>
  withProblem(1, [1], async (problem, start) => {
    const plain = {
      solve: async (...given) => Object.assign(await fciSolver.solve(...given), { response: undefined }),
    };
    const outcomes = [];
    for (const solver of [fciSolver, plain]) {
      let iterations = 0;
      const task = Object.create(problem.task, { iteration: { value: async () => iterations++ } });
      const { converged, states } = await optimiseOrbitals({ ...problem, solver, task }, start, 100);
      expect(converged).toBe(true);
      outcomes.push({ iterations, energy: states.states[0].energy });
    }
    expectClose(outcomes[1].energy, outcomes[0].energy, 1e-9);
    expect(outcomes[1].iterations).toBeGreaterThan(outcomes[0].iterations);
  }));
