/**
 * Charge distributions in the form that the Coulomb kernel reads. A group is a set of functions that share primitive
 * centres and exponents: the products of two shells, or a set of point charges. Each function is a sparse list of
 * coefficients of unit-charge Hermite Gaussians, so the kernel knows nothing of contractions or spherical harmonics,
 * and derivative or small-component integrals need only other coefficients.
 */
import type { Arena } from "../../compute/cpu/arena.ts";
import { range } from "../../math/vector.ts";
import { monomials } from "../basis/angular.ts";
import type { Vector3 } from "../geometry.ts";
import { hermiteCount } from "./hermite.ts";

export interface Primitive {
  /** Zero for a point charge. */
  inverseExponent: number;
  center: Vector3;
  /** An upper limit on the square root of its repulsion with itself. */
  bound: number;
  /** [angular part, Hermite function] */
  expansion: Float64Array;
  /** One for each radial part. */
  weights: number[];
}

export interface Group {
  degree: number;
  firstPrimitive: number;
  primitiveCount: number;
  firstFunction: number;
  functionCount: number;
  firstStart: number;
}

/** 32-bit words in an entry: Hermite index, place among the group's Hermite functions, value, value times (-1)^degree. */
export const ENTRY_WORDS = 6;

export class Distributions {
  readonly groups: Group[] = [];
  /** Five numbers each: inverse exponent, centre and bound. In a group, the largest bound comes first. */
  readonly primitives: number[] = [];
  /** For each function, where each primitive's entries start, and where the last end. */
  readonly starts: number[] = [];
  functionCount = 0;
  private entryCount = 0;
  private words = new Int32Array(ENTRY_WORDS * 4096);
  private values = new Float64Array(this.words.buffer);

  get entries(): Int32Array {
    return this.words.subarray(0, ENTRY_WORDS * this.entryCount);
  }

  /** Adds a group whose function f is radial part `radial[f]` times angular part `angular[f]`. */
  add(degree: number, given: readonly Primitive[], radial: number[], angular: number[]): void {
    const count = hermiteCount(degree);
    const signs = range(0, degree + 1).flatMap((order) => monomials(order).map(() => (-1) ** order));
    const primitives = given.toSorted((left, right) => right.bound - left.bound);
    this.groups.push({
      degree,
      firstPrimitive: this.primitives.length / 5,
      primitiveCount: primitives.length,
      firstFunction: this.functionCount,
      functionCount: radial.length,
      firstStart: this.starts.length,
    });
    for (const { inverseExponent, center, bound } of primitives)
      this.primitives.push(inverseExponent, ...center, bound);
    for (let f = 0; f < radial.length; f++) {
      this.reserve(primitives.length * count);
      const { words, values } = this;
      for (let p = 0; p < primitives.length; p++) {
        this.starts.push(this.entryCount);
        const { expansion, weights } = primitives[p];
        const weight = weights[radial[f]];
        for (let h = 0; h < count && weight !== 0; h++) {
          const value = weight * expansion[angular[f] * count + h];
          if (value === 0) continue;
          const entry = this.entryCount++;
          words[ENTRY_WORDS * entry] = h;
          words[ENTRY_WORDS * entry + 1] = p * count + h;
          values[3 * entry + 1] = value;
          values[3 * entry + 2] = signs[h] * value;
        }
      }
      this.starts.push(this.entryCount);
    }
    this.functionCount += radial.length;
  }

  /** Copies the lists into the heap, and returns the address of the record that the kernels call `Side`. */
  upload(arena: Arena): number {
    const records = this.groups.flatMap((g) => [
      g.degree,
      g.firstPrimitive,
      g.primitiveCount,
      g.firstFunction,
      g.functionCount,
      g.firstStart,
    ]);
    const parts = [
      arena.copyInt32(records),
      arena.copyFloat64(this.primitives),
      arena.copyInt32(this.starts),
      arena.copyInt32(this.entries),
    ];
    return arena.copyInt32(parts.map((part) => part.byteOffset)).byteOffset;
  }

  private reserve(extra: number): void {
    const needed = ENTRY_WORDS * (this.entryCount + extra);
    if (needed <= this.words.length) return;
    const larger = new Int32Array(2 * needed);
    larger.set(this.words);
    this.words = larger;
    this.values = new Float64Array(larger.buffer);
  }
}

export interface Charge {
  position: Vector3;
  charge: number;
  /** If it is not a point, it is spread as exp(-exponent r²). */
  exponent?: number;
}

/** One function: the sum of the given charges. */
export function summedCharges(charges: readonly Charge[]): Distributions {
  const result = new Distributions();
  const primitives = charges.map(({ position, charge, exponent = Infinity }) => {
    // A point charge's own repulsion is infinite; this stands in for it generously.
    return {
      inverseExponent: 1 / exponent,
      center: position,
      bound: 1e3,
      expansion: Float64Array.of(1),
      weights: [charge],
    };
  });
  result.add(0, primitives, [0], [0]);
  return result;
}

/** One function for each unit charge, spread as exp(-ζ² r²). A group holds `groupSize` of them. */
export function gaussianCharges(
  charges: readonly { position: Vector3; zeta: number }[],
  groupSize: number,
): Distributions {
  const result = new Distributions();
  for (let first = 0; first < charges.length; first += groupSize) {
    const own = charges.slice(first, first + groupSize);
    const primitives = own.map(({ position, zeta }, index) => {
      const weights = own.map((_, other) => Number(other === index));
      return {
        inverseExponent: zeta ** -2,
        center: position,
        bound: Math.sqrt(zeta),
        expansion: Float64Array.of(1),
        weights,
      };
    });
    result.add(
      0,
      primitives,
      [...own.keys()],
      own.map(() => 0),
    );
  }
  return result;
}
