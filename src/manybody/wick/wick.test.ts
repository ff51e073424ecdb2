// The expected values come from applying the generators to vectors over all determinants.
import { expect, test } from "vitest";
import { Scope } from "../../compute/scope.ts";
import { Task } from "../../compute/task.ts";
import { sizeOf } from "../../compute/tensor.ts";
import { addScaled, dot, range } from "../../math/vector.ts";
import { tuples } from "../../testing/fock-space.ts";
import { Determinants } from "../../testing/generators.ts";
import { derivatives, expectClose, randomVector } from "../../testing/numbers.ts";
import { addTerms } from "./evaluate.ts";
import { expectation } from "./expectation.ts";
import { adjoint, commutator, operator, product } from "./operators.ts";
import { DENSITY, densityPairs, derivative, spaceOf } from "./terms.ts";

const EDGES = { c: [0, 1], a: [1, 4], v: [4, 5] };
const N = 5;
const space = new Determinants(N, 3, 3);
const [bra, ket] = [1, 2].map((seed) =>
  randomVector(space.size, seed).map((value, k) =>
    space.occupations[k][0] === 2 && space.occupations[k][4] === 0 ? value / 3 : 0,
  ),
);
const valuesOf = (name, rank) => randomVector(N ** rank, name.charCodeAt(0));
const place = (orbitals) => orbitals.reduce((total, p) => total * N + p, 0);

/** In normal order with respect to the closed shell, a generator loses its contractions within itself. */
function applyGenerator(orbitals, vector) {
  const [p, q, r, s] = orbitals;
  const result = space.normalOrdered(orbitals, vector).slice();
  if (r === undefined) return addScaled(result, p === 0 && q === 0 ? -2 : 0, vector);
  for (const [factor, left, right, rest] of [
    [-2, p, q, [r, s]],
    [-2, r, s, [p, q]],
    [1, p, s, [r, q]],
    [1, r, q, [p, s]],
  ]) {
    if (left === 0 && right === 0) addScaled(result, factor, applyGenerator(rest, vector));
  }
  return addScaled(result, orbitals.every((own) => own === 0) ? -2 : 0, vector);
}

function applyOperator(terms, vector) {
  const result = new Float64Array(vector.length);
  for (const {
    coefficient,
    factors: [{ tensor, indices }],
    generators,
  } of terms) {
    const values = valuesOf(tensor.name, indices.length);
    const within = (orbitals) =>
      orbitals.every((p, k) => p >= EDGES[spaceOf(indices[k])][0] && p < EDGES[spaceOf(indices[k])][1]);
    for (const orbitals of tuples(N, indices.length).filter(within)) {
      const image = generators.reduceRight(
        (own, pairs) =>
          applyGenerator(
            pairs.flat().map((index) => orbitals[indices.indexOf(index)]),
            own,
          ),
        vector,
      );
      addScaled(result, coefficient * values[place(orbitals)], image);
    }
  }
  return result;
}

const densities = new Map();
function density(indices) {
  // Four active electrons have no density of a higher rank.
  const make = () =>
    indices > 8
      ? new Float64Array(3 ** indices)
      : tuples(3, indices).map((own) =>
          dot(
            bra,
            space.normalOrdered(
              own.map((t) => t + 1),
              ket,
            ),
          ),
        );
  if (!densities.has(indices)) densities.set(indices, make());
  return densities.get(indices);
}

async function evaluate(terms, shape = [], change = (_, whole) => whole) {
  using scope = new Scope();
  const operands = (name, spaces) => {
    if (name === DENSITY.name)
      return scope.tensor(
        density(spaces.length - 2),
        [...spaces].map((own) => (own === "s" ? 1 : 3)),
      );
    const whole = scope.tensor(
      valuesOf(name, spaces.length),
      [...spaces].map(() => N),
    );
    return change(
      name,
      [...spaces].reduce((view, own, axis) => view.slice(axis, ...EDGES[own]), whole),
      spaces,
      scope,
    );
  };
  const total = scope.zeros(shape);
  await addTerms(
    scope,
    terms.map((term) => [total, term]),
    operands,
    new Task(),
  );
  return await scope.read(total);
}

const one = operator(1, { name: "h" }, "pq", "pq");
const two = operator(0.5, { name: "g" }, "pqrs", "pq,rs");
const doubles = [
  ...operator(1, { name: "t" }, "aitu", "ai tu"),
  ...operator(1, { name: "t" }, "tiau", "ti au"),
  ...operator(1, { name: "t" }, "tiuj", "ti uj"),
];

test.each([
  ["three one-body operators", [one, one, one]],
  ["two two-body operators", [two, two]],
  ["excitations around a one-body operator", [adjoint(doubles), one, doubles]],
  ["excitations around a two-body operator", [adjoint(doubles), two, doubles]],
])("%s", async (_, operators) => {
  const image = operators.reduceRight((vector, terms) => applyOperator(terms, vector), ket);
  expect(Math.abs(dot(bra, image))).toBeGreaterThan(0.01);
  expectClose(await evaluate(expectation(product(...operators))), [dot(bra, image)], 1e-11);
});

test("simplification uses symmetries, and a commutator loses a rank", () => {
  const active = operator(0.5, { name: "g", symmetries: [[2, 3, 0, 1]] }, "tuvw", "tu,vw");
  const excitation = operator(1, { name: "t" }, "atuv", "at uv");
  const highest = (terms) => Math.max(...terms.map(({ factors }) => densityPairs(factors.at(-1)).length));
  expect(highest(expectation(product(adjoint(excitation), active, excitation)))).toBe(5);
  expect(highest(expectation(product(adjoint(excitation), commutator(active, excitation))))).toBe(4);
  expect(expectation(commutator(active, active))).toEqual([]);
});

test("reverse mode agrees with finite differences, for a tensor that stands twice", async () => {
  const terms = expectation(product(adjoint(doubles), one, doubles));
  const shape = [1, 1, 3, 3];
  const direction = randomVector(sizeOf(shape), 7);
  const displaced = (step) => (name, block, spaces, scope) => {
    if (name === "t" && spaces === "vcaa") scope.add(block, scope.tensor(direction, shape), step);
    return block;
  };
  const [slope] = await derivatives(async (step) => (await evaluate(terms, [], displaced(step)))[0], 0.1);
  expectClose(dot(await evaluate(derivative(terms, "t", "vcaa"), shape), direction), slope, 1e-10);
});

test("a tensor that comes in parts gives the same sums, whether its first index is free or not", async () => {
  const terms = derivative(expectation(product(one, two)), "h", "aa");
  const inParts = (name, block) =>
    name === "g"
      ? { ranges: range(0, block.shape[0]).map((k) => [k, k + 1]), part: (_, k) => block.slice(0, k, k + 1) }
      : block;
  expectClose(await evaluate(terms, [3, 3], inParts), await evaluate(terms, [3, 3]), 1e-12);
});
