/** The density of rank four appears only with the Fock matrix or with three indices of the repulsion, which a solver can sum at once. */
import {
  DENSITY,
  densityPairs,
  type Factor,
  type Index,
  type TensorKind,
  type Term,
} from "../../manybody/wick/terms.ts";
import { FOCK, REPULSION } from "./functionals.ts";

/** [bra, ket, ...], with the indices of `HigherDensities.fourWithOneBody` and `fourWithTwoBody`. */
export const FOUR_WITH_FOCK: TensorKind = { name: "density f" };
export const FOUR_WITH_REPULSION: TensorKind = { name: "density g" };

const isSamePair = ([p, q]: readonly Index[], [r, s]: readonly Index[]): boolean =>
  (p === r && q === s) || (p === s && q === r);

function contractedDensity(density: Factor, { tensor, indices }: Factor): Factor {
  const [states, pairs] = [density.indices.slice(0, 2), densityPairs(density)];
  const halves = [indices.slice(0, 2), indices.slice(2)];
  const whole = halves.findIndex((half) => pairs.some((pair) => isSamePair(pair, half)));
  const rest = pairs.filter((pair) => !isSamePair(pair, halves[whole]));
  if (tensor === FOCK) return { tensor: FOUR_WITH_FOCK, indices: [...states, ...rest.flat()] };
  const other = halves[1 - whole];
  const [summed, kept] = rest.flat().includes(other[0]) ? other : other.toReversed();
  const last = rest.find((pair) => pair.includes(summed)) as Index[];
  const ordered = [states, ...rest.filter((pair) => pair !== last), last];
  // A creator that is summed becomes an annihilator in the adjoint.
  const turned = last[0] === summed ? ordered.map((pair) => pair.toReversed()) : ordered;
  return { tensor: FOUR_WITH_REPULSION, indices: turned.flat().with(-1, kept) };
}

export function withoutRankFour(term: Term): Term {
  const density = term.factors.find((factor) => factor.tensor === DENSITY && densityPairs(factor).length === 4);
  const partner = term.factors.find(({ tensor }) => tensor === FOCK || tensor === REPULSION);
  if (!density || !partner) return term;
  const others = term.factors.filter((factor) => factor !== density && factor !== partner);
  return { ...term, factors: [...others, contractedDensity(density, partner)] };
}
