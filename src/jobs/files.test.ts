// Results go out as files and come back as jobs; the energy must survive the trip.
import { expect, test } from "vitest";
import { writeFcidump } from "../formats/fcidump.ts";
import { diagonalMatrix, tabulate } from "../math/matrix.ts";
import { sum } from "../math/vector.ts";
import { expectClose } from "../testing/numbers.ts";
import { WATER } from "../testing/systems.ts";
import { exportResult } from "./export/export.ts";
import { extrapolate } from "./extrapolate.ts";
import { openResult } from "./result.ts";
import { run } from "./run.ts";

const water = (name, more = {}) => ({
  molecule: { xyz: WATER },
  basis: "6-31G*",
  cholesky: 1e-9,
  method: { name },
  ...more,
});
const active = { electrons: 4, orbitals: 4 };

test("CASSCF orbitals give the same energy through Molden and FCIDUMP files", async () => {
  const result = await run(water("casscf", { active }));
  const molden = { orbitals: { text: await exportResult(result, "molden") }, cholesky: 1e-9, active };
  const reread = await run({ ...molden, method: { name: "casci" } });
  expectClose(reread.energy, result.energy, 1e-8);
  expect(reread.system.pointGroup).toBe("C2v");
  expectClose(
    (await run({ ...molden, active: undefined, method: { name: "hf" } })).energy,
    result.referenceEnergy,
    1e-8,
  );
  const fcidump = { text: await exportResult(result, "fcidump") };
  expectClose((await run({ fcidump, method: { name: "fci" } })).energy, result.energy, 1e-9);
});

test("a UHF Molden file carries its charge and spin", async () => {
  const result = await run(water("uhf", { molecule: { xyz: WATER, charge: 1 } }));
  const reread = await run({
    orbitals: { text: await exportResult(result, "molden") },
    cholesky: 1e-9,
    method: { name: "uhf" },
  });
  expectClose(reread.energy, result.energy, 1e-8);
  expect(reread.job.molecule).toMatchObject({ charge: 1, multiplicity: 2 });
});

test("every method gives the molecule's energy from its FCIDUMP file, sorted by irrep or not", async () => {
  const hf = await run(water("hf", { basis: "STO-3G" }));
  const sorted = structuredClone(hf);
  sorted.orbitalSets[0].orbitals.sort((a, b) => a.irrep.localeCompare(b.irrep));
  for (const source of [hf, sorted]) {
    const fcidump = { text: await exportResult(source, "fcidump") };
    for (const [name, more] of [
      ["hf"],
      ["mp2", { frozenCore: 1 }],
      ["cisd"],
      ["fci", { frozenCore: 1 }],
      ["casci", { active }],
      ["casscf", { active }],
    ]) {
      const direct = await run(water(name, { basis: "STO-3G", ...more }));
      expectClose((await run({ fcidump, method: { name }, ...more })).energy, direct.energy, 2e-8);
    }
  }
});

test.each([4, -4])("the Hubbard dimer with U = %i has its closed-form energy", async (u) => {
  const hamiltonian = {
    irreps: [0, 0],
    constant: 0,
    one: tabulate(2, 2, (p, q) => (p === q ? 0 : -1)),
    two: diagonalMatrix([u, 0, u]),
  };
  const fcidump = { text: writeFcidump({ hamiltonian, electrons: 2, multiplicity: 1 }) };
  expectClose((await run({ fcidump, method: { name: "fci" } })).energy, (u - Math.hypot(u, 4)) / 2, 1e-12);
  if (u < 0) await expect(run({ fcidump, method: { name: "hf" } })).rejects.toThrow(/not positive definite/);
});

