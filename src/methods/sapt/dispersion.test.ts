import { afterAll, describe, expect, test, vi } from "vitest";
import { chooseBackend } from "../../compute/backend-choice.ts";
import { Scope } from "../../compute/scope.ts";
import { Task } from "../../compute/task.ts";
import { exportResult } from "../../jobs/export/export.ts";
import { planJob } from "../../jobs/plan.ts";
import { run, runWithCache } from "../../jobs/run.ts";
import { StepCache } from "../../jobs/step-cache.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { inBasis, multiply, pickColumns } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { withCalculation } from "../../testing/calculation.ts";
import { cubeIntegral } from "../../testing/cubes.ts";
import { dimerJob, HELIUM_WATER, withOptions } from "../../testing/dimers.ts";
import { expectClose } from "../../testing/numbers.ts";
import { cheapestRoute } from "./cost.ts";
import { fragmentCalculation, openDimer } from "./dimer.ts";
import { dispersion } from "./dispersion.ts";
import { eachStatePair } from "./interaction.ts";

/** Even-tempered functions for hydrogen. */
const hydrogenBasis = (s, p) => ({
  text: [
    ...range(0, s).map((k) => `H S\n${0.02 * 2.1 ** k} 1`),
    ...range(0, p).map((k) => `H P\n${0.03 * 2.1 ** k} 1`),
  ].join("\n"),
});

async function withDimer(job, test) {
  const options = (await planJob(job)).job.method;
  await withCalculation(job, async (calculation) => test(await openDimer(calculation, options)));
}

describe("helium and water", () => {
  const cache = new StepCache();
  afterAll(() => cache[Symbol.dispose]());
  const found = (options) => runWithCache(withOptions(HELIUM_WATER, { name: "dispersion", ...options }), {}, cache);
  /** GammCor, SAPT test 7. */
  const [COUPLED, UNCOUPLED] = [-27.44329677e-3, -26.24752732e-3];

  test("the three routes give GammCor's energy and the same orbital pairs", async () => {
    const exact = (await found({ route: "diagonalization" })).interaction;
    expectClose([exact.energy, exact.terms.dispersionUncoupled], [COUPLED, UNCOUPLED], 1e-9);
    expectClose(sum(exact.pairEnergies.flat()), exact.energy, 1e-12);
    for (const route of ["solve", "recursion"]) {
      const { energy, pairEnergies, integral, ...rest } = (await found({ route })).interaction;
      expect(rest.route).toBe(route);
      expectClose(energy, exact.energy, 1e-8);
      // The tolerance is on the sum, which compression changes only in second order.
      expectClose(pairEnergies.flat(), exact.pairEnergies.flat(), 1e-7);
      expect(Math.abs(energy - exact.energy)).toBeLessThan(2 * sum(Object.values(integral.errors)));
      expect(integral.rank).toBeLessThan(integral.vectors / 4);
      // This series crawls.
      if (route === "recursion") expect(integral.krylovNodes).toBeGreaterThan(0);
    }
  });

  test("the paper's settings are loose, and the estimates say so", async () => {
    const { energy, integral } = (await found({ nodes: 24, order: 8 })).interaction;
    expectClose([integral.byOrder[0], integral.byOrder[8]], [UNCOUPLED, energy], 1e-8);
    expect(Math.abs(energy - COUPLED)).toBeGreaterThan(5e-6);
    expect(integral.errors.truncation).toBeGreaterThan(Math.abs(energy - COUPLED));
    const coarse = (await found({ nodes: 8, route: "solve" })).interaction;
    expect(Math.abs(coarse.energy - COUPLED)).toBeGreaterThan(5e-6);
    expect(coarse.integral.errors.quadrature).toBeGreaterThan(Math.abs(coarse.energy - COUPLED));
  });

  test("the trace rule keeps fewer vectors, and errs by much less than the trace", async () => {
    const [loose, tight] = [
      await found({ route: "solve", choleskyTrace: 1e-2 }),
      await found({ route: "solve", choleskyTrace: 1e-4 }),
    ];
    expect(loose.interaction.integral.vectors).toBeLessThan(tight.interaction.integral.vectors);
    expectClose(loose.energy, COUPLED, 1e-5);
    expectClose(tight.energy, COUPLED, 1e-7);
  });

  test("localised orbitals divide the same energy in another way", async () => {
    const [canonical, local] = [await found({}), await found({ localize: true })];
    const [before, after] = [canonical, local].map(({ interaction }) => interaction.pairEnergies[0]);
    expectClose([sum(after), ...after.slice(3)], [sum(before), ...before.slice(3)], 1e-12);
    expect(Math.abs(after[0] - before[0])).toBeGreaterThan(1e-5);
  });

  test("a map sums over its cube file to the dispersion energy", async () => {
    const result = await found({});
    for (const density of ["dispersion", "dispersion-a"])
      expectClose(cubeIntegral(await exportResult(result, "cube", { density })) / result.energy, 1, 0.01);
    await expect(exportResult(result, "cube", { density: "dispersion-change" })).rejects.toThrow(/excited fragment/);
  });
});

