import { tabulate } from "../../math/matrix.ts";
import { qr } from "../../math/qr.ts";
import { seededRandom } from "../../math/random.ts";
import { ascendingOrder, norm, scale, sum } from "../../math/vector.ts";
import { type Blocks, columnLeg, fuse, type Fusion, type Layout, type Leg } from "./blocks.ts";
import { endLeg, type Isometry, type Mps, windowOf } from "./mps.ts";
import type { Site } from "./sites.ts";
import { type Charge, MOST_TWICE_SPIN, spinOf, type Symmetry, VACUUM } from "./symmetry.ts";

export interface RandomStateOptions {
  dimension: number;
  roots?: number;
  seed?: number;
  /** [site][state]: how likely each is. Ones and zeros give a single configuration. By default all are alike. */
  likelihoods?: readonly (readonly number[])[];
  /**
   * Spans each block by its likeliest products of site states instead of random sums of them. The first sweep then works against
   * determinants of low excitation, which are most free on the sites of most entropy. This is the warm-up of Legeza and Sólyom,
   * Phys. Rev. B 68, 195116 (2003), with CI's levels.
   */
  inProducts?: boolean;
}

/** How likely each charge is, up to a common factor. */
export type Distribution = Map<Charge, number>;

/** Shares a bond's multiplets among the charges that both of its sides are likely to have. */
export function likelyLeg(symmetry: Symmetry, inside: Distribution, outside: Distribution, dimension: number): Leg {
  // The root of a likelihood spreads the multiplets over more charges than the likelihood itself would.
  const shares = [...inside]
    .map(([own, weight]) => [own, Math.sqrt(weight * (outside.get(symmetry.dual(own)) ?? 0))])
    .filter(([, share]) => share > 0)
    .sort((a, b) => b[1] - a[1])
    .slice(0, 2 * dimension);
  const total = sum(shares.map(([, share]) => share));
  return new Map(shares.map(([own, share]) => [own, Math.ceil((dimension * share) / total)]));
}

export function randomRoots(layout: Layout, count: number, random: () => number): Blocks[] {
  return Array.from({ length: count }, () => {
    const values = new Float64Array(layout.size).map(() => 2 * random() - 1);
    return layout.blocksOf(scale(values, 1 / norm(values)));
  });
}

/** The distribution of a block's charge after it takes in a site whose state is independent of it. */
function grown(before: Distribution, { symmetry, states }: Site, likelihoods: readonly number[]): Distribution {
  const after: Distribution = new Map();
  for (const [charge, weight] of before) {
    states.forEach((state, index) => {
      if (likelihoods[index] === 0) return;
      // Room is left for the spin that an operator adds.
      for (const fused of symmetry.fuse(charge, state).filter((own) => spinOf(own) < MOST_TWICE_SPIN - 8))
        after.set(fused, (after.get(fused) ?? 0) + weight * likelihoods[index]);
    });
  }
  return after;
}

/**
 * A random state with its centre on the first site, whose charges at each cut are the likely ones. Undefined if the sites
 * cannot have this charge.
 */
export function randomState(sites: readonly Site[], charge: Charge, options: RandomStateOptions): Mps | undefined {
  const { dimension, roots = 1, seed = 1, likelihoods = sites.map(({ states }) => states.map(() => 1)) } = options;
  const [{ symmetry }, random] = [sites[0], seededRandom(seed)];
  const fromLeft: Distribution[] = [new Map([[VACUUM, 1]])];
  sites.forEach((site, index) => fromLeft.push(grown(fromLeft[index], site, likelihoods[index])));
  if (!fromLeft[sites.length].has(charge)) return undefined;

  // For a start in products: how likely each state of the block is.
  let chances = new Map<Charge, number[]>();
  const rowChances = ({ parts, leg }: Fusion, site: number, fused: Charge): Float64Array => {
    const all = new Float64Array(leg.get(fused)!);
    parts.forEach((byCharge, state) => {
      for (const [own, ways] of byCharge) {
        for (const { offset, size } of ways.filter((part) => part.fused === fused))
          for (let k = 0; k < size; k++) all[offset + k] = likelihoods[site][state] * (chances.get(own)?.[k] ?? 1);
      }
    });
    return all;
  };
  const isometries: Isometry[] = [];
  let leg: Leg = endLeg({ symmetry, charge }, 1);
  let fromRight: Distribution = new Map(leg);
  for (let site = sites.length - 1; site > 0; site--) {
    const fusion = fuse(leg, sites[site]);
    fromRight = grown(fromRight, sites[site], likelihoods[site]);
    const [blocks, kept] = [new Map() as Blocks, new Map<Charge, number[]>()];
    for (const [own, count] of likelyLeg(symmetry, fromRight, fromLeft[site], dimension)) {
      const rows = rowChances(fusion, site, own);
      const columns = Math.min(count, rows.filter(Boolean).length);
      if (options.inProducts) {
        const likeliest = ascendingOrder(rows.map((chance) => -chance)).slice(0, columns);
        blocks.set(
          own,
          tabulate(rows.length, columns, (row, column) => Number(row === likeliest[column])),
        );
        kept.set(
          own,
          likeliest.map((row) => rows[row]),
        );
      } else blocks.set(own, qr(tabulate(rows.length, columns, (row) => Math.sqrt(rows[row]) * (2 * random() - 1))).q);
    }
    chances = kept;
    isometries[site] = { fusion, blocks };
    leg = columnLeg(blocks);
    fromRight = new Map([...fromRight].filter(([own]) => leg.has(own)));
  }
  const behind = fuse(endLeg({ symmetry, charge }, -1), sites[0]);
  isometries[0] = { fusion: behind, blocks: new Map() };
  const state: Mps = { symmetry, sites, charge, position: 0, direction: 1, isometries, behind, roots: [] };
  return { ...state, roots: randomRoots(windowOf(state, 1).layout, roots, random) };
}