test("cube files integrate to one electron and put the density on the atoms", async () => {
  const result = await run({ molecule: { xyz: "He 0 0 0\nH 0.3 0.6 1.5" }, basis: "6-31G", method: { name: "hf" } });
  for (const [options, power] of [
    [{ orbital: 2 }, 2],
    [{ density: "spin" }, 1],
  ]) {
    const rows = (await exportResult(result, "cube", options))
      .trim()
      .split("\n")
      .slice(2)
      .map((line) => line.trim().split(/\s+/).map(Number));
    const [[, ...origin], [, step], [ny], [nz]] = rows;
    const values = rows
      .slice(6)
      .flat()
      .map((value) => value ** power);
    expectClose(sum(values) * step ** 3, 1, 1e-3);
    const peak = values.indexOf(values.reduce((a, b) => Math.max(a, b)));
    const place = [Math.floor(peak / (ny * nz)), Math.floor(peak / nz) % ny, peak % nz];
    expectClose(
      place.map((index, axis) => origin[axis] + index * step),
      result.system.atoms[1].position,
      step,
    );
  }
  await expect(exportResult(result, "cube", { orbital: 9 })).rejects.toThrow(/no orbital 9: the result has 4/);
});

test("an active space is shown before it is solved, and its numbers pick the same orbitals", async () => {
  const ethylene = {
    molecule: { xyz: "C 0 0 .667\nC 0 0 -.667\nH 0 .92 1.24\nH 0 -.92 1.24\nH 0 .92 -1.24\nH 0 -.92 -1.24" },
    basis: "6-31G",
  };
  const energies = [];
  for (const rule of [{ avas: ["C 2px"] }, { occupations: [0.03, 1.96] }]) {
    const shown = await run({ ...ethylene, method: { name: "hf" }, active: rule });
    const { orbitals } = shown.orbitalSets[0];
    const indices = orbitals.flatMap(({ role }, index) => (role === "active" ? [index + 1] : []));
    expect(indices.map((number) => orbitals[number - 1].irrep)).toEqual(["B3u", "B2g"]);
    const byNumber = { indices, start: shown.job.active.start, avas: rule.avas };
    const [first, second] = [
      await run({ ...ethylene, method: { name: "casci" }, active: rule }),
      await run({ ...ethylene, method: { name: "casci" }, active: byNumber }),
    ];
    expectClose(first.energy, second.energy, 1e-10);
    energies.push((await run({ ...ethylene, method: { name: "casscf" }, active: rule })).energy);
  }
  expectClose(energies[0], energies[1], 1e-8);
});

test("Pipek-Mezey orbitals of water are a core, two lone pairs and two bonds that span the same determinant", async () => {
  const result = await run(water("hf", { active: { start: "localized" } }));
  const onHydrogen = result.orbitalSets[0].orbitals
    .slice(0, 5)
    .map(({ character }) => character.filter(({ atom, weight }) => atom > 1 && weight > 0.1).map(({ atom }) => atom));
  expect(onHydrogen.map(String).sort()).toEqual(["", "", "", "2", "3"]);
  const same = await run(water("casci", { active: { start: "localized", indices: [2] } }));
  expectClose(same.energy, result.energy, 1e-9);
});

test("orbitals that add nothing to an active space draw a warning", async () => {
  const { notes } = await run(water("casscf", { basis: "STO-3G", active: { electrons: 8, orbitals: 6 } }));
  expect(notes.join()).toMatch(/almost exactly full or empty/);
});

test("extrapolation brings helium close to its exact energy", async () => {
  const helium = (basis) => run({ molecule: { xyz: "He 0 0 0" }, basis, method: { name: "fci" } });
  const [small, large] = [await helium("cc-pVTZ"), await helium("cc-pVQZ")];
  // Pekeris, Phys. Rev. 115, 1216 (1959).
  const exact = -2.903724;
  const { basis, energy } = extrapolate(large, small);
  expect(basis).toBe("cc-pV[TQ]Z");
  expect(Math.abs(energy - exact)).toBeLessThan(Math.abs(large.energy - exact) / 5);
  expect(() => extrapolate(small, small)).toThrow(/consecutive sets/);
});

test("a damaged or newer result is refused with the reason", async () => {
  const result = await run(water("hf", { basis: "STO-3G" }));
  expect(() => openResult({ ...result, version: 2 })).toThrow(/version 2/);
  expect(() => openResult({ ...result, orbitalSets: [{ orbitals: [{}] }] })).toThrow(
    /"orbitalSets" is missing or malformed/,
  );
  expect(() => openResult(result.job)).toThrow(/not a result/);
});
