import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { range } from "../../math/vector.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose } from "../../testing/numbers.ts";

// Sharma, Knizia, Guo and Alavi, J. Chem. Theory Comput. 13, 488 (2017), table III: E(molecule) - 2 E(atom).
test.each([
  ["C", 1.2425, 4, 3, "cc-pVDZ", -0.204],
  ["N", 1.0977, 5, 4, "cc-pVDZ", -0.314],
  ["F", 1.4119, 7, 2, "cc-pVDZ", -0.051],
  ["N", 1.0977, 5, 4, "cc-pVTZ", -0.336],
])(
  "the MRLCC2 atomisation energy of %s2 at %f Å (%i, %i) in %s",
  async (element, distance, electrons, multiplicity, basis, expected) => {
    const energy = async (molecule, atoms) => {
      const irreps =
        atoms === 2 ? { Ag: 2, B1u: 2, B2u: 1, B3u: 1, B2g: 1, B3g: 1 } : { Ag: 1, B1u: 1, B2u: 1, B3u: 1 };
      const result = await run(
        tightJob("mrlcc2", molecule, basis, { frozenCore: atoms, active: { electrons: atoms * electrons, irreps } }),
      );
      expect(result.converged).toBe(true);
      return result.energy;
    };
    const [molecule, atom] = [
      await energy({ xyz: diatomic(element, element, distance) }, 2),
      await energy({ xyz: `${element} 0 0 0`, multiplicity }, 1),
    ];
    expectClose(molecule - 2 * atom, expected, 1e-3);
  },
);

// An independent calculation that reproduces the gradients of BAGEL's tests, with fitted integrals.
test.each([
  [{ multistate: "xms", imaginaryShift: 0.2 }, [-106.915348, -106.86021, -106.86021, -106.84662]],
  [{ multistate: "xms", realShift: 0.2 }, [-106.914658, -106.859803, -106.859803, -106.845649]],
  [{ multistate: "ms", realShift: 0.2 }, [-106.923476, -106.859803, -106.859803, -106.843489]],
])("four states of LiF with %j", async (options, expected) => {
  const job = tightJob("caspt2", { xyz: diatomic("F", "Li", 6), units: "bohr" }, "def2-SVP", {
    frozenCore: 2,
    active: { electrons: 6, irreps: { A1: 2, B1: 1, B2: 1 } },
    states: { count: 4 },
    method: { name: "caspt2", ...options },
  });
  expectClose((await run(job)).energies, expected, 2e-4);
});

test("SC-NEVPT2 on 12 electrons in 12 orbitals stays under 2 GB, and adds up over two distant rings", async () => {
  const ring = (height, radius) =>
    range(0, 6).map(
      (k) => `H ${radius * Math.cos(k + (0.1 * k * k) / 3)} ${radius * Math.sin(k + (0.1 * k * k) / 3)} ${height}`,
    );
  const solve = (atoms) =>
    run(
      tightJob("sc-nevpt2", { xyz: atoms.join("\n"), symmetry: false }, "6-31G", {
        active: { electrons: atoms.length, orbitals: atoms.length },
      }),
    );
  const [first, second] = [ring(0, 1.3), ring(60, 1.5)];
  const whole = await solve([...first, ...second]);
  expect([whole.converged, whole.active.determinants]).toEqual([true, 853776]);
  expectClose(whole.energy, (await solve(first)).energy + (await solve(second)).energy, 1e-6);
  expect(1024 * process.resourceUsage().maxRSS).toBeLessThan(2e9);
});
