/** The default schedule: double the bond dimension under noise, converge with two sites, and finish with one. */
import type { Stage } from "../../manybody/networks/eigenstates.ts";

const LEAST_START = 24;
/** About what single precision can reach. A discarded weight below its square may go unseen. */
const FAST_RESIDUAL = 2e-5;

export interface Accuracy {
  bondDimension: number;
  /** Of the energy between sweeps, and of a residual. */
  tolerance: number;
  residual: number;
  maxSweeps: number;
  sweeps: "two-site" | "one-site";
  noise: number;
  /** With these, each bond keeps only as many multiplets as it needs, between the least and `bondDimension`. */
  discardedWeight?: number;
  informationLoss?: number;
  leastBondDimension?: number;
}

/** Only two sites can measure what a bond needs. One site keeps what they left. */
function dynamicRule(accuracy: Accuracy, width: 1 | 2): Partial<Stage> {
  const { discardedWeight, informationLoss, leastBondDimension: leastDimension = LEAST_START } = accuracy;
  return width === 2 && (discardedWeight ?? informationLoss)
    ? { discardedWeight, informationLoss, leastDimension }
    : {};
}

/** The bond dimensions on the way up from `reached`, the last one included. */
export function growingDimensions(bondDimension: number, reached = 0): number[] {
  const dimensions = [bondDimension];
  while (dimensions[0] >= 2 * Math.max(LEAST_START, reached + 1)) dimensions.unshift(Math.ceil(dimensions[0] / 2));
  return dimensions;
}

/** A random start needs more sweeps than a state that is only being enlarged. */
export function growingStage(dimension: number, accuracy: Accuracy, isFirst: boolean): Stage {
  const { sweeps, noise } = accuracy;
  const width = sweeps === "two-site" || isFirst ? 2 : 1;
  return {
    ...dynamicRule(accuracy, width),
    dimension,
    width,
    noise: isFirst ? 10 * noise : noise,
    leastNoise: isFirst ? noise : 1e-4 * noise,
    precision: "fast",
    mostSweeps: isFirst ? 8 : 2,
    energyTolerance: 1e-5,
    residualTolerance: FAST_RESIDUAL,
  };
}

export function finalStages(accuracy: Accuracy): Stage[] {
  const { bondDimension: dimension, tolerance, residual, maxSweeps, sweeps } = accuracy;
  const last: Stage = {
    dimension,
    width: 1,
    noise: 0,
    precision: "exact",
    mostSweeps: maxSweeps,
    energyTolerance: tolerance,
    residualTolerance: residual,
  };
  // Single precision cannot tell energies apart more finely than this, and the last stage does the rest.
  const rough = {
    precision: "fast",
    energyTolerance: Math.max(tolerance, 1e-5),
    residualTolerance: Math.max(residual, FAST_RESIDUAL),
  } as const;
  const width = sweeps === "two-site" ? 2 : 1;
  const wide: Stage = { ...last, ...dynamicRule(accuracy, width), width };
  // One site cannot bring back the states that the rough sweeps were too coarse to see.
  const fine: Stage[] = width === 2 && residual < FAST_RESIDUAL / 4 ? [wide] : [];
  return [{ ...wide, ...rough }, ...fine, last];
}
