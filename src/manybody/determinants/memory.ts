import { binomial, pairCount } from "../../math/combinatorics.ts";
import { leastCapacity } from "../../math/davidson.ts";
import { stringsConnected } from "./same-spin.ts";

const COMFORTABLE_SUBSPACE_BYTES = 2 ** 30;
/** The residuals come on top of these: a product's vector and two copies of its image. */
const WORKING_VECTORS = 3;

/** Davidson vectors to keep: plenty while they are small, and as few as will work when they are large. */
export function subspaceCapacity(determinants: number, roots: number): number {
  const affordable = Math.floor(COMFORTABLE_SUBSPACE_BYTES / 16 / determinants);
  return Math.max(leastCapacity(roots), Math.min(determinants > 1e5 ? 6 + 6 * roots : 20 + 8 * roots, affordable));
}

export interface FullCiSize {
  orbitals: number;
  alpha: number;
  beta: number;
  /** In the largest irrep that will be solved. */
  determinants: number;
  irreps: number;
  roots: number;
}

/** The heap that full CI needs, and the operations in a typical solution. */
export function fullCiCost({ orbitals, alpha, beta, determinants, irreps, roots }: FullCiSize): {
  bytes: number;
  flops: number;
} {
  const links = (electrons: number): number => electrons * (orbitals - electrons + 1);
  const tables = (electrons: number): number =>
    binomial(orbitals, electrons) * ((12 * stringsConnected(orbitals, electrons)) / irreps + 50 * links(electrons));
  const vectors = 2 * subspaceCapacity(determinants, roots) + roots + WORKING_VECTORS;
  const integrals = 8 * pairCount(orbitals) * (3 * pairCount(orbitals) + binomial(orbitals, alpha) / irreps);
  const perDeterminant =
    (pairCount(orbitals) * links(alpha)) / irreps + 3 * stringsConnected(orbitals, alpha) + 50 * links(beta);
  return {
    bytes: 8 * determinants * vectors + tables(alpha) + (alpha === beta ? 0 : tables(beta)) + integrals,
    flops: (15 * roots * 2 * determinants * perDeterminant) / irreps,
  };
}
