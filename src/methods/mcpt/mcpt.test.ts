import { describe, expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { exponential } from "../../math/exponential.ts";
import { solveLinear } from "../../math/lu.ts";
import {
  at,
  columnOf,
  diagonalOf,
  identity,
  inBasis,
  joinColumns,
  multiply,
  pick,
  pickColumns,
  tabulate,
  transposeTimes,
} from "../../math/matrix.ts";
import { gramSchmidt, lowdin, mayer, projectedOverlapPower } from "../../math/orthogonalisation.ts";
import { pairIndex } from "../../math/combinatorics.ts";
import { norm, range, scale, sum } from "../../math/vector.ts";
import { diatomic, tightJob, WATER } from "../../testing/calculation.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { autocorrelation, diagonalise, rotateOnto } from "./diagonalisers.ts";
import { mcptEnergies } from "./mcpt.ts";
import { energyAtAngle, optimalAngle, unitaryRotation } from "./unitary.ts";

const column = (data) => ({ rows: data.length, columns: 1, data });
const unitVector = (n, seed) => {
  const v = randomVector(n, seed).with(0, 1.5);
  return scale(v, 1 / norm(v));
};
const symmetric = (n, seed, offDiagonal = 1) => {
  const numbers = randomVector(n * n, seed);
  return tabulate(n, n, (i, j) => ((numbers[pairIndex(i, j)] + 1) / 2) * (i === j ? 1 : offDiagonal));
};
const problemOf = (matrix, reference) => ({
  reference,
  pivot: 0,
  diagonal: diagonalOf(matrix),
  apply: (x) => multiply(matrix, column(x)).data,
});

test("Mayer's vectors are Gram-Schmidt followed by Löwdin, and one rotation", () => {
  const v = unitVector(6, 1);
  const projected = tabulate(6, 5, (l, k) => (l === k + 1 ? 1 : 0) - v[l] * v[k + 1]);
  expectClose(mayer(v).data, joinColumns([column(v), lowdin(projected)]).data, 1e-13);
  expectClose(multiply(projected, projectedOverlapPower(v, -0.5)).data, lowdin(projected).data, 1e-13);
  expectClose(transposeTimes(projected, projected, projectedOverlapPower(v, -1)).data, identity(5).data, 1e-13);
  const angles = v.map((value) => (value * Math.acos(v[0])) / Math.sqrt(1 - v[0] ** 2));
  expectClose(
    exponential(tabulate(6, 6, (l, k) => (k === 0 ? angles[l] : 0) - (l === 0 ? angles[k] : 0))).data,
    mayer(v).data,
    1e-13,
  );
  const plain = gramSchmidt(joinColumns([column(v), pickColumns(identity(6), [1, 2])]));
  expectClose(columnOf(plain, 1), scale(columnOf(projected, 0), 1 / norm(columnOf(projected, 0))), 1e-13);
});

test.each(["symmetric", "projected", "unprojected"])(
  "%s MCPT is Rayleigh-Schrödinger theory in its explicit basis",
  (variant) => {
    const [h, v, gaps] = [symmetric(7, 2), unitVector(7, 3), randomVector(7, 4).map((x) => 2 + x)];
    const kets =
      variant === "symmetric"
        ? mayer(v)
        : tabulate(7, 7, (l, k) => (k === 0 ? v[l] : (l === k ? 1 : 0) - (variant === "projected" ? v[l] * v[k] : 0)));
    const m = solveLinear(kets, multiply(h, kets));
    const others = range(1, 7);
    const second = -sum(others.map((k) => (at(m, 0, k) * at(m, k, 0)) / gaps[k]));
    const third = sum(
      others.flatMap((k) =>
        others.map(
          (l) =>
            (at(m, 0, k) * (at(m, k, l) - (k === l ? at(m, 0, 0) + gaps[k] : 0)) * at(m, l, 0)) / (gaps[k] * gaps[l]),
        ),
      ),
    );
    const found = mcptEnergies(
      problemOf(
        h,
        v.map((x) => -x),
      ),
      variant,
      3,
      gaps,
    );
    expectClose([found.zerothOrder, found.secondOrder, found.thirdOrder], [at(m, 0, 0), second, third], 1e-13);
    const exact = mcptEnergies(problemOf(h, columnOf(symmetricEigen(h).vectors, 0)), variant, 3, gaps);
    expectClose([exact.secondOrder, exact.thirdOrder], [0, 0], 1e-13);
  },
);

test.each([1, 0, -0.4])("the unitary step is exact for two levels %f apart", (gap) => {
  const h = tabulate(2, 2, (i, j) => (i === j ? i * gap : 0.1));
  const { plane, angle, twoLevelSum } = unitaryRotation(problemOf(h, Float64Array.of(1, 0)), 1);
  expectClose([energyAtAngle(plane, angle), twoLevelSum], [0, 0].fill(symmetricEigen(h).values[0]), 1e-14);
});

describe("iterative diagonalisation", () => {
  const first = (count, steps) => range(0, count).map(() => steps.next().value.energy);

  test("one step is the unitary energy, and its update is the explicit transformation", () => {
    const h = symmetric(8, 5);
    const { plane, angle } = unitaryRotation(problemOf(h, columnOf(identity(8), 0)), 7);
    const after = (scheme) => first(2, diagonalise(h, { scheme, commutatorCorrection: true }))[1];
    expectClose(
      [after("plain"), after("optimised")],
      [energyAtAngle(plane, angle), energyAtAngle(plane, optimalAngle(plane))],
      1e-13,
    );
    const rotated = pick(h, range(0, 8));
    rotateOnto(rotated, unitVector(8, 6));
    expectClose(rotated.data, inBasis(h, mayer(unitVector(8, 6))).data, 1e-13);
  });

  test.each([3, 6, 10])(
    "the optimised angle never raises the energy and reaches the lowest root of order %i, as Jacobi does",
    (n) => {
      for (const h of [symmetric(n, n), symmetric(n, n, 0.01)]) {
        for (const scheme of ["optimised", "jacobi"]) {
          const energies = first(400, diagonalise(h, { scheme }));
          expect(energies.every((energy, step) => step === 0 || energy < energies[step - 1] + 1e-13)).toBe(true);
          expectClose(energies.at(-1), symmetricEigen(h).values[0], 1e-7);
        }
      }
    },
  );

  test("plain and noisy angles fail on a full random matrix, and the plain sequence forgets its past", () => {
    const h = symmetric(10, 10);
    const [plain, noisy] = ["plain", "noisy"].map((scheme) => first(3000, diagonalise(h, { scheme })));
    for (const energies of [plain, noisy]) expect(energies.at(-1) - symmetricEigen(h).values[0]).toBeGreaterThan(1e-3);
    const correlation = autocorrelation(plain, 60);
    expect(Math.abs(correlation[59] / correlation[0])).toBeLessThan(0.15);
  });
});

const energyOf = async (job, method) => (await run({ ...job, method })).energy;

test("H4 on an APSG reference", async () => {
  // From an independent implementation of the equations in Nagy's thesis, over all 784 determinants.
  const basis = { text: "H S\n19.2406 0.032828\n2.8992 0.231208\n0.6534 0.817238\nH S\n0.1776 1" };
  const job = tightJob("", { xyz: "H 0 0 0\nH 0 0 0.74\nH 1.48 0 0\nH 1.48 0 0.74" }, basis, {
    active: { electrons: 4, orbitals: 4 },
  });
  const mcpt = (variant, order) => energyOf(job, { name: "mcpt", reference: "apsg", variant, order });
  const upt = (options) => energyOf(job, { name: "upt", reference: "apsg", ...options });
  expectClose(await energyOf(job, { name: "apsg" }), -2.22996292, 2e-8);
  expectClose([await mcpt("unprojected", 2), await mcpt("unprojected", 3)], [-2.23917232, -2.24080658], 1e-7);
  for (const variant of ["projected", "symmetric"])
    expectClose([await mcpt(variant, 2), await mcpt(variant, 3)], [-2.23855904, -2.24079653], 1e-7);
  expectClose(
    [await upt({ angle: "plain" }), await upt({}), await upt({ commutatorCorrection: true })],
    [-2.24136652, -2.24141078, -2.24141078],
    1e-7,
  );
  expectClose(await upt({ iterate: true }), -2.24202337, 1e-7);
});

test("on Hartree-Fock every variant and one-particle denominator gives MP2", async () => {
  const job = tightJob("mp2", { xyz: WATER }, "6-31G", { frozenCore: 1 });
  const { energy } = await run(job);
  for (const [variant, denominators] of [
    ["symmetric", "ipea"],
    ["projected", "fock"],
    ["unprojected", "averaged-ipea"],
  ]) {
    expectClose(await energyOf(job, { name: "mcpt", variant, denominators }), energy, 1e-8);
  }
});

test("on a converged CASSCF function the symmetric and projected second orders agree, and the pivot can be chosen", async () => {
  const job = tightJob("", { xyz: diatomic("Li", "H", 3) }, "6-31G", {
    active: { electrons: 2, orbitals: 2 },
    frozenCore: 1,
  });
  const [symmetricEnergy, projected] = [
    await energyOf(job, { name: "mcpt" }),
    await run({ ...job, method: { name: "mcpt", variant: "projected" } }),
  ];
  expectClose(projected.energy, symmetricEnergy, 1e-9);
  expectClose(projected.referenceEnergy, await energyOf(job, { name: "casscf" }), 1e-9);
  const averaged = (pivot) => energyOf(job, { name: "mcpt", denominators: "averaged-ipea", pivot });
  expectClose(await averaged("20"), await averaged("02"), 1e-9);
  expect(Math.abs((await energyOf(job, { name: "mcpt", pivot: "02" })) - symmetricEnergy)).toBeGreaterThan(1e-6);
  await expect(energyOf(job, { name: "mcpt", pivot: "22" })).rejects.toThrow(/must put 1 α and 1 β electrons/);
});

test("a vector of one's own is corrected too, and an open shell iterates to full CI", async () => {
  const hydrogen = tightJob("fci", { xyz: diatomic("H", "H", 2) }, "STO-3G");
  expectClose(
    await energyOf(hydrogen, { name: "upt", determinants: { 20: 3, "02": -1 } }),
    (await run(hydrogen)).energy,
    1e-10,
  );
  const radical = tightJob("fci", { xyz: diatomic("Be", "H", 1.4) }, "STO-3G");
  expectClose(await energyOf(radical, { name: "upt", iterate: true }), (await run(radical)).energy, 1e-8);
});

test("APSG is full CI for one pair, adds up for separate molecules, and puts water's geminals on its bonds", async () => {
  const geminals = (xyz, electrons, orbitals) =>
    run(tightJob("apsg", { xyz }, "6-31G", { active: { electrons, orbitals } }));
  const { energy } = await run(tightJob("fci", { xyz: diatomic("H", "H", 1.2) }, "6-31G"));
  expectClose((await geminals(diatomic("H", "H", 1.2), 2, 4)).energy, energy, 1e-9);
  expectClose((await geminals("H 0 0 0\nH 0 0 1.2\nH 50 0 0\nH 50 0 1.2", 4, 8)).energy, 2 * energy, 1e-8);
  const water = await geminals(WATER, 4, 4);
  const bonds = water.orbitalSets[0].orbitals
    .filter(({ role }) => role === "active")
    .map(({ character }) => character.find(({ atom }) => atom > 1).atom);
  expect([water.converged, bonds[0] === bonds[1], bonds[2] === bonds[3], bonds[0] !== bonds[2]]).toEqual([
    true,
    true,
    true,
    true,
  ]);
});
