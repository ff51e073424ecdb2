import * as z from "zod";
import { keys, relaxationSettings } from "../options.ts";

export const rdmOptions = keys({
  name: z.literal("v2rdm"),
  conditions: relaxationSettings.conditions
    .default("PQG")
    .describe("The positivity conditions; each one added raises the bound, and T1 and T2 cost far more"),
  spin: relaxationSettings.spin
    .default("ensemble")
    .describe(
      "For an open shell: the average of the multiplet, or its member with Ms = S, which is tighter and costlier",
    ),
  atomic: z.boolean().default(false).describe("For one atom: fix its orbital angular momentum, and use that symmetry"),
  angularMomentum: z
    .int()
    .min(0)
    .max(20)
    .optional()
    .describe("With atomic: the total L; by default that of Hund's rules"),
  nuclearCharges: z
    .array(z.number().min(1).max(120))
    .min(1)
    .max(120)
    .optional()
    .describe("With atomic: also solve the ions with these nuclear charges and the same electrons, in scaled bases"),
  scaling: z
    .enum(["charge", "degenerate"])
    .default("charge")
    .describe(
      "The ions' basis shrinks with the charge; degenerate scales it further, so that hydrogen's 2s and 2p levels meet",
    ),
  algorithm: relaxationSettings.algorithm
    .default("auto")
    .describe(
      "The semidefinite solver; auto takes the interior point up to 10,000 unknowns, and then the boundary point",
    ),
  tolerance: z
    .number()
    .min(1e-12)
    .max(0.1)
    .optional()
    .describe(
      "Gap and infeasibility at convergence, in hartree; by default 1e-8, 1e-5 for the boundary point and 1e-4 for the barrier",
    ),
  maxIterations: z
    .int()
    .min(1)
    .optional()
    .describe("Iterations before giving up; by default 100, 500 for the barrier and 100,000 for the boundary point"),
})
  .refine(
    ({ atomic, angularMomentum, nuclearCharges }) => atomic || (angularMomentum === undefined && !nuclearCharges),
    '"angularMomentum" and "nuclearCharges" go with "atomic": true',
  )
  .refine(
    ({ atomic, conditions }) => !atomic || !conditions.includes("T"),
    'the atomic form has no T1 or T2 conditions; leave out "atomic" to use them',
  );

export type RdmOptions = z.output<typeof rdmOptions>;
export type Conditions = RdmOptions["conditions"];
/** What the method and the active-space solver share. */
export type RelaxationOptions = Pick<RdmOptions, "conditions" | "spin" | "algorithm" | "tolerance" | "maxIterations">;

/** The options of `active.solver`, with the method's defaults. */
export function withDefaults(solver: Partial<RelaxationOptions>): RelaxationOptions {
  return rdmOptions.parse({ ...solver, name: "v2rdm" });
}

/** For a singlet the two forms are the same, and the average is the cheaper. */
export function usesHighestWeight({ spin }: RelaxationOptions, multiplicity: number): boolean {
  return spin === "highest-weight" && multiplicity > 1;
}