test("the recursion runs on the GPU in tiles, reads back only its orders, and agrees with the CPU", async () => {
  const { queue } = await chooseBackend("gpu");
  const job = dimerJob("H 0 0 0\nH 0 0 0.74\nHe 2.8 0 0.2", "6-31G", { name: "dispersion" });
  await withDimer(job, (dimer) =>
    eachStatePair(dimer, async (responses) => {
      const options = { route: "auto", tolerance: 1e-8, vectors: dimer.hamiltonian.twoElectron.count, hasModes: false };
      const exact = await dispersion(responses, options, new Task());
      const [downloads, flops] = [vi.spyOn(queue.gpu, "download"), queue.gpu.productFlops];
      let orders = 0;
      const task = new Task({ queue, onProgress: ({ kind }) => kind === "iteration" && orders++ });
      // Each matrix has 5 x 5 elements, so it is cut in two.
      const tiled = await dispersion(responses, { ...options, nodes: 6, largestTensor: 24 }, task);
      expect([exact.route, tiled.route, tiled.integral.krylovNodes]).toEqual(["diagonalization", "recursion", 0]);
      expectClose(tiled.energy, exact.energy, 1e-8);
      expect(queue.gpu.productFlops).toBeGreaterThan(flops);
      const strips = Math.ceil((6 * tiled.integral.rank) / Math.floor(24 / 5));
      expect(downloads).toHaveBeenCalledTimes(orders + 2 * strips);
    }),
  );
});

test("the route is chosen by cost", () => {
  const choose = (P, hasModes, speedup) =>
    cheapestRoute({ modes: [P, P], vectors: 2000, nodes: 16, hasModes }, speedup);
  expect([choose(500, false, 1), choose(5000, false, 1), choose(5000, true, 1)]).toEqual([
    "diagonalization",
    "solve",
    "diagonalization",
  ]);
  expect([choose(1e5, false, 1), choose(5000, false, 30), choose(50, true, Infinity)]).toEqual([
    "recursion",
    "recursion",
    "recursion",
  ]);
});

test("hydrogen atoms have the exact polarisability and C6, and tend to -C6 / R⁶", async () => {
  // α = 9/2, and C6 = 6.499027 (Yan, Babb, Dalgarno and Drake, Phys. Rev. A 54, 2824, 1996).
  const job = dimerJob("H 0 0 0\nH 0 0 40", hydrogenBasis(15, 9), { name: "dispersion" }, { units: "bohr" });
  const { energy, c6, c6Oriented, monomers } = (await run(job)).interaction;
  expectClose([c6, c6Oriented, monomers[0].polarizability[0][0]], [6.499027, 6.499027, 4.5], 3e-4);
  expectClose(-energy * 40 ** 6, 6.499027, 2e-3);
});

test("an excited hydrogen atom's dispersion, with its non-Casimir-Polder term, is the sum over states", async () => {
  // With p functions on one atom only, the other's second state is 2s, and it is not degenerate.
  const text = `${hydrogenBasis(6, 0).text}\nHe S\n0.5 1\nHe S\n2 1\nHe S\n9 1\nHe P\n0.7 1`;
  const excited = { atoms: [1], active: { electrons: 1, orbitals: 2 }, states: { count: 2, target: 2 } };
  const method = { name: "dispersion", fragments: [excited, { atoms: [2], charge: 1 }] };
  const job = dimerJob("H 0 0 0\nHe 0 0 2", { text }, method, { charge: 1 });
  const result = await run(job);
  await withDimer(job, async (dimer) => {
    using scope = new Scope();
    const sides = [];
    for (const [side, state] of [1, 0].entries()) {
      const { oneElectron, orthonormal, twoElectron } = await fragmentCalculation(dimer, side).hamiltonian();
      const { values, vectors } = symmetricEigen(inBasis(oneElectron, orthonormal.coefficients));
      const orbitals = multiply(orthonormal.coefficients, vectors);
      const gaps = values.map((value) => value - values[state]);
      sides.push({ gaps, vectors: twoElectron.transform(scope, pickColumns(orbitals, [state]), orbitals) });
    }
    const [a, b] = sides;
    const terms = scope.einsum("Pim,Pin->mn", a.vectors, b.vectors).data.map((g, index) => {
      const [up, other] = [a.gaps[Math.floor(index / b.gaps.length)], b.gaps[index % b.gaps.length]];
      return up && other && (-g * g) / (up + other);
    });
    const { energy, nonCasimirPolder, monomers, ground } = result.interaction;
    expectClose((sum(terms) - energy) / nonCasimirPolder, 1, 1e-4);
    expectClose(monomers[0].downward, [-a.gaps[0]], 1e-8);
    expect(result.notes.join()).toMatch(/State 2 of fragment A has downward transitions/);
    const change = cubeIntegral(await exportResult(result, "cube", { density: "dispersion-b-change" }));
    expectClose(change / (energy - ground.energy), 1, 0.01);
  });
  expectClose((await run(withOptions(job, { route: "recursion" }))).energy, result.energy, 1e-8);
});
