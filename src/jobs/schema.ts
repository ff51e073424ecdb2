/** The job format. Its keys are a promise: a job that one release accepts, every later one accepts. */
import * as z from "zod";
import { ResolventError } from "../compute/errors.ts";
import { sum } from "../math/vector.ts";
import type { Method } from "../methods/method.ts";
import { activeSettings, keys, scfSettings, stateSettings, type StateSettings } from "../methods/options.ts";
import { completeRelativity, hasSpinors, relativitySettings } from "../methods/relativity/options.ts";
import { checkSolvent, solventSettings } from "../methods/solvent/options.ts";
import { completeModel, modelSchema } from "./model-schema.ts";
import { findMethod } from "./registry.ts";
import { completeTask, taskSchema } from "./task-schema.ts";

export const JOB_VERSION = 1;

const molecule = keys({
  xyz: z
    .string()
    .optional()
    .describe(
      "Atom lines, with or without the two header lines of an XYZ file; or the text of a Z-matrix, SDF or PDB file",
    ),
  file: z.string().optional().describe("A geometry file, relative to the job file"),
  smiles: z.string().optional().describe("A SMILES string, from which a geometry is built"),
  frame: z.int().min(1).optional().describe("Which of a file's geometries to use; by default the first"),
  variables: z.record(z.string(), z.number()).optional().describe("Other values for a Z-matrix's variables"),
  units: z.enum(["angstrom", "bohr"]).default("angstrom").describe("The unit of the coordinates"),
  charge: z.int().optional().describe("Total charge; by default the file's, or 0"),
  multiplicity: z.int().min(1).optional().describe("2S + 1; by default the file's, or the lowest possible"),
  symmetry: z.boolean().default(true).describe("Use the largest abelian point group"),
});

const fileOrText = keys({
  file: z.string().optional().describe("A file, relative to the job file"),
  text: z.string().optional().describe("The file's text"),
}).refine(({ file, text }) => (file === undefined) !== (text === undefined), 'give either "file" or "text"');

const basis = keys({
  name: z.string().optional().describe("A built-in set, in any letter case"),
  text: z.string().optional().describe("A basis set in NWChem or Gaussian format"),
  uncontracted: z.boolean().default(false).describe("Make each primitive a function of its own"),
  cartesian: z.boolean().default(false).describe("Use Cartesian functions (6d, 10f) instead of spherical ones"),
}).refine(({ name, text }) => (name === undefined) !== (text === undefined), 'give either "name" or "text"');

export const jobSchema = keys({
  $schema: z
    .string()
    .optional()
    .describe("Where an editor finds the JSON Schema of jobs. The calculation does not use it"),
  version: z
    .literal(JOB_VERSION, `this release reads version ${JOB_VERSION}`)
    .default(JOB_VERSION)
    .describe("The format's version"),
  molecule: molecule.prefault({}).describe("The system"),
  basis: z
    .preprocess((given: string | z.input<typeof basis>) => (typeof given === "string" ? { name: given } : given), basis)
    .optional()
    .describe("A basis set's name, or an object"),
  fcidump: z
    .union([z.string(), fileOrText], 'expected a file name, or { "text": "..." }')
    .optional()
    .describe("An FCIDUMP file, in place of the geometry and basis"),
  orbitals: fileOrText
    .optional()
    .describe("A Molden file, in place of the geometry and basis; it gives the starting orbitals"),
  model: modelSchema.optional(),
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
  relativity: relativitySettings.optional().describe("A relativistic Hamiltonian"),
  solvent: solventSettings.optional().describe("A continuum around the molecule"),
  method: z.looseObject({ name: z.string() }).describe("The method's name and options"),
  task: taskSchema.prefault({}),
  backend: z
    .enum(["auto", "cpu", "gpu"])
    .default("auto")
    .describe("Where matrix products run; gpu never falls back in silence"),
});

/** A job as a user writes it. */
export type Job = z.input<typeof jobSchema>;
type ParsedJob = z.output<typeof jobSchema>;
/** A job with its defaults filled in. */
export type CompleteJob = ParsedJob & { states: StateSettings };

/** Where a key that is unknown in one place would be at home. */
function homeOf(key: string): string | undefined {
  const parts = {
    molecule,
    basis,
    model: modelSchema,
    scf: scfSettings,
    active: activeSettings,
    states: stateSettings,
    relativity: relativitySettings,
    solvent: solventSettings,
  };
  if (Object.hasOwn(jobSchema.shape, key)) return "at the top of the job";
  const homes = Object.entries(parts).flatMap(([name, { shape }]) => (Object.hasOwn(shape, key) ? [`"${name}"`] : []));
  return homes.length > 0 ? `in ${homes.join(" or ")}` : undefined;
}

