// Figures are those of Li and Chan, J. Chem. Phys. 144, 084103 (2016). The rest is brute force in a small Fock space.
import { expect, test } from "vitest";
import { Task } from "../../../compute/task.ts";
import { symmetricEigen } from "../../../math/eigen.ts";
import { tabulate } from "../../../math/matrix.ts";
import { addScaled, dot, norm, range, sum } from "../../../math/vector.ts";
import { applyHamiltonian, bitCount, move } from "../../../testing/fock-space.ts";
import { randomHamiltonian } from "../../../testing/hamiltonians.ts";
import { expectClose, randomVector } from "../../../testing/numbers.ts";
import { ElectronChain } from "../electrons.ts";
import { matrixElement } from "../measure.ts";
import { buildMpo } from "../mpo.ts";
import { fromSiteMatrices, plus } from "../site-matrices.ts";
import { chargeOf, VACUUM } from "../symmetry.ts";
import { centredOn, moved } from "./decimation.ts";
import { mirroredOperator } from "./mixings.ts";
import { Flank } from "./flank.ts";
import { electronMatrices } from "./fock-view.ts";
import { exactDimensions, graphOf, WHOLE_SPACE } from "./graph.ts";
import { holeHamiltonian, spinOrbitalCharges, spinOrbitalOperator } from "./hamiltonian.ts";
import { LocalProblem } from "./local-problem.ts";
import { amplitudesOf, decompose } from "./paths.ts";
import { antisymmetricCut, particleCut } from "./spectra.ts";
import { sizeOfBasis } from "./state.ts";

const task = new Task();
const plain = (length, particles, manifold = WHOLE_SPACE) =>
  graphOf(spinOrbitalCharges(new Array(length / 2).fill(0)), particles, manifold);
const IRREPS = [0, 1, 0, 0, 1];
const integrals = randomHamiltonian(IRREPS, 0.3);

function randomAmplitudes(graph, charge) {
  const paths = range(0, 2 ** graph.orbitals.length)
    .filter((bits) => bitCount(bits) === graph.particles)
    .map((bits) => range(0, graph.orbitals.length).filter((p) => (bits >> p) & 1))
    .filter((path) => path.reduce((all, p) => plus(all, graph.orbitals[p]), VACUUM) === charge);
  const values = randomVector(paths.length, 3);
  return paths.map((path, k) => ({ path, coefficient: values[k] / norm(values) }));
}

function fockVector(amplitudes) {
  const vector = new Float64Array(4 ** IRREPS.length);
  for (const { path, coefficient } of amplitudes) vector[sum(path.map((p) => 2 ** p))] = coefficient;
  return vector;
}

test("exact bond dimensions are the paper's", () => {
  expect(exactDimensions(plain(6, 4))).toEqual({
    determinants: 15,
    left: [3, 4, 4],
    right: [4, 4, 3],
    fock: [2, 4, 5, 4, 2],
  });
  expect(exactDimensions(plain(12, 6)).left).toEqual([7, 21, 35, 35, 21]);
  expect(exactDimensions(plain(64, 5)).left).toEqual([60, 1610, 9920, 1610]);
  const [particles, holes] = [10, 20].map((core) =>
    exactDimensions(plain(30, core, { core, active: 0, excitations: 4 })),
  );
  expect([particles.fock, particles.left, holes.left].map((own) => Math.max(...own))).toEqual([1044, 2295, 890]);
  expect(exactDimensions(plain(28, 10, { core: 10, active: 0, excitations: 2 })).left[7]).toBe(45);
  expect(exactDimensions(plain(12, 6, { ...WHOLE_SPACE, isPaired: true })).determinants).toBe(20);
});

