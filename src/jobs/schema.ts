/** The job format. Its keys are a promise: a job that one release accepts, every later one accepts. */
import * as z from "zod";
import { ResolventError } from "../compute/errors.ts";
import { sum } from "../math/vector.ts";
import type { Method } from "../methods/method.ts";
import { activeSettings, keys, scfSettings, stateSettings, type StateSettings } from "../methods/options.ts";
import { findMethod } from "./registry.ts";

export const JOB_VERSION = 1;

const molecule = keys({
  xyz: z.string().optional().describe("Atom lines, with or without the two header lines of an XYZ file"),
  file: z.string().optional().describe("A geometry file, relative to the job file"),
  units: z.enum(["angstrom", "bohr"]).default("angstrom").describe("The unit of the coordinates"),
  charge: z.int().default(0).describe("Total charge"),
  multiplicity: z.int().min(1).optional().describe("2S + 1; by default the lowest possible"),
  symmetry: z.boolean().default(true).describe("Use the largest abelian point group"),
}).refine(({ xyz, file }) => (xyz === undefined) !== (file === undefined), 'give either "xyz" or "file"');

const basis = keys({
  name: z.string().optional().describe("A built-in set, in any letter case"),
  text: z.string().optional().describe("A basis set in NWChem or Gaussian format"),
  uncontracted: z.boolean().default(false).describe("Make each primitive a function of its own"),
  cartesian: z.boolean().default(false).describe("Use Cartesian functions (6d, 10f) instead of spherical ones"),
}).refine(({ name, text }) => (name === undefined) !== (text === undefined), 'give either "name" or "text"');

export const jobSchema = keys({
  version: z
    .literal(JOB_VERSION, `this release reads version ${JOB_VERSION}`)
    .default(JOB_VERSION)
    .describe("The format's version"),
  molecule: molecule.describe("The system"),
  basis: z
    .preprocess((given: string | z.input<typeof basis>) => (typeof given === "string" ? { name: given } : given), basis)
    .describe("A basis set's name, or an object"),
  cholesky: z
    .number()
    .min(1e-12)
    .max(1e-2)
    .default(1e-6)
    .describe("Largest residual diagonal left by the integral decomposition, in hartree"),
  scf: scfSettings.prefault({}).describe("The Hartree-Fock step"),
  frozenCore: z.int().min(0).default(0).describe("Lowest orbitals left uncorrelated; CASSCF still optimises them"),
  active: activeSettings.optional().describe("The active space"),
  states: stateSettings.prefault({}).describe("The states to find"),
  method: z.looseObject({ name: z.string() }).describe("The method's name and options"),
  task: keys({ name: z.enum(["energy"]).default("energy") })
    .prefault({})
    .describe("What to compute"),
  backend: z
    .enum(["auto", "cpu", "gpu"])
    .default("auto")
    .describe("Where matrix products run; gpu never falls back in silence"),
});

/** A job as a user writes it. */
export type Job = z.input<typeof jobSchema>;
/** A job with its defaults filled in. */
export type CompleteJob = z.output<typeof jobSchema> & { states: StateSettings };

function describeIssue(issue: z.core.$ZodIssue, prefix: string[]): string {
  const path = [...prefix, ...issue.path]
    .map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${String(key)}`))
    .join("")
    .slice(1);
  if (issue.code === "invalid_type" && issue.input === undefined && path) return `The job needs "${path}".`;
  const problem = issue.message
    .replace(/^Invalid (input|option): /, "")
    .replace(/^Too (small|big): /, "")
    .replace("expected int,", "expected a whole number,");
  const given = ["invalid_value", "too_small", "too_big"].includes(issue.code)
    ? `; ${JSON.stringify(issue.input)?.slice(0, 60)} was given`
    : "";
  return `${path ? `In "${path}"` : "In the job"}: ${problem}${given}`.replace(/[^?.]$/, "$&.");
}

function parseWith<Output>(schema: z.ZodType<Output>, input: unknown, prefix: string[] = []): Output {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  // A misspelt key also makes its right spelling look missing, and the spelling is the better clue.
  const { issues } = parsed.error;
  const misspelt = issues.filter(({ code }) => code === "unrecognized_keys");
  throw new ResolventError(
    (misspelt.length > 0 ? misspelt : issues)
      .slice(0, 5)
      .map((issue) => describeIssue(issue, prefix))
      .join("\n"),
  );
}

function completeStates(
  { count, weights: given, ...rest }: z.output<typeof stateSettings>,
  method: Method,
): StateSettings {
  const weights = given ?? new Array<number>(count).fill(1);
  if (count > 1 && !method.needs.severalStates) {
    throw new ResolventError(
      `${method.title} gives one state, but states.count is ${count}. Use casscf, casci or fci for several.`,
    );
  }
  if (weights.length !== count)
    throw new ResolventError(`states.weights has ${weights.length} entries, but states.count is ${count}.`);
  if (rest.target > count)
    throw new ResolventError(`states.target is ${rest.target}, so states.count must be at least that; it is ${count}.`);
  const total = sum(weights);
  if (!(total > 0)) throw new ResolventError("states.weights must not all be zero.");
  return { count, weights: Math.abs(total - 1) < 1e-14 ? weights : weights.map((weight) => weight / total), ...rest };
}

function completeActive(active: CompleteJob["active"], method: Method): CompleteJob["active"] {
  const need = method.needs.active;
  if (!active && (need === "required" || need === "optimised")) {
    throw new ResolventError(
      `${method.title} needs an active space, such as "active": { "electrons": 4, "orbitals": 4 }.`,
    );
  }
  if (!active || need === "no") return active;
  if (active.optimize && need !== "optimised") {
    throw new ResolventError(`${method.title} does not optimise orbitals. Use casscf, or leave out active.optimize.`);
  }
  const { electrons, orbitals, irreps, indices, avas } = active;
  if ([irreps, indices, avas].filter(Boolean).length > 1)
    throw new ResolventError('In "active": give only one of "irreps", "indices" and "avas".');
  if (!indices && !avas && !(electrons && (orbitals ?? irreps))) {
    throw new ResolventError('In "active": give "electrons" and "orbitals", or "indices", or "avas".');
  }
  const picked = indices?.length ?? (irreps && sum(Object.values(irreps)));
  if (picked !== undefined && (orbitals ?? picked) !== picked) {
    throw new ResolventError(
      `active.${indices ? "indices" : "irreps"} picks ${picked} orbitals, but active.orbitals is ${orbitals}.`,
    );
  }
  if (indices && new Set(indices).size < indices.length)
    throw new ResolventError("active.indices names an orbital twice.");
  const implied = avas ? { avasThreshold: active.avasThreshold ?? 0.2 } : { orbitals: orbitals ?? picked };
  return { ...active, ...implied, optimize: active.optimize ?? need === "optimised" };
}

/** Checks all that can be checked without reading the molecule, and fills in the defaults. */
export function parseJob(input: unknown): { job: CompleteJob; method: Method } {
  const parsed = parseWith(jobSchema, input);
  const method = findMethod(parsed.method.name);
  const options = parseWith(method.options, { ...parsed.method, name: method.name }, [
    "method",
  ]) as CompleteJob["method"];
  const active = completeActive(parsed.active, method);
  return {
    job: { ...parsed, ...(active && { active }), states: completeStates(parsed.states, method), method: options },
    method,
  };
}
