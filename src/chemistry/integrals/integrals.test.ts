import { describe, expect, test } from "vitest";
import { Arena } from "../../compute/cpu/arena.ts";
import { Scope } from "../../compute/scope.ts";
import { Task } from "../../compute/task.ts";
import { binomial, doubleFactorial } from "../../math/combinatorics.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, diagonalOf, identity, tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { expectClose } from "../../testing/numbers.ts";
import { moleculeWithBasis, WATER } from "../../testing/systems.ts";
import { angularMatrix, monomials } from "../basis/angular.ts";
import { buildBasis } from "../basis/basis.ts";
import { CoulombIntegrals } from "./coulomb.ts";
import { decompose } from "./decompose.ts";
import { kineticMatrix, overlapMatrix, positionMatrices } from "./one-electron.ts";

function allIntegrals(integrals) {
  using arena = new Arena();
  const pairs = range(0, integrals.first.length);
  const out = arena.float64(pairs.length ** 2);
  integrals.fillRows(pairs, Int32Array.from(pairs), 0, out);
  return { rows: pairs.length, columns: pairs.length, data: out.slice() };
}

test("H2 in STO-3G at 1.4 bohr gives the integrals of Szabo and Ostlund, section 3.5.2", async () => {
  const { atoms, basis } = await moleculeWithBasis(`H 0 0 0\nH 0 0 ${1.4 * 0.52917721092}`, "STO-3G");
  using integrals = new CoulombIntegrals(basis);
  expectClose(overlapMatrix(basis).data, [1, 0.6593, 0.6593, 1], 5e-5);
  expectClose(kineticMatrix(basis).data, [0.76, 0.2365, 0.2365, 0.76], 5e-5);
  expectClose(
    integrals.attraction([{ position: atoms[0].position, charge: 1 }]).data,
    [-1.2266, -0.5974, -0.5974, -0.6538],
    5e-5,
  );
  expectClose(allIntegrals(integrals).data.slice(0, 6), [0.7746, 0.4441, 0.5697, 0.4441, 0.297, 0.4441], 5e-5);
});

// An independent route: 1/r is an integral over Gaussians, under which everything factors into moments of one or two
// variables. That last integral is done by Gauss-Legendre quadrature.
const QUADRATURE = symmetricEigen(
  tabulate(64, 64, (i, j) => (Math.abs(i - j) === 1 ? Math.max(i, j) / Math.sqrt(4 * Math.max(i, j) ** 2 - 1) : 0)),
);

/** ⟨u^m v^n⟩ for a centred normal distribution. */
function moment(m, n, uu, uv, vv) {
  if (m < 0 || n < 0) return 0;
  if (m === 0) return n % 2 ? 0 : doubleFactorial(n - 1) * vv ** (n / 2);
  return (m - 1) * uu * moment(m - 2, n, uu, uv, vv) + n * uv * moment(m - 1, n - 1, uu, uv, vv);
}

function polynomial(mean, [i, A], [j, B]) {
  const term = (power, centre, k) => binomial(power, k) * (mean - centre) ** (power - k);
  return range(0, i + j + 1).map((n) =>
    sum(range(Math.max(0, n - j), Math.min(i, n) + 1).map((k) => term(i, A, k) * term(j, B, n - k))),
  );
}

/** Each primitive is { exponent, center, powers }. */
function quadratureRepulsion(a, b, c, d) {
  const [p, q] = [a.exponent + b.exponent, c.exponent + d.exponent];
  const rho = (p * q) / (p + q);
  const terms = range(0, 64).map((node) => {
    const s = (QUADRATURE.values[node] + 1) / 2;
    const t2 = (rho * s * s) / (1 - s * s);
    const determinant = p * q + t2 * (p + q);
    const axes = [0, 1, 2].map((x) => {
      const centre = (f, g) => (f.exponent * f.center[x] + g.exponent * g.center[x]) / (f.exponent + g.exponent);
      const decay = (f, g) => (f.exponent * g.exponent * (f.center[x] - g.center[x]) ** 2) / (f.exponent + g.exponent);
      const [P, Q] = [centre(a, b), centre(c, d)];
      const side = (mean, f, g) => polynomial(mean, [f.powers[x], f.center[x]], [g.powers[x], g.center[x]]);
      const [left, right] = [
        side(P + (q * t2 * (Q - P)) / determinant, a, b),
        side(Q + (p * t2 * (P - Q)) / determinant, c, d),
      ];
      const covariances = [q + t2, t2, p + t2].map((value) => value / (2 * determinant));
      const mean = sum(left.flatMap((u, m) => right.map((v, n) => u * v * moment(m, n, ...covariances))));
      return (
        (Math.PI / Math.sqrt(determinant)) * mean * Math.exp(-decay(a, b) - decay(c, d) - rho * s * s * (P - Q) ** 2)
      );
    });
    return at(QUADRATURE.vectors, 0, node) ** 2 * axes[0] * axes[1] * axes[2] * Math.sqrt(rho) * (1 - s * s) ** -1.5;
  });
  return (2 / Math.sqrt(Math.PI)) * sum(terms);
}

