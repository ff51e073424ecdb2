/** The basis that a block keeps: the heaviest eigenvectors of its density matrix, over all charges together. */
import { symmetricEigen } from "../../math/eigen.ts";
import { combine, diagonalOf, multiply, pickColumns, transpose, transposeTimes } from "../../math/matrix.ts";
import { dot, sum } from "../../math/vector.ts";
import { type Blocks, mapBlocks } from "./blocks.ts";
import type { Charge } from "./symmetry.ts";

export interface TruncationRule {
  /** The most multiplets to keep. */
  dimension: number;
  /** Keep only as many as leave no more than this weight out, but no fewer than `leastDimension`. */
  discardedWeight?: number;
  /** The same, for the entropy that is left out (Legeza and Sólyom, Phys. Rev. B 70, 205118, 2004). */
  informationLoss?: number;
  leastDimension?: number;
}

/** Below this an eigenvalue is rounding. */
const LEAST_WEIGHT = 2e-16;
const DEGENERATE = 1e-6;

export function traceOf(density: Blocks): number {
  return sum([...density.values()].map((block) => sum(diagonalOf(block))));
}

/** total += weight × part */
export function addBlocks(total: Blocks, weight: number, part: Blocks): Blocks {
  for (const [charge, block] of part)
    total.set(charge, total.has(charge) ? combine([1, total.get(charge)!], [weight, block]) : combine([weight, block]));
  return total;
}

/** Of the rows, with each state normalised. */
export function densityMatrix(roots: readonly Blocks[], weights: readonly number[]): Blocks {
  return roots.reduce<Blocks>((total, root, index) => {
    const own = mapBlocks(root, (block) => multiply(block, transpose(block)));
    return addBlocks(total, weights[index] / (traceOf(own) || 1), own);
  }, new Map());
}

export function keptBasis(
  density: Blocks,
  { dimension, discardedWeight = 0, informationLoss, leastDimension = 1 }: TruncationRule,
): Blocks {
  const systems = new Map([...density].map(([charge, block]) => [charge, symmetricEigen(block)]));
  const levels = [...systems]
    .flatMap(([charge, { values }]) => Array.from(values, (weight, column) => ({ charge, weight, column })))
    .sort((a, b) => b.weight - a.weight)
    .filter(({ weight }, rank) => weight > LEAST_WEIGHT || rank === 0);
  let count = levels.length;
  const lossOf = (weight: number): number => (informationLoss ? entropyOf(weight, 1) : weight);
  const allowed = informationLoss ?? discardedWeight;
  for (
    let lost = 0;
    count > dimension || (count > leastDimension && lost + lossOf(levels[count - 1].weight) <= allowed);
  )
    lost += lossOf(levels[--count].weight);
  // A cut through equal weights would break a symmetry that the network does not know of.
  const splits = (kept: number): boolean =>
    kept < levels.length && levels[kept].weight > (1 - DEGENERATE) * levels[kept - 1].weight;
  let whole = count;
  while (whole > 0 && splits(whole)) whole--;
  const columns = new Map<Charge, number[]>();
  for (const { charge, column } of levels.slice(0, whole || count))
    columns.set(charge, [...(columns.get(charge) ?? []), column]);
  return new Map([...columns].map(([charge, own]) => [charge, pickColumns(systems.get(charge)!.vectors, own)]));
}

/** The weight of a density matrix outside a basis. */
export function weightOutside(density: Blocks, basis: Blocks): number {
  const inside = [...basis].map(([charge, own]) =>
    density.has(charge) ? dot(transposeTimes(density.get(charge)!, own).data, own.data) : 0,
  );
  return Math.max(0, traceOf(density) - sum(inside));
}

/** One weight's part of an entropy. The weight is shared by the members of its multiplet. */
export function entropyOf(weight: number, multiplicity: number): number {
  return weight > 1e-14 ? -weight * Math.log(weight / multiplicity) : 0;
}
