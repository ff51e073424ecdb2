// The reference throughout is second quantisation done by hand on bit patterns, which shares no code with the strings.
import { describe, expect, test } from "vitest";
import { twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { chooseBackend } from "../../compute/backend-choice.ts";
import { Task } from "../../compute/task.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, combine, diagonalOf, identity, tabulate } from "../../math/matrix.ts";
import { dot, range } from "../../math/vector.ts";
import { randomHamiltonian } from "../../testing/hamiltonians.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { determinantCounts, spinCounts, stateCounts } from "./counting.ts";
import { oneBodyDensities, symmetricDensities, twoBodyDensity } from "./densities.ts";
import { fciSolver } from "./fci-solver.ts";
import { DeterminantList } from "./list.ts";
import { denseHamiltonian, hamiltonianDiagonal } from "./matrix-elements.ts";
import { stringHamiltonian } from "./same-spin.ts";
import { SigmaPlan } from "./sigma.ts";
import { determinantSpace, stringsOf } from "./space.ts";
import { SpinOperator } from "./spin.ts";
import { buildStrings, occupiedIn } from "./strings.ts";

/** Spin orbital p is α for p < n. A state is a map from bit patterns to coefficients. */
function toBits(space, vector) {
  const n = space.alpha.orbitalIrreps.length;
  const bits = (strings, string) => occupiedIn(strings, string).reduce((word, p) => word + 2 ** p, 0);
  return new Map(
    range(0, space.size).map((k) => {
      const [a, b] = stringsOf(space, k);
      return [bits(space.alpha, a) + (bits(space.beta, b) << n), vector[k]];
    }),
  );
}

/** ⟨bra| a†... a... |ket⟩, the operators given from left to right. */
function element(bra, creators, annihilators, ket) {
  const parity = (word) => (word.toString(2).replaceAll("0", "").length % 2 ? -1 : 1);
  const operators = [...creators.map((p) => [p, 0]), ...annihilators.map((p) => [p, 1])].reverse();
  let total = 0;
  for (let [word, value] of ket) {
    for (const [p, needed] of operators) {
      value *= ((word >> p) & 1) === needed ? parity(word & ((1 << p) - 1)) : 0;
      if (value === 0) break;
      word ^= 1 << p;
    }
    total += value * (bra.get(word) ?? 0);
  }
  return total;
}

function bruteDensities(n, bra, ket) {
  const spins = [0, n];
  const [alpha, beta] = spins.map((s) => tabulate(n, n, (p, q) => element(bra, [p + s], [q + s], ket)));
  const two = tabulate(n * n, n * n, (pq, rs) => {
    const [p, q, r, s] = [Math.floor(pq / n), pq % n, Math.floor(rs / n), rs % n];
    return spins
      .flatMap((x) => spins.map((y) => element(bra, [p + x, r + y], [s + y, q + x], ket)))
      .reduce((a, b) => a + b);
  }).data;
  return { alpha, beta, two };
}

function contract(hamiltonian, one, two) {
  const n = one.rows;
  const integral = (k) =>
    twoElectronIntegral(hamiltonian, ...[3, 2, 1, 0].map((power) => Math.floor(k / n ** power) % n));
  return dot(hamiltonian.one.data, one.data) + 0.5 * two.reduce((total, value, k) => total + value * integral(k), 0);
}

describe.each([
  [[0, 0, 0, 0], 2, 2, 0, 0],
  [[0, 1, 0, 3, 2], 3, 2, 1, 1],
  [[0, 1, 4, 1, 0], 2, 2, 5, 1],
  [[0, 1, 0], 2, 0, 1, 1],
  [[0, 2, 2], 3, 1, 2, 0],
  [[0], 1, 1, 0, 0],
])("orbitals %j with %i α and %i β electrons", (irreps, alphaCount, betaCount, ketIrrep, braIrrep) => {
  const n = irreps.length;
  const [alpha, beta] = [buildStrings(irreps, alphaCount), buildStrings(irreps, betaCount)];
  const integrals = randomHamiltonian(irreps);
  const hamiltonian = stringHamiltonian(alpha, beta, integrals);
  const state = (irrep, seed) => {
    const space = determinantSpace(alpha, beta, irrep);
    return { space, vector: randomVector(space.size, seed) };
  };
  const [ket, twin, bra] = [state(ketIrrep, 1), state(ketIrrep, 2), state(braIrrep, 3)];
  const { space } = ket;
  const brute = (left, right) => bruteDensities(n, toBits(left.space, left.vector), toBits(right.space, right.vector));

  test.each(["cpu", "gpu"])("sigma, the dense matrix and the diagonal on the %s", async (backend) => {
    const task = new Task({ queue: (await chooseBackend(backend)).queue });
    using scope = task.scope();
    const image = new Float64Array(space.size);
    await new SigmaPlan(scope, space, task).operator(scope, hamiltonian, false).apply(ket.vector, image);
    const expected = brute(twin, ket);
    expectClose(
      dot(twin.vector, image),
      contract(integrals, combine([1, expected.alpha], [1, expected.beta]), expected.two),
      1e-11,
    );
    const dense = denseHamiltonian(space, hamiltonian, range(0, space.size));
    expectClose(
      range(0, space.size).map((row) => dot(ket.vector, dense.data.subarray(row * space.size))),
      image,
      1e-12,
    );
    expectClose(
      hamiltonianDiagonal(space, hamiltonian),
      range(0, space.size).map((k) => at(dense, k, k)),
      1e-12,
    );
    expect(space.size).toBe(determinantCounts(irreps, alphaCount, betaCount)[ketIrrep]);
  });

  test("transition densities, between irreps too", async () => {
    const expected = brute(bra, ket);
    const found = oneBodyDensities(bra, ket);
    expectClose(found.alpha.data, expected.alpha.data, 1e-12);
    expectClose(found.beta.data, expected.beta.data, 1e-12);
    expectClose(await twoBodyDensity(bra, ket, new Task()), expected.two, 1e-12);
    const { two } = await symmetricDensities(bra, ket, new Task());
    const full = (p, q, r, s) => expected.two[((p * n + q) * n + r) * n + s];
    const pairs = range(0, n).flatMap((p) => range(0, p + 1).map((q) => [p, q]));
    const averaged = pairs.flatMap(([p, q]) =>
      pairs.map(([r, s]) => (full(p, q, r, s) + full(q, p, r, s) + full(p, q, s, r) + full(q, p, s, r)) / 4),
    );
    expectClose(two.data, averaged, 1e-12);
  });

  test("a projected vector is annihilated by S+", () => {
    using spin = new SpinOperator(space);
    const vector = ket.vector.slice();
    spin.project(vector);
    const bits = toBits(space, vector);
    // |S+ c|² = Σ_pq ⟨a†_pβ a_pα a†_qα a_qβ⟩, here in normal order.
    const swaps = range(0, n).flatMap((p) => range(0, n).map((q) => element(bits, [p + n, q], [p, q + n], bits)));
    expectClose(betaCount * dot(vector, vector) - swaps.reduce((a, b) => a + b), 0, 1e-12);
    expect(dot(vector, vector)).toBeGreaterThan(0.01);
  });
});

/** All states of spin S = Ms, by dense diagonalisation with the higher spins pushed out of the way. */
function spectrum(integrals, electrons, multiplicity) {
  const counts = spinCounts(electrons, multiplicity);
  const [alpha, beta] = counts.map((count) => buildStrings(integrals.irreps, count));
  const hamiltonian = stringHamiltonian(alpha, beta, integrals);
  const levels = stateCounts(integrals.irreps, ...counts).flatMap((count, irrep) => {
    const space = determinantSpace(alpha, beta, irrep);
    return [...symmetricEigen(denseHamiltonian(space, hamiltonian, range(0, space.size), 100)).values.slice(0, count)];
  });
  return levels.sort((a, b) => a - b).map((value) => value + integrals.constant);
}

test.each([
  ["singlets with symmetry", [0, 1, 0, 1, 0, 0, 1], 6, 1],
  ["doublets without", [0, 0, 0, 0, 0, 0, 0], 5, 2],
  ["triplets", [0, 1, 2, 3, 0, 1, 0, 2], 6, 3],
])("the solver finds the lowest %s", async (_, irreps, electrons, multiplicity) => {
  const integrals = randomHamiltonian(irreps, 0.15);
  const found = await fciSolver.solve(
    integrals,
    { electrons, multiplicity, count: 5 },
    { tolerance: 1e-7 },
    new Task(),
  );
  expect(found.converged).toBe(true);
  expectClose(
    found.states.map(({ energy }) => energy),
    spectrum(integrals, electrons, multiplicity).slice(0, 5),
    1e-9,
  );
  expectClose(
    range(0, 5).map((k) => found.spinSquared(k)),
    new Array(5).fill((multiplicity ** 2 - 1) / 4),
    1e-10,
  );
  const { alpha, beta } = found.oneBody(4, 4);
  const energy =
    contract(integrals, combine([1, alpha], [1, beta]), await found.twoBody(4, 4, new Task())) + integrals.constant;
  expectClose(energy, found.states[4].energy, 1e-10);
});

test("a symmetry that the solver is not told of hides no root", async () => {
  const integrals = randomHamiltonian([0, 1, 2, 3, 0, 1, 2, 3], 0.3);
  const request = { electrons: 6, multiplicity: 1, count: 3 };
  const blind = await fciSolver.solve(
    { ...integrals, irreps: new Array(8).fill(0) },
    request,
    { tolerance: 1e-6 },
    new Task(),
  );
  const told = await fciSolver.solve(integrals, request, { tolerance: 1e-6 }, new Task());
  expect(new Set(told.states.map(({ irrep }) => irrep)).size).toBeGreaterThan(1);
  expectClose(
    blind.states.map(({ energy }) => energy),
    told.states.map(({ energy }) => energy),
    1e-9,
  );
});

test("asking for more states than exist is refused", async () => {
  const solving = fciSolver.solve(
    randomHamiltonian([0, 0]),
    { electrons: 2, multiplicity: 1, count: 4 },
    { tolerance: 1e-6 },
    new Task(),
  );
  await expect(solving).rejects.toThrow(/has 3 states of multiplicity 1/);
});

test("a list of determinants has the matrix of the complete space", () => {
  const irreps = [0, 1, 0, 2, 1, 3];
  const integrals = randomHamiltonian(irreps);
  const [alpha, beta] = [buildStrings(irreps, 3), buildStrings(irreps, 2)];
  const space = determinantSpace(alpha, beta, 1);
  const all = range(0, space.size).map((k) =>
    stringsOf(space, k).map((string, spin) => [...occupiedIn([alpha, beta][spin], string)]),
  );
  const some = range(0, space.size).filter((k) => k % 3 !== 1);
  const list = new DeterminantList(some.map((k) => all[k]));
  const expected = combine(
    [1, denseHamiltonian(space, stringHamiltonian(alpha, beta, integrals), some)],
    [integrals.constant, identity(some.length)],
  );
  expectClose(list.dense(integrals).data, expected.data, 1e-13);
  expectClose(list.diagonal(integrals), diagonalOf(expected), 1e-13);

  const excited = new DeterminantList([all[0]]);
  excited.addExcitations(all[0], irreps);
  const moved = (determinant) =>
    determinant.flatMap((string, spin) => string.filter((p) => !all[0][spin].includes(p))).length;
  expect(excited.size).toBe(all.filter((determinant) => moved(determinant) <= 2).length);
});
