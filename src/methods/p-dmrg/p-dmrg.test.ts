// A truncated state of a space that is small enough to list, against brute force.
import { beforeAll, describe, expect, test } from "vitest";
import { report } from "../../cli/report.ts";
import { Task } from "../../compute/task.ts";
import { run } from "../../jobs/run.ts";
import { DirectSampler } from "../../manybody/networks/direct-sampling.ts";
import { ElectronChain } from "../../manybody/networks/electrons.ts";
import { ProductElements } from "../../manybody/networks/product-elements.ts";
import { operatorElementsOf, siteMatricesOf } from "../../manybody/networks/site-matrices.ts";
import { matrixFunction } from "../../math/eigen.ts";
import { applied, identity, inBasis, combine, tabulate, at } from "../../math/matrix.ts";
import { seededRandom } from "../../math/random.ts";
import { addScaled, dot, range, sum } from "../../math/vector.ts";
import { tightJob, WATER } from "../../testing/calculation.ts";
import { applyHamiltonian, bitCount } from "../../testing/fock-space.ts";
import { randomHamiltonian } from "../../testing/hamiltonians.ts";
import { expanded } from "../../testing/mps.ts";
import { expectClose } from "../../testing/numbers.ts";
import { dmrgOptions } from "../dmrg/options.ts";
import { dmrgSolver } from "../dmrg/solver.ts";
import { correct } from "./correction.ts";
import { coefficientOf, SlaterCondon } from "./determinants.ts";
import { perturbativeOptions } from "./options.ts";
import { partition, shiftedHamiltonian } from "./partitioning.ts";
import { compressPerturbation } from "./perturbation.ts";
import { sampleSecondOrder } from "./stochastic.ts";

const task = new Task();
const IRREPS = [0, 1, 0, 1, 0];
const ORDER = [2, 0, 3, 1, 4];
const integrals = randomHamiltonian(IRREPS, 0.12);
const optionsOf = (own) => perturbativeOptions.parse({ name: "p-dmrg", ...own });
const corrected = (reference, own) => correct(reference, optionsOf(own), (_name, _inputs, work) => work(task), task);
const occupationOf = (bits) => IRREPS.map((_, p) => bitCount((bits >> (2 * p)) & 3)).join();

async function referenceOf(electrons, multiplicity, irrep, bondDimension) {
  const solver = dmrgSolver({ ...dmrgOptions.parse({ name: "dmrg", bondDimension }), order: ORDER });
  const { outcome } = await solver.solve(
    integrals,
    { electrons, multiplicity, count: 1, irrep },
    { tolerance: 1e-6 },
    task,
  );
  return { ...outcome.problem, ...outcome.roots[0] };
}

/** The space's determinants, the state and v among them, and E2 from the pseudo-inverse of Q (H_d - E0) Q. */
function listed(reference, alpha, beta, irrep) {
  const all = range(0, 1024).filter(
    (bits) =>
      bitCount(bits & 0x155) === alpha && bitCount(bits & 0x2aa) === beta && bitCount(bits & 0xcc) % 2 === irrep,
  );
  const images = all.map((bits) => applyHamiltonian(integrals, new Float64Array(1024).fill(1, bits, bits + 1)));
  const whole = expanded(reference.chain, reference.state);
  const [c, matrix] = [
    Float64Array.from(all, (bits) => whole[bits]),
    tabulate(all.length, all.length, (i, j) => images[i][all[j]]),
  ];
  const v = addScaled(applied(matrix, c), -reference.energy, c);
  const secondOrder = (partitioning, lambda) => {
    const isKept = (i, j) => (partitioning === "spin-free" ? occupationOf(all[i]) === occupationOf(all[j]) : i === j);
    const diagonal = tabulate(all.length, all.length, (i, j) => (isKept(i, j) ? at(matrix, i, j) : 0));
    const zeroth = (1 - lambda) * reference.energy + lambda * dot(c, applied(diagonal, c));
    const projector = tabulate(all.length, all.length, (i, j) => Number(i === j) - c[i] * c[j]);
    const projected = inBasis(combine([1, diagonal], [-zeroth, identity(all.length)]), projector);
    return -dot(
      v,
      applied(
        matrixFunction(projected, (own) => (Math.abs(own) > 1e-9 ? 1 / own : 0)),
        v,
      ),
    );
  };
  return { states: all.map((bits) => Uint8Array.from(ORDER, (p) => (bits >> (2 * p)) & 3)), c, v, matrix, secondOrder };
}

