/** Heat-bath selection: a determinant a joins the space if |H_ai c_i| > ε1 for some i in it. */
import type { Selection, SelectionRule } from "./selection.ts";

export interface HeatBathSettings {
  epsilon1: number;
  /** Looser thresholds to pass through first, falling. */
  schedule?: readonly number[];
  /** Selection at ε1 ends when a step adds less than this share of the determinants. */
  growth: number;
  /** Steps at each threshold. */
  maxSteps: number;
  spinComplete: boolean;
}

const LOOSEST = 0.02;
/** Halving the threshold any further would only repeat steps in a space that is nearly whole. */
const LAST_HALVING = 1e-5;
const EARLY_GROWTH = 0.1;
/** Second order ranks states with a threshold this much smaller than the one that selected them. */
const RANKING = 0.01;

/** Ends with 8, 4 and 2 times ε1, which give the points of an extrapolation. */
function defaultSchedule(epsilon1: number): number[] {
  const early = [];
  for (let threshold = LOOSEST; threshold > Math.max(12 * epsilon1, LAST_HALVING); threshold /= 2)
    early.push(threshold);
  return [...early, ...(epsilon1 > 0 ? [8, 4, 2] : []).map((multiple) => multiple * epsilon1)];
}

/** One step in every space. Returns the largest share that was found; a space that found less than `least` stays as it is. */
async function step({ spaces, accuracy, task }: Selection, threshold: number, least = 0): Promise<number> {
  let largest = 0;
  for (const space of spaces) {
    using perturbers = space.perturbers();
    const candidates = await perturbers.select(threshold, task);
    const share = candidates.size / space.size;
    if (share > least) await space.grow(candidates, accuracy);
    largest = Math.max(largest, share);
  }
  return largest;
}

export function heatBathRule({ epsilon1, schedule, growth, maxSteps, spinComplete }: HeatBathSettings): SelectionRule {
  return {
    startingSize: 5000,
    async grow(selection): Promise<number> {
      for (const threshold of [...(schedule ?? defaultSchedule(epsilon1)), epsilon1]) {
        const enough = threshold === epsilon1 ? growth : Math.max(growth, EARLY_GROWTH);
        for (const space of selection.spaces) space.keepsSpin = spinComplete;
        for (let count = 0, share = Infinity; count < maxSteps && share > enough; count++) {
          share = await step(selection, threshold);
          await selection.report(share, growth);
        }
        if (threshold === epsilon1) break;
        await selection.dropRivals(RANKING * threshold);
        selection.record(threshold);
      }
      return RANKING * epsilon1;
    },
    // Small additions are declined, so that the energy becomes a smooth function of the Hamiltonian.
    async revise(selection): Promise<void> {
      await step(selection, epsilon1, Math.max(growth, 0.01));
    },
  };
}
