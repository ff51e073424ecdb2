// The references are the determinant code, dense matrices, and identities.
import { describe, expect, test } from "vitest";
import { cpu } from "../../compute/cpu/runtime.ts";
import { Task } from "../../compute/task.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { at, tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { randomHamiltonian } from "../../testing/hamiltonians.ts";
import { expectClose } from "../../testing/numbers.ts";
import { fciSolver } from "../determinants/fci-solver.ts";
import { leadingProducts } from "./coefficients.ts";
import { oneBodyDensities } from "./densities.ts";
import { lowerEnergy } from "./eigenstates.ts";
import { ElectronChain } from "./electrons.ts";
import { entanglementOf, fiedlerOrder } from "./entanglement.ts";
import { Environment } from "./environment.ts";
import { fit } from "./fitting.ts";
import { lowestStates } from "./local-solvers.ts";
import { identityMpo, matrixElement, overlap } from "./measure.ts";
import { buildMpo } from "./mpo.ts";
import { bondDimensions } from "./mps.ts";
import { randomState } from "./random-state.ts";
import { Site } from "./sites.ts";
import { OperatorStrings, OperatorSum } from "./strings.ts";
import { sweep } from "./sweep.ts";
import { abelianSymmetry, chargeOf, VACUUM } from "./symmetry.ts";

const task = new Task();
const exact = { dimension: 200, precision: "exact", mostSweeps: 4, energyTolerance: 1e-11, residualTolerance: 1e-8 };
const STAGES = [
  { ...exact, width: 2, noise: 1e-4, leastNoise: 1e-4 },
  { ...exact, width: 2, noise: 0 },
  { ...exact, width: 1, noise: 0 },
];
const lowest = (mpo, charge, roots = 1) =>
  lowerEnergy(
    { state: randomState(mpo.sites, charge, { dimension: 8, roots }), discardedWeight: 0 },
    STAGES,
    { mpo, roots },
    task,
  );
const both = (state) => ({ bra: state, ket: state });

test("the compact MPO has the least width that four orbitals allow", () => {
  const integrals = randomHamiltonian([0, 0, 0, 0]);
  expect(buildMpo(new ElectronChain(integrals.irreps, "sz").hamiltonian(integrals)).widths).toEqual([1, 16, 46, 16, 1]);
});

describe.each(["su2", "sz"])("with %s", (spin) => {
  const integrals = randomHamiltonian([0, 1, 0, 1, 0], 0.3);
  const chain = new ElectronChain(integrals.irreps, spin, [3, 0, 4, 2, 1]);
  const hamiltonian = chain.hamiltonian(integrals);
  const [mpo, charge] = [buildMpo(hamiltonian), chargeOf(5, 1, 1)];
  const [first, second] = [1, 2].map((seed) => randomState(chain.sites, charge, { dimension: 6, seed }));

  test("the plain MPO and the compact one agree, and the operator is symmetric", async () => {
    const plain = buildMpo(hamiltonian, { compact: false });
    expect(Math.max(...plain.widths)).toBeGreaterThan(2 * Math.max(...mpo.widths));
    const element = await matrixElement({ bra: first, ket: second }, mpo, task);
    expect(Math.abs(element)).toBeGreaterThan(1e-3);
    expectClose(await matrixElement({ bra: second, ket: first }, plain, task), element, 1e-12);
    expectClose(await overlap(both(first), task), 1, 1e-13);
  });

  test("an operator on a state, fitted, has the norm that its square gives; an eigenstate has no variance", async () => {
    const small = randomHamiltonian([0, 0, 0], 0.3);
    const short = new ElectronChain(small.irreps, spin);
    const operator = short.hamiltonian(small);
    const [once, twice] = [operator, new OperatorSum(operator.strings).addProduct(1, operator, operator)].map((own) =>
      buildMpo(own),
    );
    const state = randomState(short.sites, chargeOf(3, 1), { dimension: 2 });
    const { squaredNorm } = await fit([{ coefficient: 1, mpo: once, state }], state, { dimension: 50 }, task);
    expectClose(squaredNorm, await matrixElement(both(state), twice, task), 1e-10);
    const ground = await lowest(once, chargeOf(3, 1));
    expectClose(await matrixElement(both(ground.state), twice, task), ground.energies[0] ** 2, 1e-10);
  });

  test("states add, and a compressed one keeps its projection", async () => {
    const terms = [first, second].map((state, k) => ({ coefficient: k + 1, mpo: identityMpo(chain.sites), state }));
    const { state, squaredNorm } = await fit(terms, first, { dimension: 50 }, task);
    expectClose(squaredNorm, 5 + 4 * (await overlap({ bra: first, ket: second }, task)), 1e-10);
    const short = await fit([{ ...terms[0], state }], state, { dimension: 3 }, task);
    expect(Math.max(...bondDimensions(short.state))).toBe(3);
    expect(short.squaredNorm).toBeLessThan(0.99 * squaredNorm);
    expectClose(await overlap({ bra: short.state, ket: state }, task), short.squaredNorm, 1e-10);
  });

  test("one-site sweeps never raise the energy, which is that of the state; spilling changes nothing", async () => {
    const before = cpu().heap.bytesInUse;
    const energiesWith = async (residentBytes) => {
      using environment = new Environment(mpo, task, residentBytes);
      await environment.start(both(first));
      const rule = { width: 1, dimension: 50, solve: lowestStates({ roots: 1, tolerance: 1e-9, mostIterations: 50 }) };
      const energies = [await matrixElement(both(first), mpo, task)];
      for (let state = first; energies.length < 4;) {
        const outcome = await sweep(state, [{ environment }], rule, task);
        state = outcome.state;
        expectClose(outcome.lastValues[0], await matrixElement(both(state), mpo, task), 1e-11);
        energies.push(outcome.lastValues[0]);
      }
      return energies;
    };
    const energies = await energiesWith(Infinity);
    expect(energies).toEqual(energies.toSorted((a, b) => b - a));
    expect(await energiesWith(0)).toEqual(energies);
    expect(cpu().heap.bytesInUse).toBe(before);
  });

  test("the coefficients are those of full CI", async () => {
    const { state } = await lowest(mpo, charge);
    const weights = new Map();
    for (const { states, coefficient } of leadingProducts(state, 1000)) {
      const key = chain.places.map((site) => Math.ceil(states[site] / (spin === "sz" ? 2 : 1))).join("");
      weights.set(key, (weights.get(key) ?? 0) + coefficient ** 2);
    }
    const full = await fciSolver.solve(
      integrals,
      { electrons: 5, multiplicity: 2, count: 1, irrep: 1 },
      { tolerance: 1e-9 },
      task,
    );
    const expected = full.configurations(0, 6);
    expectClose(
      expected.map(({ occupation }) => weights.get(occupation)),
      expected.map(({ weight }) => weight),
      1e-7,
    );
  });

  test("a determinant has bond dimension 1 and no entropy", async () => {
    const occupations = [2, 0, 2, 0, 0];
    const state = randomState(chain.sites, chargeOf(4), { dimension: 9, likelihoods: chain.likelihoods(occupations) });
    expect(bondDimensions(state)).toEqual([1, 1, 1, 1]);
    expectClose(
      (await oneBodyDensities(chain, both(state), task)).alpha.data,
      tabulate(5, 5, (p, q) => (p === q ? occupations[p] / 2 : 0)).data,
      1e-13,
    );
    expectClose((await entanglementOf(state, task)).entropies, [0, 0, 0, 0, 0], 1e-12);
  });

  test("two bonds that do not interact share no information, even if their orbitals alternate", async () => {
    // One electron pair in a bonding orbital gives each of its two sites all four states equally.
    const one = tabulate(4, 4, (p, q) => (Math.abs(p - q) === 2 ? -1 : 0));
    const bonds = new ElectronChain([0, 0, 0, 0], spin);
    const { state } = await lowest(
      buildMpo(bonds.hamiltonian({ irreps: bonds.irreps, constant: 0, one, two: tabulate(10, 10, () => 0) })),
      chargeOf(4),
    );
    const { entropies, mutualInformation } = await entanglementOf(state, task);
    expectClose(
      entropies,
      range(0, 4).map(() => Math.log(4)),
      1e-8,
    );
    expectClose(
      mutualInformation.data,
      one.data.map((value) => -value * 2 * Math.log(4)),
      1e-6,
    );
    const order = fiedlerOrder(mutualInformation);
    expect(Math.abs(order[0] - order[1])).toBe(2);
  });
});

