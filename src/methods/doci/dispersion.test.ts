import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { pairHamiltonian } from "../../manybody/pairs/hamiltonian.ts";
import { PairSpace } from "../../manybody/pairs/space.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { multiply } from "../../math/matrix.ts";
import { blockAt, valueAt } from "../../math/semidefinite/problem.ts";
import { dot, norm, range, scale, sum } from "../../math/vector.ts";
import { tightJob } from "../../testing/calculation.ts";
import { randomIntegrals } from "../../testing/fock-space.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { excitedJob } from "../../testing/pairing.ts";
import { requireConditions } from "./conditions.ts";
import { standardisedPowers } from "./dispersion.ts";
import { Moments } from "./moments.ts";
import { CONDITIONS } from "./result.ts";
import { aim, findZeros, flatStretches } from "./zeros.ts";

const space = new PairSpace(6, 3);
const state = scale(randomVector(space.size, 4), 1 / norm(randomVector(space.size, 4)));
const strings = range(0, space.size).map((index) =>
  range(0, 6)
    .map((p) => +space.occupiedIn(index).includes(p))
    .join(""),
);

/** By acting on each determinant in turn. */
function expectation(word) {
  const act = (bit, p) =>
    ({ ".": bit, n: bit === "1" && "1", "+": bit === "0" && "1", "-": bit === "1" && "0" })[word[p]];
  return sum(strings.map((string, ket) => state[ket] * (state[strings.indexOf([...string].map(act).join(""))] ?? 0)));
}

test.each(CONDITIONS)("a random paired state meets %s", (conditions) => {
  const moments = new Moments(6, 3);
  requireConditions(moments, conditions, true);
  const x = moments.words.map(expectation);
  for (const equality of moments.problem.equalities) expectClose(valueAt(equality, x), 0, 1e-13);
  for (const block of moments.problem.blocks)
    expect(symmetricEigen(blockAt(block, x)).values[0]).toBeGreaterThan(-1e-13);
  expect(x.length).toBe({ "3-POS": 116, "4-POS": 266 }[conditions] ?? 36);
});

test("its moments give ⟨H⟩ and ⟨H²⟩", () => {
  const hamiltonian = pairHamiltonian(randomIntegrals(6, 2));
  const moments = new Moments(6, 3);
  const { first, second, shift, unit } = standardisedPowers(moments, hamiltonian);
  const diagonal = space.diagonal(hamiltonian).map((value) => value + hamiltonian.constant - shift);
  const image = multiply(space.denseHamiltonian(hamiltonian, diagonal, range(0, space.size)), {
    rows: space.size,
    columns: 1,
    data: state,
  }).data;
  const x = moments.words.map(expectation);
  expectClose(
    [unit * valueAt(first, x), unit ** 2 * valueAt(second, x)],
    [dot(state, image), dot(image, image)],
    1e-12,
  );
});

/** f = stiffness × the squared distance to the nearest of some stretches. */
const sampler = (stretches, stiffness) => async (lambda) => {
  const offsets = stretches.map(([from, to = from]) => Math.min(to, Math.max(from, lambda)) - lambda);
  const offset = offsets.reduce((least, value) => (Math.abs(value) < Math.abs(least) ? value : least));
  return {
    lambda,
    value: stiffness * offset ** 2,
    mean: lambda + stiffness * offset,
    variance: stiffness * (1 - stiffness) * offset ** 2,
  };
};

test.each([1, 0.3])(
  "the search misses no zero of seeded spectra, with parabolas of stiffness %f",
  async (stiffness) => {
    for (const seed of range(0, 100)) {
      let level = -2;
      const levels = Array.from(randomVector(8, seed), (value) => (level += 0.01 + 0.5 * value ** 2));
      const { zeros } = await findZeros(
        sampler(
          levels.map((own) => [own]),
          stiffness,
        ),
        [-2, 5],
        5,
      );
      expectClose(zeros.map(aim), levels.slice(0, 5), stiffness === 1 ? 1e-12 : 2e-4);
    }
  },
);

