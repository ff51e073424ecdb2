// Every expected number here comes from the theory's definition, in the space of all determinants.
import { beforeAll, describe, expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { inBasis, multiply, pick, pickColumns, place, scaleColumns, zeros } from "../../math/matrix.ts";
import { addScaled, norm, sum } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { bruteCaspt2, bruteForce, CLASS_ORDER, firstOrder, unitVectors } from "../../testing/perturbation.ts";

const SEVEN = "H 0 0 0\nH 0.1 0 0.9\nH 1.4 0.3 0.2\nH 1.6 0.2 1.7\nH 0.2 1.8 0.6\nH 1.3 1.9 -0.4\nH -1.2 0.8 1.9";

/** Two closed, three active and two virtual orbitals. They are not optimised, so that no coupling vanishes. */
function cluster(charge, multiplicity, count, method) {
  return {
    molecule: { xyz: SEVEN, charge, multiplicity },
    basis: "STO-3G",
    cholesky: 1e-11,
    backend: "cpu",
    active: { electrons: 3 - charge, orbitals: 3, optimize: false },
    states: { count },
    method: {
      referenceTolerance: 1e-10,
      ...(/nevpt2|caspt2|mrlcc2/.test(method.name) && method.name !== "sc-nevpt2" && { threshold: 1e-11 }),
      ...method,
    },
  };
}

describe.each([
  ["an excited singlet", -1, 1, 2],
  ["a triplet", -1, 3, 1],
  ["one active electron", 2, 2, 1],
])("%s", (_, charge, multiplicity, count) => {
  let exact, state, energy, dyall;
  const found = async (method) =>
    (await run(cluster(charge, multiplicity, count, method))).perturbation.references.at(-1);
  const whole = (name) => unitVectors(state.rows, exact.groups(name).flat());
  const expectClasses = (own, zeroth, basesOf) => {
    const parts = CLASS_ORDER.map((name) =>
      basesOf(name).map((basis) => firstOrder(exact, zeroth, energy, state, basis)),
    );
    expectClose(
      CLASS_ORDER.map((name) => own.classes[name] ?? 0),
      parts.map((part) => sum(part.map((solved) => solved.energy))),
      1e-9,
    );
    expectClose(1 / own.referenceWeight - 1, sum(parts.flat().map(({ vector }) => norm(vector.data) ** 2)), 1e-5);
    return parts.flat();
  };
  const mixed = (name) => [name.length === 1 ? whole(name) : exact.span(name, state)];

  beforeAll(async () => {
    exact = await bruteForce(cluster(charge, multiplicity, count, { name: "sc-nevpt2" }), count === 2 ? [0, 1] : [1]);
    [state, energy, dyall] = [pickColumns(exact.states, [count - 1]), exact.energies[count - 1], exact.dyall()];
  });

  test("SC-NEVPT2 has one function for each label", async () => {
    const image = multiply(exact.hamiltonian, state);
    const perturber = (members) => {
      const part = place(zeros(state.rows, 1), members, [0], pick(image, members, [0]));
      return norm(part.data) > 1e-7 ? [scaleColumns(part, [1 / norm(part.data)])] : [];
    };
    expectClasses(await found({ name: "sc-nevpt2" }), dyall, (name) => exact.groups(name).flatMap(perturber));
  });

  test("PC-NEVPT2, and its form with the semi-internal classes uncontracted", async () => {
    expectClasses(await found({ name: "pc-nevpt2" }), dyall, (name) => [exact.span(name, state)]);
    expectClasses(await found({ name: "mixed-nevpt2" }), dyall, mixed);
  });

  test("MRLCC2, and MRLCC3 without contraction", async () => {
    expectClasses(await found({ name: "mrlcc2", tolerance: 1e-12 }), exact.hamiltonian, mixed);
    const third = await found({ name: "mrlcc3", tolerance: 1e-11 });
    const parts = expectClasses(third, exact.hamiltonian, (name) => [whole(name)]).map(({ vector }) => vector);
    const total = {
      ...state,
      data: parts.reduce((all, { data }) => addScaled(all, 1, data), new Float64Array(state.rows)),
    };
    const within = (vector) => inBasis(exact.hamiltonian, vector).data[0];
    expectClose(third.thirdOrder, within(total) - sum(parts.map(within)), 1e-9);
    expectClose((await found({ name: "mrlcc2", contraction: "none" })).secondOrder, third.secondOrder, 1e-9);
  });

  test("CASPT2", async () => {
    const { effective, norms } = bruteCaspt2({ ...exact, states: state }, {});
    const own = await found({ name: "caspt2", tolerance: 1e-12 });
    expectClose(own.referenceEnergy + own.secondOrder, effective.data[0], 1e-9);
    expectClose(own.referenceWeight, 1 / (1 + norms[0]), 1e-6);
    expect(effective.data[0]).toBeLessThan(energy - 1e-3);
  });
});

describe("CASPT2 for two doublets with one Fock matrix", () => {
  let exact;
  beforeAll(async () => {
    exact = await bruteForce(cluster(0, 2, 2, { name: "caspt2" }), [0.5, 0.5]);
  });

  test.each([
    { diagonal: true, imaginaryShift: 0.3 },
    { multistate: "ms", realShift: 0.2 },
    { multistate: "xms", imaginaryShift: 0.2, realShift: 0.1 },
    { multistate: "xms", contraction: "ms-mr", imaginaryShift: 0.2 },
  ])("%j", async (rules) => {
    const result = await run(cluster(0, 2, 2, { name: "caspt2", fock: "average", tolerance: 1e-11, ...rules }));
    expectClose(result.energies, symmetricEigen(bruteCaspt2(exact, rules).effective).values, 1e-9);
  });
});
