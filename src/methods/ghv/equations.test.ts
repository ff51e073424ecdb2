import { describe, expect, test } from "vitest";
import { chooseBackend } from "../../compute/backend-choice.ts";
import { Scope } from "../../compute/scope.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { identity } from "../../math/matrix.ts";
import { addScaled, dot, largestMagnitude, norm, range, scale } from "../../math/vector.ts";
import { annihilate, applyHamiltonian, create, move, randomIntegrals, tuples } from "../../testing/fock-space.ts";
import { expectClose, randomVector } from "../../testing/numbers.ts";
import { densitiesOf, flowOf, reduceHamiltonian, residualsOf } from "./equations.ts";
import { twoBodyMatrices } from "./matrices.ts";
import { reconstruct } from "./reconstruction.ts";

// Four electrons in four orbitals, where everything can be done with operators on the whole Fock space.
const [K, N] = [4, 4];
const SHAPE = [K, K, K, K];
const integrals = randomIntegrals(K, 1);
const determinant = Float64Array.from({ length: 4 ** K }, (_, bits) => (bits === 2 ** N - 1 ? 1 : 0));
const normalised = (vector) => scale(vector, 1 / norm(vector));
// Spin-free operators keep a singlet a singlet.
const singlet = normalised(
  [3, 5].reduce((vector, seed) => applyHamiltonian(randomIntegrals(K, seed), vector), determinant),
);
const [ALPHA_BETA, BETA_ALPHA] = [
  [0, 1, 0, 1],
  [0, 1, 1, 0],
];
const spinOrbitals = (indices, spins) => indices.map((p, axis) => 2 * p + spins[axis]);
const blockOf = (element, spins = ALPHA_BETA) =>
  Float64Array.from(tuples(K, 4), (indices) => element(...spinOrbitals(indices, spins)));

/** The p-body density between two states, over spin orbitals. */
function density(bra, ket, p) {
  const [left, right] = [bra, ket].map((state) =>
    tuples(2 * K, p).map((list) => list.reduce((vector, orbital) => annihilate(orbital, vector), state)),
  );
  return Float64Array.from(left.flatMap((x) => right.map((y) => dot(x, y))));
}
const elementOf =
  (array) =>
  (...indices) =>
    array[indices.reduce((place, index) => place * 2 * K + index)];
const twoBody = (bra, ket = bra) => blockOf(elementOf(density(bra, ket, 2)));

/** The spin-orbital tensor of which `block` is the αβαβ part. `sameSpin` false leaves its αααα part zero. */
function inSpinOrbitals(block, sameSpin = true) {
  const direct = (i, j, m, l) =>
    i % 2 === m % 2 && j % 2 === l % 2 ? block[[i, j, m, l].reduce((place, p) => place * K + (p >> 1), 0)] : 0;
  return Float64Array.from(tuples(2 * K, 4), ([i, j, m, l]) =>
    i % 2 === j % 2 && !sameSpin ? 0 : direct(i, j, m, l) - direct(i, j, l, m),
  );
}

/** The K⁷ contraction with an explicit 3-RDM. */
const explicit = (three) => (scope, w, trace) => {
  const tensor = (values, rank) => scope.tensor(values, new Array(rank).fill(2 * K));
  const y = elementOf(scope.einsum("mqrs,ijqrsl->ijml", tensor(inSpinOrbitals(w.data), 4), tensor(three, 6)).data);
  tuples(K, 2).forEach(([j, l], place) => {
    for (let p = 0; trace && p < 2 * K; p++) trace.data[place] += y(2 * j, p, p, 2 * l);
  });
  return scope.tensor(blockOf(y), SHAPE);
};

function evaluate(scope, state, threeBody = explicit(density(state, state, 3))) {
  const hamiltonian = reduceHamiltonian(scope, integrals, N);
  const densities = densitiesOf(scope, scope.tensor(twoBody(state), SHAPE), N);
  const residuals = residualsOf(scope, hamiltonian, densities, threeBody);
  return { ...residuals, slope: flowOf(scope, hamiltonian, densities, residuals, threeBody) };
}

/** E_im Q E_jl |ket⟩ */
function correlate(state, [i, j, m, l], ket) {
  const moved = move(j, l, ket);
  return move(i, m, addScaled(moved, -dot(state, moved), state));
}

test("with the exact 3-RDM, the residual is the commutator and the flow is that of the wave function", () => {
  using scope = new Scope();
  const { energy, direct, exchange, slope } = evaluate(scope, singlet);
  const image = applyHamiltonian(integrals, singlet);
  const commutator = (...indices) =>
    dot(singlet, correlate(singlet, indices, image)) - dot(image, correlate(singlet, indices, singlet));
  expectClose(energy.data[0] + integrals.constant, dot(singlet, image), 1e-12);
  expectClose(direct.data, blockOf(commutator), 1e-12);
  expectClose(exchange.data, blockOf(commutator, BETA_ALPHA), 1e-12);

  const change = new Float64Array(singlet.length);
  let squares = 0;
  for (const indices of tuples(2 * K, 4)) {
    addScaled(change, commutator(...indices), correlate(singlet, indices, singlet));
    squares += commutator(...indices) ** 2;
  }
  expectClose(slope.data, addScaled(twoBody(singlet, change), 1, twoBody(change, singlet)), 1e-11);
  expectClose(2 * dot(change, image), -squares, 1e-10);
});

