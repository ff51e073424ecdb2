/** Where the form shows a method's options, and when. */
import { ELECTRONIC_OPTIONS, isVibrational } from "../../jobs/model-names.ts";
import { type Draft, valueAt } from "./draft.ts";

/** A method's other options define the theory, and are shown beside it. */
export const ACCURACY_OPTIONS = [
  ...["tolerance", "maxIterations", "referenceTolerance", "threshold", "shiftScan", "commutators"],
  ...["algorithm", "integrator", "step", "maxLambda", "extraBlocks"],
  ...[
    "sweeps",
    "discardedWeight",
    "informationLoss",
    "leastBondDimension",
    "noise",
    "maxSweeps",
    "start",
    "semiInternal",
    "perturberDimension",
  ],
  ...["epsilon2Deterministic", "draws", "maxSamples", "schedule", "growth", "maxSteps", "broadening"],
  ...["walks", "walkSteps", "normSteps", "burnIn", "stop", "walkTime", "biasCorrection", "screening", "leastNorm"],
  ...["solver", "bwSteps", "groups"],
  ...["overlapTolerance", "gmresSteps", "gmresReduction", "guesses", "probes", "maxDeviation"],
  ...["exactDeterminants", "estimator", "couplings", "spinPenalty"],
];

/** Options that matter only if another key has a certain value. */
const CONDITIONAL = [
  { path: "method.conditions", value: "4-POS", keys: ["extraBlocks", "lambdaPoints", "lambdaFrom", "lambdaTo"] },
  { path: "active.solver.name", value: "dmrg", keys: ["compression", "semiInternal", "perturberDimension"] },
  { path: "model.name", value: "vibrational", keys: ["follow", "guesses"] },
  { path: "method.secondOrder", value: "deterministic", keys: ["firstOrderStates"] },
  {
    path: "method.secondOrder",
    value: "stochastic",
    isDefault: true,
    keys: ["exactDeterminants", "estimator", "couplings"],
  },
  { path: "method.variant", value: "bw", keys: ["correction"] },
  { path: "method.variant", value: "mk", isDefault: true, keys: ["bwSteps", "regularization"] },
];

/** An option that the job sets is always shown. */
export function optionApplies(job: Draft, key: string): boolean {
  const isUnused = isVibrational(job) && valueAt(job, "method.name") === "dmrg" && ELECTRONIC_OPTIONS.includes(key);
  if (isUnused) return valueAt(job, `method.${key}`) !== undefined;
  const condition = CONDITIONAL.find(({ keys }) => keys.includes(key));
  if (!condition || valueAt(job, `method.${key}`) !== undefined) return true;
  const value = valueAt(job, condition.path);
  return value === undefined ? Boolean(condition.isDefault) : value === condition.value;
}
