// The references are spinor CI by determinants, which is itself tested against brute force, and identities.
import { expect, test } from "vitest";
import { withPhases } from "../../chemistry/relativity/phases.ts";
import { Task } from "../../compute/task.ts";
import { bondDimensions } from "../../manybody/networks/mps.ts";
import { solveSpinorCi } from "../../manybody/spinors/ci.ts";
import { spinorDensities } from "../../manybody/spinors/operator.ts";
import { completeSpace } from "../../manybody/spinors/space.ts";
import { combine } from "../../math/matrix.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { randomSpinorIntegrals } from "../../testing/relativity.ts";
import { dmrgOptions } from "../dmrg/options.ts";
import { solveSpinorDmrg } from "./solver.ts";

const task = new Task();
const swept = (hamiltonian, electrons, count, options = {}) =>
  solveSpinorDmrg(
    { hamiltonian, electrons, count },
    dmrgOptions.parse({ name: "dmrg", bondDimension: 23, tolerance: 1e-10, ...options }),
    task,
  );
const fullCi = (hamiltonian, electrons, roots) =>
  solveSpinorCi(
    hamiltonian,
    completeSpace(hamiltonian.one.re.rows, electrons),
    { roots, tolerance: 1e-8, maxIterations: 200 },
    task,
  );
const energiesOf = ({ roots }) => roots.map(({ energy }) => energy);

async function expectFullCi(hamiltonian, electrons, count, options) {
  const [found, exact] = [
    await swept(hamiltonian, electrons, count, options),
    await fullCi(hamiltonian, electrons, count),
  ];
  expectClose(energiesOf(found), exact.energies, 1e-9);
  expectClose(await found.expectationValues(hamiltonian, task), exact.energies, 1e-9);
  const [density, wanted] = [await found.density(count - 1, task), spinorDensities(exact.space, exact.vectors).at(-1)];
  for (const plane of ["re", "im"]) expectClose(density[plane].data, wanted[plane].data, 1e-5);
  return found;
}

test.each([1, 3])("%i states of complex integrals are those of full CI", async (count) => {
  const { chain } = await expectFullCi(randomSpinorIntegrals(6, 1).within(6), 3, count, {
    start: count > 1 ? "random" : "determinant",
  });
  expect(chain.sites.length).toBe(7);
});

test("integrals that are real but for their phases need no imaginary part", async () => {
  const { one, two } = randomSpinorIntegrals(7, 2).within(7);
  const real = { constant: 0, one: { ...one, im: combine([0, one.im]) }, two: { ...two, im: combine([0, two.im]) } };
  const found = await expectFullCi(withPhases(real, [...randomVector(7, 3)]), 4, 2, { order: "mutual-information" });
  expect(found.chain.sites.length).toBe(7);
});

test("a truncated state lies above full CI, by less when it may lose less information", async () => {
  const hamiltonian = randomSpinorIntegrals(8, 4).within(8);
  const [exact] = (await fullCi(hamiltonian, 4, 1)).energies;
  const [coarse, fine] = [
    await swept(hamiltonian, 4, 1, { informationLoss: 0.1, leastBondDimension: 2, tolerance: 1e-5 }),
    await swept(hamiltonian, 4, 1, { informationLoss: 3e-3, leastBondDimension: 2, tolerance: 1e-5 }),
  ];
  const [loose, tight] = [coarse, fine].map((own) => [
    energiesOf(own)[0] - exact,
    Math.max(...bondDimensions(own.roots[0].state)),
  ]);
  expect([tight[0] > 1e-7, loose[0] > tight[0], loose[1] < tight[1]]).toEqual([true, true, true]);
  expectClose(await coarse.expectationValues(hamiltonian, task), energiesOf(coarse), 1e-10);
});

test("one electron in two spinors shares all its entropy", async () => {
  const { entropies, mutualInformation } = await (
    await swept(randomSpinorIntegrals(2, 5).within(2), 1, 1)
  ).entanglement(0, task);
  expect(entropies[0]).toBeGreaterThan(0.01);
  expectClose(mutualInformation.data, [0, 2 * entropies[0], 2 * entropies[1], 0], 1e-9);
});
