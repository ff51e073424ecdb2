import * as z from "zod";
import { binomial, pairCount } from "../../math/combinatorics.ts";

import { geminalCost, geminalSizes } from "../geminals/index.ts";
import { type Cost, defineMethod, type Method, type Settings, type Sizes } from "../method.ts";
import { keys, maxIterations, tolerance } from "../options.ts";

/** In the reference's singles and doubles, and in a matrix that is diagonalised iteratively. */
export const MOST_DETERMINANTS = { listed: 1_000_000, dense: 3000 };
const BYTES_PER_DETERMINANT = 300;

const determinantName = z.string().regex(/^[02ab]+$/, 'expected one of 2, a, b and 0 for each orbital, such as "2ab0"');

const referenceOptions = {
  reference: z
    .enum(["cas", "apsg"])
    .default("cas")
    .describe("What solves the active space. Without one, the reference is Hartree-Fock"),
  geminals: geminalSizes,
  determinants: z
    .record(determinantName, z.number())
    .optional()
    .describe('A CI vector of your own, in the reference\'s orbitals: { "20": 0.9, "02": -0.4 }'),
  pivot: determinantName.optional().describe("The determinant that the reference replaces; by default its largest"),
  cutoff: z
    .number()
    .min(0)
    .lt(1)
    .default(1e-6)
    .describe("Determinants with smaller coefficients are left out of the reference"),
};

const mcptOptions = keys({
  name: z.literal("mcpt"),
  variant: z
    .enum(["symmetric", "projected", "unprojected"])
    .default("symmetric")
    .describe("How the excited functions are kept apart from the reference"),
  order: z.int().min(2).max(3).default(2).describe("The highest order, 2 or 3"),
  denominators: z
    .enum(["ipea", "averaged-ipea", "en", "fock"])
    .default("ipea")
    .describe(
      "Ionisation energies and electron affinities, their average over pivots, Epstein-Nesbet, or the Fock diagonal",
    ),
  ...referenceOptions,
});

const uptOptions = keys({
  name: z.literal("upt"),
  angle: z
    .enum(["optimised", "plain"])
    .default("optimised")
    .describe("The rotation's angle: that of least energy, or that of the Jacobi angles"),
  commutatorCorrection: z
    .boolean()
    .default(false)
    .describe("Correct the angles to third order in the commutator expansion"),
  iterate: z
    .boolean()
    .default(false)
    .describe("Repeat the rotation in the whole space, which leads to full CI in small cases"),
  tolerance: tolerance(1e-5, "When iterating: norm of the residual at convergence, in hartree"),
  maxIterations: maxIterations(500),
  ...referenceOptions,
});

export type ReferenceOptions = z.output<z.ZodObject<typeof referenceOptions>>;
export type McptOptions = z.output<typeof mcptOptions>;
export type UptOptions = z.output<typeof uptOptions>;

/** The singles and doubles of one determinant, which is the least that any reference needs. */
function estimate(sizes: Sizes, settings: Settings): Cost {
  const orbitals = sizes.functions - settings.frozenCore;
  const occupied = Math.ceil(sizes.electrons / 2) - settings.frozenCore;
  const doubles =
    ((occupied * (orbitals - occupied)) ** 2 + 2 * binomial(occupied, 2) * binomial(orbitals - occupied, 2)) /
    sizes.irreps;
  const reference = geminalCost(sizes);
  const references = settings.active ? 10 : 1;
  return {
    bytes:
      doubles > MOST_DETERMINANTS.listed
        ? Infinity
        : reference.bytes + BYTES_PER_DETERMINANT * doubles + 16 * pairCount(orbitals) ** 2,
    flops: reference.flops + 3e4 * references * doubles * orbitals,
    advice: `One determinant alone has ${doubles.toExponential(1)} double excitations, and ${MOST_DETERMINANTS.listed} is the limit. Try a smaller basis, or frozenCore.`,
  };
}

const common = {
  family: "Multireference correlation",
  needs: { active: "reference", severalStates: false, frozenCore: true },
  localises: ({ reference }: ReferenceOptions): boolean => reference === "apsg",
  estimate,
} as const;
const mayer = { text: "I. Mayer, Theor. Chem. Acc. 104, 163 (2000)", doi: "10.1007/s002140000135" };

export const mcpt: Method = defineMethod<McptOptions>({
  ...common,
  name: "mcpt",
  title: "MCPT",
  description:
    "Multiconfiguration perturbation theory: second or third order on top of any CI vector, CASSCF or APSG function. " +
    "On Hartree-Fock it is MP2 or MP3. It works with single determinants, so it suits small molecules.",
  options: mcptOptions,
  citations: [
    { text: "Z. Rolik, Á. Szabados and P. R. Surján, J. Chem. Phys. 119, 1922 (2003)", doi: "10.1063/1.1584424" },
    mayer,
  ],
  run: async (calculation, options) => (await import("./run.ts")).runMcpt(calculation, options),
});

export const upt: Method = defineMethod<UptOptions>({
  ...common,
  name: "upt",
  title: "Unitary perturbation theory",
  description:
    "One rotation of the reference towards all that it interacts with. Its energy is an upper bound, and no small " +
    "denominator can make it blow up. It is not size-consistent, and suits small molecules.",
  options: uptOptions,
  citations: [mayer],
  run: async (calculation, options) => (await import("./run.ts")).runUpt(calculation, options),
});
