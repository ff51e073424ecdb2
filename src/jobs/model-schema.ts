/** The job's `model`: its keys, and their defaults for each kind of model. */
import * as z from "zod";
import { ResolventError } from "../compute/errors.ts";
import { keys } from "../methods/options.ts";
import { MODEL_TITLES } from "./model-names.ts";

const MOST_ORBITALS = 64;
const DEFAULT_LEVELS = 8;
const DEFAULT_SITES = 6;

const parameter = z.number().min(-1e6).max(1e6);
const length = z.int().min(1).max(MOST_ORBITALS);

export const modelSchema = keys({
  name: z
    .enum(["bcs", "rgk", "hubbard"])
    .describe("A model in place of the geometry and basis: reduced BCS, Richardson-Gaudin-Kitaev or Hubbard"),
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
});

export type Model = z.output<typeof modelSchema>;

const PAIRING_KEYS = ["levels", "pairs", "coupling", "relativeCoupling"] as const;

const MODEL_KEYS: Record<Model["name"], readonly (keyof Model)[]> = {
  bcs: [...PAIRING_KEYS, "energies"],
  rgk: PAIRING_KEYS,
  hubbard: ["sites", "electrons", "hopping", "repulsion", "periodic", "orbitals"],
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

export function completeModel(model: Model): Model {
  const own = MODEL_KEYS[model.name];
  const foreign = (Object.keys(model) as (keyof Model)[]).find(
    (key) => key !== "name" && model[key] !== undefined && !own.includes(key),
  );
  if (foreign)
    throw new ResolventError(`The ${MODEL_TITLES[model.name]} has no "${foreign}". Its keys are ${own.join(", ")}.`);
  return model.name === "hubbard" ? completeHubbard(model) : completePairing(model);
}
