import { expect, test } from "vitest";
import { writeFcidump } from "../../formats/fcidump.ts";
import { run } from "../../jobs/run.ts";
import { factorial, pairCount } from "../../math/combinatorics.ts";
import { pairTransformation } from "../../chemistry/explicit-integrals.ts";
import { matrixFunction } from "../../math/eigen.ts";
import { inBasis, tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { diatomic } from "../../testing/calculation.ts";
import { expectPublishedRow, ghvJob } from "../../testing/hypervirial.ts";
import { expectClose } from "../../testing/numbers.ts";

test.each(["LiH", "HF", "BH", "H2O", "BeH2"])("%s in STO-3G is the paper's", expectPublishedRow);

test("the GHV rule runs past the 1-CSE rule, as in the paper's table II", async () => {
  const { hypervirial } = await run(ghvJob("BH", { stop: "ghv" }));
  expect(hypervirial.stops.map(({ rule }) => rule)).toEqual(["1-cse", "ghv"]);
  expect(hypervirial.lambda).toBe(hypervirial.stops[1].lambda);
  expectClose(hypervirial.correlationRecovered, 100.7, 0.3);
});

test("two electrons flow to full CI, and Euler's path nears Fehlberg's in proportion to its step", async () => {
  const flow = (options) => run(ghvJob("LiH", options, { molecule: { xyz: diatomic("H", "H", 0.74) } }));
  const { energy, hypervirial } = await flow({ tolerance: 1e-7 });
  expectClose(energy, hypervirial.comparison.at(-1).energy, 1e-8);
  const [coarse, fine] = [
    await flow({ integrator: "euler", step: 0.02 }),
    await flow({ integrator: "euler", step: 0.01 }),
  ];
  expectClose((coarse.energy - energy) / (fine.energy - energy), 2, 0.1);
});

/** Beryllium in Clementi's double-zeta Slater basis. Products of s functions on one centre have closed integrals. */
function slaterBeryllium() {
  const shells = [
    [1, 5.59108],
    [1, 3.35538],
    [2, 1.01122],
    [2, 0.61],
  ];
  const moment = (power, exponent) => factorial(power) / exponent ** (power + 1);
  const product = (i, j) => [shells[i][0] + shells[j][0], shells[i][1] + shells[j][1]];
  const overlap = tabulate(4, 4, (i, j) => moment(...product(i, j)));
  const core = tabulate(4, 4, (i, j) => {
    const [[n, zeta], [power, exponent]] = [shells[j], product(i, j)];
    return (
      -sum([zeta ** 2, 8 - 2 * n * zeta, n * (n - 1)].map((factor, k) => factor * moment(power - k, exponent))) / 2
    );
  });
  // The part of the repulsion in which the second electron is the outer one.
  const outside = ([p, a], [q, b]) =>
    sum(range(0, q).map((k) => (factorial(q - 1) / factorial(k) / b ** (q - k)) * moment(p + k, a + b)));
  const pairs = range(0, 4).flatMap((i) => range(0, i + 1).map((j) => product(i, j)));
  const two = tabulate(pairCount(4), pairCount(4), (x, y) => outside(pairs[x], pairs[y]) + outside(pairs[y], pairs[x]));
  const basis = matrixFunction(overlap, (value) => value ** -0.5);
  const hamiltonian = {
    irreps: [0, 0, 0, 0],
    constant: 0,
    one: inBasis(core, basis),
    two: inBasis(two, pairTransformation(basis)),
  };
  return writeFcidump({ hamiltonian, electrons: 4, multiplicity: 1, irrep: 0 });
}

test("beryllium passes its early shallow minimum, and ends within microhartrees of full CI as in the paper's figure 1", async () => {
  const { energy, referenceEnergy, hypervirial } = await run({
    fcidump: { text: slaterBeryllium() },
    method: { name: "ghv" },
  });
  // From an independent program in the same basis.
  expectClose(referenceEnergy, -14.572369, 1e-6);
  expectClose(energy, hypervirial.comparison.at(-1).energy, 2.2e-6);
});

test("a frozen core leaves two electrons, which are exact, and so equal CISD", async () => {
  const { energy, hypervirial } = await run(ghvJob("LiH", {}, { frozenCore: 1 }));
  expectClose(
    [energy, energy],
    hypervirial.comparison.slice(2).map((other) => other.energy),
    1e-6,
  );
});

test("an attractive model starts from its own levels", async () => {
  const { hypervirial } = await run({
    model: { name: "bcs", levels: 4, relativeCoupling: 0.5 },
    method: { name: "ghv" },
  });
  expectClose(hypervirial.correlationRecovered, 100, 1);
});

test("it says when it is cut short, or should not be trusted", async () => {
  const short = await run(ghvJob("LiH", { maxLambda: 0.1 }));
  expect([short.converged, short.notes.join()]).toEqual([false, expect.stringMatching(/before its stopping rule/)]);
  const xyz = [0, 2.5, 5, 7.5].map((z) => `H 0 0 ${z}`).join("\n");
  expect((await run(ghvJob("LiH", {}, { molecule: { xyz } }))).notes.join()).toMatch(/one dominant determinant/);
  await expect(run(ghvJob("BH", {}, { molecule: { xyz: "B 0 0 0" } }))).rejects.toThrow(/needs a singlet/);
  await expect(run(ghvJob("CH4", {}, { basis: "cc-pVTZ" }))).rejects.toThrow(/memory.*86 orbitals/);
});