test("a CI vector comes back from its decomposition, whose bonds are within the exact ones", () => {
  const graph = graphOf(spinOrbitalCharges(IRREPS), 5, WHOLE_SPACE);
  const vector = randomAmplitudes(graph, chargeOf(5, 1, 1));
  const state = decompose(graph, vector);
  expectClose(fockVector(amplitudesOf(state)), fockVector(vector), 1e-12);
  state.left
    .slice(1)
    .forEach((basis, k) => expect(sizeOfBasis(basis)).toBeLessThanOrEqual(exactDimensions(graph).left[k]));

  const [rows, columns] = [0, 1].map((side) => [
    ...new Set(vector.map(({ path }) => path.slice(2 * side, 2 + 3 * side).join())),
  ]);
  const coefficients = new Map(vector.map(({ path, coefficient }) => [path.join(), coefficient]));
  const row = (k) => columns.map((rest) => coefficients.get(`${rows[k]},${rest}`) ?? 0);
  const density = (isKept) =>
    symmetricEigen(tabulate(rows.length, rows.length, (i, j) => (isKept(i, j) ? dot(row(i), row(j)) : 0)));
  const visible = (weights) => [...weights].filter((own) => own > 1e-12).sort((a, b) => b - a);
  const { constrained, unconstrained } = particleCut(state, 2);
  expectClose(visible(unconstrained), visible(density(() => true).values), 1e-12);
  expectClose(visible(constrained), visible(density((i, j) => rows[i].at(-1) === rows[j].at(-1)).values), 1e-12);
  expectClose(sum(antisymmetricCut(graph, vector, 2)), 1, 1e-12);
  // A determinant of two particles has rank two when it is antisymmetric.
  expectClose(antisymmetricCut(plain(2, 2), [{ path: [0, 1], coefficient: 1 }], 1), [0.5, 0.5], 1e-12);
});

test("the local Hamiltonian of a truncated state is the projection of the true one, at every particle", async () => {
  const [graph, charge, penalty] = [graphOf(spinOrbitalCharges(IRREPS), 6, WHOLE_SPACE), chargeOf(6, 0, 0), 0.7];
  const raise = (vector, from) =>
    IRREPS.reduce(
      (all, _, p) => addScaled(all, 1, move(2 * p + 1 - from, 2 * p + from, vector)),
      vector.map(() => 0),
    );
  const applied = (vector) =>
    addScaled(applyHamiltonian({ ...integrals, constant: 0 }, vector), penalty, raise(raise(vector, 1), 0));
  using scope = task.scope();
  const operator = spinOrbitalOperator(integrals, penalty);
  using left = new Flank(scope, operator);
  using right = new Flank(scope, mirroredOperator(operator));
  let state = decompose(graph, randomAmplitudes(graph, charge));
  for (const direction of [-1, -1, -1, -1, 1, 1, 1, 1]) {
    ({ state } = moved(state, direction, { dimension: 7 }));
    using problem = new LocalProblem(scope, state, charge);
    await problem.prepare([left, right], () => task.checkpoint());
    const expand = (vector) => fockVector(amplitudesOf({ ...state, roots: [problem.rootOf(vector)] }));
    const [bra, ket, image] = [1, 2, 3].map((seed) => randomVector(problem.size, seed));
    await problem.apply(ket, image);
    expectClose(dot(bra, image), dot(expand(bra), applied(expand(ket))), 1e-10);
    const unit = ket.fill(0).fill(1, problem.size >> 1, (problem.size >> 1) + 1);
    await problem.apply(unit, image);
    expectClose(dot(unit, await problem.diagonal()), dot(unit, image), 1e-12);
  }
});

test.each([false, true])(
  "as an ordinary MPS it has the same energy under the ordinary MPO (holes: %s)",
  async (areHoles) => {
    const own = areHoles ? holeHamiltonian(integrals) : integrals;
    const graph = graphOf(spinOrbitalCharges(own.irreps), 3, WHOLE_SPACE);
    const vector = randomAmplitudes(graph, chargeOf(3, 1, 1));
    const chain = new ElectronChain(IRREPS, "sz", areHoles ? [4, 3, 2, 1, 0] : undefined);
    const state = fromSiteMatrices(
      electronMatrices(centredOn(decompose(graph, vector), 1 - Number(areHoles)), chain, areHoles),
    );
    expect(state.charge).toBe(chargeOf(areHoles ? 7 : 3, 1, 1));
    expectClose(
      integrals.constant +
        (await matrixElement({ bra: state, ket: state }, buildMpo(chain.hamiltonian(integrals)), task)),
      dot(fockVector(vector), applyHamiltonian(own, fockVector(vector))),
      1e-10,
    );
  },
);
