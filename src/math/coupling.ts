/** How two spins couple, and how four recouple. Spins may be halves. */
import { range, sum } from "./vector.ts";
import { phase, sixJ, threeJ } from "./wigner.ts";

export function coupledSpins(a: number, b: number): number[] {
  return range(0, 2 * Math.min(a, b) + 1).map((k) => Math.abs(a - b) + k);
}

/** ⟨a α b β | c α+β⟩, with Condon and Shortley's phases. */
export function clebschGordan(a: number, alpha: number, b: number, beta: number, c: number): number {
  return phase(a - b + alpha + beta) * Math.sqrt(2 * c + 1) * threeJ(a, b, c, alpha, beta, -alpha - beta);
}

/** ⟨(a c)ac (b d)bd; total | (a b)ab (c d)cd; total⟩, which is a 9j symbol normalised. */
export function recouplingOverlap([a, b, ab, c, d, cd, ac, bd, total]: readonly number[]): number {
  const terms = coupledSpins(a, total).map(
    (x) =>
      phase(2 * x) *
      (2 * x + 1) *
      sixJ(a, b, ab, cd, total, x) *
      sixJ(c, d, cd, b, x, bd) *
      sixJ(ac, bd, total, x, a, c),
  );
  return sum(terms) * Math.sqrt([ab, cd, ac, bd].reduce((product, spin) => product * (2 * spin + 1), 1));
}
