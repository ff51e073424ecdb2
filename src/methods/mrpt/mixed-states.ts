/** The reference states as the perturbation reorders or mixes them. Their densities hold no dynamic correlation. */
import type { Configuration, LeadingDeterminants } from "../../manybody/active-space-solver.ts";
import { at, columnOf, combine, type Matrix } from "../../math/matrix.ts";
import { range, smallestIndices } from "../../math/vector.ts";
import { splitOrbitals } from "../casscf/point.ts";
import type { StateOutput } from "../method.ts";
import { stateDensities } from "../state-densities.ts";
import type { Reference } from "./reference.ts";

export function leadingIndex(coefficients: Float64Array): number {
  return smallestIndices(
    coefficients.map((value) => -Math.abs(value)),
    1,
  )[0];
}

function mixedDeterminants(parts: readonly (readonly [number, LeadingDeterminants])[]): LeadingDeterminants {
  const [places, strings] = [new Map<string, number>(), [] as number[][]];
  const placeOf = (string: number[]): number => {
    if (!places.has(string.join())) places.set(string.join(), strings.push(string) - 1);
    return places.get(string.join()) as number;
  };
  const terms = new Map<string, [number, number, number]>();
  for (const [weight, part] of parts) {
    for (const [alpha, beta, coefficient] of part.terms) {
      const pair = [placeOf(part.strings[alpha]), placeOf(part.strings[beta])] as const;
      terms.set(pair.join(), [...pair, (terms.get(pair.join())?.[2] ?? 0) + weight * coefficient]);
    }
  }
  return { strings, terms: [...terms.values()] };
}

function configurationsOf({ strings, terms }: LeadingDeterminants, orbitals: number, count: number): Configuration[] {
  const weights = new Map<string, number>();
  for (const [alpha, beta, coefficient] of terms) {
    const occupation = range(0, orbitals)
      .map((p) => Number(strings[alpha].includes(p)) + Number(strings[beta].includes(p)))
      .join("");
    weights.set(occupation, (weights.get(occupation) ?? 0) + coefficient ** 2);
  }
  const all = [...weights].map(([occupation, weight]) => ({ occupation, weight }));
  return all.sort((left, right) => right.weight - left.weight).slice(0, count);
}

/** `mixing` holds each final state in terms of the solver's, one a column. */
export function mixedStates(reference: Reference, mixing: Matrix, energies: ArrayLike<number>): StateOutput[] {
  const { states, output, active } = reference;
  const [closed, { coefficients }] = splitOrbitals(reference);
  const partsOf = (state: number): number[] => range(0, mixing.rows).filter((part) => at(mixing, part, state) !== 0);
  const between = (bra: number, ket: number): { alpha: Matrix; beta: Matrix } => {
    const terms = partsOf(bra).flatMap((left) =>
      partsOf(ket).map(
        (right) => [at(mixing, left, bra) * at(mixing, right, ket), states.oneBody(left, right)] as const,
      ),
    );
    const [alpha, beta] = (["alpha", "beta"] as const).map((spin) =>
      combine(...terms.map(([weight, term]) => [weight, term[spin]] as const)),
    );
    return { alpha, beta };
  };
  return range(0, mixing.columns).map((state) => {
    const leader = output.states[leadingIndex(columnOf(mixing, state))];
    const own = {
      ...leader,
      energy: energies[state],
      ...stateDensities(closed, coefficients, between(state, state), state > 0 ? between(state, 0) : undefined),
    };
    if (partsOf(state).length === 1) return own;
    const leadingDeterminants =
      leader.leadingDeterminants &&
      mixedDeterminants(
        partsOf(state).map((part) => [
          at(mixing, part, state),
          output.states[part].leadingDeterminants as LeadingDeterminants,
        ]),
      );
    const configurations =
      leadingDeterminants && configurationsOf(leadingDeterminants, active, leader.configurations?.length ?? 0);
    return { ...own, leadingDeterminants, configurations };
  });
}
