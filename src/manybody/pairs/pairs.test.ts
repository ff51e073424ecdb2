import { expect, test } from "vitest";
import { unpackPairs } from "../../chemistry/active-hamiltonian.ts";
import { nudged } from "../../chemistry/nudge.ts";
import { Task } from "../../compute/task.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { identity, tabulate } from "../../math/matrix.ts";
import { addScaled, dot, range } from "../../math/vector.ts";
import { applyHamiltonian, bitCount, move, randomIntegrals, tuples } from "../../testing/fock-space.ts";
import { expectClose } from "../../testing/numbers.ts";
import { fciSolver } from "../determinants/fci-solver.ts";
import { dociSolver, solveDoci } from "./doci.ts";
import { pairHamiltonian } from "./hamiltonian.ts";
import { leastSeniority, seniority } from "./seniority.ts";
import { PairSpace } from "./space.ts";

const task = new Task();
const TIGHT = { tolerance: 1e-10 };

test.each([1, 2, 3, 4])("%i pairs in four orbitals have the energies and densities of brute force", async (pairs) => {
  const integrals = randomIntegrals(4, pairs);
  const paired = range(0, 4 ** 4).filter(
    (bits) => bitCount(bits) === 2 * pairs && (bits & 0x55) === ((bits >> 1) & 0x55),
  );
  const inFockSpace = (coefficients) =>
    Float64Array.from(range(0, 4 ** 4), (bits) => coefficients[paired.indexOf(bits)] ?? 0);
  const images = paired.map((_, column) =>
    applyHamiltonian(integrals, inFockSpace(paired.map((_, row) => +(row === column)))),
  );
  const { values, vectors } = symmetricEigen(
    tabulate(paired.length, paired.length, (row, column) => images[column][paired[row]]),
  );
  const states = await dociSolver(4).solve(
    integrals,
    { electrons: 2 * pairs, multiplicity: 1, count: paired.length },
    TIGHT,
    task,
  );
  expectClose(
    states.states.map(({ energy }) => energy),
    values,
    1e-11,
  );

  const ground = inFockSpace(paired.map((_, row) => vectors.data[row * paired.length]));
  const excite = (p, q, x) => addScaled(move(2 * p, 2 * q, x), 1, move(2 * p + 1, 2 * q + 1, x));
  const two = ([p, q, r, s]) =>
    dot(ground, excite(p, q, excite(r, s, ground))) - (q === r ? dot(ground, excite(p, s, ground)) : 0);
  expectClose(await states.twoBody(0, 0, task), tuples(4, 4).map(two), 1e-9);
  const symmetric = tuples(4, 4).map(([p, q, r, s]) => (two([p, q, r, s]) + two([p, q, s, r])) / 2);
  expectClose(
    unpackPairs(
      (
        await states.averagedDensities(
          paired.map((_, state) => +(state === 0)),
          task,
        )
      ).two,
      4,
    ),
    symmetric,
    1e-9,
  );
});

test("Davidson's method finds the lowest roots of a space too large for its dense start", async () => {
  const hamiltonian = pairHamiltonian(randomIntegrals(11, 5));
  const space = new PairSpace(11, 4);
  const { values } = symmetricEigen(
    space.denseHamiltonian(hamiltonian, space.diagonal(hamiltonian), range(0, space.size)),
  );
  const { found } = await solveDoci(hamiltonian, { pairs: 4, count: 4 }, TIGHT, task);
  expectClose(
    found.map(({ energy }) => energy - hamiltonian.constant),
    values.slice(0, 4),
    1e-10,
  );
  for (const { energy, correlation, transfer } of found)
    expectClose(
      hamiltonian.constant +
        dot(correlation.data, hamiltonian.monopole.data) +
        dot(transfer.data, hamiltonian.pairing.data),
      energy,
      1e-10,
    );
});

test("two electrons have orbitals without seniority, and Jacobi sweeps find them", async () => {
  const states = await fciSolver.solve(randomIntegrals(5, 3), { electrons: 2, multiplicity: 1, count: 1 }, TIGHT, task);
  const densities = await states.averagedDensities([1], task);
  expect(seniority(densities, identity(5))).toBeGreaterThan(0.5);
  expectClose(seniority(densities, await leastSeniority(densities, nudged(identity(5)), task)), 0, 1e-9);
});
