/** How a job divides into parts that can run at the same time. */
import { internalMotions } from "../../chemistry/displacements.ts";
import { ResolventError } from "../../compute/errors.ts";
import { sum } from "../../math/vector.ts";
import { analyticDerivatives } from "../geometry/plan.ts";
import type { Plan } from "../plan.ts";

export const PART_NAMES = {
  scan: "segments of the scan",
  displacements: "sets of displaced geometries",
  samples: "replicas",
  windows: "windows",
};

export type PartKind = keyof typeof PART_NAMES;

/** `most` is the number of parts beyond which some would have nothing to do, and `usual` one that the job itself suggests. */
export function divisionOf(plan: Plan): { kind: PartKind; most: number; usual?: number } {
  const { job, system, scan, method } = plan;
  const { symmetry } = system;
  if (scan) return { kind: "scan", most: scan.points.length };
  if (job.task.name === "frequencies") {
    const most = sum(symmetry.group.irreps.map((_, irrep) => internalMotions(symmetry, irrep).length));
    if (most > 0) return { kind: "displacements", most };
  }
  if (job.task.name === "gradient" && !analyticDerivatives(plan) && internalMotions(symmetry).length > 0)
    return { kind: "displacements", most: internalMotions(symmetry).length };
  const { window, maxSamples } = job.method;
  if (Array.isArray(window))
    return { kind: "windows", most: 100, ...(window.length > 2 && { usual: window.length - 1 }) };
  if (job.task.name === "energy" && method.samples?.(job.method))
    return { kind: "samples", most: Math.ceil(Number(maxSamples) / 2) };
  throw new ResolventError(
    "This job has no parts that could run side by side. Scans, frequencies, gradients by differences, stochastic energies and " +
      "FEAST windows have. To run it whole on the cluster, put it in a folder and submit that.",
  );
}
