/** The job's `model`: its keys, and their defaults for each kind of model. */
import * as z from "zod";
import { ResolventError } from "../compute/errors.ts";
import { keys } from "../methods/options.ts";
import { MODEL_TITLES } from "./model-names.ts";

const MOST_ORBITALS = 64;
const DEFAULT_LEVELS = 8;
const DEFAULT_SITES = 6;
const DEFAULT_FUNCTIONS = 6;
const MOST_FUNCTIONS = 40;
/** In cm⁻¹. Files hold rounding errors where symmetry demands zeros, and those would hide it. */
const DEFAULT_THRESHOLD = 1e-9;

const parameter = z.number().min(-1e6).max(1e6);
const length = z.int().min(1).max(MOST_ORBITALS);
const functions = z.int().min(2).max(MOST_FUNCTIONS);

export const modelSchema = keys({
  name: z
    .enum(["bcs", "rgk", "hubbard", "vibrational"])
    .describe(
      "A model in place of the geometry and basis: reduced BCS, Richardson-Gaudin-Kitaev, Hubbard, or a force field",
    ),
  levels: length.min(2).optional().describe("bcs, rgk: the number of levels, L (8)"),
  pairs: length.optional().describe("bcs, rgk: the number of pairs, M (half of L)"),
  coupling: parameter.optional().describe("bcs, rgk: the pairing strength G; a positive one attracts"),
  relativeCoupling: parameter
    .optional()
    .describe("bcs, rgk: in place of it, G over the critical (bcs) or Moore-Read (rgk) coupling (1)"),
  energies: z
    .array(parameter)
    .min(2)
    .max(MOST_ORBITALS)
    .optional()
    .describe("bcs: the energy of a pair in each level (i / L)"),
  sites: z
    .union([length, z.array(length).min(1).max(3)], `expected 2 to ${MOST_ORBITALS} sites, or a lattice such as [2, 4]`)
    .optional()
    .describe("hubbard: the length of a chain, or the sides of a lattice such as [2, 4] (6)"),
  electrons: z.int().min(1).optional().describe("hubbard: the number of electrons (one a site)"),
  hopping: parameter.optional().describe("hubbard: t, between nearest neighbours (1)"),
  repulsion: parameter.optional().describe("hubbard: U, between two electrons on one site (4)"),
  periodic: z.boolean().optional().describe("hubbard: join the ends in every direction (false)"),
  orbitals: z
    .enum(["hopping", "sites"])
    .optional()
    .describe("hubbard: the orbitals to work in, the eigenvectors of the hopping or the sites (hopping)"),
  file: z
    .string()
    .optional()
    .describe("vibrational: a force field in VHCI's or QCMaquis's layout, relative to the job file"),
  text: z.string().optional().describe("vibrational: that file's text"),
  frequencies: z
    .array(parameter)
    .optional()
    .describe("vibrational: in place of a file, the harmonic frequencies in cm⁻¹"),
  constants: z
    .array(z.array(z.number()).min(2, "expected modes and then a derivative"))
    .optional()
    .describe(
      "vibrational: with them, derivatives by dimensionless coordinates in cm⁻¹, each as its modes and its value: [1, 1, 2, -35.4]",
    ),
  irreps: z
    .array(z.string())
    .optional()
    .describe("vibrational: the irrep of each mode; by default found from the constants that vanish"),
  functions: z
    .union(
      [functions, z.array(functions)],
      `expected 2 to ${MOST_FUNCTIONS} functions, or a list with such a number for each mode`,
    )
    .optional()
    .describe(`vibrational: the oscillator functions of every mode, or of each (${DEFAULT_FUNCTIONS})`),
  order: z.int().min(2).optional().describe("vibrational: leave out the terms of higher order"),
  bodies: z.int().min(1).optional().describe("vibrational: leave out the terms that couple more modes"),
  threshold: z
    .number()
    .min(0)
    .optional()
    .describe(`vibrational: leave out the constants no larger than this, in cm⁻¹ (${DEFAULT_THRESHOLD})`),
});

export type Model = z.output<typeof modelSchema>;

const PAIRING_KEYS = ["levels", "pairs", "coupling", "relativeCoupling"] as const;

const MODEL_KEYS: Record<Model["name"], readonly (keyof Model)[]> = {
  bcs: [...PAIRING_KEYS, "energies"],
  rgk: PAIRING_KEYS,
  hubbard: ["sites", "electrons", "hopping", "repulsion", "periodic", "orbitals"],
  vibrational: ["file", "text", "frequencies", "constants", "irreps", "functions", "order", "bodies", "threshold"],
};

function completeHubbard({ sites = DEFAULT_SITES, ...given }: Model): Model {
  const count = [sites].flat().reduce((product, side) => product * side);
  if (count < 2 || count > MOST_ORBITALS)
    throw new ResolventError(
      `model.sites gives ${count} site${count > 1 ? "s" : ""}, but a model has 2 to ${MOST_ORBITALS}.`,
    );
  const { name, electrons = count, hopping = 1, repulsion = 4, periodic = false, orbitals = "hopping" } = given;
  if (electrons > 2 * count)
    throw new ResolventError(`model.electrons is ${electrons}, but ${count} sites hold at most ${2 * count}.`);
  return { name, sites, electrons, hopping, repulsion, periodic, orbitals };
}

function completePairing({ name, energies, coupling, relativeCoupling, ...given }: Model): Model {
  const { levels = energies?.length ?? DEFAULT_LEVELS, pairs = Math.floor(levels / 2) } = given;
  if (energies && energies.length !== levels)
    throw new ResolventError(`model.energies has ${energies.length} entries, but model.levels is ${levels}.`);
  if (pairs >= levels)
    throw new ResolventError(`model.pairs is ${pairs}, but must be fewer than the ${levels} levels.`);
  if (coupling !== undefined && relativeCoupling !== undefined)
    throw new ResolventError('In "model": give either "coupling" or "relativeCoupling".');
  const strength = coupling === undefined ? { relativeCoupling: relativeCoupling ?? 1 } : { coupling };
  return { name, levels, pairs, ...strength, ...(energies && { energies }) };
}

function completeVibrational(model: Model): Model {
  const { file, text, frequencies, constants, functions = DEFAULT_FUNCTIONS, threshold = DEFAULT_THRESHOLD } = model;
  if ([file, text, frequencies].filter((source) => source !== undefined).length !== 1)
    throw new ResolventError('In "model": give a force field as one of "file", "text" and "frequencies".');
  if (constants && !frequencies) throw new ResolventError('model.constants goes with "frequencies".');
  return { ...model, functions, threshold };
}

export function completeModel(model: Model): Model {
  const own = MODEL_KEYS[model.name];
  const foreign = (Object.keys(model) as (keyof Model)[]).find(
    (key) => key !== "name" && model[key] !== undefined && !own.includes(key),
  );
  if (foreign)
    throw new ResolventError(
      `The ${MODEL_TITLES[model.name].replace("Force", "force")} has no "${foreign}". Its keys are ${own.join(", ")}.`,
    );
  if (model.name === "vibrational") return completeVibrational(model);
  return model.name === "hubbard" ? completeHubbard(model) : completePairing(model);
}
