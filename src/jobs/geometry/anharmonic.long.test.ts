import { test } from "vitest";
import { displaced } from "../../chemistry/displacements.ts";
import { symbolOf } from "../../chemistry/elements.ts";
import { taylorDivisor } from "../../chemistry/force-field.ts";
import { ELECTRON_MASSES_PER_DALTON } from "../../chemistry/masses.ts";
import { WAVENUMBER_PER_HARTREE } from "../../chemistry/units.ts";
import { readForceField } from "../../formats/force-field.ts";
import { sum } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { exportResult } from "../export/export.ts";
import { run } from "../run.ts";

test("the force field from gradients gives the third and fourth derivatives of the energy along any line", async () => {
  const job = { basis: "STO-3G", cholesky: 1e-10, scf: { tolerance: 1e-9, stability: "off" }, method: { name: "hf" } };
  const molecule = { xyz: "O\nH 1 0.9894\nH 1 0.9894 2 100.03" };
  const result = await run({ ...job, molecule, task: { name: "frequencies", anharmonic: true } });
  const [line, step] = [[0.9, -0.5, 0.7], 0.1];
  const energies = [];
  for (const steps of [-2, -1, 0, 1, 2]) {
    const atoms = result.vibrations.modes.reduce((moved, { displacement, frequency, reducedMass }, mode) => {
      const length = Math.sqrt(WAVENUMBER_PER_HARTREE / frequency / reducedMass / ELECTRON_MASSES_PER_DALTON);
      return displaced(moved, displacement.flat(), steps * step * line[mode] * length);
    }, result.system.atoms);
    const xyz = atoms.map(({ element, position }) => `${symbolOf(element)} ${position.join(" ")}`).join("\n");
    energies.push(WAVENUMBER_PER_HARTREE * (await run({ ...job, molecule: { xyz, units: "bohr" } })).energy);
  }
  const difference = (weights, order) => sum(weights.map((weight, k) => weight * energies[k])) / step ** order;
  const { terms } = readForceField(await exportResult(result, "force-field"));
  const coefficient = (order) =>
    sum(
      terms
        .filter(({ modes }) => modes.length === order)
        .map(({ modes, value }) => modes.reduce((all, mode) => all * line[mode - 1], value / taylorDivisor(modes))),
    );
  expectClose((6 * coefficient(3)) / difference([-0.5, 1, 0, -1, 0.5], 3), 1, 0.005);
  expectClose((24 * coefficient(4)) / difference([1, -4, 6, -4, 1], 4), 1, 0.02);
});
