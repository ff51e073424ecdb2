/**
 * The 3-RDM in terms of the 2-RDM (Alcoba et al., doi:10.1002/qua.22458, eqs. 27 and 28). Over spin orbitals,
 *
 *   Γ3[ijk, pqr] = Σ γ[c, x] (Γ - ⅔ γ∧γ)[ab, yz] + Σ_t s[t] Δ[ab, xt] Δ[tc, yz],
 *
 * summed over the cyclic orders abc of ijk and xyz of pqr, with s = 1 for occupied orbitals and -1 for empty ones. It is
 * never formed: a tensor is contracted with one factor and then the other, in K⁶ time and K⁴ memory (eqs. 30-37).
 *
 * The state is a singlet, so each four-index tensor here is its αβαβ block, and its αααα block is `sameSpin` of that.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";

/** Which spin blocks of the two-body cumulant Δ build the three-body one. The paper's are the opposite-spin ones. */
export type Cumulant = "opposite-spin" | "full" | "none";

/**
 * y[ij, ml] = Σ w[mq, rs] Γ3[ijq, rsl] over spin orbitals, for w antisymmetric in r and s. `trace`, if it is given, gains
 * Σ y[jp, pl] over both spins of p.
 */
export type ThreeBodyContraction = (owner: Scope, w: Tensor, trace?: Tensor) => Tensor;

export interface Densities {
  /** γ[i, m] = ⟨a†_i a_m⟩ for one spin. */
  one: Tensor;
  /** Γ[ij, ml] = ⟨a†_iα a†_jβ a_lβ a_mα⟩ */
  two: Tensor;
}

/** direct x[ij, ml] - x[ij, lm] */
export function lessExchange(scope: Scope, x: Tensor, direct: number): Tensor {
  const out = scope.copy(x, direct);
  scope.add(out, x.transpose([0, 1, 3, 2]), -1);
  return out;
}

const sameSpin = (scope: Scope, x: Tensor): Tensor => lessExchange(scope, x, 1);

/** Γ - factor γ∧γ */
function lessProduct(scope: Scope, { one, two }: Densities, factor: number): Tensor {
  const out = scope.copy(two);
  scope.addEinsum(out, -factor, "im,jl->ijml", one, one);
  return out;
}

/** What the returned function keeps belongs to `keeper`. */
export function reconstruct(keeper: Scope, densities: Densities, signs: Tensor, kind: Cumulant): ThreeBodyContraction {
  const { one } = densities;
  const m = lessProduct(keeper, densities, 2 / 3);
  const [mSame, mBoth] = [1, 2].map((direct) => lessExchange(keeper, m, direct));
  const d = lessProduct(keeper, densities, 1);
  const dSame = kind === "full" ? sameSpin(keeper, d) : undefined;
  const withSigns = (x: Tensor): Tensor => keeper.einsum("abxt,t->abxt", x, signs);
  // With s on the last index. Its symmetries, d[ab, xt] = d[ba, tx] = d[xt, ab], bring t there in every term.
  const [e, eSame] = [withSigns(d), dSame && withSigns(dSame)];

  const addCumulant = (scope: Scope, y: Tensor, w: Tensor, wSame: Tensor, trace?: Tensor): void => {
    const ladder = scope.einsum("mqrs,tjrs->mqtj", w, d);
    const opposite = scope.einsum("mqrs,tqls->mrtl", wSame, d);
    const same = scope.einsum("mqrs,tqls->mrtl", w, d);
    const flipped = scope.einsum("mqsr,tqsl->mrtl", w, d);
    const closed = scope.einsum("mqtq->mt", ladder);
    if (dSame && eSame) {
      const ladderSame = scope.einsum("mqrs,tjrs->mqtj", w, dSame);
      scope.addEinsum(closed, 1, "mqtq->mt", ladderSame);
      scope.addEinsum(opposite, 1, "mqrs,tqls->mrtl", w, dSame);
      scope.addEinsum(same, 1, "mqrs,tqls->mrtl", wSame, dSame);
      scope.addEinsum(y, -2, "msit,lsjt->ijml", flipped, eSame);
      scope.addEinsum(y, 2, "jqlt,mqti->ijml", e, ladderSame);
      scope.addEinsum(y, -2, "jqlt,mqit->ijml", eSame, ladder);
    }
    scope.addEinsum(y, -2, "ijrt,mrtl->ijml", e, opposite);
    scope.addEinsum(y, 2, "jirt,mrtl->ijml", e, flipped);
    scope.addEinsum(y, -2, "jilt,mt->ijml", e, closed);
    scope.addEinsum(y, -2, "msjt,slit->ijml", opposite, e);
    scope.addEinsum(y, -2, "msit,lsjt->ijml", same, e);
    scope.addEinsum(y, 2, "qilt,mqtj->ijml", e, ladder);
    if (!trace || dSame) return;
    // Eq. 28 has no ααα block, which a singlet would have. So this part of the trace does not follow from y by symmetry.
    scope.addEinsum(trace, -1, "jppl->jl", y);
    scope.addEinsum(trace, 1, "pjpl->jl", y);
    scope.addEinsum(trace, 2, "pspt,lsjt->jl", flipped, e);
    scope.addEinsum(trace, -2, "psjt,lspt->jl", flipped, e);
    scope.addEinsum(trace, -2, "pqlt,pqjt->jl", e, ladder);
    scope.addEinsum(trace, 2, "jqlt,pqpt->jl", e, ladder);
  };

  return (owner, w, trace) => {
    const y = owner.zeros(w.shape);
    using scope = owner.child();
    const wSame = sameSpin(scope, w);
    if (kind !== "none") addCumulant(scope, y, w, wSame, trace);
    const field = scope.einsum("mqsr,qr->ms", lessExchange(scope, w, 2), one);
    scope.addEinsum(y, -2, "ms,ijsl->ijml", field, m);
    scope.addEinsum(y, 2, "ql,mqrs,ijrs->ijml", one, w, m);
    scope.addEinsum(y, -2, "ir,mqrs,jqls->ijml", one, wSame, m);
    scope.addEinsum(y, -2, "ir,mqrs,jqls->ijml", one, w, mSame);
    scope.addEinsum(y, 2, "jr,mqsr,iqsl->ijml", one, w, m);
    scope.addEinsum(y, -2, "jl,mqrs,iqrs->ijml", one, w, mBoth);
    if (trace) {
      scope.addEinsum(trace, 1, "jppl->jl", y);
      scope.addEinsum(trace, -2, "pjpl->jl", y);
    }
    return y;
  };
}
