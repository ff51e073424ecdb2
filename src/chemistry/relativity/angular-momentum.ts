/** Spin, and the total angular momentum that an atom or a linear molecule conserves, in the two-component picture. */
import { complexMatrix } from "../../math/complex.ts";
import { solveLinear } from "../../math/lu.ts";
import {
  combine,
  identity,
  type Matrix,
  multiply,
  place,
  tabulate,
  transpose,
  transposeTimes,
  zeros,
} from "../../math/matrix.ts";
import {
  adjoint,
  columnWeights,
  combineQuaternions,
  multiplyQuaternions,
  type QuaternionMatrix,
  quaternionZeros,
  timesUnit,
  toComplex,
} from "../../math/quaternion.ts";
import { dot, norm, range, sum } from "../../math/vector.ts";
import { angularMatrix, monomials } from "../basis/angular.ts";
import type { Basis, Shell } from "../basis/basis.ts";
import { plus, times, type Vector3 } from "../geometry.ts";
import type { Atom } from "../molecule.ts";
import type { SpinorActiveHamiltonian } from "./no-pair.ts";

/** -i times each component of an angular momentum, over an orthonormal basis. */
export type Generators = QuaternionMatrix[];

export interface ConservedMomentum {
  /** J for an atom, and Ω for its part along the axis of a linear molecule. */
  symbol: "J" | "Ω";
  generators: Generators;
}

const AXES = [0, 1, 2];
/** In bohr. */
const OFF_AXIS = 1e-6;

/** [new function, old function]: -(r × ∇) along an axis, about the shell's own centre. */
function shellRotation({ l, cartesian }: Shell, axis: number): Matrix {
  const powers = monomials(l);
  const [y, z] = [(axis + 1) % 3, (axis + 2) % 3];
  const amongMonomials = tabulate(powers.length, powers.length, (to, from) => {
    const step = powers[to][axis] === powers[from][axis] ? powers[to][y] - powers[from][y] : 0;
    return step === 1 ? -powers[from][z] : step === -1 ? powers[from][y] : 0;
  });
  const functions = angularMatrix(l, cartesian);
  return solveLinear(
    multiply(functions, transpose(functions)),
    multiply(functions, amongMonomials, transpose(functions)),
  );
}

export function spinGenerators(order: number): Generators {
  return AXES.map((axis) => timesUnit(combine([0.5, identity(order)]), axis + 1));
}

/** `orthonormal` holds the combinations of basis functions. Nothing for a molecule that is not linear. */
export function conservedMomentum(
  atoms: readonly Atom[],
  basis: Basis,
  overlap: Matrix,
  orthonormal: Matrix,
): ConservedMomentum | undefined {
  const offsets = atoms.map(({ position }) => plus(position, atoms[0].position, -1));
  const direction: Vector3 | undefined = offsets[1] && times(offsets[1], 1 / norm(offsets[1]));
  if (direction && offsets.some((own) => norm(plus(own, direction, -dot(own, direction))) > OFF_AXIS)) return undefined;
  const generators = spinGenerators(orthonormal.columns).map((spin, axis) => {
    const rotation = zeros(basis.size);
    for (const shell of basis.shells) {
      const own = shellRotation(shell, axis);
      shell.contractions.forEach((_, index) => {
        const functions = range(shell.offset + index * own.rows, shell.offset + (index + 1) * own.rows);
        place(rotation, functions, functions, own);
      });
    }
    return combineQuaternions([1, spin], [1, timesUnit(transposeTimes(orthonormal, overlap, rotation, orthonormal))]);
  });
  if (!direction) return { symbol: "J", generators };
  return { symbol: "Ω", generators: [combineQuaternions(...generators.map((own, x) => [direction[x], own] as const))] };
}

/** The mean square for one electron in each of the pairs. */
export function pairSquares(generators: Generators, pairs: QuaternionMatrix): number[] {
  const parts = generators.map((generator) => columnWeights(multiplyQuaternions(generator, pairs)));
  return range(0, pairs.columns).map((pair) => sum(parts.map((part) => part[pair])));
}

/** The square of the sum over all electrons, as an operator among the `active` pairs beside the filled `closed` ones. */
export function squaredOperator(
  generators: Generators,
  closed: QuaternionMatrix,
  active: QuaternionMatrix,
): SpinorActiveHamiltonian {
  const n = 2 * active.columns;
  const two = complexMatrix(zeros(n * n));
  let [constant, one] = [0, quaternionZeros(active.columns)];
  const gram = (matrix: QuaternionMatrix): QuaternionMatrix => multiplyQuaternions(adjoint(matrix), matrix);
  for (const generator of generators) {
    const [ofClosed, ofActive] = [closed, active].map((pairs) => multiplyQuaternions(generator, pairs));
    const [within, across] = [ofClosed, ofActive].map((images) => multiplyQuaternions(adjoint(closed), images));
    constant += 2 * (norm(ofClosed.parts) ** 2 - norm(within.parts) ** 2);
    one = combineQuaternions([1, one], [1, gram(ofActive)], [-2, gram(across)]);
    const { re, im } = toComplex(multiplyQuaternions(adjoint(active), ofActive));
    for (let pq = 0, to = 0; pq < n * n; pq++) {
      for (let rs = 0; rs < n * n; rs++, to++) {
        two.re.data[to] -= 2 * (re.data[pq] * re.data[rs] - im.data[pq] * im.data[rs]);
        two.im.data[to] -= 2 * (re.data[pq] * im.data[rs] + im.data[pq] * re.data[rs]);
      }
    }
  }
  return { constant, one: toComplex(one), two };
}

/** The multiple of ½ that has this mean square, if there is one. */
export function quantumNumber(symbol: ConservedMomentum["symbol"], square: number): number | undefined {
  const value = symbol === "J" ? Math.sqrt(0.25 + Math.abs(square)) - 0.5 : Math.sqrt(Math.abs(square));
  const nearest = Math.round(2 * value) / 2;
  return Math.abs(value - nearest) < 0.05 ? nearest : undefined;
}
