// The references are the determinant code, the chain's code, and identities.
import { describe, expect, test } from "vitest";
import { cpu } from "../../../compute/cpu/runtime.ts";
import { Task } from "../../../compute/task.ts";
import { symmetricEigen } from "../../../math/eigen.ts";
import { at, diagonalOf, stackRows, transpose, zeros } from "../../../math/matrix.ts";
import { dot, range, sum } from "../../../math/vector.ts";
import { randomHamiltonian } from "../../../testing/hamiltonians.ts";
import { expectClose } from "../../../testing/numbers.ts";
import { fciSolver } from "../../determinants/fci-solver.ts";
import { expectationOf } from "../network.ts";
import { oneBodyDensities, twoBodyDensity } from "../densities.ts";
import { ElectronChain } from "../electrons.ts";
import { entanglementOf } from "../entanglement.ts";
import { chargeOf } from "../symmetry.ts";
import { nodeBasis, squaredNorm } from "./basis.ts";
import { TreeEnvironment } from "./environment.ts";
import { bondEntropies } from "./measure.ts";
import { buildTreeOperator } from "./operator.ts";
import { randomTreeState } from "./random.ts";
import { tour, treeOf } from "./shape.ts";
import { advanced, facing, shifted } from "./state.ts";
import { lowerTreeEnergy } from "./sweep.ts";

const task = new Task();
const exact = { dimension: 200, precision: "exact", mostSweeps: 3, energyTolerance: 1e-11, residualTolerance: 1e-8 };
const STAGES = [
  { ...exact, width: 2, noise: 1e-4, leastNoise: 1e-4, mostSweeps: 2, residualTolerance: 1e-3 },
  { ...exact, width: 2, noise: 0 },
  { ...exact, width: 1, noise: 0, mostSweeps: 1 },
];
const arm = (orbitals, ...arms) => ({ orbitals, ...(arms.length > 0 && { arms }) });
const STAR = arm([4, 0], arm([2, 5]), arm([1, 3]));
const TWO_BRANCHES = arm([3], arm([5]), arm([0], arm([2]), arm([4, 1])));
const integrals = randomHamiltonian([0, 1, 0, 1, 0, 0], 0.3);

function open(shape, spin, charge, options, given = integrals) {
  const { tree, order } = treeOf(shape);
  const chain = new ElectronChain(given.irreps, spin, order);
  const terms = chain.hamiltonian(given);
  const state = randomTreeState({ symmetry: chain.symmetry, sites: chain.sites, tree, charge }, options);
  return { chain, terms, state, operator: buildTreeOperator(tree, terms) };
}
const lowest = ({ state, operator }, stages = STAGES) =>
  lowerTreeEnergy({ state, discardedWeight: 0 }, stages, { operator, roots: state.roots.length }, task);
const fullCi = (electrons, multiplicity, irrep, count = 1) =>
  fciSolver.solve(integrals, { electrons, multiplicity, count, irrep }, { tolerance: 1e-10 }, task);

test.each([
  ["a star", "su2", 5, 2, 1, STAR],
  ["a star", "su2", 6, 3, 0, STAR],
  ["a star", "sz", 5, 2, 1, STAR],
  ["two branches", "su2", 7, 4, 0, TWO_BRANCHES],
  ["a chain", "su2", 4, 1, 1, arm([1, 0, 5, 2, 4, 3])],
])(
  "%s with %s gives full CI for %i electrons of multiplicity %i",
  async (_, spin, electrons, multiplicity, irrep, shape) => {
    const before = cpu().heap.bytesInUse;
    const problem = open(shape, spin, chargeOf(electrons, multiplicity - 1, irrep), { dimension: 6 });
    const [{ state, energies }, states] = [await lowest(problem), await fullCi(electrons, multiplicity, irrep)];
    expectClose(energies[0] + integrals.constant, states.states[0].energy, 1e-10);
    const { alpha, beta } = await oneBodyDensities(problem.chain, { bra: state, ket: state }, task);
    expectClose(alpha.data, states.oneBody(0, 0).alpha.data, 1e-6);
    expectClose(beta.data, states.oneBody(0, 0).beta.data, 1e-6);
    expect(cpu().heap.bytesInUse).toBe(before);
  },
);

