import * as z from "zod";
import { SPEED_OF_LIGHT } from "../../chemistry/units.ts";
import { keys } from "../options.ts";

export const relativitySettings = keys({
  scalar: z.enum(["x2c", "dkh2"]).optional().describe("A spin-free Hamiltonian, which every method can use"),
  twoComponent: z.enum(["x2c"]).optional().describe("Spinors of two components, with one-electron spin-orbit coupling"),
  interaction: z
    .enum(["coulomb", "gaunt", "breit"])
    .optional()
    .describe("Spinors of four components, with this interaction of the electrons; coulomb if no Hamiltonian is named"),
  nucleus: z.enum(["point", "gaussian"]).default("point").describe("How the nuclear charge is spread"),
  speedOfLight: z.number().gt(1).max(1e6).default(SPEED_OF_LIGHT).describe("In atomic units"),
  virtualCutoff: z.number().optional().describe("Virtual spinors above this energy, in hartree, are left out"),
})
  .refine(
    ({ scalar, twoComponent, interaction }) => [scalar, twoComponent, interaction].filter(Boolean).length < 2,
    'give only one of "scalar", "twoComponent" and "interaction"',
  )
  .refine(({ scalar, virtualCutoff }) => !scalar || virtualCutoff === undefined, '"virtualCutoff" is only for spinors');

export type RelativitySettings = z.output<typeof relativitySettings>;

export function completeRelativity(given: RelativitySettings): RelativitySettings {
  return (given.scalar ?? given.twoComponent ?? given.interaction) ? given : { interaction: "coulomb", ...given };
}

export function hasSpinors(relativity?: Pick<RelativitySettings, "scalar">): boolean {
  return relativity !== undefined && !relativity.scalar;
}

/** The methods that can work with spinors. */
export const SPINOR_METHODS = ["hf", "mp2", "fci", "casci", "dmrg", "gmc-qdpt"];
