// The expected values come from applying the generators one by one.
import { expect, test } from "vitest";
import { unpackPairs } from "../../chemistry/active-hamiltonian.ts";
import { Task } from "../../compute/task.ts";
import { at } from "../../math/matrix.ts";
import { dot, largestMagnitude, range, sum } from "../../math/vector.ts";
import { tuples } from "../../testing/fock-space.ts";
import { Determinants } from "../../testing/generators.ts";
import { randomHamiltonian } from "../../testing/hamiltonians.ts";
import { expectClose } from "../../testing/numbers.ts";
import { spinCounts } from "./counting.ts";
import { fciSolver } from "./fci-solver.ts";
import { denseVector } from "./ladders.ts";

test.each([
  [[0, 0, 0, 0], 4, 1],
  [[0, 1, 0, 1, 2], 6, 1],
  [[0, 1, 0, 1, 0], 5, 2],
  [[0, 0, 0, 0, 0], 6, 3],
  [[0, 0, 0, 0, 0], 4, 5],
  [[0, 0, 0], 2, 1],
])("orbitals %j with %i electrons and multiplicity %i", async (irreps, electrons, multiplicity) => {
  const [n, task, hamiltonian] = [irreps.length, new Task(), randomHamiltonian(irreps)];
  const states = await fciSolver.solve(hamiltonian, { electrons, multiplicity, count: 2 }, { tolerance: 1e-9 }, task);
  const [source, vectors] = [await states.perturbation(), states.roots.map((root) => denseVector(root).data)];
  const space = new Determinants(n, ...spinCounts(electrons, multiplicity));
  const element = (bra, orbitals) => dot(vectors[bra], space.normalOrdered(orbitals, vectors[0]));
  const integrals = unpackPairs(hamiltonian.two, n);
  const lists = tuples(n, 6);
  const expectSome = (found, count, expected) => {
    // The largest elements and a spread of the rest, most of which symmetry makes zero.
    const bySize = range(0, lists.length).sort((p, q) => Math.abs(found[q]) - Math.abs(found[p]));
    const places = range(0, count).map((k) => bySize[Math.floor(lists.length * (k / count) ** 2)]);
    expectClose(
      places.map((k) => found[k]),
      places.map((k) => expected(lists[k])),
      1e-10,
    );
  };
  for (const bra of [0, 1]) {
    expectSome(await source.three(bra, 0, task), 150, (list) => element(bra, list));
    expectSome(await source.fourWithOneBody(bra, 0, hamiltonian.one, task), 25, (list) =>
      sum(tuples(n, 2).map(([v, w]) => at(hamiltonian.one, v, w) * element(bra, [...list, v, w]))),
    );
  }
  const contracted = await source.fourWithTwoBody(0, integrals, task);
  expect(largestMagnitude(contracted) > 0.01).toBe(electrons >= 4);
  expectSome(contracted, 12, (list) =>
    sum(tuples(n, 3).map((rest, k) => integrals[list[5] * n ** 3 + k] * element(0, [...list.slice(0, 5), ...rest]))),
  );
});
