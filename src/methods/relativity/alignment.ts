/** Gives the spinors of an atom or a linear molecule a sharp angular momentum along the axis. */
import { type ConservedMomentum, quantumNumber } from "../../chemistry/relativity/angular-momentum.ts";
import { inTwoComponents, type SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import { quaternionEigen } from "../../math/quaternion-eigen.ts";
import {
  adjoint,
  inQuaternionBasis,
  multiplyQuaternions,
  type QuaternionMatrix,
  quaternionColumns,
  quaternionZeros,
} from "../../math/quaternion.ts";
import { norm, range, scale } from "../../math/vector.ts";
import type { PairSet } from "./dirac-fock.ts";
import { rotatePairs } from "./natural-pairs.ts";

/** In hartree, and in electrons. */
export const SAME_SHELL = 1e-5;

/** A unit quaternion u for which u† q u lies along the third unit. */
function turnToThirdUnit(q: Float64Array): Float64Array {
  const [, x, y, z] = q;
  const turn = z >= 0 ? Float64Array.of(norm(q) + z, -y, x, 0) : Float64Array.of(-y, norm(q) - z, 0, x);
  return scale(turn, 1 / norm(turn));
}

/**
 * Mixes degenerate pairs, and each pair's partners, from `start` to `end`. The first partner then has +ω and the second
 * -ω. Also returns 2ω for each of these spinors, unless the set breaks the symmetry.
 */
export function alignPairs(
  hamiltonian: SpinorHamiltonian,
  given: PairSet,
  [start, end]: readonly [number, number],
  { generators }: ConservedMomentum,
): { set: PairSet; twiceOmega?: number[] } {
  let set = given;
  const axial = (from: number, to: number): QuaternionMatrix =>
    inQuaternionBasis(
      generators[generators.length - 1],
      inTwoComponents(hamiltonian, quaternionColumns(set.pairs, range(from, to))),
    );
  const isApart = (pair: number): boolean =>
    [given.energies, given.occupations].some((own) => Math.abs(own[pair] - own[pair - 1]) > SAME_SHELL);
  const edges = [start, ...range(start + 1, end).filter(isApart), end];
  edges.slice(1).forEach((edge, shell) => {
    const generator = axial(edges[shell], edge);
    set = rotatePairs(set, edges[shell], quaternionEigen(multiplyQuaternions(adjoint(generator), generator)).vectors);
  });
  const [{ parts, rows }, turns] = [axial(start, end), quaternionZeros(end - start)];
  const twiceOmega: number[] = [];
  for (let place = 0; place < parts.length; place += 4 * (rows + 1)) {
    const own = parts.subarray(place, place + 4);
    const omega = quantumNumber("Ω", norm(own) ** 2);
    if (!omega || Math.abs(norm(own) - omega) > 1e-6) return { set: given };
    turns.parts.set(turnToThirdUnit(own), place);
    twiceOmega.push(2 * omega, -2 * omega);
  }
  return { set: rotatePairs(set, start, turns), twiceOmega };
}
