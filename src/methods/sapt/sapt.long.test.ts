import { expect, test } from "vitest";
import { S66 } from "../../chemistry/s66.ts";
import { ENERGY_UNITS } from "../../chemistry/units.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { run } from "../../jobs/run.ts";
import { range } from "../../math/vector.ts";
import { cubeIntegral } from "../../testing/cubes.ts";
import { dimerJob, WATER_DIMER } from "../../testing/dimers.ts";
import { expectClose } from "../../testing/numbers.ts";

test("the π-π* excitation of benzene weakens its dispersion with cyclopentane", async () => {
  const benzene = { atoms: range(1, 13), active: { avas: ["C 2pz"] }, states: { count: 2, target: 2 } };
  const result = await run({
    molecule: { xyz: S66.benzeneCyclopentane },
    basis: "cc-pVDZ",
    cholesky: 1e-5,
    method: { name: "dispersion", tolerance: 1e-6, fragments: [benzene, { atoms: range(13, 28) }] },
  });
  const { energy, ground, monomers, nonCasimirPolder } = result.interaction;
  const [excited, lowest] = [energy, ground.energy].map((value) => value * ENERGY_UNITS["kcal/mol"]);
  expect([result.converged, monomers[0].downward.length]).toEqual([true, 1]);
  expect(result.provenance.peakBytes).toBeLessThan(2 ** 32);

  // Hapka and others, arXiv:2306.01547, table I: -7.13 and -6.89 kcal/mol in aug-cc-pVTZ, and a negligible
  // non-Casimir-Polder term. A basis without diffuse functions recovers only a part of the dispersion.
  expect(lowest / -7.13).toBeGreaterThan(0.6);
  expect(lowest / -7.13).toBeLessThan(1);
  expectClose(excited - lowest, 0.24, 0.08);
  expect(Math.abs(nonCasimirPolder / energy)).toBeLessThan(0.01);

  const maps = { dispersion: energy, "dispersion-ground": ground.energy, "dispersion-change": energy - ground.energy };
  for (const [density, expected] of Object.entries(maps))
    expectClose(cubeIntegral(await exportResult(result, "cube", { density })) / expected, 1, 0.01);
});

test("the water dimer with CAS(8,8) monomers", async () => {
  const xyz = `O -0.066999140 0 1.494354740\nH 0.815734270 0 1.865866390\nH 0.068855100 0 0.539142770
O 0.062547750 0 -1.422632080\nH -0.406965400 0.760178410 -1.771744500\nH -0.406965400 -0.760178410 -1.771744500`;
  const fragments = [range(1, 4), range(4, 7)].map((atoms) => ({ atoms, active: { electrons: 8, orbitals: 8 } }));
  const { terms } = await run({
    molecule: { xyz },
    basis: "6-31G",
    cholesky: 1e-9,
    method: { name: "sapt", fragments },
  });
  // GammCor, SAPT test 6, in millihartree.
  const published = {
    electrostatics: -19.10642461,
    exchange: 13.01592704,
    induction: -5.35901452,
    exchangeInduction: 3.29065466,
    dispersion: -1.2124138,
    exchangeDispersion: 0.2808637,
  };
  for (const [name, value] of Object.entries(published)) expectClose(1000 * terms[name], value, 1e-5);
});

test("Hartree-Fock monomers give the dispersion of time-dependent Hartree-Fock", async () => {
  // PySCF 2.14.0, with exact integrals and all the TDHF states.
  const { energy, terms } = await run(dimerJob(WATER_DIMER, "aug-cc-pVDZ", { name: "dispersion" }));
  expectClose([energy, terms.dispersionUncoupled], [-0.003592665, -0.003545528], 2e-9);
});

test("for triplet oxygen and a hydrogen atom, the order of the fragments does not matter", async () => {
  const fragments = [{ atoms: [1, 2], multiplicity: 3, active: { electrons: 8, orbitals: 6 } }, { atoms: [3] }];
  const job = (list) =>
    dimerJob("O 0 0 0\nO 0 0 1.21\nH 2.9 0 0.3", "6-31G", { name: "sapt", fragments: list }, { multiplicity: 4 });
  const [first, second] = [await run(job(fragments)), await run(job(fragments.toReversed()))];
  expectClose(Object.values(first.terms), Object.values(second.terms), 1e-9);
  expect([first.converged, second.converged]).toEqual([true, true]);
});