test("an operator that adds an electron gives the hole's share of each orbital", async () => {
  const integrals = randomHamiltonian([0, 0, 0, 0], 0.3);
  const chain = new ElectronChain(integrals.irreps);
  const { state } = await lowest(buildMpo(chain.hamiltonian(integrals)), chargeOf(4));
  const adding = new OperatorSum(new OperatorStrings(chain.sites), chargeOf(1, 1));
  chain.excitation(2, 2, (_, [, { site, operator }]) => adding.add(1, [{ site, operator, total: operator.charge }]));
  const guess = randomState(chain.sites, chargeOf(5, 1), { dimension: 4 });
  const { squaredNorm } = await fit([{ coefficient: 1, mpo: buildMpo(adding), state }], guess, { dimension: 50 }, task);
  expectClose(squaredNorm, 1 - at((await oneBodyDensities(chain, both(state), task)).alpha, 2, 2), 1e-10);
});

test("three coupled oscillators have the levels of their normal modes", async () => {
  const levels = range(0, 9);
  const site = new Site(
    abelianSymmetry(),
    levels.map((n) => chargeOf(0, 0, n % 2)),
  );
  const odd = chargeOf(0, 0, 1);
  const number = site.operator(
    VACUUM,
    levels.map((n) => ({ bra: n, ket: n, value: n + 0.5 })),
  );
  const steps = levels.slice(1).map((n) => ({ bra: n, ket: n - 1, value: Math.sqrt(n / 2) }));
  const position = site.operator(odd, [
    ...steps,
    ...steps.map(({ bra, ket, value }) => ({ bra: ket, ket: bra, value })),
  ]);
  const [frequencies, coupling] = [[1, 1.3, 1.7], 0.1];
  const hamiltonian = new OperatorSum(new OperatorStrings([site, site, site]));
  frequencies.forEach((frequency, k) => {
    hamiltonian.add(frequency * number.factor, [{ site: k, operator: number.operator, total: VACUUM }]);
    const pair = [k, (k + 1) % 3].map((own, place) => ({
      site: own,
      operator: position.operator,
      total: place ? VACUUM : odd,
    }));
    hamiltonian.add(coupling * position.factor ** 2, pair);
  });
  const hessian = tabulate(3, 3, (i, j) =>
    i === j ? frequencies[i] ** 2 : coupling * Math.sqrt(frequencies[i] * frequencies[j]),
  );
  const modes = symmetricEigen(hessian).values.map(Math.sqrt);
  const { energies } = await lowest(buildMpo(hamiltonian), odd, 3);
  expectClose(
    energies,
    modes.map((own) => own + sum(modes) / 2),
    1e-7,
  );
});
