import { expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { run } from "../../jobs/run.ts";
import { range } from "../../math/vector.ts";
import { diatomic, tightJob, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";
import { extrapolated } from "./extrapolation.ts";

const dmrg = (job, options = {}) => run({ ...job, method: { name: "dmrg", ...options } });
const chain = (atoms, spacing) =>
  tightJob(
    "fci",
    {
      xyz: range(0, atoms)
        .map((k) => `H 0 0 ${k * spacing}`)
        .join("\n"),
    },
    "STO-6G",
  );

test("nitrogen in STO-3G has the energy that block2 and CheMPS2 give", async () => {
  const job = tightJob("fci", { xyz: diatomic("N", "N", 1.1) }, "STO-3G", { states: { irrep: "Ag" } });
  const result = await dmrg(job, { bondDimension: 150 });
  expectClose(result.energy, -107.654122448, 1e-7);
  expect(report(result)).toMatch(/Matrix product state \(10 orbitals[^]*Discarded weight/);
});

test("the triplet carbon atom is three times degenerate, with and without symmetry", async () => {
  const job = (symmetry) =>
    tightJob("fci", { xyz: "C 0 0 0", multiplicity: 3, symmetry }, "STO-3G", { frozenCore: 1, states: { count: 4 } });
  const { energies } = await run(job(true));
  expectClose(energies[2], energies[0], 1e-8);
  expectClose((await dmrg(job(true))).energies, energies, 1e-7);
  expectClose((await dmrg(job(false), { excitedStates: "projection" })).energies, energies, 1e-7);
});

test("localising a stretched chain lowers a truncated energy, and extrapolation comes nearer still", async () => {
  const job = chain(8, 1.6);
  const { energy: exact } = await run(job);
  const canonical = await dmrg(job, { bondDimension: 16 });
  const local = await dmrg(job, { bondDimension: 16, orbitals: "localized", extrapolate: true });
  expect(local.energy).toBeGreaterThan(exact);
  expect(local.energy - exact).toBeLessThan(0.1 * (canonical.energy - exact));
  expect(Math.abs(local.dmrg.extrapolation.energy - exact)).toBeLessThan(local.energy - exact);
  expect([Math.max(...local.dmrg.bondDimensions), canonical.notes.join()]).toEqual([
    16,
    expect.stringMatching(/Raise the bond dimension/),
  ]);
});

test("a straight line extrapolates to its intercept", () => {
  const { energy, error } = extrapolated(
    [1, 2, 4].map((k) => ({ dimension: 9, discardedWeight: 1e-5 * k, energy: -3 + 1e-4 * k })),
  );
  expectClose([energy, error], [-3, 2e-5], 1e-12);
});

test("the sweeps run on the GPU, and give the CPU's energy", async () => {
  const job = { ...chain(4, 1.4), states: { irrep: "Ag" } };
  const [onCpu, onGpu] = [await dmrg(job), await dmrg({ ...job, backend: "gpu" })];
  expectClose(onGpu.energy, onCpu.energy, 1e-8);
  expect(onGpu.provenance.gpuShare).toBeGreaterThan(0.5);
});

test("DMRG-CASSCF is CASSCF when nothing is discarded", async () => {
  const job = (solver) =>
    tightJob("casscf", { xyz: WATER }, "STO-3G", {
      active: { indices: [3, 4, 6, 7], solver },
      states: { irrep: "A1" },
    });
  const [exact, swept] = [await run(job({ name: "fci" })), await run(job({ name: "dmrg", bondDimension: 40 }))];
  expect([swept.converged, swept.dmrg.entropies.length]).toEqual([true, 4]);
  expectClose(swept.energy, exact.energy, 1e-8);
});
