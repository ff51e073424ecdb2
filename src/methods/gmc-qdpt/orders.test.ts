import { describe, expect, test } from "vitest";
import { Task } from "../../compute/task.ts";
import { combinations, completeSpace, withCore } from "../../manybody/spinors/space.ts";
import { multiplyComplexMatrices as times } from "../../math/complex.ts";
import { hermitianEigen } from "../../math/hermitian-eigen.ts";
import { at, combine, diagonalMatrix, pick, tabulate, transpose } from "../../math/matrix.ts";
import { largestMagnitude, norm, range, scale, sum } from "../../math/vector.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { bruteForceMatrix, randomSpinorIntegrals } from "../../testing/relativity.ts";
import { inPicture, screenedRemnants } from "./coupling-coefficients.ts";
import { secondOrder } from "./second-order.ts";
import { splitSecondOrder } from "./split.ts";
import { thirdOrder, thirdOrderSpace } from "./third-order.ts";

const planes = (make) => ({ re: make("re", 0), im: make("im", 1) });
const adjoint = ({ re, im }) => ({ re: transpose(re), im: combine([-1, transpose(im)]) });
const numbers = ({ re, im }) => [...re.data, ...im.data];
const columns = (vectors, rows) =>
  planes((_, part) => tabulate(rows, vectors.length, (k, state) => vectors[state][2 * k + part] ?? 0));

/** Random complex integrals over 2 core, some active and 2 virtual spinors, and a space that lacks a third of its determinants. */
function model(active, electrons) {
  const [inner, all] = [2 + active, 4 + active];
  const integrals = randomSpinorIntegrals(all, 1);
  const complete = completeSpace(active, electrons);
  const space = withCore({ ...complete, determinants: complete.determinants.filter((_, k) => k % 3 !== 1) }, 2);
  const known = new Set(space.determinants.map(String));
  const outer = combinations(range(0, all), 2 + electrons).filter((own) => !known.has(`${own}`));
  const determinants = [...space.determinants, ...outer];
  const whole = bruteForceMatrix(integrals.within(all), determinants);
  const levels = [4, 5, 6].map((seed) => randomVector(all, seed).map((value, p) => 3 * p + value));
  /** E0[state] - E0[determinant k] */
  const gapsOf = (vectors, own) => {
    const energies = own.map((level) => determinants.map((spinors) => sum(spinors.map((p) => level[p]))));
    const zeroth = vectors.map((vector, state) => sum(vector.map((c, k) => c * c * energies[state][k >> 1])));
    return (k, state) => zeroth[state] - energies[state][k];
  };
  return { integrals, inner, all, space, determinants, whole, levels, gapsOf, inside: known.size };
}

const FORMS = {
  determinants: (problem) => secondOrder(problem, new Task()),
  particles: (problem) => splitSecondOrder(problem, "particles", 1e-9, new Task()),
  holes: (problem) => splitSecondOrder(problem, "holes", 1e-9, new Task()),
};

describe.each([
  [3, 6, 0],
  [2, 4, 0.02],
  [1, 4, 0],
])("%d electrons in %d spinors, with an avoidance of %d", (electrons, active, avoidance) => {
  const { integrals, inner, all, space, determinants, whole, levels, gapsOf, inside } = model(active, electrons);
  const vectors = [1, 2, 3].map((seed) => randomVector(2 * inside, seed)).map((own) => scale(own, 1 / norm(own)));
  const [couplings, gap] = [times(whole, columns(vectors, determinants.length)), gapsOf(vectors, levels)];
  const amplitudes = (isKept) =>
    planes((plane) =>
      tabulate(determinants.length, 3, (k, state) =>
        k >= inside && isKept(determinants[k])
          ? at(couplings[plane], k, state) / (gap(k, state) + avoidance / gap(k, state))
          : 0,
      ),
    );
  const kindOf = (own) => (own.at(-1) >= inner ? "virtual" : own[1] === 1 ? "active" : "core");

  test.each(Object.keys(FORMS))("the second order by %s is the brute-force sum", async (form) => {
    const found = await FORMS[form]({ hamiltonian: integrals.within(inner, all), space, vectors, levels, avoidance });
    expectClose(numbers(found.coupling), numbers(times(adjoint(couplings), amplitudes(Boolean))), 1e-9);
    for (const kind of ["active", "core", "virtual"]) {
      const own = amplitudes((determinant) => kindOf(determinant) === kind);
      expectClose(numbers(found.overlaps[kind]), numbers(times(adjoint(own), own)), 1e-9);
    }
  });
});

test("screening drops a small coefficient only where it meets no large one", () => {
  const space = {
    spinors: 4,
    core: 0,
    determinants: [
      [0, 1],
      [2, 3],
    ],
  };
  const states = inPicture({ space, vectors: [Float64Array.of(1, 0, 0, 1e-6)] }, "particles");
  const kept = (rank, screening) =>
    screenedRemnants(states, rank, screening).flatMap(({ entries }) => entries.map(({ source }) => source));
  expect([kept(1, 0), kept(1, 1e-9), kept(2, 1e-9)]).toEqual([
    [0, 0, 1, 1],
    [0, 0],
    [0, 1],
  ]);
});

test.each([0, 0.02])("the third order is that of Bloch's equation, with an avoidance of %d", async (avoidance) => {
  const { integrals, all, space, determinants, whole, levels: each, gapsOf, inside } = model(4, 2);
  const [size, levels] = [determinants.length, each.map(() => each[0])];
  const vectors = hermitianEigen(planes((plane) => pick(whole[plane], range(0, inside)))).vectors.slice(0, 3);
  const problem = { hamiltonian: integrals.within(all), space, vectors, levels, avoidance };
  const found = await thirdOrder(problem, thirdOrderSpace(space, all), new Task());

  // The wave operator order by order: Ω(n) = R (V Ω(n - 1) - Σ Ω(k) W(n - k)), where W(n) = P V Ω(n - 1).
  const [states, gap] = [columns(vectors, size), gapsOf(vectors, levels)];
  const shifted = (k, state) => gap(k, state) + avoidance / gap(k, state);
  const entrywise = (matrix, factor) =>
    planes((plane) => tabulate(size, 3, (k, state) => at(matrix[plane], k, state) * factor(k, state)));
  const less = (a, b) => planes((plane) => combine([1, a[plane]], [-1, b[plane]]));
  // With energies counted from each state's own E0, H0 is zero on the state and minus the denominator outside the space.
  const perturbed = (wave) =>
    less(
      times(whole, wave),
      entrywise(wave, (k, state) => (k < inside ? 0 : -shifted(k, state))),
    );
  const [waves, effective] = [[states], [undefined]];
  for (const n of [1, 2, 3]) {
    const image = perturbed(waves[n - 1]);
    effective.push(times(adjoint(states), image));
    const source = range(1, n).reduce((rest, k) => less(rest, times(waves[k], effective[n - k])), image);
    waves.push(entrywise(source, (k, state) => (k < inside ? 0 : 1 / shifted(k, state))));
  }
  expectClose(
    numbers(effective[1]),
    numbers({ re: diagonalMatrix([0, 1, 2].map((k) => at(effective[1].re, k, k))), im: diagonalMatrix([0, 0, 0]) }),
    1e-10,
  );
  expect(largestMagnitude(found.im.data)).toBeGreaterThan(1e-4);
  expectClose(numbers(found), numbers(effective[3]), 1e-10);
});

test("a third order with too many determinants is refused", () => {
  expect(() => thirdOrderSpace(withCore(completeSpace(8, 4), 26), 50)).toThrow(
    /can hold 11494 determinants of 30 electrons/,
  );
});
