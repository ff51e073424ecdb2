/**
 * The G-particle-hole hypervirial R[ij, ml] = ⟨[E_im Q E_jl, H]⟩ with Q = 1 - |Ψ⟩⟨Ψ|, and the flow dΨ/dλ = Σ R E Q E Ψ,
 * along which dE/dλ = -Σ R² (Alcoba et al., doi:10.1002/qua.22458, eqs. 12-25). Tensors are αβαβ blocks of a singlet.
 */
import { type ActiveHamiltonian, unpackPairs } from "../../chemistry/active-hamiltonian.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { identity } from "../../math/matrix.ts";
import { type Densities, lessExchange, type ThreeBodyContraction } from "./reconstruction.ts";

export interface ReducedHamiltonian {
  electrons: number;
  /** v[ij, ml] = (im|jl) + (h_im δ_jl + δ_im h_jl) / (N - 1), as in eq. 8. */
  v: Tensor;
  delta: Tensor;
}

export interface Residuals {
  /** Without the Hamiltonian's constant. */
  energy: Tensor;
  /** The first-order contracted Schrödinger equation's. */
  contracted: Tensor;
  /** The two-body hypervirial, which is the anti-Hermitian contracted Schrödinger equation's. */
  twoBody: Tensor;
  /** R's αβαβ and αββα blocks. Its αααα block is their sum. */
  direct: Tensor;
  exchange: Tensor;
}

const PARTICLES_SWAPPED = [1, 0, 3, 2];
const ADJOINT = [2, 3, 0, 1];

export function reduceHamiltonian(
  scope: Scope,
  { one, two }: ActiveHamiltonian,
  electrons: number,
): ReducedHamiltonian {
  const n = one.rows;
  const [h, delta] = [scope.matrix(one), scope.matrix(identity(n))];
  const v = scope.copy(scope.tensor(unpackPairs(two, n), [n, n, n, n]).transpose([0, 2, 1, 3]));
  scope.addEinsum(v, 1 / (electrons - 1), "im,jl->ijml", h, delta);
  scope.addEinsum(v, 1 / (electrons - 1), "im,jl->ijml", delta, h);
  return { electrons, v, delta };
}

export function densitiesOf(scope: Scope, two: Tensor, electrons: number): Densities {
  const one = scope.zeros(two.shape.slice(2));
  scope.addEinsum(one, 2 / (electrons - 1), "ijmj->im", two);
  scope.addEinsum(one, -1 / (electrons - 1), "ijjm->im", two);
  return { one, two };
}

/** U + sign Uᵀ, where U = Γ w - y averaged over the two particles: ⟨[a†a†aa, W]⟩ for sign -1. */
function commutator(scope: Scope, two: Tensor, w: Tensor, y: Tensor, sign: number): Tensor {
  const raw = scope.copy(y, -0.5);
  scope.addEinsum(raw, 0.5, "ijrs,mlrs->ijml", two, w);
  const u = scope.copy(raw);
  scope.add(u, raw.transpose(PARTICLES_SWAPPED));
  scope.assign(raw, u);
  scope.add(raw, u.transpose(ADJOINT), sign);
  return raw;
}

export function residualsOf(
  scope: Scope,
  { v, delta }: ReducedHamiltonian,
  { one, two }: Densities,
  threeBody: ThreeBodyContraction,
): Residuals {
  const trace = scope.zeros(one.shape);
  const y = threeBody(scope, v, trace);
  const c = scope.einsum("jqrs,lqrs->jl", lessExchange(scope, two, 2), v);
  const energy = scope.einsum("jl,jl->", c, delta);
  scope.add(c, trace, 0.25);
  scope.addEinsum(c, -1, ",jl->jl", energy, one);

  const twoBody = commutator(scope, two, v, y, -1);
  const direct = scope.copy(twoBody);
  scope.addEinsum(direct, -1, "im,jl->ijml", one, c);
  scope.addEinsum(direct, 1, "jl,mi->ijml", one, c);
  const exchange = scope.copy(twoBody.transpose([0, 1, 3, 2]), -1);
  scope.addEinsum(exchange, 1, "jm,il->ijml", delta, c);
  scope.addEinsum(exchange, -1, "jm,li->ijml", delta, c);
  return { energy, contracted: c, twoBody, direct, exchange };
}

/** dΓ/dλ. The generator Σ R E Q E is a two-body operator w and a one-body operator g. */
export function flowOf(
  scope: Scope,
  { delta }: ReducedHamiltonian,
  { one, two }: Densities,
  { direct, exchange }: Residuals,
  threeBody: ThreeBodyContraction,
): Tensor {
  const g = scope.einsum("ijjm->im", direct);
  scope.addEinsum(g, 2, "ijjm->im", exchange);
  scope.addEinsum(g, -2, "ijml,jl->im", direct, one);
  scope.addEinsum(g, -1, "ijml,jl->im", exchange, one);
  const half = scope.copy(direct);
  scope.add(half, exchange.transpose([0, 1, 3, 2]), -1);
  const w = scope.copy(half);
  scope.add(w, half.transpose(PARTICLES_SWAPPED));
  // g acts on the pair's own particles and on a third. Both are terms δ g in w, with different weights.
  scope.addEinsum(w, 0.5, "mr,qs->mqrs", delta, g);
  const y = threeBody(scope, w);
  scope.addEinsum(w, 1.5, "mr,qs->mqrs", delta, g);
  return commutator(scope, two, w, y, 1);
}
