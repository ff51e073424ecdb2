/**
 * The coupling coefficients of up to three quasiparticles, never stored: ⟨μ| b†…b† b…b |B⟩ C[B] is a sum over remnants M of
 * ⟨μ| b†…b† |M⟩⟨M| b…b |B⟩ C[B], and each factor is a coefficient of a state.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { combinations, type SpinorDeterminant, type SpinorSpace } from "../../manybody/spinors/space.ts";
import { range, sum } from "../../math/vector.ts";
import { parity, type Picture } from "./vertices.ts";

export interface Quasiparticles {
  space: SpinorSpace;
  vectors: readonly Float64Array[];
}

/** Determinant `source` is sign × b†(taken) |left⟩. */
export interface Remnant {
  left: SpinorDeterminant;
  entries: { source: number; taken: number[]; sign: number }[];
}

/** The states over lists of the active electrons or holes. */
export function inPicture({ space, vectors }: Quasiparticles, picture: Picture): Quasiparticles {
  const [active, isParticles] = [range(space.core, space.spinors), picture === "particles"];
  const determinants = space.determinants.map((own) => active.filter((p) => own.includes(p) === isParticles));
  const signs = determinants.map((own) => (!isParticles && sum(own) % 2 ? -1 : 1));
  return {
    space: { ...space, core: 0, determinants },
    vectors: vectors.map((own) => own.map((value, k) => signs[k >> 1] * value)),
  };
}

/** Every way to pick `count` of `size` places, with the sign of moving those to the front. */
function splits(size: number, count: number): { picked: number[]; rest: number[]; sign: number }[] {
  return combinations(range(0, size), count).map((picked) => {
    const rest = range(0, size).filter((k) => !picked.includes(k));
    return { picked, rest, sign: parity([...picked, ...rest]) };
  });
}

/** A determinant leaves a remnant when all of its coupling coefficients there, times its own, are below `screening`. */
export function screenedRemnants({ space, vectors }: Quasiparticles, rank: number, screening: number): Remnant[] {
  const ways = splits(space.determinants[0].length, rank);
  const remnants = new Map<string, Remnant>();
  const sizes = space.determinants.map((_, k) =>
    Math.max(...vectors.map((own) => Math.hypot(own[2 * k], own[2 * k + 1]))),
  );
  space.determinants.forEach((determinant, source) => {
    for (const { picked, rest, sign } of ways) {
      const left = rest.map((k) => determinant[k]);
      const key = left.join();
      if (!remnants.has(key)) remnants.set(key, { left, entries: [] });
      remnants.get(key)!.entries.push({ source, taken: picked.map((k) => determinant[k]), sign });
    }
  });
  return [...remnants.values()].flatMap(({ left, entries }) => {
    const largest = entries.reduce((most, { source }) => Math.max(most, sizes[source]), 0);
    const kept = entries.filter(({ source }) => largest * sizes[source] > screening);
    return kept.length > 0 ? [{ left, entries: kept }] : [];
  });
}

export interface RemnantFactors {
  /** The sets of quasiparticles that this side's vertex removes, and those that pass it for the other vertex. */
  removed: number[][];
  passing: number[][];
  /** ⟨b†(removed) b†(passing) M|state⟩, as real 2 x 2 blocks: [state, part, passing, removed, part]. */
  values: Tensor;
}

export function remnantFactors(
  work: Scope,
  { entries }: Remnant,
  vectors: readonly Float64Array[],
  removes: number,
  factor: number,
): RemnantFactors {
  const [removed, passing]: number[][][] = [[], []];
  const [placeRemoved, placePassing] = [removed, passing].map((sets) => {
    const places = new Map<string, number>();
    return (set: number[]): number => {
      const key = set.join();
      if (!places.has(key)) places.set(key, sets.push(set) - 1);
      return places.get(key)!;
    };
  });
  const ways = splits(entries[0].taken.length, removes);
  const found = entries.flatMap(({ source, taken, sign }) =>
    ways.map((way) => ({
      source,
      row: placePassing(way.rest.map((k) => taken[k])),
      column: placeRemoved(way.picked.map((k) => taken[k])),
      weight: factor * sign * way.sign,
    })),
  );
  const values = work.zeros([vectors.length, 2, passing.length, removed.length, 2]);
  const [{ data }, plane] = [values, 2 * passing.length * removed.length];
  vectors.forEach((vector, state) => {
    for (const { source, row, column, weight } of found) {
      const to = 2 * (state * plane + row * removed.length + column);
      data[to] = data[to + plane + 1] = weight * vector[2 * source];
      data[to + plane] = weight * vector[2 * source + 1];
      data[to + 1] = -data[to + plane];
    }
  });
  return { removed, passing, values };
}
