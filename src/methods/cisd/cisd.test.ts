import { expect, test } from "vitest";
import { activeIntegrals, unpackPairs } from "../../chemistry/active-hamiltonian.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { Task } from "../../compute/task.ts";
import { run } from "../../jobs/run.ts";
import { denseHamiltonian } from "../../manybody/determinants/matrix-elements.ts";
import { stringHamiltonian } from "../../manybody/determinants/same-spin.ts";
import { determinantSpace, stringsOf } from "../../manybody/determinants/space.ts";
import { buildStrings, occupiedIn } from "../../manybody/determinants/strings.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { combine, inBasis, pickColumns, tabulate } from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import { diatomic, METHYLENE, tightJob, WATER, withCalculation } from "../../testing/calculation.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { evaluate, rotate, rotationsOf, viewsOf } from "../scf/determinant.ts";
import { hartreeFock } from "../scf/solve.ts";
import { solveCisd } from "./cisd.ts";
import { SWAP_ELECTRONS } from "./excitations.ts";
import { Ladder } from "./ladder.ts";

const job = (...given) => tightJob("cisd", ...given);

/** Every spin-pure eigenvalue of the full CI matrix cut down to singles and doubles. */
function bruteForce(integrals, counts) {
  const strings = counts.map((count) => buildStrings(integrals.irreps, count));
  const hamiltonian = stringHamiltonian(...strings, integrals);
  return range(0, 8)
    .flatMap((irrep) => {
      const space = determinantSpace(...strings, irrep);
      const level = (string, spin) => occupiedIn(strings[spin], string).filter((p) => p >= counts[spin]).length;
      const kept = range(0, space.size).filter((determinant) => sum(stringsOf(space, determinant).map(level)) <= 2);
      if (kept.length === 0) return [];
      const dense = denseHamiltonian(space, hamiltonian, kept);
      const spin = symmetricEigen(combine([1, denseHamiltonian(space, hamiltonian, kept, 1)], [-1, dense]));
      const pure = pickColumns(
        spin.vectors,
        range(0, kept.length).filter((k) => spin.values[k] < 1e-8),
      );
      return [...symmetricEigen(inBasis(dense, pure)).values].map((value) => value + integrals.constant);
    })
    .sort((left, right) => left - right);
}

test.each([
  ["singlet water", { xyz: WATER }, "sto-3g", 0],
  ["doublet water cation without symmetry", { xyz: WATER, charge: 1, symmetry: false }, "sto-3g", 1],
  ["triplet methylene", { xyz: METHYLENE, multiplicity: 3 }, "sto-3g", 0],
  ["quartet nitrogen", { xyz: "N 0 0 0", multiplicity: 4 }, "6-31g", 0],
  ["quintet methylene", { xyz: METHYLENE, multiplicity: 5 }, "sto-3g", 1],
  ["stretched C2 without symmetry", { xyz: diatomic("C", "C", 1.7), symmetry: false }, "sto-3g", 2],
])("%s: roots match brute force, and densities give the Hamiltonian's matrix", (_, molecule, basis, frozen) =>
  withCalculation(job(molecule, basis), async (calculation) => {
    const { task } = calculation;
    const hamiltonian = await calculation.hamiltonian();
    const scf = await hartreeFock(calculation, "restricted");
    // Turning the orbitals away from Hartree-Fock makes every Fock block count.
    const rotations = viewsOf(scf).map((view) => rotationsOf(view));
    const turn = randomVector(rotations[0].count, 3).map((angle) => 0.02 * angle);
    const reference = await evaluate(hamiltonian, rotate(scf, rotations, turn), task);
    const solution = await solveCisd(
      hamiltonian,
      reference,
      { frozen, count: 5, tolerance: 1e-7, maxIterations: 200 },
      task,
    );
    expect(solution.converged).toBe(true);

    using scope = task.scope();
    const n = reference.sets[0].irreps.length - frozen;
    const split = splitOrbitals({ orbitals: reference.sets[0], inactive: frozen, active: n });
    const { hamiltonian: integrals } = await activeIntegrals(scope, hamiltonian, ...split);
    const counts = reference.counts.map((count) => count - frozen);
    expectClose(
      solution.states.map(({ energy }) => energy),
      bruteForce(integrals, counts).slice(0, 5),
      1e-8,
    );
    const spin = (counts[0] - counts[1]) / 2;
    for (const state of solution.states) expectClose(state.spinSquared, spin * (spin + 1), 1e-10);

    for (const ket of range(0, 5)) {
      const { alpha, beta } = await solution.oneBody(1, ket, task);
      const [one, two] = [combine([1, alpha], [1, beta]).data, await solution.twoBody(1, ket, task)];
      const element = dot(one, integrals.one.data) + dot(two, unpackPairs(integrals.two, n)) / 2;
      expectClose(element, ket === 1 ? solution.states[1].energy - integrals.constant : 0, 1e-8);
      const traced = tabulate(n, n, (p, q) => sum(range(0, n).map((r) => two[((p * n + q) * n + r) * n + r])));
      expectClose(
        traced.data,
        one.map((value) => (sum(counts) - 1) * value),
        1e-10,
      );
    }
  }),
);

