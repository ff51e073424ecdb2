import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { expectClose } from "../../testing/numbers.ts";
import { denseLevels, randomField, windowAround } from "../../testing/oscillators.ts";

// The middle cuts have 25 states with four modes, and 16 with five.
test.each([
  [[4, 5, 2], 20, 5, 0.01, { bondDimension: 10, guesses: "random" }],
  [[4, 5, 3], 12, 3, 0.1, { bondDimension: 6, guesses: "random", sweeps: "two-site" }],
  [[5, 4, 4, [1, 3]], 30, 6, 0.15, { bondDimension: 8 }],
  [[5, 4, 4, [1, 3]], 30, 6, 0.15, { bondDimension: 8, guesses: "random", seed: 2 }],
  [[5, 4, 8], 100, 8, 0.5, { bondDimension: 12 }],
])(
  "FEAST on the field %j finds, above its %i lowest levels, the next %i",
  async (shape, first, count, error, options) => {
    const model = randomField(...shape);
    const levels = denseLevels(model);
    const method = { name: "dmrg-feast", window: windowAround(levels, first, count), ...options };
    const { converged, energies } = await run({ model, method });
    expect(converged).toBe(true);
    expectClose(energies, levels.slice(first, first + count), error);
  },
);

test("FEAST tells apart all the members of a degenerate level", async () => {
  const model = { name: "vibrational", frequencies: [1000, 1000, 1000, 2000], functions: 3 };
  const method = { name: "dmrg-feast", window: [1900, 2100], relative: true, guesses: "random" };
  const { energies } = await run({ model, molecule: { symmetry: false }, method });
  expectClose(energies, new Array(7).fill(4500), 1e-6);
});

test("FEAST and inverse iteration with truncation meet full CI on a Hubbard chain", async () => {
  const model = { name: "hubbard", sites: 8, orbitals: "sites" };
  const { energies } = await run({ model, method: { name: "fci" }, states: { count: 7 } });
  const found = await run({
    model,
    method: { name: "dmrg-feast", window: windowAround(energies, 2, 4), bondDimension: 20 },
  });
  expectClose(found.energies, energies.slice(2, 6), 1e-3);
  const one = await run({ model, method: { name: "dmrg-ip", shift: energies[3] - 0.03, bondDimension: 20 } });
  expectClose(one.energy, energies[3], 1e-3);
  expect([found.converged, one.converged]).toEqual([true, true]);
});