test("two states in one basis have full CI's energies and two-body densities", async () => {
  const problem = open(STAR, "su2", chargeOf(5, 1, 0), { dimension: 6, roots: 2 });
  const [{ state, energies }, states] = [await lowest(problem), await fullCi(5, 2, 0, 2)];
  expectClose(
    energies,
    states.states.map(({ energy }) => energy - integrals.constant),
    1e-10,
  );
  const [bra, ket] = state.roots.map((root) => ({ ...state, roots: [root] }));
  const [found, wanted] = [await twoBodyDensity(problem.chain, { bra, ket }, task), await states.twoBody(0, 1, task)];
  expectClose(
    found.map((value) => value * Math.sign(dot(found, wanted))),
    wanted,
    1e-6,
  );
});

test("free electrons fill the lowest orbitals, and the root's entropy is its bond's", async () => {
  const free = { ...randomHamiltonian([0, 0, 0, 0, 0, 0]), two: zeros(21) };
  const { state, energies } = await lowest(open(TWO_BRANCHES, "su2", chargeOf(6), { dimension: 6 }, free));
  expectClose(energies[0], 2 * sum(symmetricEigen(free.one).values.slice(0, 3)), 1e-10);
  const { entropies, mutualInformation } = await entanglementOf(state, task);
  const bonds = bondEntropies(state);
  expectClose(bonds.at(-2), entropies.at(-1), 1e-9);
  // The fourth node ends the arm of two orbitals.
  expectClose(bonds[3], entropies[2] + entropies[3] - at(mutualInformation, 2, 3), 1e-9);
});

describe.each(["su2", "sz"])("a truncated state with %s", (spin) => {
  const problem = open(STAR, spin, chargeOf(5, 1, 1), { dimension: 3 });

  test("has one energy and norm wherever its centre is, under a symmetric operator with the stated diagonal", async () => {
    let { state } = problem;
    const energy = await expectationOf(state, problem.terms, task);
    using environment = new TreeEnvironment(problem.operator, { bra: state, ket: state }, task);
    await environment.start({ bra: state, ket: state });
    for (const step of tour(state.tree)) {
      state = facing(state, step.port);
      using scope = task.scope();
      const operator = environment.operatorAt(scope, step);
      const vector = operator.ket.layout.flatten(state.roots[0]);
      expectClose([dot(vector, vector), dot(vector, await operator.apply(vector))], [1, energy], 1e-12);
      if (step.port === 1) {
        const rows = [];
        for (const k of range(0, vector.length))
          rows.push(await operator.apply(vector.map((_, own) => Number(own === k))));
        expectClose(stackRows(rows).data, transpose(stackRows(rows)).data, 1e-12);
        expectClose(await operator.diagonal(), diagonalOf(stackRows(rows)), 1e-12);
      }
      state = shifted(state);
      environment.extend(step, { bra: state.isometries[step.node], ket: state.isometries[step.node] });
    }
  });

  test("loses the discarded weight in a split, and its sweeps end on its own energy, above full CI's", async () => {
    const stages = STAGES.map((stage) => ({ ...stage, dimension: 5, mostSweeps: 1 }));
    const { state, energies, discardedWeight } = await lowest(problem, stages);
    expect(discardedWeight).toBeGreaterThan(1e-4);
    expect(energies[0] + integrals.constant).toBeGreaterThan((await fullCi(5, 2, 1)).states[0].energy + 1e-4);
    expectClose(await expectationOf(state, problem.terms, task), energies[0], 1e-11);
    const inner = facing(shifted(facing(state, 0)), 0);
    const split = await nodeBasis(inner.roots, [1], { dimension: 2 });
    expect(split.discardedWeight).toBeGreaterThan(1e-3);
    expectClose(squaredNorm(advanced(inner, inner.roots, 1, split.basis).roots[0]), 1 - split.discardedWeight, 1e-12);
  });
});
