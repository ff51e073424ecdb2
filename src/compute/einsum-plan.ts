/** Reads Einstein subscripts and chooses the order of pairwise contractions. */
import type { Shape } from "./tensor.ts";

/** Contracts two entries of the operand list and appends the result, which keeps the indices in `kept`. */
export interface ContractionStep {
  left: number;
  right: number;
  kept: string;
}

export interface EinsumPlan {
  inputs: string[];
  output: string;
  extents: Record<string, number>;
  steps: ContractionStep[];
}

const MOST_OPERANDS = 10;
const MOST_CACHED_PLANS = 4096;
const plans = new Map<string, EinsumPlan>();

function readExtents(subscripts: string, inputs: string[], shapes: Shape[]): Record<string, number> {
  if (inputs.length !== shapes.length) throw new Error(`"${subscripts}" does not name ${shapes.length} operands.`);
  const extents: Record<string, number> = {};
  inputs.forEach((indices, operand) => {
    const shape = shapes[operand];
    if (
      indices.length !== shape.length ||
      [...indices].some((index, axis) => (extents[index] ??= shape[axis]) !== shape[axis])
    ) {
      throw new Error(`Operand ${operand + 1} of "${subscripts}" cannot have the shape [${shape.join()}].`);
    }
  });
  return extents;
}

/** The order with the fewest multiplications, by dynamic programming over subsets of the operands. */
function cheapestOrder(inputs: string[], output: string, extents: Record<string, number>): ContractionStep[] {
  const all = 2 ** inputs.length - 1;
  const holders = (index: string): number =>
    inputs.reduce((subset, indices, operand) => subset | (indices.includes(index) ? 1 << operand : 0), 0);
  // The result counts as one more operand, which no subset contains.
  const letters = Object.keys(extents).map((index) => {
    return { index, extent: extents[index], holders: holders(index) | (output.includes(index) ? all + 1 : 0) };
  });
  const leaves = (subset: number, holders: number): boolean => (holders & subset) !== 0 && (holders & ~subset) !== 0;
  const best: { cost: number; part: number }[] = [];
  for (let subset = 1; subset <= all; subset++) {
    best[subset] = { cost: subset & (subset - 1) ? Infinity : 0, part: 0 };
    for (let part = (subset - 1) & subset; part > 0; part = (part - 1) & subset) {
      const rest = subset & ~part;
      if (part > rest) continue;
      let work = 1;
      for (const { extent, holders } of letters) if (leaves(part, holders) || leaves(rest, holders)) work *= extent;
      const cost = best[part].cost + best[rest].cost + work;
      if (cost < best[subset].cost) best[subset] = { cost, part };
    }
  }
  const kept = (subset: number): string =>
    letters.map(({ index, holders }) => (leaves(subset, holders) ? index : "")).join("");
  const steps: ContractionStep[] = [];
  const emit = (subset: number): number => {
    const { part } = best[subset];
    if (part === 0) return Math.log2(subset);
    const step = { left: emit(part), right: emit(subset & ~part), kept: kept(subset) };
    return inputs.length + steps.push(step) - 1;
  };
  emit(all);
  return steps;
}

export function planEinsum(subscripts: string, shapes: Shape[]): EinsumPlan {
  const key = `${subscripts} ${shapes.join(";")}`;
  const known = plans.get(key);
  if (known) return known;
  const match = /^([a-z,]*)->([a-z]*)$/i.exec(subscripts);
  if (!match) throw new Error(`"${subscripts}" is not of the form "ij,jk->ik".`);
  const inputs = match[1].split(",");
  const output = match[2];
  if (inputs.length > MOST_OPERANDS) throw new Error(`einsum takes at most ${MOST_OPERANDS} operands.`);
  const extents = readExtents(subscripts, inputs, shapes);
  if (new Set(output).size !== output.length || [...output].some((index) => !(index in extents))) {
    throw new Error(`The result of "${subscripts}" must name distinct indices of the operands.`);
  }
  if (plans.size >= MOST_CACHED_PLANS) plans.clear();
  const plan = { inputs, output, extents, steps: cheapestOrder(inputs, output, extents) };
  plans.set(key, plan);
  return plan;
}
