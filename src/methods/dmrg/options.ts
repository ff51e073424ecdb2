import * as z from "zod";
import { ResolventError } from "../../compute/errors.ts";
import { bondDimension, keys, tolerance } from "../options.ts";

export const dmrgOptions = keys({
  name: z.literal("dmrg"),
  bondDimension: bondDimension.default(250).describe("The most multiplets kept at a cut, or states if spin is sz"),
  discardedWeight: z
    .number()
    .gt(0)
    .max(0.01)
    .optional()
    .describe("Keep at each cut only as many multiplets as leave no more than this weight out"),
  informationLoss: z.number().gt(0).max(0.1).optional().describe("The same, for the entropy that a cut leaves out"),
  leastBondDimension: bondDimension
    .optional()
    .describe("With either of those, the fewest multiplets kept. 24 by default"),
  orbitals: z
    .enum(["auto", "canonical", "localized"])
    .default("auto")
    .describe(
      "Localise the occupied and the empty active orbitals, each among themselves, or keep them and their irreps",
    ),
  order: z
    .enum(["auto", "exchange", "irreps", "mutual-information", "given"])
    .default("auto")
    .describe(
      "The orbitals' order: Fiedler's, by exchange integrals or by a rough first state; irrep by irrep; or as they are numbered. auto tries exchange and irreps",
    ),
  spin: z.enum(["su2", "sz"]).default("su2").describe("Conserve the total spin, or only its projection"),
  excitedStates: z
    .enum(["average", "projection"])
    .default("average")
    .describe("Let the states of an irrep share one basis, or find each alone, orthogonal to those below"),
  extrapolate: z
    .boolean()
    .default(false)
    .describe("Sweep again with fewer multiplets, and extrapolate to no discarded weight"),
  sweeps: z
    .enum(["two-site", "one-site"])
    .default("two-site")
    .describe("The kind of sweep. The first are always two-site, and the last one-site"),
  noise: z.number().min(0).max(0.01).default(1e-4).describe("The most noise while the bond dimension grows"),
  tolerance: tolerance(
    1e-7,
    "Change of the energy between sweeps at convergence, or a tenth of the discarded weight if that is more",
  ),
  maxSweeps: z.int().min(2).default(30).describe("Sweeps of each kind at the full bond dimension before giving up"),
  start: z
    .string()
    .regex(/^(random|determinant|[012]+)$/, 'expected "random", "determinant", or occupations such as "221100"')
    .default("random")
    .describe(
      "The starting state: random; determinant, which fills the first active orbitals; or their occupations, such as 221100. Over spinors, determinant also takes the likeliest excitations",
    ),
  seed: z.int().default(1).describe("Of the random starting state"),
});

export type DmrgOptions = z.output<typeof dmrgOptions>;

/** The options of `active.solver`, with the method's defaults. An orbital gradient needs a well converged state. */
export function asSolver(solver: { bondDimension?: number }): DmrgOptions {
  return dmrgOptions.parse({ ...solver, name: "dmrg", tolerance: 1e-10 });
}

export function checkDynamicDimension(
  options: Pick<DmrgOptions, "bondDimension" | "discardedWeight" | "informationLoss" | "leastBondDimension" | "sweeps">,
): void {
  const { bondDimension: most, leastBondDimension: least, sweeps } = options;
  const [rule, other] = (["discardedWeight", "informationLoss"] as const).filter((key) => options[key] !== undefined);
  if (other) throw new ResolventError("Give only one of method.discardedWeight and method.informationLoss.");
  if (least !== undefined && !rule)
    throw new ResolventError("method.leastBondDimension needs method.discardedWeight or method.informationLoss.");
  if (least !== undefined && least > most)
    throw new ResolventError(
      `method.leastBondDimension is ${least}, which is more than method.bondDimension, ${most}.`,
    );
  if (rule && sweeps === "one-site")
    throw new ResolventError(`method.${rule} needs "two-site" sweeps, since one site discards nothing.`);
}
