import { expect, test } from "vitest";
import { bcsHamiltonian, criticalCoupling, evenLevels } from "../chemistry/models.ts";
import { ResolventError } from "../compute/errors.ts";
import { addScaled, dot, range, sum } from "../math/vector.ts";
import { annihilate, applyHamiltonian, bitCount, create, move } from "../testing/fock-space.ts";
import { expectClose } from "../testing/numbers.ts";
import { run } from "./run.ts";

const solve = (name, model, more = {}) => run({ model, method: { name }, backend: "cpu", ...more });
const distinct = (energies) => energies.filter((energy, index) => !(energy - energies[index - 1] < 1e-8));

// Alcoba et al., J. Chem. Phys. 154, 224104 (2021), tables I, III and V.
test.each([
  ["bcs", 8, 0.5, [1.20856, 1.33441, 1.45979, 1.58517]],
  ["bcs", 8, 1, [1.1556, 1.28744, 1.41338, 1.53921]],
  ["rgk", 8, 1, [0, 0.37048, 0.40381, 0.4762]],
  ["rgk", 8, 1.75, [-1.05972, -0.73641, -0.4999, -0.17568]],
  ["rgk", 12, 1.75, [-1.60011, -1.29848, -1.16553, -0.95883]],
])(
  "%s with %i levels at %f of its coupling has the published levels",
  async (name, levels, relativeCoupling, published) => {
    const { energies } = await solve("doci", { name, levels, relativeCoupling }, { states: { count: 6 } });
    expectClose(distinct(energies).slice(0, 4), published, 1.5e-5);
  },
);

test("the half-filled BCS spectrum is mirrored when G changes sign", async () => {
  const spectrum = async (coupling) =>
    (await solve("doci", { name: "bcs", levels: 6, coupling }, { states: { count: 20 } })).energies;
  expectClose(await spectrum(-0.07), (await spectrum(0.07)).map((energy) => 3.5 - energy).reverse(), 1e-10);
  expectClose(criticalCoupling(evenLevels(8), 4), 0.01864346591, 1e-11);
});

test.each([
  [0, 0b00111100],
  [1, 0b01010011],
  [0.5, 0b00011100],
])("the BCS integrals act as the model does on broken pairs of spin %f", (spin, bits) => {
  const [energies, coupling] = [[0.1, 0.5, 0.6, 1.3], 0.37];
  const excite = (p, q, x) => addScaled(move(2 * p, 2 * q, x), 1, move(2 * p + 1, 2 * q + 1, x));
  let state = Float64Array.from(range(0, 256), (index) => +(index === bits));
  for (const [p, q] of [
    [0, 1],
    [3, 2],
    [1, 0],
    [2, 1],
  ])
    state = addScaled(excite(p, q, state), 0.7, state);
  const expected = state.map(
    (value, index) => value * sum(energies.map((energy, p) => (energy / 2) * bitCount((index >> (2 * p)) & 3))),
  );
  for (const [i, j] of range(0, 16).map((ij) => [ij >> 2, ij & 3]))
    addScaled(expected, -coupling, create(2 * i, create(2 * i + 1, annihilate(2 * j + 1, annihilate(2 * j, state)))));
  expect(dot(state, state)).toBeGreaterThan(0.1);
  expectClose(applyHamiltonian(bcsHamiltonian(energies, coupling, spin), state), expected, 1e-12);
});

test.each([1.75, -2])("full CI of the Kitaev model at %f gives its paired states", async (relativeCoupling) => {
  const [model, states] = [{ name: "rgk", levels: 5, relativeCoupling }, { count: 10 }];
  expectClose(
    (await solve("fci", model, { states })).energies,
    (await solve("doci", model, { states })).energies,
    1e-9,
  );
});

test("the Hubbard model has its closed forms, in either set of orbitals", async () => {
  const energy = async (name, model, more) => (await solve(name, { name: "hubbard", ...model }, more)).energy;
  expectClose(await energy("fci", { sites: 2, repulsion: 3, hopping: 0.5 }), (3 - Math.sqrt(9 + 4)) / 2, 1e-10);
  expectClose(await energy("fci", { sites: 2, repulsion: -3 }), (-3 - 5) / 2, 1e-10);
  // A ring of six has the levels -2, -1, -1, and Hartree-Fock adds U / 4 for each site.
  expectClose(await energy("hf", { periodic: true }), -8 + 6, 1e-9);
  expectClose(
    await energy("fci", { periodic: true, orbitals: "sites" }),
    await energy("fci", { periodic: true }),
    1e-8,
  );
  expectClose(await energy("fci", { sites: [2, 2] }), await energy("fci", { sites: 4, periodic: true }), 1e-8);
  // One electron, or any number of one spin, do not feel U.
  expectClose(await energy("fci", { sites: [2, 3], electrons: 1 }), -1 - Math.SQRT2, 1e-9);
  expectClose(await energy("fci", { sites: 4, electrons: 2 }, { molecule: { multiplicity: 3 } }), -Math.sqrt(5), 1e-9);
});

test("a model's filled-in job repeats it, and serves methods that optimise orbitals", async () => {
  const first = await solve("casscf", { name: "hubbard", sites: 4 }, { active: { electrons: 2, orbitals: 2 } });
  expect(first.job.model).toEqual({
    name: "hubbard",
    sites: 4,
    electrons: 4,
    hopping: 1,
    repulsion: 4,
    periodic: false,
    orbitals: "hopping",
  });
  expect((await run(first.job)).energy).toBe(first.energy);
  expect(first.energy).toBeGreaterThan((await solve("fci", first.job.model)).energy);
  expect(first.energy).toBeLessThan((await solve("hf", first.job.model)).energy);
});

test.each([
  [{ model: { name: "ising" } }, /"model.name".*"bcs"/],
  [{ model: { name: "bcs", sites: 4 } }, /BCS model has no "sites"/],
  [{ model: { name: "bcs", level: 4 } }, /Did you mean "levels"/],
  [{ model: { name: "bcs", pairs: 8 } }, /fewer than the 8 levels/],
  [{ model: { name: "bcs", coupling: 1, relativeCoupling: 1 } }, /either "coupling" or/],
  [{ model: { name: "bcs", energies: [0, 1, 1, 2] } }, /no critical coupling/],
  [{ model: { name: "rgk" }, molecule: { multiplicity: 3 } }, /holds only pairs/],
  [{ model: { name: "hubbard", sites: [9, 9] } }, /81 sites/],
  [{ model: { name: "hubbard", electrons: 13 } }, /hold at most 12/],
  [{ model: { name: "hubbard", sites: 30 } }, /memory/],
  [{ model: { name: "hubbard" }, basis: "STO-3G" }, /leave out "basis"/],
  [{ model: { name: "hubbard" }, molecule: { xyz: "H 0 0 0" } }, /names its system twice/],
  [{ model: { name: "hubbard" }, task: { name: "scan" } }, /a model has none/],
  [{ model: { name: "bcs" }, method: { name: "hf" } }, /electrons attract/],
])("%j is refused", async (job, message) => {
  const error = await run({ method: { name: "fci" }, ...job }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ResolventError);
  expect(error.message).toMatch(message);
});
