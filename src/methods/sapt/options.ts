import * as z from "zod";
import { activeSettings, keys, maxIterations, stateSettings, tolerance } from "../options.ts";

const fragment = keys({
  atoms: z.array(z.int().min(1)).min(1).describe("Its atoms by number, counted from 1"),
  charge: z.int().optional().describe("Its charge; by default 0"),
  multiplicity: z.int().min(1).optional().describe("2S + 1; by default the lowest possible"),
  active: activeSettings.optional().describe("Its active space; without one it is Hartree-Fock"),
  states: stateSettings.optional().describe("Its states; the target is the one that interacts"),
});

const common = {
  fragments: z
    .array(fragment)
    .length(2, "an interaction needs exactly two fragments")
    .optional()
    .describe("The two monomers; by default the two molecules that the bonds make"),
  route: z
    .enum(["auto", "diagonalization", "recursion", "solve"])
    .default("auto")
    .describe(
      "How dispersion is found: from the ERPA modes, by the Cholesky recursion, or by a solve at each frequency",
    ),
  nodes: z.int().min(2).max(200).optional().describe("Frequency nodes; by default as many as the tolerance needs"),
  order: z.int().min(0).max(100).optional().describe("Ends the recursion at this order, converged or not"),
  choleskyTrace: z
    .number()
    .gt(0)
    .optional()
    .describe("Dispersion uses the Cholesky vectors only until the remaining diagonals sum to less than this"),
  localize: z.boolean().default(false).describe("Divide dispersion among localised inactive orbitals"),
  tolerance: tolerance(1e-8, "Error allowed in the frequency integral and the recursion together, in hartree"),
  maxIterations: maxIterations(100),
};

export const dispersionOptions = keys({ name: z.literal("dispersion"), ...common });

export const saptOptions = keys({
  name: z.literal("sapt"),
  ...common,
  delta: z.boolean().default(true).describe("Add higher-order induction from a supermolecular Hartree-Fock energy"),
  supermolecular: z.boolean().default(false).describe("Also find the counterpoise CASSCF energy and CAS+DISP"),
  subtractActiveDispersion: z
    .boolean()
    .default(false)
    .describe("Leave out of CAS+DISP the dispersion that the dimer's active space already holds"),
  exchangeDispersion: z
    .enum(["coupled", "uncoupled"])
    .default("coupled")
    .describe("The response that exchange-dispersion uses; uncoupled is that of SAPT0"),
  exchangeBasis: z
    .string()
    .optional()
    .describe("A smaller basis for the two second-order exchange terms, which are then scaled"),
});

export type Fragment = z.output<typeof fragment>;
export type SaptOptions = z.output<typeof saptOptions>;
export type InteractionOptions = z.output<typeof dispersionOptions> | SaptOptions;
export type Route = Exclude<InteractionOptions["route"], "auto">;
