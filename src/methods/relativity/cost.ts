/** What spinors need, on top of the ordinary integrals that every estimate counts. */
import type { Relativity } from "../../chemistry/relativity/settings.ts";
import { binomial } from "../../math/combinatorics.ts";
import { foreseenActiveSpace } from "../casscf/cost.ts";
import type { DmrgOptions } from "../dmrg/options.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import { spinorDmrgCost } from "../spinor-dmrg/cost.ts";

/** For each interaction: its columns over the square of the basis, and its matrices for each ordinary Cholesky vector. */
const INTERACTIONS = {
  coulomb: { columns: 2, matrices: 1 },
  gaunt: { columns: 5, matrices: 3 },
  breit: { columns: 8, matrices: 4 },
};
const SCF_ITERATIONS = 14;

export function addCosts(first: Cost, second: Cost): Cost {
  const { advice } = first.bytes > second.bytes ? first : second;
  return { bytes: first.bytes + second.bytes, flops: first.flops + second.flops, advice };
}

/** The matrices A that the interaction is a sum over. */
export function foreseenMatrices({ choleskyVectors }: Sizes, { interaction }: Partial<Relativity> = {}): number {
  return choleskyVectors * (interaction ? INTERACTIONS[interaction].matrices : 1);
}

export function diracFockCost(sizes: Sizes, relativity?: Relativity): Cost {
  const { functions, choleskyVectors, electrons } = sizes;
  const columns = relativity?.interaction ? INTERACTIONS[relativity.interaction].columns * functions ** 2 : 0;
  const exchange = foreseenMatrices(sizes, relativity) * electrons * functions ** 2 * (columns ? 60 : 14);
  return {
    bytes: 8 * columns * choleskyVectors + 4000 * functions ** 2,
    flops: columns * choleskyVectors * (choleskyVectors + 3000) + SCF_ITERATIONS * exchange,
    advice:
      'Four components have five times the integrals of one, and more with Gaunt or Breit. Try a smaller basis, a larger "cholesky" threshold such as 1e-4, or "twoComponent": "x2c".',
  };
}

/** Of the integrals between `left` and `right` pairs, of which `right / parts` are made at a time. */
export function repulsionCost(matrices: number, left: number, right: number, parts = 1): Cost {
  const width = 4 * left * right;
  return {
    bytes: 8 * matrices * width + (40 * width ** 2) / parts,
    flops: 2 * matrices * width ** 2,
    advice: "Freeze more pairs with frozenCore, or leave high spinors out with relativity.virtualCutoff.",
  };
}

export function spinorCiCost(determinants: number, electrons: number, spinors: number, roots: number): Cost {
  const entries = determinants * Math.max(1, binomial(electrons, 2));
  const count = determinants < 1e9 ? Math.round(determinants).toLocaleString("en-US") : determinants.toExponential(1);
  return {
    bytes: 100 * entries + determinants * (16 * electrons + 500 * (2 + roots)) + 40 * spinors ** 4,
    flops: 1500 * roots * entries * binomial(spinors - electrons + 2, 2),
    advice: `${electrons} electrons in ${spinors} spinors make ${count} determinants. Use dmrg, or a smaller active space; about 10 electrons in 10 pairs fit.`,
  };
}

export function spinorCost(sizes: Sizes, job: Settings & { method: { name: string }; relativity?: Relativity }): Cost {
  const { method, relativity, frozenCore, states } = job;
  const solving = (electrons: number, spinors: number): Cost =>
    method.name === "dmrg"
      ? spinorDmrgCost(electrons, spinors, states.count, method as DmrgOptions)
      : spinorCiCost(binomial(spinors, electrons), electrons, spinors, states.count);
  // A file of spinor integrals has a function for each spinor.
  if (!relativity) return solving(sizes.electrons, sizes.functions);
  const scf = diracFockCost(sizes, relativity);
  const occupied = Math.max(1, sizes.electrons / 2 - frozenCore);
  if (method.name === "mp2") {
    const virtual = sizes.functions - sizes.electrons / 2;
    return addCosts(scf, repulsionCost(foreseenMatrices(sizes, relativity), virtual, occupied, occupied));
  }
  // An active space that the spinors decide, and any general space, are checked when they are known.
  if (method.name === "hf" || method.name === "gmc-qdpt" || (!job.active && "virtualCutoff" in relativity)) return scf;
  const { electrons, orbitals } = foreseenActiveSpace(sizes, job);
  return addCosts(scf, solving(electrons, 2 * orbitals));
}
