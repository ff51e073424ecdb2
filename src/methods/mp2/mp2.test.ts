import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { combine, transpose } from "../../math/matrix.ts";
import { dot, sum } from "../../math/vector.ts";
import { diatomic, METHYLENE, tightJob, WATER, withCalculation } from "../../testing/calculation.ts";
import { derivatives, expectClose, randomVector } from "../../testing/numbers.ts";
import { scfState } from "../scf/run.ts";
import { hartreeFock } from "../scf/solve.ts";
import { solveMp2 } from "./mp2.ts";

const HYDROXYL = { xyz: diatomic("O", "H", 0.97) };
const TRIPLET = { xyz: METHYLENE, multiplicity: 3 };

test.each([
  ["RHF water against PySCF 2.14.0, exact integrals", { xyz: WATER }, "cc-pVTZ", "hf", 1, -76.318634402],
  ["UHF hydroxyl against Psi4 1.3.2", HYDROXYL, "cc-pVDZ", "uhf", 1, -75.542824858],
  ["UHF methylene against Psi4 1.3.2", TRIPLET, "cc-pVDZ", "uhf", 1, -39.019467309],
  ["ROHF hydroxyl against Psi4 1.3.2", HYDROXYL, "cc-pVDZ", "hf", 0, -75.544972206],
  ["ROHF methylene against Psi4 1.3.2", TRIPLET, "cc-pVDZ", "hf", 0, -39.02102159],
])("%s", async (_, molecule, basis, reference, frozenCore, energy) => {
  const result = await run(tightJob("mp2", molecule, basis, { method: { name: "mp2", reference }, frozenCore }));
  expectClose(result.energy, energy, 2e-7);
});

test("one electron has no correlation energy", async () => {
  const { energy, referenceEnergy } = await run(tightJob("mp2", { xyz: "H 0 0 0" }, "cc-pVDZ"));
  expectClose(energy, referenceEnergy, 1e-12);
});

test.each([
  ["RHF", "restricted", { xyz: WATER }],
  ["ROHF", "restricted", TRIPLET],
  ["UHF", "unrestricted", TRIPLET],
])("the %s density holds every electron, and is the energy's derivative by the Fock matrix", (_, kind, molecule) =>
  withCalculation(tightJob("mp2", { ...molecule, symmetry: false }, "6-31G"), async (calculation) => {
    const hamiltonian = await calculation.hamiltonian();
    const reference = await hartreeFock(calculation, kind);
    const { overlap } = hamiltonian;
    const random = { ...overlap, data: randomVector(overlap.data.length, 1) };
    const field = combine([1, random], [1, transpose(random)]);
    const inField = (x) =>
      solveMp2(
        hamiltonian,
        { ...reference, focks: reference.focks.map((fock) => combine([1, fock], [x, field])) },
        1,
        calculation.task,
      );
    const { density } = await inField(0);
    expectClose(dot(density.data, overlap.data), calculation.system.electrons, 1e-10);
    const [slope] = await derivatives(async (x) => sum(Object.values((await inField(x)).terms)), 1e-4);
    expect(Math.abs(slope)).toBeGreaterThan(1e-3);
    expectClose(
      dot(density.data, field.data) - dot(scfState(reference, calculation).density.data, field.data),
      slope,
      1e-8,
    );
  }),
);