test("every residual vanishes in an eigenstate", () => {
  // The Krylov space of a singlet holds the twenty singlets.
  const basis = [singlet];
  while (basis.length < 20) {
    const next = applyHamiltonian(randomIntegrals(K, 2 * basis.length + 7), singlet);
    for (const vector of [...basis, ...basis]) addScaled(next, -dot(vector, next), vector);
    basis.push(normalised(next));
  }
  const data = Float64Array.from(
    basis.map((ket) => applyHamiltonian(integrals, ket)).flatMap((image) => basis.map((bra) => dot(bra, image))),
  );
  const { vectors } = symmetricEigen({ rows: 20, columns: 20, data });
  const state = basis.reduce(
    (total, vector, row) => addScaled(total, vectors.data[20 * row], vector),
    new Float64Array(singlet.length),
  );
  using scope = new Scope();
  const { contracted, twoBody, direct, exchange, slope } = evaluate(scope, state);
  for (const residual of [contracted, twoBody, direct, exchange, slope])
    expect(largestMagnitude(residual.data)).toBeLessThan(1e-9);
});

describe.each(["opposite-spin", "full", "none"])("the reconstruction with the %s cumulant", (kind) => {
  const signs = range(0, K).map((t) => (t < N / 2 ? 1 : -1));
  const contractions = (scope, state, three) => {
    const w = scope.tensor(randomVector(K ** 4, 9), SHAPE);
    const densities = densitiesOf(scope, scope.tensor(twoBody(state), SHAPE), N);
    return [reconstruct(scope, densities, scope.tensor(signs), kind), explicit(three)].map((contract) => {
      const trace = scope.zeros([K, K]);
      return [...contract(scope, w, trace).data, ...trace.data];
    });
  };

  test("is exact for a determinant", () => {
    using scope = new Scope();
    expectClose(...contractions(scope, determinant, density(determinant, determinant, 3)), 1e-12);
  });

  test("is the explicit K⁷ sum over spin orbitals", () => {
    using scope = new Scope();
    const tensor = (values, rank) => scope.tensor(values, new Array(rank).fill(2 * K));
    const one = density(singlet, singlet, 1);
    const product = blockOf((i, j, m, l) => elementOf(one)(i, m) * elementOf(one)(j, l));
    const mean = tensor(inSpinOrbitals(addScaled(twoBody(singlet), -2 / 3, product)), 4);
    const cumulant = tensor(inSpinOrbitals(addScaled(twoBody(singlet), -1, product), kind === "full"), 4);
    const three = scope.zeros(new Array(6).fill(2 * K));
    for (const [a, b, c] of ["ijk", "jki", "kij"]) {
      for (const [x, y, z] of ["pqr", "qrp", "rpq"]) {
        scope.addEinsum(three, 1, `${c}${x},${a}${b}${y}${z}->ijkpqr`, tensor(one, 2), mean);
        const s = scope.tensor(signs.flatMap((sign) => [sign, sign]));
        if (kind !== "none") scope.addEinsum(three, 1, `t,${a}${b}${x}t,t${c}${y}${z}->ijkpqr`, s, cumulant, cumulant);
      }
    }
    expectClose(...contractions(scope, singlet, three.data), 1e-12);
  });
});

test("the GPU gives the CPU's slope", async () => {
  const slopeOn = async (queue) => {
    using scope = new Scope(queue);
    const hamiltonian = reduceHamiltonian(scope, integrals, N);
    const densities = densitiesOf(scope, scope.tensor(twoBody(singlet), SHAPE), N);
    const threeBody = reconstruct(scope, densities, scope.tensor([1, 1, -1, -1]), "opposite-spin");
    return await scope.read(
      flowOf(scope, hamiltonian, densities, residualsOf(scope, hamiltonian, densities, threeBody), threeBody),
    );
  };
  const { queue } = await chooseBackend("gpu");
  expectClose(await slopeOn(queue), await slopeOn(undefined), 1e-10);
  expect(queue.gpu.productFlops).toBeGreaterThan(52 * K ** 6);
});

test("the two-hole and G matrices are the Gram matrices that define them", () => {
  using scope = new Scope();
  const matrices = twoBodyMatrices(
    scope,
    densitiesOf(scope, scope.tensor(twoBody(singlet), SHAPE), N),
    scope.matrix(identity(K)),
  );
  const gram = (make) => tuples(K, 4).map(([i, j, m, l]) => dot(make(i, j), make(m, l)));
  const excited = (sign) => (i, m) => {
    const vector = scale(
      addScaled(move(2 * m, 2 * i, singlet), sign, move(2 * m + 1, 2 * i + 1, singlet)),
      Math.SQRT1_2,
    );
    return addScaled(vector, -dot(singlet, vector), singlet);
  };
  expectClose(
    matrices["Two-hole RDM"].data,
    gram((i, j) => create(2 * i, create(2 * j + 1, singlet))),
    1e-12,
  );
  expectClose(matrices["G, singlet"].data, gram(excited(1)), 1e-12);
  expectClose(matrices["G, triplet"].data, gram(excited(-1)), 1e-12);
});
