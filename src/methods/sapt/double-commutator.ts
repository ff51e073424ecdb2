/**
 * The matrix of the extended random phase approximation, M[pq, rs] = ½ ⟨[E_qp, [H, E_rs]]⟩, made symmetric (Chatterjee
 * and Pernal, J. Chem. Phys. 137, 204109, 2012). With the two-body density split into a mean field and an active
 * cumulant λ, and with the occupations D of natural orbitals,
 *
 *   2 M = δ_qs (D_q f_pr - F_pr) + δ_pr (D_p f_qs - F_qs) + (D_p - D_q)(D_r - D_s) [(pq|rs) - ½ (pr|qs)]
 *         + X_qs,pr + X_pr,qs - Y_sp,rq - Y_rq,sp
 *   X_qs,pr = Σ (pr|tu) λ_qstu + (rt|pu) λ_tsqu      Y_sp,rq = Σ (rt|qu) λ_tsup
 *
 * where f is the Fock matrix and F the generalised one.
 */
import type { CholeskyVectors } from "../../chemistry/integrals/cholesky-vectors.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { at, tabulate } from "../../math/matrix.ts";
import { coefficientsOf, type Monomer } from "./monomer.ts";

/** In each of the pairs (p, q) and (r, s), the second orbital is occupied. */
export interface DoubleCommutator {
  /** The part that the Fock matrices give. Outside the active space, Dyall's Hamiltonian has no other. */
  oneBody(p: number, q: number, r: number, s: number): number;
  /** M[pq, rs] */
  direct(p: number, q: number, r: number, s: number): number;
  /** M[pq, sr] */
  reversed(p: number, q: number, r: number, s: number): number;
}

/** `half` is [P, occupied, any]. The functions read tensors of `scope`, which must be on the CPU. */
export function doubleCommutator(
  scope: Scope,
  monomer: Monomer,
  vectors: CholeskyVectors,
  half: Tensor,
): DoubleCommutator {
  const { inactive, occupied, occupations: D, fock } = monomer;
  const [size, active] = [D.length, occupied - inactive];
  const exchange = scope.einsum("Pqp,Psr->qpsr", half, half);
  const weights = scope.copy(half.slice(2, 0, occupied)).reshape([vectors.count, occupied ** 2]);
  const all = coefficientsOf(monomer);
  const coulomb = vectors.combined(scope, weights).transform(scope, all, all).reshape([occupied, occupied, size, size]);

  const [X, Y] = [0, 1].map(() => scope.zeros([active, active, size, size]));
  const correlation = scope.zeros([size, size]);
  if (active > 0) {
    const λ = scope.tensor(monomer.cumulant, [active, active, active, active]);
    const J = coulomb.slice(0, inactive, occupied).slice(1, inactive, occupied);
    const K = exchange.slice(0, inactive, occupied).slice(2, inactive, occupied);
    scope.addEinsum(X, 1, "tupr,qstu->qspr", J, λ);
    scope.addEinsum(X, 1, "trup,tsqu->qspr", K, λ);
    scope.addEinsum(Y, 1, "truq,tsup->sprq", K, λ);
    scope.addEinsum(correlation.slice(0, inactive, occupied), 1, "ptuv,uvrt->pr", λ, J.slice(3, inactive, occupied));
  }
  const [j, k, x, y, Λ] = [coulomb, exchange, X, Y, correlation].map(({ data }) => data);
  const F = tabulate(size, size, (p, r) => ((D[p] + D[r]) * at(fock, p, r) + Λ[p * size + r] + Λ[r * size + p]) / 2);

  const oneBody = (p: number, q: number, r: number, s: number): number =>
    ((q === s ? D[q] * at(fock, p, r) - at(F, p, r) : 0) + (p === r ? D[p] * at(fock, q, s) - at(F, q, s) : 0)) / 2;
  const ifActive = (values: Float64Array, t: number, u: number, p: number, q: number): number =>
    t >= inactive && t < occupied && u >= inactive && u < occupied
      ? values[(((t - inactive) * active + u - inactive) * size + p) * size + q]
      : 0;
  const element = (p: number, q: number, r: number, s: number, integrals: number): number => {
    const cumulant =
      ifActive(x, q, s, p, r) + ifActive(x, p, r, q, s) - ifActive(y, s, p, r, q) - ifActive(y, r, q, s, p);
    return oneBody(p, q, r, s) + ((D[p] - D[q]) * (D[r] - D[s]) * integrals + cumulant) / 2;
  };
  const integral = (p: number, q: number, r: number, s: number): number =>
    k[((q * size + p) * occupied + s) * size + r];
  return {
    oneBody,
    direct: (p, q, r, s) =>
      element(p, q, r, s, integral(p, q, r, s) - j[((q * occupied + s) * size + p) * size + r] / 2),
    reversed: (p, q, r, s) => element(p, q, s, r, integral(p, q, r, s) - integral(p, s, r, q) / 2),
  };
}
