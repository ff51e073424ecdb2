/** A truncated state of a space that is small enough to list, and its second order by brute force. */
import { expect } from "vitest";
import { Task } from "../compute/task.ts";
import { matrixFunction } from "../math/eigen.ts";
import { applied, at, combine, identity, inBasis, tabulate } from "../math/matrix.ts";
import { addScaled, dot, range } from "../math/vector.ts";
import { applyHamiltonian, bitCount } from "./fock-space.ts";
import { randomHamiltonian } from "./hamiltonians.ts";
import { expanded } from "./mps.ts";
import { expectClose } from "./numbers.ts";
import { dmrgOptions } from "../methods/dmrg/options.ts";
import { dmrgSolver } from "../methods/dmrg/solver.ts";
import { correct } from "../methods/p-dmrg/correction.ts";
import { perturbativeOptions } from "../methods/p-dmrg/options.ts";

export const task = new Task();
export const IRREPS = [0, 1, 0, 1, 0];
export const ORDER = [2, 0, 3, 1, 4];
export const integrals = randomHamiltonian(IRREPS, 0.12);
export const optionsOf = (own) => perturbativeOptions.parse({ name: "p-dmrg", ...own });
export const corrected = (reference, own) =>
  correct(reference, optionsOf(own), (_name, _inputs, work) => work(task), task);
const occupationOf = (bits) => IRREPS.map((_, p) => bitCount((bits >> (2 * p)) & 3)).join();

export async function referenceOf(electrons, multiplicity, irrep, bondDimension) {
  const solver = dmrgSolver({ ...dmrgOptions.parse({ name: "dmrg", bondDimension }), order: ORDER });
  const { outcome } = await solver.solve(
    integrals,
    { electrons, multiplicity, count: 1, irrep },
    { tolerance: 1e-6 },
    task,
  );
  return { ...outcome.problem, ...outcome.roots[0] };
}

/** The space's determinants, the state and v among them, and E2 from the pseudo-inverse of Q (H_d - E0) Q. */
export function listed(reference, alpha, beta, irrep) {
  const all = range(0, 1024).filter(
    (bits) =>
      bitCount(bits & 0x155) === alpha && bitCount(bits & 0x2aa) === beta && bitCount(bits & 0xcc) % 2 === irrep,
  );
  const images = all.map((bits) => applyHamiltonian(integrals, new Float64Array(1024).fill(1, bits, bits + 1)));
  const whole = expanded(reference.chain, reference.state);
  const [c, matrix] = [
    Float64Array.from(all, (bits) => whole[bits]),
    tabulate(all.length, all.length, (i, j) => images[i][all[j]]),
  ];
  const v = addScaled(applied(matrix, c), -reference.energy, c);
  const secondOrder = (partitioning, lambda) => {
    const isKept = (i, j) => (partitioning === "spin-free" ? occupationOf(all[i]) === occupationOf(all[j]) : i === j);
    const diagonal = tabulate(all.length, all.length, (i, j) => (isKept(i, j) ? at(matrix, i, j) : 0));
    const zeroth = (1 - lambda) * reference.energy + lambda * dot(c, applied(diagonal, c));
    const projector = tabulate(all.length, all.length, (i, j) => Number(i === j) - c[i] * c[j]);
    const projected = inBasis(combine([1, diagonal], [-zeroth, identity(all.length)]), projector);
    return -dot(
      v,
      applied(
        matrixFunction(projected, (own) => (Math.abs(own) > 1e-9 ? 1 / own : 0)),
        v,
      ),
    );
  };
  return { states: all.map((bits) => Uint8Array.from(ORDER, (p) => (bits >> (2 * p)) & 3)), c, v, matrix, secondOrder };
}

/** Every route to E2 solves the first-order equation. */
export async function expectFirstOrderSolved(electrons, multiplicity, irrep, dimension, lambda) {
  const reference = await referenceOf(electrons, multiplicity, irrep, dimension);
  const exact = listed(reference, (electrons + multiplicity - 1) / 2, (electrons - multiplicity + 1) / 2, irrep);
  const [summed, expected] = [await corrected(reference, { lambda }), exact.secondOrder("epstein-nesbet", lambda)];
  const { a, b, c, compression } = summed.sampled;
  expect(expected).toBeLessThan(-1e-4);
  expectClose([summed.secondOrder.value, a.value + b.value ** 2 / c.value], [expected, expected], 1e-10);
  expectClose(compression.at(-1).squaredNorm, dot(exact.v, exact.v), 1e-10);
  for (const partitioning of ["epstein-nesbet", "spin-free"]) {
    const { secondOrder } = await corrected(reference, { secondOrder: "deterministic", partitioning, lambda });
    expectClose(secondOrder.value, exact.secondOrder(partitioning, lambda), 1e-8);
  }
}
