import * as z from "zod";
import { ResolventError } from "../../compute/errors.ts";
import { dmrgOptions } from "../dmrg/options.ts";
import { bondDimension, keys } from "../options.ts";

/** The trees that are built from the Hamiltonian. Any other value of `tree` is a shape. */
export const BUILT_TREES = ["exchange", "mutual-information", "chain"];

export const treeOptions = keys({
  name: z.literal("t3ns"),
  bondDimension: bondDimension.default(60).describe("The most multiplets kept on a bond, or states if spin is sz"),
  tree: z
    .string()
    .default("exchange")
    .describe(
      "exchange or mutual-information cluster the orbitals by that measure, and chain has no branch. Or give the active orbitals' places, such as 1 2 (3 4) (5 6), or a .netw file",
    ),
  ...dmrgOptions.omit({ name: true, bondDimension: true, order: true, excitedStates: true }).shape,
});

export type TreeOptions = z.output<typeof treeOptions>;

export function checkTreeSize({ tree }: TreeOptions, active: number): void {
  const placed = tree.match(/\d+/g)?.length ?? active;
  if (placed !== active) throw new ResolventError(`method.tree places ${placed} orbitals, but ${active} are active.`);
}