test("the search ends soon when the solver cannot tell a small f from zero", async () => {
  const levels = [-1, -0.7, -0.45];
  const stalling = async (lambda) => {
    const sample = await sampler(
      levels.map((level) => [level]),
      0.99,
    )(lambda);
    return { ...sample, value: sample.value - 3e-6, variance: sample.variance + 1e-7 };
  };
  const { zeros, samples } = await findZeros(stalling, [-1, 5], 3);
  expectClose(zeros.map(aim), levels, 1e-4);
  expect(samples.length).toBeLessThan(40);
});

test("the search stops at a flat stretch, and names it", async () => {
  const { zeros, samples } = await findZeros(sampler([[-1], [-0.5, 0.2], [1]], 1), [-1.1, 5], 3);
  expectClose(zeros.map(aim), [-1], 1e-12);
  expectClose(flatStretches(samples)[0][0], -0.5, 1e-12);
});

test("the Richardson-Gaudin-Kitaev model with six levels has the paper's states @long", async () => {
  const scan = { lambdaFrom: -0.6, lambdaTo: -0.4, lambdaPoints: 2 };
  const { converged, energies, pairing } = await run(
    excitedJob({ name: "rgk", levels: 6, relativeCoupling: 1.75 }, 4, scan),
  );
  expect(converged).toBe(true);
  // Alcoba et al., J. Chem. Phys. 154, 224104 (2021), table V.
  expectClose(energies, [-0.78916, -0.44004, -0.09871, 0.30789], 1.5e-5);
  const { errors, samples, enclosures } = pairing.dispersion;
  enclosures.forEach(([from, to], k) => expectClose(errors[k].exact, (from + to) / 2, (to - from) / 2 + 1e-12));
  expectClose(
    energies,
    errors.map(({ exact }) => exact),
    1e-7,
  );
  for (const { transfer, correlation } of errors) expectClose([transfer, correlation], [0, 0], 1e-5);
  for (const { lambda, value } of samples)
    expect(value).toBeLessThan(Math.min(...pairing.exact.map((level) => (level - lambda) ** 2)) + 1e-9);
  expectClose(samples.find(({ lambda }) => Math.abs(lambda + 0.4) < 1e-12).value, (0.44003909 - 0.4) ** 2, 1e-8);
});

test("a molecule's excited states are DOCI's", async () => {
  const job = tightJob("doci", { xyz: [0, 1, 2.2, 3.2].map((z) => `H 0 0 ${z}`).join("\n") }, "STO-3G", {
    states: { count: 3, target: 2 },
  });
  const [exact, found] = [await run(job), await run({ ...job, method: { name: "v2rdm-doci", conditions: "4-POS" } })];
  expectClose([found.energy, ...found.energies], [exact.energy, ...exact.energies], 1e-7);
});

test("levels that cannot be resolved, or do not exist, are reported and not invented", async () => {
  const flat = await run(excitedJob({ name: "bcs", levels: 6, relativeCoupling: 4 }, 3, { extraBlocks: false }));
  expect([flat.converged, flat.energies.length, flat.pairing.dispersion.unresolved.length]).toEqual([false, 2, 1]);
  const close = await run(excitedJob({ name: "bcs", energies: [0, 1, 2, 2.00001], coupling: 0 }, 3));
  expect([close.converged, close.notes.join()]).toEqual([false, expect.stringMatching(/too close to another/)]);
  await expect(run(excitedJob({ name: "bcs", levels: 4 }, 2, { maxIterations: 2 }))).rejects.toThrow(
    /Raise maxIterations/,
  );
  const few = { ...excitedJob({ name: "bcs", levels: 4 }, 6), states: { count: 6, target: 6 } };
  await expect(run(few)).rejects.toThrow(/Only 5 of the 6 states.*no more distinct levels/);
});