const CENTRES = [
  [0, 0.1, -0.2],
  [0.9, -0.4, 0.5],
  [-0.7, 1.2, 0.3],
  [0.4, 0.8, 9.5],
].map((position) => ({ element: 1, position }));

test.each([[[0, 1, 2, 1]], [[3, 2, 4, 0]], [[5, 4, 5, 5]], [[5, 5, 1, 3]]])(
  "Cartesian repulsion integrals of shells %j match quadrature",
  (ls) => {
    for (const height of [0.6, 9.5]) {
      const centres = CENTRES.map(({ position }, k) => ({
        element: 1,
        position: k < 2 ? position : [position[0], position[1], height + k],
      }));
      const basis = buildBasis(
        centres,
        (_, k) => [{ l: ls[k], exponents: [0.5 + 0.3 * k], contractions: [[1]] }],
        true,
      );
      using integrals = new CoulombIntegrals(basis);
      using arena = new Arena();
      for (const trial of [0, 1, 2]) {
        const parts = basis.shells.map((shell, k) => {
          const component = (7 * trial + 3 * k * trial + k) % monomials(shell.l).length;
          const factor = shell.contractions[0][0] * at(angularMatrix(shell.l, true), component, component);
          return {
            exponent: shell.exponents[0],
            center: shell.center,
            powers: monomials(shell.l)[component],
            factor,
            index: shell.offset + component,
          };
        });
        const pair = (low, high) =>
          integrals.first.findIndex(
            (first, p) => first === parts[high].index && integrals.second[p] === parts[low].index,
          );
        const out = arena.float64(1);
        integrals.fillRows([pair(2, 3)], new Int32Array(integrals.first.length).fill(-1).with(pair(0, 1), 0), 0, out);
        expectClose(
          out[0],
          parts.reduce((product, { factor }) => product * factor, quadratureRepulsion(...parts)),
          1e-13,
        );
      }
    }
  },
);

describe.each([0, 1, 2, 3, 4, 5])("a spherical shell with l = %i", (l) => {
  const exponent = 0.7;
  const basis = buildBasis([CENTRES[1]], () => [{ l, exponents: [exponent], contractions: [[3]] }]);
  const scaled = (factor) => identity(2 * l + 1).data.map((value) => factor * value);

  test("has the one-electron integrals known in closed form", () => {
    using integrals = new CoulombIntegrals(basis);
    const inverseRadius =
      (Math.sqrt((2 * exponent) / Math.PI) * 2 * doubleFactorial(2 * l)) / doubleFactorial(2 * l + 1);
    expectClose(overlapMatrix(basis).data, scaled(1), 1e-13);
    expectClose(kineticMatrix(basis).data, scaled(exponent * (l + 1.5)), 1e-13);
    expectClose(
      integrals.attraction([{ position: CENTRES[1].position, charge: 2 }]).data,
      scaled(-2 * inverseRadius),
      1e-13,
    );
    positionMatrices(basis).forEach((matrix, x) => expectClose(matrix.data, scaled(CENTRES[1].position[x]), 1e-13));
  });
});

test("a general contraction gives the same integrals as its functions one by one", () => {
  const shell = {
    l: 2,
    exponents: [4, 1.3, 0.4],
    contractions: [
      [0.2, 0.5, 0.4],
      [0, -0.7, 1],
    ],
  };
  const apart = shell.contractions.map((coefficients) => ({ ...shell, contractions: [coefficients] }));
  const [joined, separate] = [[shell], apart].map((shells) => {
    using integrals = new CoulombIntegrals(buildBasis(CENTRES.slice(0, 2), () => shells));
    const order = range(0, integrals.first.length).sort(
      (x, y) => integrals.first[x] - integrals.first[y] || integrals.second[x] - integrals.second[y],
    );
    const all = allIntegrals(integrals);
    expectClose(integrals.diagonal(), diagonalOf(all), 1e-14);
    return order.flatMap((x) => order.map((y) => at(all, x, y)));
  });
  expectClose(joined, separate, 1e-13);
});

test.each([1e-3, 1e-6, 1e-10])(
  "Cholesky vectors at %f leave no larger error, and nor do their leading ones",
  async (threshold) => {
    const { basis } = await moleculeWithBasis(`${WATER}\nHe 0 0 7`, "cc-pVDZ");
    using integrals = new CoulombIntegrals(basis);
    using scope = new Scope();
    const vectors = await decompose(integrals, basis.size, threshold, scope, new Task());
    const exact = allIntegrals(integrals);
    const n = basis.size;
    const places = integrals.first.map((first, pair) => first * n + integrals.second[pair]);
    for (const some of [vectors, vectors.leading(100 * threshold)]) {
      const unpacked = some.transform(scope, identity(n), identity(n));
      const rebuilt = await scope.read(scope.einsum("Pij,Pkl->ijkl", unpacked, unpacked));
      expectClose(
        places.flatMap((x) => places.map((y) => rebuilt[x * n * n + y])),
        exact.data,
        some.threshold,
      );
    }
    expect(vectors.leading(100 * threshold).count).toBeLessThan(vectors.count);
  },
);
