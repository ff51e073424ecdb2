/** What CIPSI makes of its first-order functions, beyond each state's energy. */
import { oneBodyDensities, type Vectors } from "../../manybody/selected/densities.ts";
import type { SecondOrder } from "../../manybody/selected/perturbers.ts";
import type { SelectedStates } from "../../manybody/selected/states.ts";
import { symmetricEigen } from "../../math/eigen.ts";
import { columnOf, combine, diagonalMatrix, diagonalOf, type Matrix } from "../../math/matrix.ts";
import { ascendingOrder } from "../../math/vector.ts";
import type { SelectedStateResult } from "./result.ts";

/** The perturbers that first-order densities use: all above a squared amplitude, or the largest million. */
export const FIRST_ORDER_LISTING = { floor: 1e-11, capacity: 1_000_000 };

/** For each state, through the expansions in turn. */
export function cipsiFindings({ expansions }: SelectedStates, outcomes: SecondOrder[]): Partial<SelectedStateResult>[] {
  return outcomes.flatMap(({ states, couplings }, index) => {
    const effective = combine([1, diagonalMatrix(expansions[index].energies)], [1, couplings!]);
    const [{ values }, order] = [symmetricEigen(effective), ascendingOrder(diagonalOf(effective))];
    return states.map(({ en, mp, sigma }, root) => ({
      sigma,
      corrections: { en, mp },
      ...(states.length > 1 && { quasiDegenerateEnergy: values[order.indexOf(root)] }),
    }));
  });
}

/** ⟨Ψ0|a†a|Ψ0⟩ + ⟨Ψ0|a†a|Ψ1⟩ + ⟨Ψ1|a†a|Ψ0⟩, for the bra's and the ket's own first-order functions. */
export function firstOrderDensities(
  states: SelectedStates,
  outcomes: SecondOrder[],
  bra: number,
  ket: number,
): { alpha: Matrix; beta: Matrix } {
  const [left, right] = [bra, ket].map((state): Vectors[] => {
    const { expansion, root } = states.roots[state];
    const { listed, amplitudes } = outcomes[states.expansions.indexOf(expansion)];
    return [
      { determinants: expansion.determinants, vectors: [expansion.vectors[root]] },
      {
        determinants: listed,
        vectors: [columnOf({ rows: listed.size, columns: expansion.vectors.length, data: amplitudes }, root)],
      },
    ];
  });
  const parts = [states.oneBody(bra, ket), oneBodyDensities(left[0], right[1]), oneBodyDensities(left[1], right[0])];
  const total = (spin: "alpha" | "beta"): Matrix => combine(...parts.map((part) => [1, part[spin]] as const));
  return { alpha: total("alpha"), beta: total("beta") };
}
