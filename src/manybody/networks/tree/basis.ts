/**
 * The basis that a node of a tree keeps. A branch's two other legs are too large for a density matrix, so it is formed within
 * the span of the states' columns. Noise joins them as further columns (Hubig, McCulloch, Schollwöck and Wolf, Phys. Rev. B
 * 91, 155115, 2015).
 */
import {
  combine,
  joinColumns,
  type Matrix,
  multiply,
  scaleColumns,
  transpose,
  transposeTimes,
} from "../../../math/matrix.ts";
import { qr } from "../../../math/qr.ts";
import { dot, norm, sum } from "../../../math/vector.ts";
import { type Blocks, type Leg, mapBlocks } from "../blocks.ts";
import { keptBasis, type TruncationRule } from "../truncation.ts";

/** A remainder of less than this share of the noise is rounding. */
const LEAST_REMAINDER = 1e-20;

export interface Noise {
  weight: number;
  /** The most multiplets of each charge that the two sides of the bond can use. */
  capacity: Leg;
  scatter(columns: Blocks, wanted: Leg): Promise<Blocks>;
}

export function squaredNorm(blocks: Blocks): number {
  return sum([...blocks.values()].map(({ data }) => dot(data, data)));
}

/** Side by side, each scaled to have its weight. */
function joined(parts: readonly Blocks[], weights: readonly number[]): Blocks {
  const all = new Map<number, Matrix[]>();
  parts.forEach((part, index) => {
    const factor = Math.sqrt(weights[index] / (squaredNorm(part) || 1));
    for (const [charge, block] of part) all.set(charge, [...(all.get(charge) ?? []), combine([factor, block])]);
  });
  return new Map([...all].map(([charge, own]) => [charge, own.length > 1 ? joinColumns(own) : own[0]]));
}

/** Gives the heaviest left singular vectors that a rule keeps. */
function decomposed(columns: Blocks): (rule: TruncationRule) => Blocks {
  const spans: Blocks = new Map();
  const density = mapBlocks(columns, (block, charge) => {
    if (block.rows <= block.columns) return multiply(block, transpose(block));
    const { q, r } = qr(block);
    spans.set(charge, q);
    return multiply(r, transpose(r));
  });
  return (rule) =>
    mapBlocks(keptBasis(density, rule), (own, charge) => (spans.has(charge) ? multiply(spans.get(charge)!, own) : own));
}

function projected(basis: Blocks, columns: Blocks): Blocks {
  return mapBlocks(basis, (own, charge) =>
    columns.has(charge) ? transposeTimes(own, columns.get(charge)!) : undefined,
  );
}

/** What the operators make of the few heaviest multiplets, outside the basis that would be kept without noise. */
async function newDirections(
  columns: Blocks,
  heaviest: Blocks,
  basis: Blocks,
  width: number,
  noise: Noise,
): Promise<Blocks | undefined> {
  const room = [...noise.capacity].map(
    ([charge, most]) => [charge, Math.min(width, most - (basis.get(charge)?.columns ?? 0))] as const,
  );
  const wanted = new Map(room.filter(([, count]) => count > 0));
  if (wanted.size === 0) return undefined;
  const sources = mapBlocks(projected(heaviest, columns), ({ rows, columns: length, data }, charge) => {
    const sizes = Array.from({ length: rows }, (_, row) => norm(data.subarray(row * length, (row + 1) * length)));
    return scaleColumns(heaviest.get(charge)!, sizes);
  });
  const made = await noise.scatter(sources, wanted);
  const remainder = mapBlocks(made, (block, charge) => {
    const own = basis.get(charge);
    if (norm(block.data) === 0) return undefined;
    return own ? combine([1, block], [-1, multiply(own, transposeTimes(own, block))]) : block;
  });
  return squaredNorm(remainder) > LEAST_REMAINDER * squaredNorm(made) ? remainder : undefined;
}

export async function nodeBasis(
  roots: readonly Blocks[],
  weights: readonly number[],
  rule: TruncationRule,
  noise?: Noise,
): Promise<{ basis: Blocks; discardedWeight: number }> {
  const columns = joined(roots, weights);
  const keep = decomposed(columns);
  let basis = keep(rule);
  if (noise) {
    const heaviest = keep({ dimension: 4 + Math.ceil(rule.dimension / 12) });
    const added = await newDirections(columns, heaviest, basis, 2 + Math.ceil(rule.dimension / 40), noise);
    if (added) basis = decomposed(joined([columns, added], [1, noise.weight]))(rule);
  }
  return { basis, discardedWeight: Math.max(0, squaredNorm(columns) - squaredNorm(projected(basis, columns))) };
}
