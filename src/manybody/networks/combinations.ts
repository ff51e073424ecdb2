/** Single states made from others without any operator: multiples, sums, and states of given occupations. */
import type { Task } from "../../compute/task.ts";
import { combine, joinColumns, type Matrix, multiply, pickColumns, transpose, zeros } from "../../math/matrix.ts";
import { qr } from "../../math/qr.ts";
import { dot, range, scale, sum } from "../../math/vector.ts";
import { type Blocks, columnLeg, fuse, type Fusion, mapBlocks } from "./blocks.ts";
import { atStart, endLeg, isAtEnd, type Isometry, type Mps, shifted } from "./mps.ts";
import { randomState, type RandomStateOptions } from "./random-state.ts";
import type { Site } from "./sites.ts";
import { sweep, type SweepRule } from "./sweep.ts";
import type { Charge } from "./symmetry.ts";
import { addBlocks } from "./truncation.ts";

export type Summand = readonly [coefficient: number, state: Mps];

/** More states than this are added a part at a time, so that their joint bases stay small. */
const MOST_AT_ONCE = 8;

export function normOf({ roots }: Mps): number {
  return Math.sqrt(sum([...roots[0].values()].map(({ data }) => dot(data, data))));
}

/** One combination of the states that share the bases, with its centre on the first site. */
export function mixed(state: Mps, coefficients: readonly number[]): Mps {
  const root = state.roots.reduce<Blocks>((total, own, k) => addBlocks(total, coefficients[k], own), new Map());
  return atStart({ ...state, roots: [root] });
}

export function normalised(state: Mps): Mps {
  return mixed(state, [1 / (normOf(state) || 1)]);
}

const rowsOf = ({ data, columns }: Matrix, offset: number, rows: number): Matrix => ({
  rows,
  columns,
  data: data.subarray(offset * columns, (offset + rows) * columns),
});

/** An isometry over a larger block, in whose basis `embedding` gives that of its own block. */
function embedded({ fusion, blocks }: Isometry, embedding: Blocks, larger: Fusion): Blocks {
  const result = mapBlocks(blocks, ({ columns }, charge) => zeros(larger.leg.get(charge)!, columns));
  fusion.parts.forEach((byCharge, state) => {
    for (const [charge, parts] of byCharge) {
      parts.forEach(({ fused, offset, size }, k) => {
        const [from, to] = [blocks.get(fused), larger.parts[state].get(charge)![k]];
        if (!from) return;
        const { data } = multiply(embedding.get(charge)!, rowsOf(from, offset, size));
        result.get(fused)!.data.set(data, to.offset * from.columns);
      });
    }
  });
  return result;
}

/** The sum without any loss, over bases that span those of all its states. */
async function exactSum(summands: readonly Summand[], task: Task): Promise<Mps> {
  const states = summands.map(([, state]) => atStart(state));
  const [first] = states;
  const isometries = [...first.isometries];
  let leg = endLeg(first, 1);
  let embeddings = states.map(
    (): Blocks => new Map([...leg.keys()].map((charge) => [charge, { rows: 1, columns: 1, data: Float64Array.of(1) }])),
  );
  for (let site = first.sites.length - 1; site > 0; site--) {
    await task.checkpoint();
    const fusion = fuse(leg, first.sites[site]);
    const own = states.map((state, k) => embedded(state.isometries[site], embeddings[k], fusion));
    const blocks: Blocks = new Map();
    embeddings = states.map((): Blocks => new Map());
    for (const charge of new Set(own.flatMap((each) => [...each.keys()]))) {
      const holders = range(0, states.length).filter((k) => own[k].has(charge));
      const { q, r } = qr(joinColumns(holders.map((k) => own[k].get(charge)!)));
      blocks.set(charge, q);
      let start = 0;
      for (const k of holders)
        embeddings[k].set(charge, pickColumns(r, range(start, (start += own[k].get(charge)!.columns))));
    }
    isometries[site] = { fusion, blocks };
    leg = columnLeg(blocks);
  }
  const root: Blocks = new Map();
  states.forEach(({ roots, symmetry }, k) => {
    const widened = mapBlocks(roots[0], (block, charge) =>
      multiply(block, transpose(embeddings[k].get(symmetry.dual(charge))!)),
    );
    addBlocks(root, summands[k][0], widened);
  });
  return { ...first, isometries, roots: [root] };
}

const unchanged: SweepRule["solve"] = ({ guesses }) => Promise.resolve({ vectors: guesses, values: [0] });

/**
 * Σ coefficient × state, cut back to a bond dimension by its singular values. Unlike a fit it needs no guess, and so cannot
 * overlook a state that has nothing in common with the others.
 */
export async function sumOf(summands: readonly Summand[], dimension: number, task: Task): Promise<Mps> {
  if (summands.length > MOST_AT_ONCE) {
    const part = await sumOf(summands.slice(-MOST_AT_ONCE), 2 * dimension, task);
    const rest = summands.slice(0, -MOST_AT_ONCE);
    return sumOf([[1, part], ...rest], dimension, task);
  }
  const rule = { dimension, width: 1, solve: unchanged } as const;
  return atStart((await sweep(await exactSum(summands, task), [], rule, task)).state);
}

/** A random state whose first site follows the likelihoods too. With ones and zeros, it is that one configuration. */
export function likelyState(
  sites: readonly Site[],
  charge: Charge,
  options: RandomStateOptions & Required<Pick<RandomStateOptions, "likelihoods">>,
): Mps | undefined {
  const state = randomState(sites, charge, options);
  const weighted = (root: Blocks): Blocks => {
    const copy = mapBlocks(root, (block) => combine([1, block]));
    state!.behind.parts.forEach((byCharge, own) => {
      for (const { fused, offset, size } of [...byCharge.values()].flat())
        if (copy.has(fused)) scale(rowsOf(copy.get(fused)!, offset, size).data, Math.sqrt(options.likelihoods[0][own]));
    });
    return normalised({ ...state!, roots: [copy] }).roots[0];
  };
  return state && { ...state, roots: state.roots.map(weighted) };
}

/** [site][state]: the weight that a normalised state has there. */
export function sitePopulations(given: Mps): number[][] {
  const populations: number[][] = [];
  for (let state = atStart(given); ; state = shifted(state)) {
    const [root] = state.roots;
    const weights = state.behind.parts.map((byCharge) =>
      [...byCharge.values()].flat().map(({ fused, offset, size }) => {
        const data = root.has(fused) ? rowsOf(root.get(fused)!, offset, size).data : [];
        return dot(data, data);
      }),
    );
    populations.push(weights.map(sum));
    if (isAtEnd(state)) return populations;
  }
}
