/**
 * One model state p and one outer state q (Chaudhuri, Finley and Freed, J. Chem. Phys. 106, 4067, 1997, section IV).
 * Energies count from that of p. This module loads no other code, so a page's main thread can use it.
 */
import type { Complex } from "../../math/complex.ts";

export interface TwoStateModel {
  /** Δε: q less p in H0. */
  zerothGap: number;
  /** ΔH: q less p on the diagonal of H. */
  gap: number;
  coupling: number;
}

export type IntruderKind = "front-door" | "back-door" | "hidden" | "wrong-ordering";

/** The one in the upper half plane (eq. 4.3); its real part is the avoided crossing. Undefined if the levels are parallel. */
export function twoStateBranchPoint({ zerothGap, gap, coupling }: TwoStateModel): Complex | undefined {
  const factor = zerothGap / (4 * coupling ** 2 + (zerothGap - gap) ** 2);
  if (!Number.isFinite(factor)) return undefined;
  return { re: factor * (zerothGap - gap), im: Math.abs(2 * factor * coupling) };
}

/** The model with its branch point at z, and the same exact gap. At z = 0 and z = 1 that is impossible, so z is kept from them. */
export function withBranchPoint({ gap, coupling }: TwoStateModel, z: Complex): TwoStateModel {
  const isSingular = Math.min(Math.hypot(z.re, z.im), Math.hypot(z.re - 1, z.im)) < 0.02;
  const im = Math.max(isSingular ? 0.02 : 1e-3, Math.abs(z.im));
  // Eq. 4.3 inverted: 1 - 1/z = (ΔH + 2iV) / Δε.
  const [along, across] = [1 - z.re / (z.re ** 2 + im ** 2), im / (z.re ** 2 + im ** 2)];
  const size = (Math.hypot(gap, 2 * coupling) || 1) / Math.hypot(along, across);
  return { zerothGap: along < 0 ? -size : size, gap: size * Math.abs(along), coupling: (size * across) / 2 };
}

/** Eq. 4.4. Without coupling the series ends at first order, and the radius is infinite. */
export function twoStateRadius(model: TwoStateModel): number {
  const point = model.coupling === 0 ? undefined : twoStateBranchPoint(model);
  return point ? Math.hypot(point.re, point.im) : Infinity;
}

/** The Δε at which the radius is 1 (eq. 4.5). The series converges for any further from zero on the same side. */
export function convergenceThreshold({ gap, coupling }: Omit<TwoStateModel, "zerothGap">): number {
  return (gap + (4 * coupling ** 2) / gap) / 2;
}

/** The eigenvalues of H0 + zV (eq. 4.2), the lower real part first. */
export function twoStateLevels({ zerothGap, gap, coupling }: TwoStateModel, z: Complex): [Complex, Complex] {
  const half = { re: (zerothGap + (gap - zerothGap) * z.re) / 2, im: ((gap - zerothGap) * z.im) / 2 };
  const re = half.re ** 2 - half.im ** 2 + coupling ** 2 * (z.re ** 2 - z.im ** 2);
  const im = 2 * (half.re * half.im + coupling ** 2 * z.re * z.im);
  const [size, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
  const level = (sign: number): Complex => ({
    re: half.re + sign * size * Math.cos(angle),
    im: half.im + sign * size * Math.sin(angle),
  });
  return [level(-1), level(1)];
}

/** The energy of p through each order from 0, and null from an overflow or a zero denominator onwards. */
export function twoStateSeries({ zerothGap, gap, coupling }: TwoStateModel, order: number): (number | null)[] {
  // Order by order, E² - (Δε + (ΔH - Δε) z) E - V² z² = 0.
  const terms = [0, 0];
  const totals: (number | null)[] = [0, 0];
  for (let n = 2, total = 0; n <= order; n++) {
    let rest = (zerothGap - gap) * terms[n - 1] - (n === 2 ? coupling ** 2 : 0);
    for (let m = 2; m <= n - 2; m++) rest += terms[m] * terms[n - m];
    terms.push(coupling === 0 ? 0 : rest / zerothGap);
    total += terms[n];
    totals.push(Number.isFinite(total) ? total : null);
  }
  return totals.slice(0, order + 1);
}

/** A branch point nearer the imaginary axis than the real one is hidden: real z shows no avoided crossing. */
export function intruderKind(z: Complex, { zerothGap, gap }: TwoStateModel): IntruderKind {
  if (zerothGap * gap < 0 && z.re > 0) return "wrong-ordering";
  if (Math.abs(z.im) > Math.abs(z.re)) return "hidden";
  return z.re < 0 ? "back-door" : "front-door";
}
