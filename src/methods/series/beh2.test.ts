/**
 * Tables are those of Chaudhuri, Finley and Freed, J. Chem. Phys. 106, 4067 (1997). The signs of their errors, the full
 * CI energies, the fitted mean energies and the four-digit branch points come from an independent f64 program.
 */
import { expect, test } from "vitest";
import { ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import { complex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { combine, diagonalMatrix } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { beh2Problem, energiesOf } from "../../testing/series.ts";
import { analyse, analysisOrder, rankPairs } from "./analysis.ts";
import { BEH2_STATES, BEH2_VALENCE } from "./beh2.ts";
import { blochSeries } from "./bloch.ts";
import { approximant } from "./energies.ts";
import { radiusFromGrowth } from "./growth.ts";
import { orbitalEnergies, zerothOrder } from "./partitionings.ts";
import { distance, levelsAt } from "./projection.ts";
import { followLevels, spectrumModel } from "./spectrum.ts";
import { convergenceThreshold } from "./two-state.ts";

const FCI = { A: [-15.62231014, -15.52450418], B: [-15.60252773, -15.55395687], C: [-15.62470784, -15.53527437] };
const problems = { A: await beh2Problem("A"), B: await beh2Problem("B"), C: await beh2Problem("C") };
const errors = (energies, point, state, orders) => orders.map((n) => energies[state][n] - FCI[point][state]);

test.each([
  ["A", -0.285899],
  ["B", -0.271555],
  ["C", -0.258414],
])("the 197 functions at %s give full CI, and the mean valence energy", (point, mean) => {
  const problem = problems[point];
  expect(problem.size).toBe(197);
  expectClose(symmetricEigen(problem.matrix).values.slice(0, 2), FCI[point], 1e-7);
  expectClose(orbitalEnergies(problem, { partitioning: "fd" })[2], mean, 1e-6);
});

test.each([
  ["A", "mp", 0, [0.009797, -0.016333, -0.004052, 0.003207, 0.000602]],
  ["B", "mp", 0, [0.006905, -0.020273, 0.003027, 0.010741, -0.100391]],
  ["B", "mp", 1, [0.02544, 0.006805, 0.006542, 0.008212, -0.012616]],
  ["B", "en", 0, [-0.229169, 0.033213, 0.029801]],
  ["B", "en", 1, [-0.026385, 0.082865, 0.698845]],
  ["C", "fd", 0, [0.024418, 0.005582, 0.002057, -0.000108, 0]],
  ["C", "fd", 1, [0.038595, -0.000071, -0.005922, -0.000971, 0.000014]],
])("Tables I to III: %s, %s, state %i", async (point, partitioning, state, expected) => {
  const orders = [2, 3, 4, 10, 30].slice(0, expected.length);
  expectClose(errors(await energiesOf(problems[point], { partitioning }), point, state, orders), expected, 3e-6);
});

test("Tables II and VI: FD with a given mean energy, and its Padé approximants", async () => {
  const energies = await energiesOf(problems.B, { partitioning: "fd", meanEnergy: -0.268913 });
  expectClose(errors(energies, "B", 0, [2, 3, 4]).map(Math.abs), [0.031095, 0.001843, 0.005811], 3e-6);
  const resummed = [
    [1, 0],
    [1, 1],
    [2, 1],
    [2, 2],
  ].map(([n, m]) => Math.abs(approximant(energies[0], n, m).energy - FCI.B[0]));
  expectClose(resummed, [0.030685, 0.025155, 0.006402, 0.004429], 3e-6);
});

test("FD in true improved virtual orbitals", async () => {
  const problem = await beh2Problem("B", { valence: BEH2_VALENCE[2], ivo: "orbitals" });
  const energies = await energiesOf(problem, { partitioning: "fd", ivo: "orbitals" });
  expectClose(errors(energies, "B", 0, [2, 3, 4]), [0.020183, 0.005736, 0.00262], 3e-6);
});

test.each(["triplet", "singlet"])(
  "a %s improved virtual's energy is that of the excitation into it",
  async (ivoSpin) => {
    const { orbitals, diagonal, barycentric, occupation, size } = await beh2Problem("B", {
      valence: ["3a1", "4a1"],
      ivo: "orbitals",
      ivoSpin,
    });
    const virtual = orbitals.labels.indexOf("4a1");
    const single = range(0, size).find((index) => [1, 2, virtual].map((p) => occupation(index)[p]).join("") === "211");
    // A determinant with two open shells lies midway between their singlet and their triplet.
    const energy = ivoSpin === "singlet" ? diagonal[single] : 2 * barycentric[single] - diagonal[single];
    expectClose(
      orbitals.improvedEnergies[virtual] - orbitals.set.energies[2],
      energy - orbitals.reference.energy,
      1e-6,
    );
  },
);

test.each([
  ["A", 7, [2.6589, 6.4214, 8.6737]],
  ["B", 7, [1.3154, 6.3697, 7.6001]],
  ["C", 7, [2.4226, 7.2276, 7.7704]],
  ["B", 4, [1.3851, 6.6579, 8.2619]],
  ["C", 4, [2.5577, 7.9361, 8.5733]],
])("Tables VIII to X: third-order FD at %s with %i valence orbitals", async (point, count, expected) => {
  const energies = await energiesOf(
    await beh2Problem(point, { valence: BEH2_VALENCE[count] }),
    { partitioning: "fd" },
    3,
    4,
  );
  expectClose(
    energies.slice(1).map((own) => (own[3] - energies[0][3]) * ELECTRONVOLT_PER_HARTREE),
    expected,
    2e-4,
  );
});

test.each(["A", "B", "C"])("the optimised series converges to full CI at %s", async (point) => {
  const energies = await energiesOf(problems[point], { partitioning: "opt" });
  expectClose(
    energies.map((own) => own[30]),
    FCI[point],
    1e-4,
  );
});

test("the triplet's orbitals, and FD without averaging, give series that converge", async () => {
  const triplet = await beh2Problem("B", { valence: BEH2_VALENCE[2], orbitalsFrom: BEH2_STATES["3B2"] });
  expect(triplet.orbitals.reference.counts).toEqual([4, 2]);
  const limit = (energies) => energies.map((own) => own[150]);
  expectClose(
    limit(await energiesOf(triplet, { partitioning: "mp" }, 150)),
    symmetricEigen(triplet.matrix).values.slice(0, 2),
    1e-6,
  );
  expectClose(limit(await energiesOf(problems.B, { partitioning: "fd", averaging: false }, 150)), FCI.B, 1e-6);
});

test("the 1b2² orbitals remove the coupling to the intruder", async () => {
  const problem = await beh2Problem("B", { valence: BEH2_VALENCE[2], orbitalsFrom: BEH2_STATES["1b2^2"] });
  expectClose(problem.orbitals.reference.energy, -15.52118856, 1e-7);
  const pairs = await rankPairs(problem, await zerothOrder(problem, { partitioning: "mp" }), 400);
  const coupled = pairs
    .filter(({ pair }) => pair.model.label === "2a1^2 1b2^2" && pair.coupling > 1e-5)
    .map(({ pair }) => pair.outer.label);
  expect(coupled).toContain("2a1^2 2b2^2");
  expect(coupled).not.toContain("2a1^2 1b2 2b2");
});

test.each([
  ["mp", 2, [0.1748, 0.8197], "hidden", "2a1^2 1b2 2b2"],
  ["en", 2, [-0.0718, 0.2818], "hidden", "2a1^2 1b2 2b2"],
  ["mp", 1, [0.953, 0.1381], "front-door", "2a1^2 1b2^2"],
  ["en", 1, [-0.5049, 0.0123], "back-door", "2a1^2 1b2^2"],
  ["fd", 3, [0.8761, 0.0438], "wrong-ordering", undefined],
])("section VI: the branch point of %s with %i references", async (partitioning, count, z, kind, intruder) => {
  const problem = await beh2Problem("B", { valence: BEH2_VALENCE[count] });
  const zeroth = await zerothOrder(problem, { partitioning });
  const { branchPoint, radius, radiusFrom } = await analyse(
    problem,
    zeroth,
    await blochSeries(problem, zeroth, analysisOrder(problem)),
  );
  expect(radiusFrom).toBe("branch-point");
  expectClose([branchPoint.z.re, branchPoint.z.im, radius], [...z, Math.hypot(...z)], 2e-4);
  expect([branchPoint.kind, branchPoint.outer.label]).toEqual([kind, intruder ?? expect.any(String)]);
});

test.each([
  ["mp", [0.3213, 0.8009], 0.300815, 0.8381],
  ["en", [-0.0598, 0.3449], 0.11493, 0.2908],
])("the worst pair of %s, and the growth of its terms", async (partitioning, z, zerothGap, radius) => {
  const zeroth = await zerothOrder(problems.B, { partitioning });
  const [{ pair }] = await rankPairs(problems.B, zeroth);
  expectClose([pair.z.re, pair.z.im, convergenceThreshold(pair)], [...z, 0.3915], 1e-4);
  expectClose([pair.zerothGap, pair.gap, pair.coupling], [zerothGap, 0.171015, 0.161767], 3e-6);
  expectClose(radiusFromGrowth((await blochSeries(problems.B, zeroth, 160)).terms), radius, 3e-3);
});

test("the small model has the full problem's levels, and a loop round the branch point swaps two", async () => {
  const problem = problems.B;
  const zeroth = await zerothOrder(problem, { partitioning: "mp" });
  const model = await spectrumModel(problem, zeroth, { states: 3, left: -1, right: 1.2, height: 1.1 });
  const full = {
    zeroth: diagonalMatrix(zeroth),
    perturbation: combine([1, problem.matrix], [-1, diagonalMatrix(zeroth)]),
  };
  expect(model.zeroth.rows).toBeLessThan(50);
  for (const z of [complex(0.8, 0.3), complex(-0.6, 0.9)]) {
    const [small, exact] = [levelsAt(model, z), levelsAt(full, z)];
    expectClose(
      range(0, 3).map((k) => distance(small[k], exact[k])),
      [0, 0, 0],
      1e-3,
    );
  }
  const moved = (centre) => {
    const loop = range(0, 25).map((k) =>
      complex(centre + 0.04 * Math.sin((k * Math.PI) / 12), 0.82 - 0.04 * Math.cos((k * Math.PI) / 12)),
    );
    const [start, ...rest] = followLevels(model, loop, levelsAt(model, loop[0]).slice(0, 5));
    const places = rest.at(-1).map((level) => start.findIndex((other) => distance(level, other) < 1e-9));
    return places.flatMap((to, from) => (to === from ? [] : [[from, to]]));
  };
  const swapped = moved(0.175);
  expect(swapped).toEqual([
    [1, swapped[0][1]],
    [swapped[0][1], 1],
  ]);
  expect(moved(0.6)).toEqual([]);
});

test.each([
  ["A", "en"],
  ["A", "fd"],
  ["B", "mp"],
  ["B", "fd"],
  ["C", "en"],
  ["C", "opt"],
])("at %s, 16 orders of %s lead to the branch point that governs the 150th", async (point, partitioning) => {
  const problem = problems[point];
  const zeroth = await zerothOrder(problem, { partitioning });
  const { radius, radiusFrom } = await analyse(problem, zeroth, await blochSeries(problem, zeroth, 16));
  expect(radiusFrom).toBe("branch-point");
  expectClose(radius, radiusFromGrowth((await blochSeries(problem, zeroth, 150)).waves), 3e-3);
});
