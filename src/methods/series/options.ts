import * as z from "zod";
import { keys, scfSettings } from "../options.ts";

export const seriesOptions = keys({
  name: z.literal("series"),
  partitioning: z
    .enum(["mp", "en", "fd", "opt"])
    .default("mp")
    .describe("H0: Møller-Plesset, Epstein-Nesbet, forced valence degeneracy, or optimised"),
  order: z.int().min(1).max(500).default(10).describe("The highest order"),
  modelSpace: z
    .array(z.string().regex(/^[012]+$/, 'expected occupations such as "2202"'))
    .min(1)
    .optional()
    .describe('Occupations of the lowest orbitals, frozen ones included: ["2220", "2202"]. By default Hartree-Fock\'s'),
  valence: z
    .array(z.union([z.int().min(1), z.string()], 'expected a number, or a label such as "3a1"'))
    .min(1)
    .optional()
    .describe('Valence orbitals by number or label: ["3a1", "1b2"]. Without modelSpace, they give a complete one'),
  epsteinNesbet: z
    .enum(["barycentric", "csf", "determinant"])
    .default("barycentric")
    .describe("For en: the mean of a spin function's determinants, its own energy, or each determinant's"),
  averaging: z.boolean().default(true).describe("For fd: give all valence orbitals their mean energy"),
  meanEnergy: z.number().min(-1e4).max(1e4).optional().describe("For fd: that energy in hartree, in place of the mean"),
  ivo: z
    .enum(["none", "energies", "orbitals"])
    .optional()
    .describe(
      "Improved virtuals for the empty valence orbitals: their energies alone (the default for fd and opt), the orbitals too, or none",
    ),
  ivoSpin: z
    .enum(["triplet", "singlet"])
    .default("triplet")
    .describe("The coupling of an improved virtual to its hole"),
  orbitalsFrom: keys({
    multiplicity: z.int().min(1).optional().describe("Its multiplicity; by default the molecule's"),
    occupation: scfSettings.shape.occupation,
  })
    .optional()
    .describe("Another Hartree-Fock state to take the orbitals and their energies from"),
  symmetrize: z.boolean().default(false).describe("Diagonalise the symmetric part of the effective Hamiltonian"),
  analysis: z.boolean().default(true).describe("Search for the branch point that limits the series"),
  algorithm: z
    .enum(["auto", "dense", "sigma"])
    .default("auto")
    .describe("Store the Hamiltonian (dense; auto does up to 1000 determinants) or apply it (sigma)"),
});

export type SeriesOptions = z.output<typeof seriesOptions>;
/** The options that fix H and the model space. */
export type ProblemOptions = Partial<
  Pick<SeriesOptions, "modelSpace" | "valence" | "ivo" | "ivoSpin" | "orbitalsFrom" | "partitioning" | "epsteinNesbet">
>;
/** The options that change only H0. */
export type Partitioning = Pick<SeriesOptions, "partitioning"> &
  Partial<Pick<SeriesOptions, "epsteinNesbet" | "averaging" | "meanEnergy" | "ivo">>;
