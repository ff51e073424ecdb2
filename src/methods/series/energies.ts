/** From the terms of Heff to energies: order by order, and resummed. */
import { magnitude } from "../../math/complex.ts";
import { evaluateRational, pade, polesOf } from "../../math/pade.ts";
import { range, smallestIndices } from "../../math/vector.ts";
import { type BlochSeries, levelsByOrder } from "./bloch.ts";
import type { Approximant, SeriesEnergies } from "./result.ts";

const HIGHEST_RESUMMED_ORDER = 40;

export function seriesEnergies(
  { terms, stopped }: BlochSeries,
  { order, states, symmetrize }: { order: number; states: number; symmetrize?: boolean },
): SeriesEnergies {
  const levels = levelsByOrder(terms.slice(0, order + 1), symmetrize);
  const byState = (value: (state: number, n: number) => number): (number | null)[][] =>
    range(0, states).map((state) => range(0, order + 1).map((n) => (n < levels.length ? value(state, n) : null)));
  return {
    energies: byState((state, n) => levels[n][state].re),
    excitations: byState((state, n) => levels[n][state].re - levels[n][0].re),
    complex: levels.flatMap((own, n) =>
      own
        .slice(0, states)
        .flatMap(({ im }, state) => (im === 0 ? [] : [{ state: state + 1, order: n, imaginary: im }])),
    ),
    ...(stopped && stopped.order <= order && { stopped: { reason: stopped.reason, order: stopped.order } }),
  };
}

/** The paper's [N, M] of one state's energies: N is the denominator's degree, c0 = E(1), and ck = E(k+1) - E(k). */
export function approximant(energies: readonly (number | null)[], denominator: number, numerator: number): Approximant {
  const totals = energies.slice(1).filter((energy) => energy !== null);
  const steps = totals.map((total, k) => total - (totals[k - 1] ?? 0));
  const rational = numerator + denominator < steps.length ? pade(steps, numerator, denominator) : undefined;
  const energy = rational ? evaluateRational(rational, 1) : NaN;
  const poles = (rational ? polesOf(rational) : []).sort((a, b) => magnitude(a) - magnitude(b));
  const hasNearPole = poles.some(({ re, im }) => Math.hypot(re - 1, im) < 0.05);
  return { denominator, numerator, energy: Number.isFinite(energy) ? energy : null, poles, hasNearPole };
}

/** [1, 0], [1, 1], [2, 1], [2, 2], ...: one for each order from the second. */
export function approximants(energies: readonly (number | null)[]): Approximant[] {
  const highest = Math.min(
    HIGHEST_RESUMMED_ORDER,
    energies.findLastIndex((energy) => energy !== null),
  );
  return range(1, highest).map((degrees) => approximant(energies, Math.ceil(degrees / 2), Math.floor(degrees / 2)));
}

/** Where to cut a divergent series. Two steps count together, since one alone can be small by chance. */
export function orderOfSmallestStep(energies: SeriesEnergies["energies"]): number {
  const known = energies.map((own) => own.filter((energy) => energy !== null));
  const step = (n: number): number => Math.max(...known.map((own) => Math.abs(own[n] - own[n - 1])));
  const sizes = range(2, known[0].length).map((n) => step(n) + step(Math.max(2, n - 1)));
  return sizes.length === 0 ? 1 : 2 + smallestIndices(sizes, 1)[0];
}
