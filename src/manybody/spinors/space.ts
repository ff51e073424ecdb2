/** Spaces of determinants over spinors. Any list of determinants is one, so complete spaces are only a special case. */
import { ResolventError } from "../../compute/errors.ts";
import { binomial } from "../../math/combinatorics.ts";
import { range } from "../../math/vector.ts";

/** The occupied spinors, ascending. */
export type SpinorDeterminant = readonly number[];

export interface SpinorSpace {
  spinors: number;
  /** The first spinors, which every determinant fills. */
  core: number;
  determinants: readonly SpinorDeterminant[];
}

/** All the ways to pick `count` of the items, each in their order. */
export function combinations(items: readonly number[], count: number): number[][] {
  const found: number[][] = [];
  const extend = (picked: number[], next: number): void => {
    if (picked.length === count) return void found.push(picked);
    for (let k = next; k <= items.length - count + picked.length; k++) extend([...picked, items[k]], k + 1);
  };
  extend([], 0);
  return found;
}

export function completeSpace(spinors: number, electrons: number): SpinorSpace {
  return { spinors, core: 0, determinants: combinations(range(0, spinors), electrons) };
}

/** The same determinants above `core` more spinors, all filled. */
export function withCore({ spinors, determinants }: SpinorSpace, core: number): SpinorSpace {
  const filled = range(0, core);
  return {
    spinors: spinors + core,
    core,
    determinants: determinants.map((own) => [...filled, ...own.map((spinor) => spinor + core)]),
  };
}

/** A number for each determinant of one size that has at most two holes in the space's core. */
export function numbering({ spinors, core, determinants }: SpinorSpace): (determinant: SpinorDeterminant) => number {
  const most = determinants[0].length - core + 2;
  const ranks = range(1, most + 1).map((place) =>
    Float64Array.from(range(0, spinors - core), (p) => binomial(p, place)),
  );
  const holeCodes = (core + 1) ** 2;
  if (range(0, most + 1).some((size) => binomial(spinors - core, size) * holeCodes > Number.MAX_SAFE_INTEGER))
    throw new ResolventError(`${spinors - core} active spinors are too many for ${most - 2} electrons. Choose fewer.`);
  return (determinant) => {
    let [holes, rank, k] = [0, 0, 0];
    for (let p = 0; p < core; p++) {
      if (determinant[k] === p) k++;
      else holes = holes * (core + 1) + p + 1;
    }
    for (let place = 0; k < determinant.length; k++, place++) rank += ranks[place][determinant[k] - core];
    return rank * holeCodes + holes;
  };
}

/** The place of p < q among the pairs of different spinors. */
export function distinctPair(p: number, q: number): number {
  return (q * (q - 1)) / 2 + p;
}

/**
 * The determinants that are left when one or two electrons are taken out. Two determinants interact only through a
 * remnant that they share. Remnant k has the entries from starts[k] to starts[k + 1].
 */
export interface Remnants {
  determinants: SpinorDeterminant[];
  starts: Int32Array;
  /** Each entry's determinant in the space, the spinor or distinct pair taken from it, and the sign of that. */
  sources: Int32Array;
  taken: Int32Array;
  signs: Int32Array;
}

export function remnantsOf(space: SpinorSpace, rank: number): Remnants {
  const numberOf = numbering(space);
  const electrons = space.determinants[0].length;
  const choices = combinations(range(0, electrons), rank);
  const count = space.determinants.length * choices.length;
  const [owners, places, determinants] = [new Int32Array(count), new Map<number, number>(), [] as SpinorDeterminant[]];
  const left = new Array<number>(electrons - rank).fill(0);
  let entry = 0;
  for (const determinant of space.determinants) {
    for (const [i, j] of choices) {
      for (let k = 0, to = 0; k < electrons; k++) if (k !== i && k !== j) left[to++] = determinant[k];
      const number = numberOf(left);
      let place = places.get(number);
      if (place === undefined) places.set(number, (place = determinants.push([...left]) - 1));
      owners[entry++] = place;
    }
  }
  const starts = new Int32Array(determinants.length + 1);
  for (const owner of owners) starts[owner + 1]++;
  for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1];
  const [next, sources, taken, signs] = [starts.slice(), ...range(0, 3).map(() => new Int32Array(count))];
  entry = 0;
  space.determinants.forEach((determinant, source) => {
    for (const [i, j] of choices) {
      const to = next[owners[entry++]]++;
      sources[to] = source;
      taken[to] = rank === 1 ? determinant[i] : distinctPair(determinant[i], determinant[j]);
      signs[to] = (rank === 1 ? i : i + j - 1) % 2 ? -1 : 1;
    }
  });
  return { determinants, starts, sources, taken, signs };
}

/**
 * The space's determinants, followed by all others that one or two excitations reach. It has no core. Nothing is returned
 * if they are more than `most`.
 */
export function withExcitations({ spinors, determinants }: SpinorSpace, most: number): SpinorSpace | undefined {
  if (determinants.length > most) return undefined;
  const space = { spinors, core: 0, determinants: [...determinants] };
  const [numberOf, rank] = [numbering(space), Math.min(2, determinants[0].length)];
  const known = new Set(determinants.map(numberOf));
  for (const remnant of remnantsOf(space, rank).determinants) {
    const empty = range(0, spinors).filter((p) => !remnant.includes(p));
    for (const added of combinations(empty, rank)) {
      const reached = [...remnant, ...added].sort((p, q) => p - q);
      const number = numberOf(reached);
      if (known.has(number)) continue;
      known.add(number);
      if (space.determinants.push(reached) > most) return undefined;
    }
  }
  return space;
}
