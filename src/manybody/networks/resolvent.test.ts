import { test } from "vitest";
import { inLockstep } from "../../compute/cpu/lockstep.ts";
import { Task } from "../../compute/task.ts";
import { complex, divideComplex } from "../../math/complex.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { applied, transpose } from "../../math/matrix.ts";
import { contourQuadrature } from "../../math/quadrature.ts";
import { seededRandom } from "../../math/random.ts";
import { addScaled, dot, norm, sum } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { denseHamiltonian, randomField } from "../../testing/oscillators.ts";
import { leadingProducts, sampledProducts } from "./coefficients.ts";
import { mixed, sumOf } from "./combinations.ts";
import { OscillatorChain } from "./oscillators.ts";
import { randomState } from "./random-state.ts";
import { applyResolvent } from "./resolvent.ts";
import { VACUUM } from "./symmetry.ts";
import { standardDeviation } from "./targeting.ts";

const [UNIT, task] = [1000, new Task()];
const field = randomField(4, 3, 7);
const chain = new OscillatorChain([0, 0, 0, 0], [3, 3, 3, 3]);
const terms = field.constants.map((row) => ({ modes: row.slice(0, -1), value: row.at(-1) }));
const mpo = await chain.hamiltonian({ ...field, terms }, UNIT, task);
const dense = denseHamiltonian(field);
const stateOf = (seed) => randomState(chain.sites, VACUUM, { dimension: 2, seed });

function vectorOf(state) {
  const vector = new Float64Array(81);
  for (const { states, coefficient } of leadingProducts(state, 81))
    vector[states.reduce((row, n) => 3 * row + n)] = coefficient;
  return vector;
}

test("the filter of eight points has its known values", () => {
  // Evaluated apart from this code, from the Gauss-Legendre rule on the half circle.
  const filter = (x) =>
    sum(contourQuadrature([-1, 1], 8).map(({ z, weight }) => divideComplex(weight, complex(z.re - x, z.im)).re));
  expectClose([0, 0.5, 1, 1.1, 1.5, 2].map(filter), [1, 1.0000165, 0.5, -0.023198, 2.4348e-4, -1.648e-5], 1e-7);
});

test.each([1, 2])(
  "sweeps of %i sites solve real and complex systems side by side, as a dense solve does",
  async (width) => {
    const [state, points] = [stateOf(1), [complex(5.2, 0.05), complex(4.4), complex(6, 1)]];
    const rule = { dimension: 9, width, mostSweeps: 8, localSteps: 90, localReduction: 1e-6, overlapTolerance: 1e-14 };
    const source = { state, energy: 7, isGrown: false };
    const solutions = await inLockstep(
      points.map((z) => (replay) => applyResolvent(mpo, z, source, rule, { replay, task })),
      task,
    );
    const { values, vectors } = symmetricEigen(dense);
    const shares = [...applied(transpose(vectors), vectorOf(state))];
    points.forEach((z, k) => {
      const exact = shares.map((share, n) => divideComplex(complex(share), complex(z.re - values[n] / UNIT, z.im)));
      const expected = applied(
        vectors,
        Float64Array.from(exact, ({ re, im }) => re + 2 * im),
      );
      expectClose(vectorOf(mixed(solutions[k], [1, 2])), expected, 1e-7);
    });
  },
);

test("sums, deviations and samples are those of the dense vectors", async () => {
  const state = await sumOf(
    [
      [0.6, stateOf(1)],
      [-2, stateOf(2)],
    ],
    9,
    task,
  );
  expectClose(
    vectorOf(state),
    addScaled(
      vectorOf(stateOf(1)).map((x) => 0.6 * x),
      -2,
      vectorOf(stateOf(2)),
    ),
    1e-12,
  );
  const vector = vectorOf(stateOf(3));
  const image = applied(dense, vector);
  expectClose(
    UNIT * (await standardDeviation(mpo, stateOf(3), task)),
    norm(addScaled(image, -dot(image, vector), vector)),
    1e-6,
  );

  const random = seededRandom(1);
  const [heaviest] = leadingProducts(stateOf(3), 81);
  const draws = Array.from({ length: 500 }, () => sampledProducts(stateOf(3), 1, random)[0].states.join());
  const weight = heaviest.coefficient ** 2;
  expectClose(draws.filter((own) => own === heaviest.states.join()).length / 500, weight, 3 * Math.sqrt(weight / 500));
});
