import { ResolventError } from "../../compute/errors.ts";
import { foreseenActiveSpace } from "../casscf/cost.ts";
import { checkDynamicDimension } from "../dmrg/options.ts";
import { defineMethod, type Method } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import { treeCost } from "./cost.ts";
import { BUILT_TREES, checkTreeSize, type TreeOptions, treeOptions } from "./options.ts";

export const t3ns: Method = defineMethod<TreeOptions>({
  name: "t3ns",
  title: "T3NS",
  family: "Tensor networks",
  description:
    "DMRG on a tree of three-legged tensors. It needs a smaller bond dimension than a chain does where the orbitals fall " +
    "into clusters, as round several metal atoms, but its cost grows as the fourth power of that dimension.",
  options: treeOptions,
  needs: { active: "optional", severalStates: true, frozenCore: true },
  localises: ({ orbitals }) => orbitals === "localized",
  citations: [
    {
      text: "K. Gunst, F. Verstraete and D. Van Neck, J. Chem. Theory Comput. 15, 2996 (2019)",
      doi: "10.1021/acs.jctc.9b00071",
    },
  ],
  async load(options, readFile) {
    if (BUILT_TREES.includes(options.tree)) return options;
    if (/^[a-z-]*$/i.test(options.tree))
      throw new ResolventError(
        `method.tree must be ${BUILT_TREES.join(", ")}, a shape such as "1 2 (3 4) (5 6)", or a .netw file.`,
      );
    const { asTreeLine } = await import("../../formats/tree.ts");
    return {
      ...options,
      tree: asTreeLine(/\.netw$/i.test(options.tree) ? await readFile(options.tree) : options.tree),
    };
  },
  estimate(sizes, settings) {
    const [options, active] = [settings.method!, foreseenActiveSpace(sizes, settings)];
    checkDynamicDimension(options);
    if (!settings.active?.avas) checkTreeSize(options, active.orbitals);
    const [scf, own] = [scfCost(sizes), treeCost(active, sizes, settings, options)];
    return { ...own, bytes: Math.max(scf.bytes, own.bytes), flops: scf.flops + own.flops };
  },
  run: async (calculation, options) => (await import("./run.ts")).runTree(calculation, options),
});
