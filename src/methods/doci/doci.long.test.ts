import { expect, test } from "vitest";
import { run } from "../../jobs/run.ts";
import { dot, range, sum } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { boundTolerance, EVERY_BOUND, excitedJob, nitrosonium } from "../../testing/pairing.ts";

// Alcoba et al., J. Chem. Phys. 148, 024105 (2018), tables IV and V.
test.each([
  ["3-21G", 2.2, -128.210837, [-3.55e-3, -2.0e-3, -3.48e-4], [0.001, 0.001, 0]],
  ["3-21G", 4, -127.818809, [-4.65e-2, -1.46e-2, -2.92e-3], [0.149, 0.056, 0.005]],
  ["DZ", 2.2, -128.914169, [-2.46e-3, -1.23e-3, -3.31e-4], [0.001, 0.001, 0]],
  ["DZ", 4, -128.518539, [-3.11e-2, -9.97e-3, -2.02e-3], [0.113, 0.03, 0.003]],
])("NO+ in %s at %f bohr is the paper's", async (basis, distance, exact, errors, occupations) => {
  const { converged, pairing } = await run(nitrosonium(distance, EVERY_BOUND, basis));
  expect(converged).toBe(true);
  expectClose(pairing.exact[0], exact, 2e-5);
  pairing.bounds.forEach((bound, k) =>
    expectClose(bound.energy - pairing.exact[0], errors[k], boundTolerance(errors[k])),
  );
  expectClose(
    pairing.bounds.map(({ occupationError }) => occupationError),
    occupations,
    0.001,
  );
});

function slope(xs, ys) {
  const centred = xs.map((x) => x - sum(xs) / xs.length);
  return dot(centred, ys) / dot(centred, centred);
}

test("hydrogen chains up to H50 are bounded in polynomial time", async () => {
  const sizes = [10, 20, 30, 40, 50];
  const results = [];
  for (const atoms of sizes) {
    const molecule = {
      xyz: range(0, atoms)
        .map((k) => `H 0 0 ${2 * k}`)
        .join("\n"),
      units: "bohr",
    };
    const result = await run({ molecule, basis: "STO-3G", backend: "cpu", method: EVERY_BOUND });
    const ladder = [
      ...result.pairing.bounds.map(({ energy }) => energy),
      ...(result.pairing.exact ?? []),
      result.referenceEnergy,
    ];
    expect([result.converged, ladder]).toEqual([true, ladder.toSorted((left, right) => left - right)]);
    results.push(result);
  }
  // Exact DOCI is out of reach for H50, but every ten atoms must add the same energy.
  const [thirty, forty, fifty] = results.slice(2).map(({ energy }) => energy);
  expectClose(fifty - forty, forty - thirty, 2e-3);
  for (const conditions of ["PQG", "PQGT1", "PQGT1T2"]) {
    const seconds = results.map(({ provenance }) => provenance.timings[conditions]);
    const exponent = slope(sizes.map(Math.log), seconds.map(Math.log));
    console.log(
      `${conditions}: ${seconds.map((value) => value.toFixed(2)).join(", ")} s, growing as K^${exponent.toFixed(1)}`,
    );
    // Factorising the Schur matrix, K⁶, is the steepest part.
    expect(exponent).toBeLessThan(6);
  }
});

// Alcoba et al., J. Chem. Phys. 154, 224104 (2021), tables I, III and V.
test.each([
  ["bcs", 0.5, [1.20856, 1.33441, 1.45979, 1.58517]],
  ["bcs", 1, [1.1556, 1.28744, 1.41338]],
  ["rgk", 1, [0, 0.37048, 0.40381, 0.4762]],
  ["rgk", 1.75, [-1.05972, -0.73641, -0.4999]],
])(
  "the zeros of f for %s with eight levels at %f of its coupling are the paper's",
  async (name, relativeCoupling, published) => {
    const { converged, energies, pairing } = await run(excitedJob({ name, relativeCoupling }, published.length));
    expect(converged).toBe(true);
    expectClose(energies, published, 1.5e-5);
    expectClose(
      energies,
      pairing.dispersion.errors.map(({ exact }) => exact),
      1e-5,
    );
  },
);

test("a level beside a close neighbour is still enclosed", async () => {
  const { pairing } = await run(excitedJob({ name: "bcs", relativeCoupling: 1 }, 4));
  const [from, to] = pairing.dispersion.enclosures[3];
  expectClose(1.53921, (from + to) / 2, (to - from) / 2 + 5e-6);
  expect(to - from).toBeLessThan(1e-3);
});