describe.each([
  ["a singlet", 4, 1, 0, 4],
  ["a triplet", 4, 3, 1, 4],
  ["a doublet", 5, 2, 0, 5],
])("%s", (_, electrons, multiplicity, irrep, dimension) => {
  let reference, exact;
  beforeAll(async () => {
    reference = await referenceOf(electrons, multiplicity, irrep, dimension);
    exact = listed(reference, (electrons + multiplicity - 1) / 2, (electrons - multiplicity + 1) / 2, irrep);
  });

  test("both routes to ⟨D|H - E|Ψ0⟩ agree with the dense product", () => {
    const chain = new ElectronChain(IRREPS, "sz", ORDER);
    const [matrices, rules] = [siteMatricesOf(reference.state, chain.sites), new SlaterCondon(integrals, ORDER)];
    using elements = new ProductElements(operatorElementsOf(shiftedHamiltonian({ ...reference, chain })), matrices);
    const found = elements.of(exact.states);
    expectClose(
      exact.states.map((own) => rules.coupling(own, matrices, reference.energy)),
      found,
      1e-12,
    );
    expectClose(found.map(Math.abs), exact.v.map(Math.abs), 1e-10);
    expectClose(
      exact.states.map((own, k) => coefficientOf(matrices, own) * found[k]),
      exact.v.map((own, k) => own * exact.c[k]),
      1e-10,
    );
    expectClose(
      exact.states.map((own) => rules.diagonal(own)),
      exact.states.map((_, k) => at(exact.matrix, k, k)),
      1e-12,
    );
  });

  test("drawn determinants follow the squared coefficients", () => {
    const sampler = new DirectSampler(siteMatricesOf(reference.state, new ElectronChain(IRREPS, "sz", ORDER).sites));
    const counts = new Map(sampler.draw(200_000, seededRandom(4)).map(({ states, count }) => [states.join(), count]));
    const cells = exact.states.map((own, k) => [counts.get(own.join()) ?? 0, 200_000 * exact.c[k] ** 2]);
    expect(sum(cells.map(([count]) => count))).toBe(200_000);
    const large = cells.filter(([, mean]) => mean > 5);
    expect(large.length).toBeGreaterThan(4);
    expect(sum(large.map(([count, mean]) => (count - mean) ** 2 / mean))).toBeLessThan(
      large.length + 4 * Math.sqrt(2 * large.length),
    );
  });

  test("every route to E2 solves the first-order equation", async () => {
    const lambda = multiplicity === 3 ? 0 : 0.5;
    const [summed, expected] = [await corrected(reference, { lambda }), exact.secondOrder("epstein-nesbet", lambda)];
    const { a, b, c, compression } = summed.sampled;
    expect(expected).toBeLessThan(-1e-4);
    expectClose([summed.secondOrder.value, a.value + b.value ** 2 / c.value], [expected, expected], 1e-10);
    expectClose(compression.at(-1).squaredNorm, dot(exact.v, exact.v), 1e-10);
    for (const partitioning of ["epstein-nesbet", "spin-free"]) {
      const { secondOrder } = await corrected(reference, { secondOrder: "deterministic", partitioning, lambda });
      expectClose(secondOrder.value, exact.secondOrder(partitioning, lambda), 1e-8);
    }
  });
});

