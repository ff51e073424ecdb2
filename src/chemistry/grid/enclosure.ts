import { largestMagnitude, sum } from "../../math/vector.ts";
import type { Grid } from "./grid.ts";

const BINS = 4096;
/** The bins span this many powers of e below the peak. */
const DEPTH = 20;

/**
 * The level whose two surfaces enclose `fraction` of ∫|field|^power. A grid integrates the smooth outskirts well and
 * the peaks at nuclei badly, so the sum runs from the outside in, and `integral` should be given where it is known.
 */
export function levelEnclosing(
  { spacing }: Grid,
  values: Float32Array,
  fraction: number,
  power: 1 | 2,
  integral?: number,
): number {
  const peak = largestMagnitude(values);
  if (peak === 0) return Infinity;
  const volume = spacing ** 3;
  const amounts = new Float64Array(BINS);
  for (let point = 0; point < values.length; point++) {
    const size = Math.abs(values[point]);
    const bin = Math.floor((-Math.log(size / peak) * BINS) / DEPTH);
    if (bin < BINS) amounts[bin] += volume * (power === 2 ? size * size : size);
  }
  let outside = (1 - fraction) * (integral ?? sum(amounts));
  let bin = BINS - 1;
  while (bin > 1 && (outside -= amounts[bin]) > 0) bin--;
  return peak * Math.exp((-(bin + 0.5) * DEPTH) / BINS);
}