test.each([
  ["H2", { xyz: diatomic("H", "H", 1.5) }, "cc-pvdz", 6],
  ["triplet HeH+", { xyz: diatomic("He", "H", 1), charge: 1, multiplicity: 3 }, "6-31g", 3],
  ["H", { xyz: "H 0 0 0" }, "cc-pvdz", 2],
  ["He with no virtual orbital", { xyz: "He 0 0 0" }, "sto-3g", 1],
])("%s is full CI", async (_, molecule, basis, count) => {
  const [cisd, fci] = await Promise.all(
    ["cisd", "fci"].map((name) => run(job(molecule, basis, { states: { count }, method: { name, tolerance: 1e-8 } }))),
  );
  expectClose(cisd.energies, fci.energies, 1e-9);
  expectClose(cisd.states.at(-1).dipole, fci.states.at(-1).dipole, 1e-6);
});

test("water/cc-pVDZ matches Psi4 1.3.2 (DETCI, frozen core)", async () => {
  const result = await run(job({ xyz: WATER }, "cc-pvdz", { frozenCore: 1 }));
  expectClose(result.energy, -76.229965789, 1e-7);
  const occupations = result.orbitalSets[0].orbitals.map(({ occupation }) => occupation);
  expectClose([sum(occupations), occupations[0]], [10, 2], 1e-9);
});

test("an irrep and a target pick their state from those of any irrep", async () => {
  const all = await run(job({ xyz: WATER }, "sto-3g", { states: { count: 12 } }));
  const own = await run(job({ xyz: WATER }, "sto-3g", { states: { count: 2, target: 2, irrep: "B2" } }));
  expectClose(own.energy, all.states.filter(({ irrep }) => irrep === "B2")[1].energy, 1e-8);
});

test("too many states are refused, too few iterations are reported, and cancelling frees the memory", async () => {
  await expect(run(job({ xyz: "He 0 0 0" }, "6-31g", { states: { count: 4 } }))).rejects.toThrow("give only 3");
  expect((await run(job({ xyz: WATER }, "6-31g", { method: { name: "cisd", maxIterations: 2 } }))).converged).toBe(
    false,
  );
  const before = cpu().heap.bytesInUse;
  const controller = new AbortController();
  const onProgress = ({ stage, iteration }) => stage === "CISD" && iteration === 2 && controller.abort();
  await expect(run(job({ xyz: WATER }, "6-31g"), { signal: controller.signal, onProgress })).rejects.toMatchObject({
    name: "AbortError",
  });
  expect(cpu().heap.bytesInUse).toBe(before);
});

test("the four-virtual term is the same in batches, kept or rebuilt", async () => {
  const task = new Task();
  using scope = task.scope();
  const vectors = scope.tensor(randomVector(75, 1), [3, 5, 5]);
  const raw = scope.tensor(randomVector(100, 2), [2, 5, 2, 5]);
  const doubles = scope.copy(raw);
  scope.add(doubles, raw.transpose(SWAP_ELECTRONS));
  const ladder = new Ladder(scope, vectors, { batch: 2000, kept: 1000 });
  const half = scope.zeros(doubles.shape);
  for (const factor of [0.25, 0.75]) await ladder.addHalf(scope, [{ target: half, factor, doubles }], task);
  const whole = scope.copy(half);
  scope.add(whole, half.transpose(SWAP_ELECTRONS));
  expectClose(whole.data, scope.einsum("Pac,Pbd,icjd->iajb", vectors, vectors, doubles).data, 1e-12);
});

test.each([0, 1])("the GPU agrees with the CPU at charge %i", async (charge) => {
  const chain = job({ xyz: "H 0 0 0\nH 0 0 0.9\nH 0 0 2\nH 0 0 2.9", charge }, "sto-3g", { scf: { stability: "off" } });
  const gpu = await run({ ...chain, backend: "gpu" });
  expect(gpu.provenance.gpuShare).toBeGreaterThan(0);
  expectClose(gpu.energy, (await run(chain)).energy, 1e-8);
});