test("the Hylleraas functional falls towards E2 with the bond dimension and with each further state", async () => {
  const reference = await referenceOf(4, 1, 0, 3);
  const exact = listed(reference, 2, 2, 0).secondOrder("spin-free", 0);
  const options = { secondOrder: "deterministic", firstOrderDimension: 3, firstOrderStates: 3 };
  const values = (await corrected(reference, options)).minimised.steps.map(({ secondOrder }) => secondOrder);
  values.slice(1).forEach((value, k) => expect(value).toBeLessThan(values[k]));
  expect(values[4]).toBeGreaterThan(exact);
  expect(values[4] - exact).toBeLessThan(0.5 * (values[2] - exact));
  const raised = {
    ...reference,
    energy: reference.energy + 7,
    integrals: { ...integrals, constant: integrals.constant + 7 },
  };
  expectClose((await corrected(raised, { secondOrder: "deterministic" })).secondOrder.value, exact, 1e-8);
});

test("one determinant gets Epstein and Nesbet's second order", async () => {
  const reference = await referenceOf(4, 1, 0, 1);
  const { c, v, matrix } = listed(reference, 2, 2, 0);
  expectClose(Math.max(...c.map(Math.abs)), 1, 1e-12);
  const expected = -sum(v.map((own, k) => (c[k] === 0 ? own ** 2 / (at(matrix, k, k) - reference.energy) : 0)));
  expectClose((await corrected(reference, { firstOrderDimension: 50 })).secondOrder.value, expected, 1e-10);
});

test("error bars cover the exact sum, shrink as the root of the draws, and (13) is (12) when Φ is exact", async () => {
  const reference = await referenceOf(4, 1, 0, 4);
  const exact = listed(reference, 2, 2, 0).secondOrder("epstein-nesbet", 0);
  const parts = await partition(reference, { partitioning: "epstein-nesbet", lambda: 0 }, task);
  const steering = await compressPerturbation(shiftedHamiltonian(reference), reference.state, [50], task);
  const sample = (seed, draws) =>
    sampleSecondOrder(parts, steering, optionsOf({ seed, draws, exactDeterminants: 2, targetError: 1 }), task);
  const runs = [];
  for (const seed of range(0, 50)) runs.push(await sample(seed, 20));
  const covered = runs.filter(({ secondOrder }) => Math.abs(secondOrder.value - exact) < secondOrder.error).length;
  // 67% of 50, within 2.5 standard deviations.
  expect(Math.abs(covered - 33.5)).toBeLessThan(8.5);
  const ratio = sum(runs.map(({ secondOrder }) => secondOrder.error)) / 50 / (await sample(1, 2000)).secondOrder.error;
  expect(Math.abs(Math.log(ratio / 10))).toBeLessThan(0.5);
  const { exact: weighted, compressed } = runs[0].sampled.estimators;
  expectClose(compressed.value, weighted.value, 1e-10);
});

test("water on CASSCF orbitals loses most of DMRG's error, and an exact state gets no correction", async () => {
  const job = tightJob("fci", { xyz: WATER }, "STO-3G", { frozenCore: 1, states: { irrep: "A1" } });
  const method = { name: "p-dmrg", bondDimension: 5, casscfElectrons: 2, casscfOrbitals: 2, extrapolate: true };
  const whole = { ...job, frozenCore: 0 };
  const [{ energy: exact }, found] = [await run(whole), await run({ ...whole, method })];
  expect(found.referenceEnergy - exact).toBeGreaterThan(1e-4);
  expect(Math.abs(found.energy - exact)).toBeLessThan(0.2 * (found.referenceEnergy - exact));
  expect(Math.abs(found.perturbativeDmrg.extrapolation.energy - exact)).toBeLessThan(
    0.2 * (found.referenceEnergy - exact),
  );
  expect(report(found)).toMatch(/Perturbative DMRG[^]*Extrapolated/);
  const untruncated = await run({ ...job, method: { name: "p-dmrg" } });
  expectClose([untruncated.energy, untruncated.terms.secondOrder], [(await run(job)).energy, 0], 1e-8);
});

test.each([
  [{ partitioning: "spin-free" }, /needs a diagonal H0/],
  [{ casscfOrbitals: 2 }, /go together/],
  [{ casscfElectrons: 3, casscfOrbitals: 2 }, /3 electrons in 2 orbitals does not fit/],
])("%j is refused", async (options, message) => {
  await expect(
    run(tightJob("hf", { xyz: WATER }, "STO-3G", { method: { name: "p-dmrg", ...options } })),
  ).rejects.toThrow(message);
});
