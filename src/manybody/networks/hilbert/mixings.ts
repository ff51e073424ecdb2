/** The MPO as dense matrices between the labels of one charge before a spin orbital and those after it. */
import type { Scope } from "../../../compute/scope.ts";
import { range } from "../../../math/vector.ts";
import { minus, type OperatorElements } from "../site-matrices.ts";
import { type Charge, VACUUM } from "../symmetry.ts";
import { Value } from "./program.ts";

export interface Mixing {
  at: number;
  /** Its columns. */
  labels: number;
}

export interface Mixings {
  numbers: Value;
  /** [orbital][2 × the bra's occupation + the ket's], by the charge of the labels before it. */
  places: Map<Charge, Mixing>[][];
}

export function mirroredOperator({ charges, elements }: OperatorElements): OperatorElements {
  return {
    charges: charges.map((own) => own.map((charge) => minus(VACUUM, charge))).reverse(),
    elements: elements
      .map((own) => own.map((element) => ({ ...element, from: element.to, to: element.from })))
      .reverse(),
  };
}

export function mixingsOf(scope: Scope, { charges, elements }: OperatorElements): Mixings {
  const counts = charges.map(() => new Map<Charge, number>());
  const ranks = charges.map((own, cut) =>
    own.map((charge) => {
      const rank = counts[cut].get(charge) ?? 0;
      counts[cut].set(charge, rank + 1);
      return rank;
    }),
  );
  const places = elements.map(() => range(0, 4).map(() => new Map<Charge, Mixing>()));
  let size = 0;
  const offsets = elements.map((own, orbital) =>
    own.map(({ from, to, bra, ket }) => {
      const [before, byCharge] = [charges[orbital][from], places[orbital][2 * bra + ket]];
      const labels = counts[orbital + 1].get(charges[orbital + 1][to])!;
      if (!byCharge.has(before)) {
        byCharge.set(before, { at: size, labels });
        size += counts[orbital].get(before)! * labels;
      }
      return byCharge.get(before)!.at + ranks[orbital][from] * labels + ranks[orbital + 1][to];
    }),
  );
  const values = new Float64Array(size);
  elements.forEach((own, orbital) => own.forEach(({ value }, k) => (values[offsets[orbital][k]] += value)));
  return { numbers: Value.of(scope, values), places };
}
