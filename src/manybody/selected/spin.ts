/**
 * A selected space need not hold states of pure spin. It does if it is spin-complete: if it has every determinant, of
 * its Ms, of each configuration that it touches. For Ms = 0, closure under turning all spins over is far cheaper, and
 * already parts the singlets from the triplets.
 */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { binomial } from "../../math/combinatorics.ts";
import { dot, range, sum } from "../../math/vector.ts";
import {
  bitCount,
  blankDeterminants,
  type Determinants,
  distinctDeterminants,
  flipOrbital,
  mapStrings,
  occupiedOrbitals,
} from "./determinants.ts";
import type { DeterminantTable } from "./table.ts";

const DETERMINANTS_PER_PIECE = 2048;

/** Configurations are kept as determinants are: the first string has the open shells, and the second the closed ones. */
export type Configurations = Determinants;

export function spinFlipped(list: Determinants): Determinants {
  return mapStrings(
    list,
    (_, beta) => beta,
    (alpha) => alpha,
  );
}

/** The different configurations of some determinants, and the place of each determinant's among them. */
export function configurationsOf(list: Determinants): { distinct: Configurations; places: Int32Array } {
  return distinctDeterminants(
    mapStrings(
      list,
      (alpha, beta) => alpha ^ beta,
      (alpha, beta) => alpha & beta,
    ),
  );
}

function openShells(list: Determinants, index: number, open: (first: number, second: number) => number): number {
  const { words, bits } = list;
  let count = 0;
  for (let at = 2 * index * words; at < (2 * index + 1) * words; at++)
    count += bitCount(open(bits[at], bits[at + words]));
  return count;
}

/** The number of determinants of each configuration, when the α electrons exceed the β ones by `excess`. */
export function configurationSizes(configurations: Configurations, excess: number): number[] {
  return range(0, configurations.size).map((index) => {
    const open = openShells(configurations, index, (first) => first);
    return binomial(open, (open - excess) / 2);
  });
}

/** Every determinant of each configuration in turn. */
export function expandConfigurations(configurations: Configurations, excess: number): Determinants {
  const { orbitals, words, bits } = configurations;
  const expanded = blankDeterminants(orbitals, sum(configurationSizes(configurations, excess)));
  let next = 0;
  for (let index = 0; index < configurations.size; index++) {
    const open = occupiedOrbitals(configurations, index, 0);
    const turned: number[] = [];
    const choose = (from: number): void => {
      if (2 * turned.length < open.length - excess) {
        for (let place = from; place < open.length; place++) {
          turned.push(open[place]);
          choose(place + 1);
          turned.pop();
        }
        return;
      }
      for (let word = 0; word < words; word++) {
        const closed = bits[(2 * index + 1) * words + word];
        expanded.bits[2 * next * words + word] = closed | bits[2 * index * words + word];
        expanded.bits[(2 * next + 1) * words + word] = closed;
      }
      for (const orbital of turned) {
        flipOrbital(expanded, next, 0, orbital);
        flipOrbital(expanded, next, 1, orbital);
      }
      next++;
    };
    choose(0);
  }
  return expanded;
}

/** out = factor (S² - Ms (Ms + 1) + shift) vector, both in the heap. */
function applySpin(
  table: DeterminantTable,
  shift: number,
  factor: number,
  vector: Float64Array,
  out: Float64Array,
): void {
  const pieces = Math.ceil(vector.length / DETERMINANTS_PER_PIECE);
  cpu().pool.run(
    "spinSquaredInTable",
    pieces,
    table.address,
    DETERMINANTS_PER_PIECE,
    shift,
    factor,
    vector.byteOffset,
    out.byteOffset,
  );
}

/** ⟨S²⟩ - Ms (Ms + 1) of a normalised vector, which is zero for the pure spin S = Ms. */
export function spinContamination(table: DeterminantTable, vector: Float64Array): number {
  using arena = new Arena();
  const image = arena.float64(vector.length);
  applySpin(table, 0, 1, arena.copyFloat64(vector), image);
  return dot(vector, image);
}

/** Removes in place the odd spins if Ms = 0, and in a spin-complete table every spin above Ms, by Löwdin's product. */
export function spinProjector(
  table: DeterminantTable,
  excess: number,
  isComplete: boolean,
): (vector: Float64Array) => void {
  const { determinants } = table;
  const partners = excess === 0 ? table.indicesOf(spinFlipped(determinants)) : [];
  let mostOpen = 0;
  for (let index = 0; isComplete && index < determinants.size; index++)
    mostOpen = Math.max(
      mostOpen,
      openShells(determinants, index, (alpha, beta) => alpha ^ beta),
    );
  const unwanted = range(excess + 2, mostOpen + 1).filter((twice) => (twice - excess) % (excess === 0 ? 4 : 2) === 0);
  return (vector) => {
    for (let index = 0; index < partners.length; index++)
      vector[index] = vector[partners[index]] = (vector[index] + vector[partners[index]]) / 2;
    if (unwanted.length === 0) return;
    using arena = new Arena();
    const pair = [arena.copyFloat64(vector), arena.float64(vector.length)];
    for (const twice of unwanted.toReversed()) {
      const gap = (twice * (twice + 2) - excess * (excess + 2)) / 4;
      applySpin(table, -gap, -1 / gap, pair[0], pair[1]);
      pair.reverse();
    }
    vector.set(pair[0]);
  };
}
