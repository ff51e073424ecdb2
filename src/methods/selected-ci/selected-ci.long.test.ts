import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { diatomic, tightJob, WATER } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

const job = ([first, second, distance, multiplicity, irrep], basis, method) => ({
  molecule: { xyz: diatomic(first, second, distance), multiplicity },
  basis,
  frozenCore: 2,
  states: { irrep },
  backend: "cpu",
  method: { name: "shci", ...method },
});
const [C2, N2, F2] = [
  ["C", "C", 1.2425, 1],
  ["N", "N", 1.0977, 1],
  ["F", "F", 1.4119, 1],
];

/** The published total has an error bar of its own, and the variational energy is given to four decimals. */
function expectRow({ energy, uncertainty, selected, converged }, [variational, total, sigma]) {
  expect(converged).toBe(true);
  expectClose(selected.states[0].variationalEnergy, variational, 2e-4);
  expectClose(energy, total, 3 * Math.hypot(sigma, uncertainty));
}

// Sharma, Holmes, Jeanmairet, Alavi and Umrigar, J. Chem. Theory Comput. 13, 1595 (2017), table I.
test.each([
  [C2, 28566, [-75.7217, -75.7286, 2e-4]],
  [N2, 37593, [-109.2692, -109.2769, 1e-4]],
  [["O", "O", 1.2075, 3], 52907, [-149.9793, -149.9878, 2e-4]],
  [["N", "O", 1.1508, 2, "B1"], 48305, [-129.5881, -129.5997, 3e-4]],
  [F2, 68994, [-199.0913, -199.1001, 7e-4]],
])("%j in cc-pVDZ", async (molecule, determinants, energies) => {
  const result = await run(job(molecule, "cc-pVDZ", { epsilon1: 5e-4 }));
  expectRow(result, energies);
  expectClose(result.selected.states[0].determinants, determinants, 0.01 * determinants);
});

test("F2 in cc-pVDZ, in MP2 natural orbitals", async () => {
  expectRow(await run(job(F2, "cc-pVDZ", { epsilon1: 1e-3, orbitals: "mp2" })), [-199.0871, -199.0994, 4e-4]);
});

test("N2 in cc-pVTZ takes less than 3 GB", async () => {
  const result = await run(job(N2, "cc-pVTZ", { epsilon1: 3e-4, targetError: 1e-4 }));
  expectRow(result, [-109.3608, -109.3748, 6e-4]);
  expectClose(result.selected.states[0].determinants, 189080, 0.01 * 189080);
  expect(1024 * process.resourceUsage().maxRSS).toBeLessThan(3e9);
});

test("water in 6-31G comes within 5 microhartree of full CI", async () => {
  // PySCF 2.14.0, exact integrals.
  const { energy } = await run(tightJob("shci", { xyz: WATER }, "6-31G", { method: { name: "shci", epsilon1: 1e-4 } }));
  expectClose(energy, -76.120874346, 5e-6);
});

test("two electrons in 138 orbitals have the energy of CISD, which is exact for them", async () => {
  const molecule = { xyz: "H 0 0.45 0\nH 0 -0.45 0\nH 0 0 0.78", charge: 1 };
  const energyOf = async (method) => (await run({ molecule, basis: "aug-cc-pVQZ", backend: "cpu", method })).energy;
  expectClose(await energyOf({ name: "shci", epsilon1: 1e-5 }), await energyOf({ name: "cisd" }), 1e-7);
});

test("a scan with the heat-bath solver follows that with full CI", async () => {
  const curve = async (solver) => {
    const { scan, converged } = await run({
      molecule: { xyz: diatomic("N", "N", 1.1) },
      basis: "6-31G",
      active: { electrons: 10, orbitals: 8, solver },
      method: { name: "casscf" },
      task: { name: "scan", coordinates: [{ atoms: [1, 2], from: 1, to: 2.2, points: 4 }] },
    });
    expect(converged).toBe(true);
    return scan.points.map(({ energies }) => energies[0]);
  };
  expectClose(await curve({ name: "shci", epsilon1: 1e-4 }), await curve({ name: "fci" }), 1e-5);
});
