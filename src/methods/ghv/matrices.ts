/** The other two-body matrices that a singlet's 2-RDM fixes (Alcoba et al., doi:10.1002/qua.22458, eqs. 2, 3 and 7). */
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { readMatrix } from "../../math/matrix.ts";
import type { Densities } from "./reconstruction.ts";
import type { HypervirialResult } from "./result.ts";

/** Each is a matrix over its first and its last two indices. */
export function twoBodyMatrices(scope: Scope, { one, two }: Densities, delta: Tensor): Record<string, Tensor> {
  const holes = scope.copy(two);
  scope.addEinsum(holes, 1, "im,jl->ijml", delta, delta);
  scope.addEinsum(holes, -1, "im,jl->ijml", delta, one);
  scope.addEinsum(holes, -1, "im,jl->ijml", one, delta);
  // The correlation matrix C[ij, ml] = ⟨E_im Q E_jl⟩ holds the numbers of G[im, lj]. Its αββα block is G's triplet part.
  const triplet = scope.copy(two.transpose([0, 3, 2, 1]), -1);
  scope.addEinsum(triplet, 1, "jm,il->imlj", delta, one);
  const singlet = scope.copy(triplet);
  scope.add(singlet, two.transpose([0, 2, 3, 1]), 2);
  scope.addEinsum(singlet, -2, "im,jl->imlj", one, one);
  return { "2-RDM": two, "Two-hole RDM": holes, "G, singlet": singlet, "G, triplet": triplet };
}

export async function spectraOf(
  scope: Scope,
  densities: Densities,
  delta: Tensor,
): Promise<HypervirialResult["spectra"]> {
  const spectra = [];
  for (const [matrix, tensor] of Object.entries(twoBodyMatrices(scope, densities, delta))) {
    const { values } = symmetricEigen(await readMatrix(scope, tensor.reshape([delta.size, delta.size])));
    spectra.push({ matrix, lowest: values[0], highest: values[values.length - 1] });
  }
  return spectra;
}
