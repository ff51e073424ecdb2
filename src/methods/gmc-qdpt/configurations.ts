/**
 * General spaces, as lists of configurations: the electrons in each Kramers pair. A space holds every determinant of its
 * configurations, so it is closed under time reversal and, without spin-orbit coupling, under rotations of the spin.
 */
import { ResolventError } from "../../compute/errors.ts";
import type { SpinorStates } from "../../manybody/spinors/ci.ts";
import type { SpinorDeterminant } from "../../manybody/spinors/space.ts";
import { sum } from "../../math/vector.ts";

export type Configuration = readonly number[];

const MOST_CONFIGURATIONS = 200_000;

function distinct(configurations: Configuration[]): Configuration[] {
  const found = [...new Map(configurations.map((own) => [own.join(""), own])).values()];
  if (found.length > MOST_CONFIGURATIONS)
    throw new ResolventError(
      `The reference space has over ${MOST_CONFIGURATIONS} configurations. Choose a smaller one.`,
    );
  return found;
}

export function everyConfiguration(pairs: number, electrons: number): Configuration[] {
  if (electrons < 0 || electrons > 2 * pairs) return [];
  if (pairs === 0) return [[]];
  return [2, 1, 0].flatMap((first) => everyConfiguration(pairs - 1, electrons - first).map((rest) => [first, ...rest]));
}

/** With all that lie one excitation away. */
export function withSingles(configurations: Configuration[]): Configuration[] {
  const excited = configurations.flatMap((own) =>
    own.flatMap((held, from) =>
      own.flatMap((there, to) =>
        held > 0 && there < 2 && from !== to ? [own.with(from, held - 1).with(to, there + 1)] : [],
      ),
    ),
  );
  return distinct([...configurations, ...excited]);
}

export function readParents(parents: readonly string[], pairs: number, electrons: number): Configuration[] {
  return distinct(
    parents.map((text) => {
      const own = [...text].map(Number);
      if (own.length === pairs && sum(own) === electrons) return own;
      throw new ResolventError(`method.parents: "${text}" should have ${pairs} digits that add up to ${electrons}.`);
    }),
  );
}

/** Pairs that are partly filled take their electrons in every way. */
export function parentsOf(occupations: readonly number[], electrons: number): Configuration[] {
  const isOpen = (held: number): boolean => held > 0.1 && held < 1.9;
  const outside = sum(occupations.map((held) => (isOpen(held) ? 0 : Math.round(held))));
  const parents = everyConfiguration(occupations.filter(isOpen).length, electrons - outside).map((open) => {
    let next = 0;
    return occupations.map((held) => (isOpen(held) ? open[next++] : Math.round(held)));
  });
  if (parents.length > 0) return parents;
  throw new ResolventError("The Hartree-Fock configuration does not lie in this active space, so give method.parents.");
}

/** The configurations that have a coefficient above the threshold in any state. */
export function leadingConfigurations({ space, vectors }: SpinorStates, threshold: number): Configuration[] {
  const leading = space.determinants.filter((_, k) =>
    vectors.some((own) => Math.hypot(own[2 * k], own[2 * k + 1]) > threshold),
  );
  return distinct(
    leading.map((determinant) => {
      const own = new Array<number>(space.spinors / 2).fill(0);
      for (const spinor of determinant) own[spinor >> 1]++;
      return own;
    }),
  );
}

export function determinantCount(configurations: readonly Configuration[]): number {
  return sum(configurations.map((own) => 2 ** own.filter((held) => held === 1).length));
}

export function determinantsOf(configuration: Configuration): SpinorDeterminant[] {
  return configuration.reduce<number[][]>(
    (begun, held, pair) => {
      const ways = [[[]], [[2 * pair], [2 * pair + 1]], [[2 * pair, 2 * pair + 1]]][held];
      return begun.flatMap((start) => ways.map((way) => [...start, ...way]));
    },
    [[]],
  );
}