function describeIssue(issue: z.core.$ZodIssue, prefix: string[]): string {
  const path = [...prefix, ...issue.path]
    .map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${String(key)}`))
    .join("")
    .slice(1);
  if (issue.code === "invalid_type" && issue.input === undefined && path) return `The job needs "${path}".`;
  const home = issue.code === "unrecognized_keys" && homeOf(issue.keys[0]);
  if (home) return `${path ? `In "${path}"` : "In the job"}: unknown key "${issue.keys[0]}". It belongs ${home}.`;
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

function completeActive(
  { active, fcidump, model, orbitals: molden, relativity }: ParsedJob,
  method: Method,
): CompleteJob["active"] {
  const need = method.needs.active;
  if (!active && (need === "required" || need === "optimised")) {
    throw new ResolventError(
      `${method.title} needs an active space, such as "active": { "electrons": 4, "orbitals": 4 }.`,
    );
  }
  if (!active || need === "no") return active;
  if (active.optimize && hasSpinors(relativity))
    throw new ResolventError(
      "Spinors are those of Hartree-Fock or MP2, and cannot be optimised. Leave out active.optimize.",
    );
  const optimises = (need === "optimised" || need === "reference") && !hasSpinors(relativity);
  if (active.optimize && !optimises && need !== "shown") {
    throw new ResolventError(`${method.title} does not optimise orbitals. Use casscf, or leave out active.optimize.`);
  }
  const { electrons, orbitals, irreps, indices, avas, occupations, inactive } = active;
  const hasAtoms = (fcidump ?? model) === undefined;
  const hasFile = !hasAtoms || molden !== undefined;
  const start = active.start ?? (hasFile ? "file" : occupations ? "mp2" : "hf");
  if (start === "file" && !hasFile)
    throw new ResolventError('active.start is "file", but the job has neither "orbitals" nor "fcidump".');
  if (!hasAtoms && (avas || start === "localized")) {
    throw new ResolventError(
      `${avas ? "AVAS" : "Localisation"} needs atoms, and ${model ? "a model" : "an FCIDUMP file"} has none.`,
    );
  }
  if (inactive && !indices) throw new ResolventError('active.inactive goes with "indices".');
  if ([irreps, indices ?? avas, occupations].filter(Boolean).length > 1) {
    throw new ResolventError('In "active": give only one of "irreps", "occupations" and "indices" or "avas".');
  }
  const isBare = need === "shown" && !electrons && !orbitals && !irreps;
  if (!isBare && !indices && !avas && !occupations && !(electrons && (orbitals ?? irreps))) {
    throw new ResolventError('In "active": give "electrons" and "orbitals", or "indices", "avas" or "occupations".');
  }
  const picked = indices?.length ?? (irreps && sum(Object.values(irreps)));
  if (picked !== undefined && (orbitals ?? picked) !== picked) {
    throw new ResolventError(
      `active.${indices ? "indices" : "irreps"} picks ${picked} orbitals, but active.orbitals is ${orbitals}.`,
    );
  }
  const named = [...(indices ?? []), ...(inactive ?? [])];
  if (new Set(named).size < named.length) throw new ResolventError('"active" names an orbital twice.');
  const implied = {
    ...(avas && { avasThreshold: active.avasThreshold ?? 0.2 }),
    ...(picked !== undefined && { orbitals: picked }),
  };
  return { ...active, ...implied, start, optimize: optimises && (active.optimize ?? true) };
}

function checkSystemKeys({ molecule, basis, fcidump, orbitals, model, task }: ParsedJob): void {
  const sources = {
    "molecule.xyz": molecule.xyz,
    "molecule.file": molecule.file,
    "molecule.smiles": molecule.smiles,
    fcidump,
    orbitals,
    model,
  };
  const given = Object.entries(sources).flatMap(([key, value]) => (value === undefined ? [] : [`"${key}"`]));
  if (given.length === 0)
    throw new ResolventError(
      'The job needs a system: "molecule" with "xyz", "file" or "smiles"; or "fcidump"; or "orbitals"; or "model".',
    );
  if (given.length > 1)
    throw new ResolventError(`The job names its system twice, in ${given.join(" and ")}. Keep one.`);
  if (basis && (fcidump ?? orbitals ?? model) !== undefined)
    throw new ResolventError(`${given[0]} brings its own basis, so leave out "basis".`);
  if ((fcidump ?? model) !== undefined && task.name !== "energy")
    throw new ResolventError(
      `${task.name === "scan" ? "A scan" : `The task "${task.name}"`} needs atoms to move, and ${model ? "a model" : "an FCIDUMP file"} has none.`,
    );
}

/** Checks all that can be checked without reading the molecule, and fills in the defaults. */
export function parseJob(input: unknown): { job: CompleteJob; method: Method } {
  const parsed = parseWith(jobSchema, input);
  const method = findMethod(parsed.method.name);
  const options = parseWith(method.options, { ...parsed.method, name: method.name }, [
    "method",
  ]) as CompleteJob["method"];
  checkSystemKeys(parsed);
  if (parsed.solvent) checkSolvent(parsed.solvent, method, (parsed.fcidump ?? parsed.model) === undefined);
  const active = completeActive(parsed, method);
  const model = parsed.model && completeModel(parsed.model);
  return {
    job: {
      ...parsed,
      ...(model && { model }),
      ...(parsed.relativity && { relativity: completeRelativity(parsed.relativity) }),
      ...(active && { active }),
      states: completeStates(parsed.states, method),
      method: options,
      task: completeTask(parsed.task),
    },
    method,
  };
}
