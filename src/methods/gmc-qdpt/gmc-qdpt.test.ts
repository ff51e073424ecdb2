import { expect, test } from "vitest";
import { Task } from "../../compute/task.ts";
import { run } from "../../jobs/run.ts";
import { combinations, completeSpace, withCore } from "../../manybody/spinors/space.ts";
import { multiplyComplexMatrices } from "../../math/complex.ts";
import { combine, pick, tabulate, transpose } from "../../math/matrix.ts";
import { norm, range, scale, sum } from "../../math/vector.ts";
import { diatomic, tightJob } from "../../testing/calculation.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { bruteForceMatrix, randomSpinorIntegrals } from "../../testing/relativity.ts";
import { secondOrder } from "./second-order.ts";

const LITHIUM_HYDRIDE = { xyz: diatomic("H", "Li", 1.6) };
const job = (options, more) =>
  tightJob("", LITHIUM_HYDRIDE, "STO-3G", { method: { name: "gmc-qdpt", ...options }, ...more });
const active = { electrons: 2, orbitals: 2, optimize: false };
const relativity = { interaction: "coulomb", speedOfLight: 10 };

test.each([0, 0.02])("the second order is the sum over determinants, with an avoidance of %d", async (avoidance) => {
  const integrals = randomSpinorIntegrals(9, 1);
  const complete = completeSpace(4, 2);
  const space = withCore({ ...complete, determinants: complete.determinants.slice(1, 5) }, 2);
  const vectors = [1, 2, 3].map((seed) => randomVector(8, seed)).map((own) => scale(own, 1 / norm(own)));
  const levels = [4, 5, 6].map((seed) => randomVector(9, seed).map((value, p) => p + value));
  const found = await secondOrder(
    { hamiltonian: integrals.within(6, 9), space, vectors, levels, avoidance },
    new Task(),
  );

  const outer = combinations(range(0, 9), 4).filter(
    (own) => !space.determinants.some((inner) => `${inner}` === `${own}`),
  );
  const whole = bruteForceMatrix(integrals.within(9), [...space.determinants, ...outer]);
  const planes = (make) => ({ re: make("re", 0), im: make("im", 1) });
  const couplings = multiplyComplexMatrices(
    planes((plane) => pick(whole[plane], range(4, 126), range(0, 4))),
    planes((_, part) => tabulate(4, 3, (k, state) => vectors[state][2 * k + part])),
  );
  const energy = (determinant, state) => sum(determinant.map((p) => levels[state][p]));
  const zeroth = vectors.map((own, state) => sum(own.map((c, k) => c * c * energy(space.determinants[k >> 1], state))));
  const amplitudes = (isKept) =>
    planes((plane) =>
      tabulate(outer.length, 3, (k, state) => {
        const gap = zeroth[state] - energy(outer[k], state);
        return isKept(outer[k]) ? couplings[plane].data[3 * k + state] / (gap + avoidance / gap) : 0;
      }),
    );
  const expectProduct = (actual, left, right) => {
    const { re, im } = multiplyComplexMatrices(
      { re: transpose(left.re), im: combine([-1, transpose(left.im)]) },
      right,
    );
    expectClose([...actual.re.data, ...actual.im.data], [...re.data, ...im.data], 1e-9);
  };
  expectProduct(found.coupling, couplings, amplitudes(Boolean));
  const kindOf = (own) => (own[3] >= 6 ? "virtual" : own[1] === 1 ? "active" : "core");
  for (const kind of ["active", "core", "virtual"]) {
    const own = amplitudes((determinant) => kindOf(determinant) === kind);
    expectProduct(found.overlaps[kind], own, own);
  }
});

test.each([
  ["spinors", relativity, "scf"],
  ["orbitals", undefined, "average"],
])("one closed shell of %s gives MP2", async (_, own, partitioning) => {
  const mp2 = await run(tightJob("mp2", LITHIUM_HYDRIDE, "STO-3G", { relativity: own }));
  const result = await run(job({ space: "parents", partitioning }, { active, relativity: own }));
  expectClose([result.energy, result.referenceEnergy], [mp2.energy, mp2.referenceEnergy], 1e-8);
});

test("the whole space gives full CI, and the general spaces lie above it in order", async () => {
  const more = { active: { electrons: 2, orbitals: 5 }, frozenCore: 1, relativity };
  const exact = (await run(tightJob("fci", LITHIUM_HYDRIDE, "STO-3G", { relativity, frozenCore: 1 }))).energy;
  expectClose((await run(job({}, more))).energy, exact, 1e-10);
  const spaces = [{ space: "singles" }, { space: "selected", threshold: 0.05 }, { space: "doubles" }];
  const results = [];
  for (const options of spaces) results.push(await run(job({ ...options, order: 1 }, more)));
  expect(results.map((own) => own.active.determinants < 45)).toEqual([true, true, false]);
  expectClose(
    [results[0].energy, results[2].energy],
    [(await run(tightJob("hf", LITHIUM_HYDRIDE, "STO-3G", { relativity }))).energy, exact],
    1e-8,
  );
  expect(results[1].energy).toBeLessThan(results[0].energy - 0.01);
});

test("very fast light gives a degenerate triplet, and the singlet of the spin-free theory", async () => {
  const fast = await run(
    job({ partitioning: "state" }, { active, relativity: { speedOfLight: 1e6 }, states: { count: 4 } }),
  );
  const singlet = await run(job({ partitioning: "state" }, { active }));
  expect(fast.spinors.levels.map(({ momentum, states }) => [momentum, states])[0]).toEqual([0, 1]);
  expectClose(fast.energies.slice(1), Array(3).fill(fast.energies[1]), 1e-8);
  expectClose(
    fast.states.map(({ spinSquared }) => spinSquared),
    [0, 2, 2, 2],
    1e-6,
  );
  expectClose(singlet.energy, fast.energy, 2e-8);
  expectClose(sum(Object.values(singlet.spinors.quasidegenerate.weights[0])), 1, 1e-12);
  const singlets = await run(job({}, { active, states: { count: 3 } }));
  expectClose(
    singlets.states.map(({ spinSquared }) => spinSquared),
    [0, 0, 0],
    1e-8,
  );
});

test.each([
  [{ space: "parents", parents: ["22"] }, {}, /2 digits that add up to 2/],
  [{ parents: ["20"] }, {}, /"parents" goes with/],
  [{}, { states: { count: 4 } }, /only 3 of this multiplicity/],
  [{}, { states: { irrep: "B1" } }, /only 0 determinants/],
])("%j with %j is refused", async (options, more, message) => {
  await expect(run(job(options, { active, ...more }))).rejects.toThrow(message);
});
